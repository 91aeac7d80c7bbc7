variable "tenancy_ocid" {
  type    = string
  default = "ocid1.tenancy.oc1..example"
}

resource "oci_identity_compartment" "apps" {
  compartment_id = var.tenancy_ocid
  name           = "Apps"
  description    = "Applications"
}

resource "oci_objectstorage_bucket" "builds" {
  compartment_id = oci_identity_compartment.apps.id
  namespace      = "example"
  name           = "builds"
}

resource "oci_identity_policy" "storage" {
  compartment_id = var.tenancy_ocid
  name           = "storage"
  description    = "Developers read the objects in Apps"
  statements     = ["Allow group Developers to read objects in compartment id ${oci_identity_compartment.apps.id}"]
}

# The one addition. The bucket's compartment comes from its resource.
resource "policy_check" "storage" {
  source   = path.module
  policies = [oci_identity_compartment.apps, oci_objectstorage_bucket.builds, oci_identity_policy.storage]

  assert {
    action = "GetObject"
    bucket = "builds"
    expect = "allow"
    principal { groups = ["Developers"] }
  }
}
