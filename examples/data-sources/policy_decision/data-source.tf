data "policy_decision" "download" {
  policies = ["OBS ReadOnlyAccess"]
  action   = "GetObject"
  bucket   = "ledger"
  key      = "2026.csv"
  expect   = "deny" # in spite of its name, it cannot download
}
