mock_provider "ibm" {
  source = "../../mocks/ibm"
}

variables {
  members = ["ann@example.com"]
}

run "the_team_only_reads_by_default" {
  assert {
    condition     = local.team["GetObject"].allowed
    error_message = local.team["GetObject"].reason
  }

  assert {
    condition     = local.team["PutObject"].denied
    error_message = local.team["PutObject"].reason
  }
}

run "a_writer_uploads" {
  variables {
    role = "Writer"
  }

  assert {
    condition     = local.team["PutObject"].allowed
    error_message = local.team["PutObject"].reason
  }
}
