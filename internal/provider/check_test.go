package provider_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/testkit/terraform"
)

// withVendors returns a folder whose main.tf may use the vendors' providers.
func withVendors(t *testing.T, config string) *terraform.Folder {
	t.Helper()
	f := withConfig(t, hcl(config))
	f.Write("versions.tf", `
terraform {
  required_providers {
    policy      = { source = "terraform.local/local/policy" }
    huaweicloud = { source = "huaweicloud/huaweicloud" }
    oci         = { source = "oracle/oci" }
  }
}`)
	return f
}

// The statement comes from another provider's result, which no source can settle.
const lateStatement = `
variable "verb" { default = "read" }
variable "on_unknown" { default = "warn" }
resource "terraform_data" "verb" { input = var.verb }
resource "oci_identity_policy" "p" {
  compartment_id = "ocid1.tenancy.oc1..t"; name = "p"; description = "p"
  statements = ["Allow group Team to ${terraform_data.verb.output} objects in tenancy"]
}
resource "policy_check" "c" {
  name       = "storage"
  on_unknown = var.on_unknown
  policies   = { "oci_identity_policy.p" = oci_identity_policy.p }
  assert {; action = "DeleteObject"; expect = "deny"; principal { groups = ["Team"] }; }
}`

func TestACheckThatWaitsSaysSoAndRunsAtApply(t *testing.T) {
	f := withVendors(t, lateStatement)
	f.Passes("validate", "!Warning")
	f.Fails("plan -var=on_unknown=error", "Error: A check waits until apply")
	f.Fails("apply -auto-approve -var=verb=manage",
		"Warning: A check waits until apply: assert[0] of storage", "!more similar",
		"- oci_identity_policy.p.statements", "the resources will exist by the time it runs",
		"add source = path.module", "Error: Assertion failed")
	f.Passes("apply -auto-approve")
	f.Passes("plan -detailed-exitcode", "!Warning")
	if state := f.Read("terraform.tfstate"); strings.Count(state, "Allow group Team") != 1 {
		t.Errorf("only the policy's own resource should hold its statement:\n%s", state)
	}

	// A check that exists already must run at apply too, though none of its stored arguments changes.
	f.Fails("apply -auto-approve -var=verb=manage", "A check waits until apply", "Error: Assertion failed")
	f.Fails("plan -var=verb=manage", "Error: Assertion failed")
}

func TestWithTheSourceAWarningSaysWhatToAdd(t *testing.T) {
	f := withVendors(t, `
variable "verb" { default = "read" }
resource "oci_identity_group" "g" {; name = "Team"; description = "g"; }
resource "oci_identity_policy" "p" {
  compartment_id = "ocid1.tenancy.oc1..t"; name = "p"; description = "p"
  statements = ["Allow group id ${oci_identity_group.g.id} to ${var.verb} objects in tenancy"]
}
resource "policy_check" "c" {
  source   = path.module
  policies = [oci_identity_group.g, oci_identity_policy.p]
  assert {; action = "DeleteObject"; expect = "deny"; principal { groups = ["Team"] }; }
}`)
	f.Passes("plan", "A check waits until apply", `"var.verb" = var.verb`, "main.tf:")
	f.Replace("main.tf", "  policies =", "  values = { \"var.verb\" = var.verb }\n  policies =")
	f.Fails("plan -var=verb=manage", "Assertion failed", "oci_identity_policy.p", "!waits", "!ocid1.group")

	// A saved plan is applied on the real values, whatever has become of its source.
	f.Passes("plan -out=saved", "!Warning")
	config := f.Read("main.tf")
	f.Write("main.tf", "not Terraform {")
	f.Passes("apply saved", "3 added")
	f.Write("main.tf", config)
	f.Passes("plan -detailed-exitcode", "!Warning")
}

