variable "tenancy_ocid" {
  type    = string
  default = "ocid1.tenancy.oc1..example"
}

variable "verb" {
  type    = string
  default = "read"
}

resource "oci_identity_compartment" "apps" {
  compartment_id = var.tenancy_ocid
  name           = "Apps"
  description    = "Applications"
}

resource "oci_objectstorage_bucket" "reports" {
  compartment_id = oci_identity_compartment.apps.id
  namespace      = "example"
  name           = "reports"
}

resource "oci_identity_policy" "analysts" {
  compartment_id = var.tenancy_ocid
  name           = "analysts"
  description    = "Analysts read the objects in Apps"
  statements     = ["Allow group Analysts to ${var.verb} objects in compartment id ${oci_identity_compartment.apps.id}"]
}

resource "policy_check" "storage" {
  name   = "storage"
  source = path.module
  policies = {
    "oci_identity_compartment.apps"    = oci_identity_compartment.apps
    "oci_objectstorage_bucket.reports" = oci_objectstorage_bucket.reports
    "oci_identity_policy.analysts"     = oci_identity_policy.analysts
  }
  values     = { "var.verb" = var.verb }
  on_unknown = "error"

  assert {
    action = "GetObject"
    bucket = "reports"
    key    = "q1.csv"
    expect = "allow"
    principal {
      groups = ["Analysts"]
    }
  }

  prove {
    actions = ["@write", "@delete"]
    bucket  = "reports"
    expect  = "deny"
    principal {
      groups = ["Analysts"]
    }
  }
}
