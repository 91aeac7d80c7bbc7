variable "region" {
  type    = string
  default = "eu-frankfurt-1"
}

resource "policy_oci" "admins" {
  name       = "admins"
  statements = <<-EOT
    Allow group StorageAdmins to manage object-family in compartment Apps
    Allow group StorageAdmins to use key-delegate in compartment Security
  EOT
}

# Lifecycle rules and customer-managed keys are worked by the storage service.
resource "policy_oci" "service" {
  name           = "service"
  other_policies = [policy_oci.admins]

  statement {
    subject       = "service objectstorage-${var.region}"
    verb          = "manage"
    resource_type = "object-family"
    location      = "compartment Apps"
  }
  statement {
    subject       = "service objectstorage-${var.region}"
    verb          = "use"
    resource_type = "keys"
    location      = "compartment Security"
  }

  dynamic "assert" {
    for_each = ["CreateBucket", "PutObjectLifecyclePolicy"]
    content {
      action               = assert.value
      compartment          = "Apps"
      region               = var.region
      changes_tier         = true
      customer_managed_key = true
      key_compartment      = "Security"
      expect               = "allow"
      principal {
        groups = ["StorageAdmins"]
      }
    }
  }
}

output "statements" {
  # for oci_identity_policy.statements
  value = concat(policy_oci.admins.rendered_statements, policy_oci.service.rendered_statements)
}