// The vendor's resource takes its text from a policy resource, which names a new user and a secret.
func TestTheSourceSeesThroughAPolicyResourceAndHidesItsSecret(t *testing.T) {
	f := withVendors(t, `
variable "referer" {; default = "TOPSECRET"; sensitive = true; }
resource "huaweicloud_identity_user" "u" { name = "ann" }
resource "policy_obs_bucket" "p" {
  bucket = "b"
  statement {
    principals = ["domain/0a1b2c3d4e5f60718293a4b5c6d7e8f9:user/${huaweicloud_identity_user.u.id}"]
    actions    = ["GetObject"]; resources = ["b/*"]
    rule_conditions {; key = "Referer"; operator = "StringEquals"; value = [var.referer]; }
  }
}
resource "huaweicloud_obs_bucket_policy" "p" {; bucket = "b"; policy = policy_obs_bucket.p.json; }
resource "policy_check" "c" {
  source   = path.module
  policies = [huaweicloud_identity_user.u, huaweicloud_obs_bucket_policy.p]
  values   = { "policy_obs_bucket.p" = policy_obs_bucket.p, "var.referer" = var.referer }
  assert {; action = "GetObject"; bucket = "b"; expect = "allow"; principal { name = "ann" }; }
}`)
	f.Fails("plan", "Assertion failed", "Referer", "(sensitive value)", "!TOPSECRET", "!waits")
}

const publicBucket = `
resource "huaweicloud_identity_user" "u" { name = "u" }
resource "huaweicloud_obs_bucket" "b" {
  bucket = "reports"
  policy = jsonencode({ Statement = [{ Effect = "Allow", Action = "PutObject", Resource = "reports/*",
    Principal = { ID = ["*", "domain/0a1b2c3d4e5f60718293a4b5c6d7e8f9:user/${huaweicloud_identity_user.u.id}"] } }] })
}
resource "policy_check" "c" {
  source   = "other"
  policies = { "huaweicloud_obs_bucket.b" = huaweicloud_obs_bucket.b }
  assert {; action = "PutObject"; bucket = "reports"; expect = "deny"; principal { type = "anonymous" }; }
}`

func TestASourceThatIsNotThePlansGivesNoPass(t *testing.T) {
	f := withVendors(t, publicBucket)
	f.Fails("plan", "Error: The source cannot be read", "source = path.module")

	f.Write("other/main.tf", `resource "huaweicloud_obs_bucket" "b" { bucket = "payroll" }`)
	f.Fails("plan", "Error: The source is not this plan's")

	// No plan can tell that this one lacks the policy, but apply does not ask it.
	f.Write("other/main.tf", `resource "huaweicloud_obs_bucket" "b" { bucket = "reports" }`)
	f.Fails("apply -auto-approve", "Error: Assertion failed")
}

const guardedBucket = `
variable "guarded" { default = true }
resource "huaweicloud_obs_bucket" "b" {; bucket = "reports"; acl = "public-read"; }
resource "huaweicloud_obs_bucket_policy" "deny" {
  count  = var.guarded ? 1 : 0
  bucket = huaweicloud_obs_bucket.b.bucket
  policy = jsonencode({
    Statement = [{ Effect = "Deny", Principal = "*", Action = "ListBucket", Resource = "reports" }]
  })
}
resource "policy_check" "c" {
  for_each = { with_source = ".", without_source = null }
  source   = each.value
  policies = {
    "huaweicloud_obs_bucket.b"           = huaweicloud_obs_bucket.b
    "huaweicloud_obs_bucket_policy.deny" = huaweicloud_obs_bucket_policy.deny
  }
  assert {; action = "ListObjects"; bucket = "reports"; expect = "deny"; principal { type = "anonymous" }; }
}`

func TestDestroyingADenyFailsOnThatPlan(t *testing.T) {
	f := withVendors(t, guardedBucket)
	f.Passes("apply -auto-approve")
	plan := f.Events("plan -json -var=guarded=false")
	for _, check := range []string{`policy_check.c["with_source"]`, `policy_check.c["without_source"]`} {
		if !slices.ContainsFunc(plan.Of(check), misses) {
			t.Errorf("%s passes on the bucket's mirror of the policy: %v", check, plan.Diagnostics)
		}
	}

	// Nor does the mirror stop the change once it is meant, at plan or at apply.
	f.Replace("main.tf", `expect = "deny"`, `expect = "allow"`)
	f.Passes("apply -auto-approve -var=guarded=false", "1 destroyed")
	f.Passes("plan -detailed-exitcode -var=guarded=false")
}

