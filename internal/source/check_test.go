package source_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-policy/internal/source"
)

const stack = `
variable "teams" { default = ["default"] }
variable "verb" { default = "default" }
variable "settings" {}
resource "random_id" "r" { byte_length = 4 }
resource "oci_identity_group" "g" { name = "g" }
resource "oci_identity_group" "h" { name = "h" }
resource "oci_identity_group" "team" {
  for_each    = toset(var.teams)
  description = "${each.key} ${oci_identity_group.g.id}"
}
resource "oci_identity_policy" "id" { statements = [oci_identity_group.g.id] }
resource "oci_identity_policy" "verb" { statements = ["${var.verb} ${oci_identity_group.g.id}"] }
resource "oci_identity_policy" "random" { name = random_id.r.hex }
resource "oci_identity_policy" "parts" { statements = [local.far, var.settings.a, module.far.o, terraform.workspace] }
resource "huaweicloud_obs_bucket" "b" { bucket = "b" }
module "far" { source = "a/b/c" }
module "near" { source = "./near" }
locals {
  far    = provider::a::b()
  listed = [oci_identity_policy.id, oci_identity_group.g]
}
`

const (
	groupG   = `{"id": "?", "name": "g"}`
	unknowns = `{"statements": "?"}`
	team     = `{"description": "?"}`
	seenID   = `{"statements":["oci_identity_group.g.id"]}`
	seenG    = `{"id":"oci_identity_group.g.id","name":"g"}`
)

func checkBlock(name, body string) string {
	return fmt.Sprintf("resource \"policy_check\" %q {\n%s\n}\n", name, body)
}

func showCheck(t *testing.T, files map[string]string, configuration string) string {
	t.Helper()
	files["main.tf"] = stack
	files["near/main.tf"] = `resource "oci_identity_group" "n" {}` + "\n" + `output "all" { value = [oci_identity_group.n] }`
	t.Chdir(folder(t, files))
	check, err := source.SeeCheck(".", planned(t, configuration))
	if err != nil {
		return "error: " + err.Error()
	}
	var addresses []string
	for _, located := range check.Resources {
		addresses = append(addresses, located.Address)
		if _, err := located.Path.Apply(check.Config.GetAttr("policies")); err != nil {
			t.Errorf("the path of %s: %v", located.Address, err)
		}
	}
	return strings.Join(addresses, " ") + " = " + show(check.Config, check.Gaps, check.MadeUp)
}

