package provider_test

import "testing"

// Terraform hands over the same values for both checks, since they differ only in a new group's ID.
func TestChecksThatCannotBeToldApartAreSettledIfTheyAgree(t *testing.T) {
	f := withVendors(t, `
variable "verb" { default = "read" }
resource "oci_identity_group" "red" {; name = "red"; description = "g"; }
resource "oci_identity_group" "blue" {; name = "blue"; description = "g"; }
resource "oci_identity_policy" "p" {
  compartment_id = "ocid1.tenancy.oc1..t"; name = "p"; description = "p"
  statements = [
    "Allow group id ${oci_identity_group.red.id} to read objects in tenancy",
    "Allow group id ${oci_identity_group.blue.id} to ${var.verb} objects in tenancy",
  ]
}
locals { stack = [oci_identity_group.red, oci_identity_group.blue, oci_identity_policy.p] }
resource "policy_check" "red" {
  source = path.module; policies = local.stack; values = { "var.verb" = var.verb }
  assert {; action = "DeleteObject"; expect = "deny"; principal { groups = [oci_identity_group.red.id] }; }
}
resource "policy_check" "blue" {
  source = path.module; policies = local.stack; values = { "var.verb" = var.verb }
  assert {; action = "DeleteObject"; expect = "deny"; principal { groups = [oci_identity_group.blue.id] }; }
}`)
	f.Passes("plan", "!Warning")

	// Only one of them fails now, and neither may take the other's answer.
	f.Passes("plan -var=verb=manage", "A check waits until apply", "a name of its own")
	f.Replace("main.tf", `"policy_check" "blue" {`, `"policy_check" "blue" {`+"\n  name = \"blue\"")
	f.Fails("plan -var=verb=manage", "Assertion failed", "policy_check.blue", "!waits")
}
