variable "tenancy_ocid" {
  type    = string
  default = "ocid1.tenancy.oc1..example"
}

resource "oci_identity_policy" "storage" {
  compartment_id = var.tenancy_ocid
  name           = "storage"
  description    = "Developers read the objects in Apps"
  statements     = ["Allow group Developers to read objects in compartment Apps"]
}

# The one addition. It runs on the first plan.
output "access" {
  value = provider::policy::decide_all([oci_identity_policy.storage], [
    { action = "GetObject", compartment = "Apps", principal = { groups = ["Developers"] }, expect = "allow" },
    { action = "PutObject", compartment = "Apps", principal = { groups = ["Developers"] }, expect = "deny" },
  ])[*].decision
}
