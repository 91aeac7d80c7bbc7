resource "policy_obs_iam" "auditor" {
  statement {
    actions   = ["obs:object:GetObject"]
    resources = ["obs:*:*:object:ledger/audit/*"]
  }
  statement {
    actions   = ["obs:bucket:ListBucket"]
    resources = ["obs:*:*:bucket:ledger"]
    rule_conditions {
      key      = "obs:prefix"
      operator = "StringMatch"
      value    = ["audit/*"]
    }
  }

  assert {
    action = "ListObjects"
    bucket = "ledger"
    prefix = "hr/"
    expect = "deny"
  }
}