// A check that is new has not seen the Deny's own resource, so it cannot tell the mirror from a policy set by hand.
func TestANewCheckSaysWhyTheMirrorFailsItsApply(t *testing.T) {
	resources, check, _ := strings.Cut(guardedBucket, `resource "policy_check"`)
	f := withVendors(t, resources)
	f.Passes("apply -auto-approve")
	check = strings.NewReplacer(", without_source = null", "", `"deny"; principal`, `"allow"; principal`).Replace(check)
	f.Write("check.tf", hcl(`resource "policy_check"`+check))
	f.Fails("apply -auto-approve -var=guarded=false", "1 to destroy", "run terraform apply once more")
	f.Passes("apply -auto-approve -var=guarded=false", "1 added")
}

func TestEachFindingOfAStackShowsOnce(t *testing.T) {
	f := withVendors(t, `
resource "terraform_data" "late" { input = "private" }
resource "huaweicloud_obs_bucket" "a" {; bucket = "a"; acl = "public-read"; }
resource "huaweicloud_obs_bucket" "b" {; bucket = "b"; acl = "public-read"; }
resource "huaweicloud_obs_bucket" "late" {; bucket = "late"; acl = terraform_data.late.output; }
resource "policy_obs_bucket" "own" {; bucket = "own"; acl = "public-read"; }
resource "policy_check" "c" {
  source = path.module
  policies = {
    "huaweicloud_obs_bucket.a"    = huaweicloud_obs_bucket.a
    "huaweicloud_obs_bucket.b"    = huaweicloud_obs_bucket.b
    "huaweicloud_obs_bucket.late" = huaweicloud_obs_bucket.late
    "policy_obs_bucket.own"       = policy_obs_bucket.own
  }
}`)
	own := f.Events("plan -json").Of("policy_check.c")
	if len(own) != 3 {
		t.Fatalf("want a finding for each of two buckets, and that lint waits; got %v", own)
	}
	for _, name := range []string{"huaweicloud_obs_bucket.a", "huaweicloud_obs_bucket.b"} {
		onItsLine := func(d terraform.Diagnostic) bool {
			return strings.HasSuffix(d.Summary, name) && strings.Contains(d.Snippet.Code, name) &&
				strings.Contains(d.Detail, "main.tf:")
		}
		if !slices.ContainsFunc(own, onItsLine) {
			t.Errorf("no finding is on %s: %v", name, own)
		}
	}
	if !slices.ContainsFunc(own, waits) {
		t.Errorf("lint waits in silence: %v", own)
	}

	f.Replace("main.tf", "source = path.module", hcl(`source = path.module; ignore_findings = ["obs_public_read_lists"]`))
	own = f.Events("plan -json").Of("policy_check.c")
	if len(own) != 1 {
		t.Errorf("the findings should be ignored: %v", own)
	}
}

func TestUnreadablePoliciesAreReportedOnceForAllBlocks(t *testing.T) {
	f := withConfig(t, hcl(`
resource "policy_check" "c" {
  policies = ["Allow group A to view objects in tenancy"]
  assert {; action = "GetObject"; expect = "allow"; }
  prove { expect = "deny" }
}`))
	found := f.Events("plan -json").Diagnostics
	if len(found) != 1 || !strings.Contains(found[0].Detail, "column 18") {
		t.Errorf("got %v", found)
	}
}

