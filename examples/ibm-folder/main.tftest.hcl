run "the_team_stays_in_its_folder" {
  command = plan

  assert {
    condition     = local.results.upload.allowed
    error_message = local.results.upload.reason
  }

  assert {
    condition     = local.results.payroll.denied
    error_message = local.results.payroll.reason
  }

  assert {
    condition     = local.payroll_is_closed.holds
    error_message = local.payroll_is_closed.reason
  }
}