func TestACheckIsSeenThrough(t *testing.T) {
	const both = "oci_identity_policy.id oci_identity_group.g = "
	const mismatch = "error: the source does not match the plan at "
	for _, c := range []struct{ name, body, configuration, want string }{
		{"a list", `policies = [oci_identity_policy.id, oci_identity_group.g]`,
			`{"policies": [` + unknowns + `,` + groupG + `]}`, both + `{"policies":[` + seenID + `,` + seenG + `]}`},
		{"a local", `policies = flatten([local.listed])`,
			`{"policies": [` + unknowns + `,` + groupG + `]}`, both + `{"policies":[` + seenID + `,…`},
		{"keys that mislead", `policies = { "oci_identity_group.h" = oci_identity_group.g }`,
			`{"policies": {"oci_identity_group.h": ` + groupG + `}}`, "oci_identity_group.g = …"},
		{"all instances, whose keys only Terraform knows", `policies = [oci_identity_group.team, oci_identity_group.g]`,
			`{"policies": [{"red": ` + team + `},` + groupG + `]}`,
			`oci_identity_group.team["red"] oci_identity_group.g = {"policies":[{"red":{"description":"red oci…id"}},…]}`},
		{"some instances", "policies = concat([for k, t in oci_identity_group.team : t if k != \"a\"], [oci_identity_group.g])\n" +
			`values = { "var.teams" = var.teams }`,
			`{"policies": [` + team + `,` + groupG + `], "values": {"var.teams": ["a", "b"]}}`,
			`oci_identity_group.team["b"] oci_identity_group.g = {"policies":[{"description":"b oci…id"},…]}}`},
		{"instances that cannot be told apart", `policies = values(oci_identity_group.team)`, `{"policies": [` + team + `]}`,
			` = {"policies":[{"description":"?"}]} | policies depends on var.teams (main.tf:2): the check is not given it. ` +
				`Add "var.teams" = var.teams to values.`},
		{"one instance, whose fellows are not known", `policies = [oci_identity_group.team["red"], oci_identity_group.g]`,
			`{"policies": [` + team + `,` + groupG + `]}`,
			`oci_identity_group.team["red"] oci_identity_group.g = {"policies":[{"description":"red oci…id"},…]}`},
		{"an instance that may not exist", `policies = [try(oci_identity_group.team["red"], oci_identity_group.g)]`,
			`{"policies": [` + groupG + `]}`, ` = {"policies":[{"id":"?","name":"g"}]} | policies depends on var.teams…`},
		{"only the first cause is named", `policies = concat([oci_identity_group.g], values(oci_identity_group.team))`,
			`{"policies": [` + groupG + `]}`,
			` = {"policies":[{"id":"?","name":"g"}]} | policies depends on var.teams (main.tf:2): the check is not given it. ` +
				`Add "var.teams" = var.teams to values.`},
		{"keys tell what the expression does not", `policies = { for k, t in oci_identity_group.team : "oci_identity_group.team[\"${k}\"]" => t }`,
			`{"policies": {"oci_identity_group.team[\"red\"]": {"id": "?", "description": "d"}}}`, `oci_identity_group.team["red"] = …`},
		{"a module's output", `policies = module.near.all`, `{"policies": [{"id": "?"}]}`,
			`module.near.oci_identity_group.n = {"policies":[{"id":"module.near.oci_identity_group.n.id"}]}`},
		{"a policy written in place", `policies = [jsonencode([oci_identity_group.g.id]), oci_identity_group.g]`,
			`{"policies": ["[?",` + groupG + `]}`, `oci_identity_group.g = {"policies":["[\"oci_identity_group.g.id\"]",` + seenG + `]}`},
		{"a mirror", `policies = [huaweicloud_obs_bucket.b]`, `{"policies": [{"id": "b", "bucket": "b", "policy": "{}"}]}`,
			`huaweicloud_obs_bucket.b = {"policies":[{"bucket":"b","id":"b","policy":null}]}`},

		{"a variable is never its default", `policies = [oci_identity_policy.verb, oci_identity_group.g]`,
			`{"policies": [` + unknowns + `,` + groupG + `]}`,
			`…{"statements":["?"]}… | oci_identity_policy.verb.statements depends on var.verb …Add "var.verb" = var.verb to values.`},
		{"a resource that is not given may exist", `policies = [oci_identity_policy.id]`, `{"policies": [` + unknowns + `]}`,
			`…{"statements":["?"]}… | …Add "oci_identity_group.g" = oci_identity_group.g to values.`},
		{"a resource in values", "policies = [oci_identity_policy.id]\nvalues = { \"oci_identity_group.g\" = oci_identity_group.g }",
			`{"policies": [` + unknowns + `], "values": {"oci_identity_group.g": ` + groupG + `}}`, `…{"policies":[` + seenID + `],…}`},
		{"an attribute in values", "policies = [oci_identity_policy.random]\nvalues = { \"random_id.r.hex\" = random_id.r.hex }",
			`{"policies": [{"name": "?"}], "values": {"random_id.r.hex": "?"}}`, `…[{"name":"random_id.r.hex"}],…}`},
		{"other references in values", `policies = [oci_identity_policy.parts]
values = { "local.far" = local.far, "var.settings.a" = var.settings.a, "module.far.o" = module.far.o, "terraform.workspace" = terraform.workspace }`,
			`{"policies": [` + unknowns + `], "values": {"local.far": "1", "var.settings.a": "2", "module.far.o": "3", "terraform.workspace": "4"}}`,
			`…[{"statements":["1","2","3","4"]}],…}`},
		{"a key that is no reference", ``, `{"values": {"region": "r"}}`, `error: the key "region" in values is not a reference…`},

		{"assertions", `policies = [oci_identity_group.g]
assert {
  bucket = "b"
  principal { groups = [oci_identity_group.g.id] }
}
dynamic "assert" {
  for_each = [var.verb]
  content { bucket = assert.value }
}`,
			`{"policies": [` + groupG + `], "assert": [{"bucket": "b", "principal": [{"groups": ["?"]}]}, {"bucket": "told", "principal": null}]}`,
			`…{"assert":[{"bucket":"b","principal":[{"groups":["oci_identity_group.g.id"]}]},{"bucket":"told","principal":null}],…}`},

		{"another list", `policies = [oci_identity_group.g]`, `{"policies": [{}, {}]}`, mismatch + "policies (check.tf:2): …"},
		{"another resource", `policies = [oci_identity_group.h]`, `{"policies": [` + groupG + `]}`, mismatch + `…gives "h"`},
		{"another type", `policies = [oci_identity_policy.id]`, `{"policies": [` + groupG + `]}`, mismatch + "…no attribute statements"},
		{"another name", `name = "a"`, `{"name": "b"}`, mismatch + "policy_check.c.name…"},
	} {
		expect(t, c.name, showCheck(t, map[string]string{"check.tf": checkBlock("c", c.body)}, c.configuration), c.want)
	}
}

