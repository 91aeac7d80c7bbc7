variables {
  region = "uk-london-1"
}

run "a_lifecycle_rule_needs_the_service" {
  command = plan

  assert {
    condition = strcontains(provider::policy::decide(policy_oci.admins, {
      action = "PutObjectLifecyclePolicy", compartment = "Apps", region = var.region, principal = { groups = ["StorageAdmins"] }
    }).reason, "objectstorage-uk-london-1 lacks BUCKET_INSPECT")
    error_message = "The admins' own grants should not be enough."
  }
}

run "encrypted_objects_can_be_read" {
  command = plan

  assert {
    condition = provider::policy::decide(output.statements, {
      action               = "GetObject", compartment = "Apps", region = var.region, principal = { groups = ["StorageAdmins"] }
      customer_managed_key = true, key_compartment = "Security"
    }).allowed
    error_message = "The service cannot use the key."
  }
}
