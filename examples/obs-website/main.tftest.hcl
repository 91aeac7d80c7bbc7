run "the_website_is_public" {
  command = plan

  assert {
    condition     = local.visit.allowed
    error_message = local.visit.reason
  }
}

run "the_partner_needs_its_own_iam_too" {
  command = plan

  assert {
    condition     = local.partner_uploads.with_iam.allowed
    error_message = local.partner_uploads.with_iam.reason
  }

  assert {
    condition     = local.partner_uploads.without_iam.decision == "implicit_deny"
    error_message = local.partner_uploads.without_iam.reason
  }
}

run "a_deny_in_iam_beats_the_bucket_policy" {
  command = plan

  assert {
    condition     = local.operator_upload.decision == "explicit_deny"
    error_message = local.operator_upload.reason
  }
}
