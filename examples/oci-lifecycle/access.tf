# The tests read these answers.
locals {
  as_admin = { compartment = "Apps", region = var.region, principal = { groups = ["StorageAdmins"] } }

  rule_without_the_service = provider::policy::decide(
    policy_oci.admins,
    merge(local.as_admin, { action = "PutObjectLifecyclePolicy" }),
  )
  encrypted_download = provider::policy::decide(
    concat(policy_oci.admins.rendered_statements, policy_oci.service.rendered_statements),
    merge(local.as_admin, { action = "GetObject", customer_managed_key = true, key_compartment = "Security" }),
  )
}
