locals {
  stack = [
    oci_identity_compartment.data,
    oci_objectstorage_bucket.reports,
    oci_identity_group.readers,
    oci_identity_user.reader,
    oci_identity_user_group_membership.reader,
    oci_identity_policy.readers,
  ]

  # The tests read these answers.
  anonymous_download = provider::policy::decide(local.stack, {
    action = "GetObject", bucket = "reports", key = "q1.csv", principal = { type = "anonymous" }
  })
  downloads = provider::policy::decide_all(local.stack, { for name in var.readers : name => {
    action = "GetObject", bucket = "reports", key = "q1.csv", principal = { name = name }
  } })
}

# This holds for every caller of the module, on every plan.
resource "policy_check" "readers" {
  source   = path.module
  policies = local.stack

  prove {
    actions = ["@write", "@delete"]
    bucket  = "reports"
    expect  = "deny"
    principal {
      groups = ["Readers"]
    }
  }
}
