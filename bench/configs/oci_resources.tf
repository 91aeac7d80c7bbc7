resource "policy_oci" "p" {
  count      = 200
  statements = ["Allow any-user to read objects in compartment C${count.index} where target.object.name = 'team/*'"]

  dynamic "assert" {
    for_each = range(5)
    content {
      action      = "GetObject"
      key         = "team/${count.index}/${assert.value}"
      expect      = "allow"
      compartment = "C${count.index}"
      principal {
        groups = []
      }
    }
  }
}
