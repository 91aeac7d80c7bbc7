output "counterexample" {
  value = provider::policy::prove(
    [{ bucket = "site", acl = "public-read-delivered" }],
    { expect = "deny", principal = { type = "anonymous" }, except = [{ actions = ["@read"] }] },
  ).counterexample # a listing
}
