output "why" {
  value = provider::policy::decide(
    ["Allow group Team to manage object-family in compartment Apps"],
    {
      action      = "PutObjectLifecyclePolicy"
      bucket      = "logs"
      compartment = "Apps"
      region      = "us-ashburn-1"
      principal   = { groups = ["Team"] }
      expect      = "deny" # the storage service needs a grant too
    },
  ).reason
}
