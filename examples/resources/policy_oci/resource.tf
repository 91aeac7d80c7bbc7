resource "policy_oci" "apps" {
  statements = ["Allow group Developers to read buckets in compartment Apps"]

  statement {
    subject       = "group Developers"
    verb          = "manage"
    resource_type = "objects"
    location      = "compartment Apps"
    rule_conditions {
      key      = "target.bucket.name"
      operator = "="
      value    = ["builds"]
    }
  }

  assert {
    action      = "PutObject"
    bucket      = "builds"
    compartment = "Apps"
    expect      = "allow"
    principal {
      groups = ["Developers"]
    }
  }
}
