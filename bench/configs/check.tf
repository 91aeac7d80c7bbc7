terraform {
  required_providers {
    oci    = { source = "oracle/oci" }
    policy = { source = "terraform.local/local/policy" }
  }
}

locals {
  tenancy = "ocid1.tenancy.oc1..example"
  teams   = toset([for i in range(100) : "team-${i}"])
}

resource "oci_identity_compartment" "team" {
  for_each       = local.teams
  compartment_id = local.tenancy
  name           = each.key
  description    = each.key
}

resource "oci_identity_group" "team" {
  for_each       = local.teams
  compartment_id = local.tenancy
  name           = each.key
  description    = each.key
}

resource "oci_objectstorage_bucket" "team" {
  for_each       = local.teams
  compartment_id = oci_identity_compartment.team[each.key].id
  namespace      = "example"
  name           = each.key
}

resource "oci_identity_policy" "team" {
  for_each       = local.teams
  compartment_id = local.tenancy
  name           = each.key
  description    = each.key
  statements = [format(
    "Allow group id %s to manage objects in compartment id %s",
    oci_identity_group.team[each.key].id,
    oci_identity_compartment.team[each.key].id,
  )]
}

resource "policy_check" "teams" {
  source     = path.module
  on_unknown = "error"
  policies = {
    "oci_identity_compartment.team" = oci_identity_compartment.team
    "oci_identity_group.team"       = oci_identity_group.team
    "oci_objectstorage_bucket.team" = oci_objectstorage_bucket.team
    "oci_identity_policy.team"      = oci_identity_policy.team
  }

  dynamic "assert" {
    for_each = range(10)
    content {
      action = "GetObject"
      bucket = "team-${assert.value}"
      key    = "q1.csv"
      expect = assert.value == 0 ? "allow" : "deny"
      principal {
        groups = ["team-0"]
      }
    }
  }

  prove {
    bucket = "team-1"
    expect = "deny"
    principal {
      groups = ["team-0"]
    }
  }
}
