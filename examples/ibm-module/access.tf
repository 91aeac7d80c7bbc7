locals {
  stack = [
    ibm_resource_instance.storage,
    ibm_cos_bucket.reports,
    ibm_iam_access_group.team,
    ibm_iam_access_group_members.team,
    ibm_iam_access_group_policy.reports,
  ]

  # The tests read these answers.
  team = provider::policy::decide_all(local.stack, { for action in ["GetObject", "PutObject"] : action => {
    action = action, bucket = "reports", key = "q1.csv", principal = { groups = ["team"] }
  } })
}

# This holds for every caller of the module, on every plan.
resource "policy_check" "private" {
  source   = path.module
  policies = local.stack

  prove {
    bucket = "reports"
    expect = "deny"
    principal {
      type = "anonymous"
    }
  }
}
