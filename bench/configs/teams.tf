variable "teams" {
  type = number
}

module "team" {
  source   = "./team"
  for_each = { for i in range(var.teams) : "team-${i}" => i % 2 == 0 ? "manage" : "read" }

  tenancy = "ocid1.tenancy.oc1..example"
  name    = each.key
  verb    = each.value
}
