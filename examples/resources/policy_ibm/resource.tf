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
