data "policy_proof" "only_admins_delete" {
  policies = [
    "Allow group Developers to use objects in compartment Apps",
    "Allow group Admins to manage objects in tenancy",
  ]
  actions = ["@delete"]
  expect  = "deny"

  except {
    principal {
      groups = ["Admins"]
    }
  }
}
