resource "policy_ibm" "p" {
  count           = 200
  access_group_id = "AccessGroupId-${count.index}"
  roles           = ["Reader"]
  pattern         = "attribute-based-condition:resource:literal-and-wildcard"
  resources {
    service       = "cloud-object-storage"
    resource_type = "bucket"
    resource      = "bucket-${count.index}"
  }
  rule_conditions {
    key      = "{{resource.attributes.path}}"
    operator = "stringMatch"
    value    = ["team/*"]
  }

  dynamic "assert" {
    for_each = range(5)
    content {
      action = "GetObject"
      key    = "team/${count.index}/${assert.value}"
      expect = "allow"
    }
  }
}
