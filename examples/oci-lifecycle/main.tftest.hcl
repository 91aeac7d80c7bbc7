variables {
  region = "uk-london-1"
}

run "a_lifecycle_rule_needs_the_service" {
  command = plan

  assert {
    condition     = strcontains(local.rule_without_the_service.reason, "objectstorage-uk-london-1 lacks BUCKET_INSPECT")
    error_message = "The admins' own grants should not be enough."
  }
}

run "encrypted_objects_can_be_read" {
  command = plan

  assert {
    condition     = local.encrypted_download.allowed
    error_message = local.encrypted_download.reason
  }
}
