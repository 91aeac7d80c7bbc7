resource "policy_ibm" "team" {
  name            = "team"
  access_group_id = "AccessGroupId-1234"
  roles           = ["Writer"]
  resources {
    service       = "cloud-object-storage"
    resource_type = "bucket"
    resource      = "reports"
  }

  pattern       = "attribute-based-condition:resource:literal-and-wildcard"
  rule_operator = "or"
  rule_conditions {
    key      = "{{resource.attributes.path}}"
    operator = "stringMatch"
    value    = ["team/*"]
  }
  rule_conditions {
    key      = "{{resource.attributes.prefix}}"
    operator = "stringMatch"
    value    = ["team/*"]
  }

  # One request.
  assert {
    action = "PutObject"
    key    = "team/q1.csv"
    expect = "allow"
  }

  # Every request of a kind.
  prove {
    actions = ["@write", "@delete"]
    expect  = "deny"
    except {
      key = "team/*"
    }
  }
}

resource "policy_obs_bucket" "site" {
  other_policies = [policy_obs_iam.auditor, "OBS ReadOnlyAccess"]

  bucket = "site"
  acl    = "private"

  statement {
    sid        = "PublicRead"
    principals = ["*"]
    actions    = ["GetObject"]
    resources  = ["site/*"]
  }

  assert {
    action = "ListObjects"
    expect = "deny"
    principal {
      type = "anonymous"
    }
  }
}

resource "policy_obs_iam" "auditor" {
  statement {
    actions   = ["obs:object:GetObject"]
    resources = ["obs:*:*:object:ledger/audit/*"]
  }
  statement {
    actions   = ["obs:bucket:ListBucket"]
    resources = ["obs:*:*:bucket:ledger"]
    rule_conditions {
      key      = "obs:prefix"
      operator = "StringMatch"
      value    = ["audit/*"]
    }
  }

  assert {
    action = "ListObjects"
    bucket = "ledger"
    prefix = "hr/"
    expect = "deny"
  }
}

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
