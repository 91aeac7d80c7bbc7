run "the_team_stays_in_its_folder" {
  command = plan

  assert {
    condition     = provider::policy::decide([policy_ibm.team], { action = "GetObject", bucket = "reports", key = "team/q1.csv" }).allowed
    error_message = "The team cannot read its own folder."
  }

  assert {
    condition     = local.results.payroll.denied
    error_message = local.results.payroll.reason
  }

  assert {
    condition     = provider::policy::prove([policy_ibm.team], { expect = "deny", key = "payroll/*" }).holds
    error_message = "The team can reach the payroll."
  }
}