func TestTheKnownStartOfAStringSettlesACheck(t *testing.T) {
	f := withConfig(t, hcl(`
resource "terraform_data" "late" { input = "x" }
resource "policy_obs_bucket" "p" {
  bucket = "b"
  statement {; principals = ["*"]; actions = ["GetObject"]; resources = ["b/public/${terraform_data.late.output}"]; }
  assert {; action = "GetObject"; key = "private/x"; expect = "deny"; principal { type = "anonymous" }; }
  assert {; action = "GetObject"; key = "public/y"; expect = "deny"; principal { type = "anonymous" }; }
}
output "denied" {
  value = provider::policy::decide(
    { bucket = "b", policy = { Statement = [
      { Effect = "Allow", Principal = "*", Action = "GetObject", Resource = "b/public/${terraform_data.late.output}" },
    ] } },
    { action = "GetObject", bucket = "b", key = "private/x", principal = { type = "anonymous" } }).denied
}`))
	f.Passes("apply -auto-approve", "+ denied = true", "waits until apply: assert[1]", "!assert[0]")
}

func TestACheckSaysWhyIgnoreChangesBreaksIt(t *testing.T) {
	f := withConfig(t, hcl(`
resource "policy_check" "c" {
  policies = "Allow group A to read objects in tenancy"
  lifecycle { ignore_changes = all }
}`))
	f.Passes("apply -auto-approve")
	f.Fails("plan", "Remove ignore_changes from this block")
}

const teamModule = `
variable "name" { type = string }
variable "verb" { type = string }
variable "parent" { type = string }
resource "oci_identity_compartment" "c" {; compartment_id = var.parent; name = var.name; description = "c"; }
resource "oci_objectstorage_bucket" "b" {
  compartment_id = oci_identity_compartment.c.id; namespace = "n"; name = "${var.name}-data"
}
resource "oci_identity_policy" "p" {
  compartment_id = var.parent; name = var.name; description = "p"
  statements = ["Allow group ${var.name} to ${var.verb} objects in compartment id ${oci_identity_compartment.c.id}"]
}
locals { stack = [oci_identity_compartment.c, oci_objectstorage_bucket.b, oci_identity_policy.p] }
output "stack" { value = local.stack }
resource "policy_check" "inside" {
  source   = path.module
  policies = local.stack
  values   = { "var.name" = var.name, "var.verb" = var.verb, "var.parent" = var.parent }
  assert {; action = "GetObject"; bucket = "${var.name}-data"; expect = "allow"; principal { groups = [var.name] }; }
  assert {; action = "PutObject"; bucket = "${var.name}-data"; expect = "deny"; principal { groups = [var.name] }; }
}`

// One team is under the root, and the other under a compartment that is new too.
const twoTeams = `
variable "verb" { default = "read" }
variable "upload" { default = "deny" }
locals { tenancy = "ocid1.tenancy.oc1..t" }
resource "oci_identity_compartment" "top" {; compartment_id = local.tenancy; name = "Top"; description = "c"; }
module "team" {
  source   = "./team"
  for_each = { red = local.tenancy, blue = oci_identity_compartment.top.id }
  name     = each.key; parent = each.value; verb = var.verb
}
resource "policy_check" "outside" {
  source   = path.module
  policies = [oci_identity_compartment.top, [for team in module.team : team.stack]]
  values   = { "var.verb" = var.verb }
  assert {; action = "GetObject"; bucket = "blue-data"; expect = "allow"; principal { groups = ["blue"] }; }
  assert {; action = "PutObject"; bucket = "blue-data"; expect = var.upload; principal { groups = ["blue"] }; }
}`

func TestChecksInsideAChildModuleAndOnItsOutputs(t *testing.T) {
	f := withVendors(t, twoTeams)
	f.Write("team/main.tf", hcl(teamModule))
	f.Write("team/versions.tf", f.Read("versions.tf"))
	f.Passes("get")
	inside := f.Events("plan -json -var=verb=manage").Of(`module.team["red"].policy_check.inside`)
	if len(inside) != 1 || !misses(inside[0]) {
		t.Errorf("the check inside the module should fail once, but gives %v", inside)
	}
	outside := f.Events("plan -json -var=upload=allow").Of("policy_check.outside")
	if len(outside) != 1 || !misses(outside[0]) {
		t.Errorf("the check on the module's outputs should fail once, but gives %v", outside)
	}
	// A module's source does not say what its caller passes.
	f.Passes("apply -auto-approve", "depends on var.parent", "Add a policy_check to the calling module")
}