func TestTheBlockOfACheckIsFound(t *testing.T) {
	const given = "\nvalues = { \"oci_identity_group.g\" = oci_identity_group.g }"
	const values = `"values": {"oci_identity_group.g": ` + groupG + `}`
	byID := "policies = [oci_identity_policy.id]" + given
	byVerb := "policies = [oci_identity_policy.verb]" + given
	for _, c := range []struct {
		name                string
		files               map[string]string
		configuration, want string
	}{
		{"by its name", map[string]string{"c.tf": checkBlock("a", byVerb+"\nname = \"a\"") + checkBlock("b", byID+"\nname = \"b\"")},
			`{"name": "b", "policies": [` + unknowns + `],` + values + `}`, "oci_identity_policy.id = …" + seenID + "…}"},
		{"by its resources", map[string]string{"c.tf": checkBlock("a", "policies = [oci_identity_group.h]") + checkBlock("b", "policies = [oci_identity_group.g]")},
			`{"policies": [` + groupG + `]}`, "oci_identity_group.g = …}"},
		{"among twins", map[string]string{"c.tf": checkBlock("a", byID) + checkBlock("b", byID)},
			`{"policies": [` + unknowns + `],` + values + `}`, "oci_identity_policy.id = …}"},
		{"not among look-alikes", map[string]string{"c.tf": checkBlock("a", byVerb) + checkBlock("b", byID)},
			`{"policies": [` + unknowns + `],` + values + `}`, ` = …"statements":"?"… | …Give each policy_check a name of its own.`},
		{"among its instances", map[string]string{"c.tf": checkBlock("a", "for_each = { x = oci_identity_policy.verb, y = oci_identity_policy.id }\nname = each.key\npolicies = [each.value]"+given)},
			`{"name": "y", "policies": [` + unknowns + `],` + values + `}`, "oci_identity_policy.id = …}"},
		{"in JSON", map[string]string{"c.tf.json": `{"resource": {"policy_check": {"c": {"policies": "${local.listed}"}}}}`},
			`{"policies": [` + unknowns + `,` + groupG + `]}`, "oci_identity_policy.id oci_identity_group.g = …}"},
		{"in OpenTofu's file", map[string]string{"c.tofu": checkBlock("a", byID)},
			`{"policies": [` + unknowns + `],` + values + `}`, "oci_identity_policy.id = …" + seenID + "…}"},
		{"not where OpenTofu's file differs", map[string]string{"c.tf": checkBlock("a", byVerb), "c.tofu": checkBlock("a", byID)},
			`{"policies": [` + unknowns + `],` + values + `}`, ` = …"statements":"?"… | …`},
		{"not at all, where the keys are addresses", map[string]string{},
			`{"policies": {"oci_identity_policy.id": ` + unknowns + `},` + values + `}`, "oci_identity_policy.id = …" + seenID + "…}"},
		{"not at all, in the wrong folder", map[string]string{}, `{"policies": {"oci_identity_policy.other": ` + unknowns + `}}`,
			`error: …at oci_identity_policy.other: the folder "." has no such block`},
		{"not at all, for a list", map[string]string{}, `{"policies": [` + unknowns + `]}`,
			`error: …the folder "." has no policy_check block, and no resource that a key names`},
	} {
		expect(t, c.name, showCheck(t, c.files, c.configuration), c.want)
	}
}

func TestWhatIsMadeOfASensitiveVariableIsMarkedThoughItIsKnown(t *testing.T) {
	files := map[string]string{"check.tf": checkBlock("c", "policies = [oci_identity_policy.secret]") + `
variable "secret" { sensitive = true }
locals { statement = "Allow ${var.secret}" }
resource "oci_identity_policy" "secret" { statements = ["open", local.statement] }
`}
	got := showCheck(t, files, `{"policies": [{"statements": ["open", "Allow hush"]}]}`)
	expect(t, "secrets", got, `…} secrets: ["Allow hush"]`)
}
