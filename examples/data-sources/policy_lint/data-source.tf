data "policy_lint" "site" {
  policies = [{ bucket = "site", acl = "public-read" }]
  fail_on  = "error"
}

output "findings" {
  value = data.policy_lint.site.findings # obs_public_read_lists
}
