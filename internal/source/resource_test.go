package source_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/testkit/terraform"
)

func showResource(e *source.Evaluator, address string) string {
	result, err := e.Resource(address)
	if err != nil {
		return "error: " + err.Error()
	}
	return show(result.Value, result.Gaps, e.MadeUp())
}

const surroundings = `
variable "absent" {}
resource "oci_identity_group" "g" {}
locals { id = oci_identity_group.g.id }
`

func TestAResourceIsMergedWithWhatTerraformKnows(t *testing.T) {
	const mismatch = "error: the source does not match the plan at "
	const bucket, policy = "huaweicloud_obs_bucket", "ibm_iam_user_policy"
	const twoAttributes = `
resource_attributes {
  name  = "a"
  value = var.absent
}
resource_attributes {
  name  = "b"
  value = local.id
}`
	for _, c := range []struct{ name, resourceType, body, known, want string }{
		{"a known value is Terraform's", bucket, `bucket = "edited"`, `{"bucket": "b"}`, `{"bucket":"b"}`},
		{"a mirror is unset", bucket, ``, `{"id": "b", "policy": "{}"}`, `{"id":"b","policy":null}`},
		{"a mirror is unset under null", bucket, `policy = null`, `{"policy": "{}"}`, `{"policy":null}`},
		{"a mirror is unset under an empty string", bucket, `policy = ""`, `{"policy": "{}"}`, `{"policy":null}`},
		{"a written one is kept", bucket, `policy = "{ }"`, `{"policy": "{}"}`, `{"policy":"{}"}`},
		{"one that may be written is kept", bucket, `policy = var.absent`, `{"policy": "{}"}`, `{"policy":"{}"}`},
		{"one that may be written is pending", bucket, `policy = var.absent`, `{"policy": "?"}`, `{"policy":"?"} | …`},
		{"a mocked value is unset in a block", bucket, `logging { target_bucket = "l" }`,
			`{"logging": [{"target_bucket": "l", "agency": "x7k2m9q1"}]}`, `{"logging":[{"agency":null,"target_bucket":"l"}]}`},
		{"a fact that the cloud set is kept", bucket, ``, `{"region": "eu-de"}`, `{"region":"eu-de"}`},
		{"a mocked fact is not", bucket, ``, `{"region": "x7k2m9q1"}`, `{"region":null}`},
		{"a name that the provider chooses is made up", "opentelekomcloud_s3_bucket", `bucket_prefix = "p"`,
			`{"id": "?", "bucket": "?", "bucket_prefix": "p"}`, `{"bucket":"opentelekomcloud_s3_bucket.r.bucket",…`},
		{"a credential is dropped", "ibm_resource_key", ``, `{"credentials_json": "c"}`, `{"credentials_json":null}`},
		{"an attribute of a newer provider is evaluated", bucket, `novel = local.id`, `{"novel": "?"}`,
			`{"novel":"oci_identity_group.g.id"}`},
		{"an unknown that the source does not explain stays", bucket, ``, `{"acl": "?"}`,
			`{"acl":"?"} | …though the source does not set it.`},
		{"an unknown can become a default", bucket, `acl = local.id == "" ? "x" : null`, `{"acl": "?"}`, `{"acl":"private"}`},

		{"a set's items are paired by content", policy, twoAttributes,
			`{"resource_attributes": [{"name": "b", "value": "?"}, {"name": "a", "value": "told"}]}`,
			`{"resource_attributes":[{"name":"a","value":"told"},{"name":"b","value":"oci_identity_group.g.id"}]}`},
		{"a blank item is no disagreement", policy, twoAttributes,
			`{"resource_attributes": [{"name": "b", "value": "?"}, {"name": "a", "value": "told"}, {"name": "", "value": ""}]}`,
			`{"resource_attributes":[{"name":"a",…},{"name":"b",…"}]}`},
		{"an item that the plan lacks", policy, twoAttributes, `{"resource_attributes": [{"name": "b", "value": "?"}]}`,
			mismatch + "ibm_iam_user_policy.r.resource_attributes (main.tf:…): the source gives an item that the plan…"},
		{"an item that the source lacks", policy, twoAttributes,
			`{"resource_attributes": [{"name": "b", "value": "?"}, {"name": "a", "value": "?"}, {"name": "c", "value": "?"}]}`,
			mismatch + "…the plan has an item that the source does not give"},
		{"another literal", policy, "resources {\nservice = \"kms\"\nresource = local.id\n}",
			`{"resources": [{"service": "cos", "resource": "?"}]}`, mismatch + `…has "cos", but the source gives "kms"`},
		{"a made-up value where the plan has one", policy, "resources {\nservice = local.id\nresource = local.id\n}",
			`{"resources": [{"service": "cos", "resource": "?"}]}`, mismatch + `…gives "oci_identity_group.g.id"`},
		{"a secret is not shown", policy, "resources {\nservice = sensitive(\"kms\")\nresource = local.id\n}",
			`{"resources": [{"service": "cos", "resource": "?"}]}`, mismatch + `…gives (sensitive value)`},
		{"another length", policy, `roles = [local.id]`, `{"roles": ["?", "Reader"]}`, mismatch + "…has 2 items…"},
		{"another start", policy, `ibm_id = "b-${local.id}"`, `{"ibm_id": "a-?"}`, mismatch + `…starts with "a-"…`},
		{"the same start", policy, `ibm_id = "a-${local.id}"`, `{"ibm_id": "a-?"}`, `{"ibm_id":"a-${oci…}"}`},
		{"a constant for an unknown", policy, `ibm_id = "ann"`, `{"ibm_id": "?"}`, mismatch + "…has a constant"},
		{"a value that the provider rewrites may differ", bucket,
			"website {\nrouting_rules = \"raw\"\nindex_document = local.id\n}",
			`{"website": [{"routing_rules": "normal", "index_document": "?"}]}`,
			`{"website":[{"index_document":"oci_identity_group.g.id","routing_rules":"normal"}]}`},
		{"a computed block may keep its old value", "ibm_iam_policy_template",
			"policy {\ntype = local.id\nsubject {\nattributes { key = \"new\" }\n}\n}",
			`{"policy": [{"type": "?", "subject": [{"attributes": [{"key": "old"}]}]}]}`,
			`{"policy":[{"subject":[{"attributes":[{"key":"old"}]}],"type":"oci_identity_group.g.id"}]}`},
		{"another provider's block is filled where it is written", "other_thing", "rule { a = local.id }",
			`{"rule": [{"a": "?", "b": "?"}]}`, `{"rule":[{"a":"oci_identity_group.g.id","b":"?"}]} | …computed at apply.`},
		{"but not where its shape is unknown", "other_thing", "rule { a = local.id }", `{"rule": "?"}`,
			`{"rule":"?"} | …without the provider's schema.`},
		{"ignored changes may keep an old value", policy,
			"roles = [local.id, \"new\"]\nlifecycle { ignore_changes = [roles[1]] }", `{"id": "1", "roles": ["?", "old"]}`,
			`{"id":"1","roles":["?","old"]} | …ignore_changes may keep a part of its old value.`},
		{"but not for a new resource", policy, "roles = [local.id]\nlifecycle { ignore_changes = all }",
			`{"id": "?", "roles": "?"}`, `{"id":"?","roles":["oci_identity_group.g.id"]}`},
		{"nor for another argument", policy, "roles = [local.id]\nlifecycle { ignore_changes = [tags] }",
			`{"id": "1", "roles": "?"}`, `{"id":"1","roles":["oci_identity_group.g.id"]}`},
		{"a key that the block cannot have", policy, `count = 1`, `{}`, mismatch + "…does not fit the block's count…"},
	} {
		dir := folder(t, map[string]string{"main.tf": surroundings + fmt.Sprintf("resource %q \"r\" {\n%s\n}\n", c.resourceType, c.body)})
		known := knowing(t, fmt.Sprintf(`{"oci_identity_group.g": {"id": "?"}, "%s.r": %s}`, c.resourceType, c.known))
		expect(t, c.name, showResource(open(t, dir, known), c.resourceType+".r"), c.want)
	}
}

func TestADataSourceHasNoUnsetArguments(t *testing.T) {
	dir := folder(t, map[string]string{"main.tf": surroundings + `data "oci_objectstorage_bucket" "b" { name = local.id }`})
	known := knowing(t, `{
		"oci_identity_group.g": {"id": "?"},
		"data.oci_objectstorage_bucket.b": {"id": "?", "name": "?", "kms_key_id": "?"}
	}`)
	got := showResource(open(t, dir, known), "data.oci_objectstorage_bucket.b")
	expect(t, "data source", got, `{"id":"?","kms_key_id":"?","name":"oci_identity_group.g.id"}`)
}

func TestAnEditedSourceIsRefusedByWhatThePlanRecords(t *testing.T) {
	t.Parallel()
	f := terraform.Copy(t, "internal/source/testdata/language")
	p := makePlan(t, f)
	for _, c := range []struct{ file, old, edited, want string }{
		{"main.tf", "huaweicloud_obs_bucket.b.id\n", "huaweicloud_obs_bucket.b.bucket\n", "refers to huaweicloud_obs_bucket.b.id,"},
		{"main.tf", `"b-${random_id.suffix.hex}"`, `"${var.tenancy}${random_id.suffix.hex}"`, "refers to var.tenancy,"},
		{"main.tf", "slice(local.ids, 0, 2)", "[var.tenancy, var.tenancy]", "module.team.places"},
		{"main.tf", "for_each = oci_identity_group.team", "for_each = var.teams", "module.team.for_each"},
		{"main.tf", "  policy = huaweicloud_identity_user", "  # ", "sets it, but the source does not"},
		{"main.tf", `"oci_identity_dynamic_group" "relayed"`, `"oci_identity_dynamic_group" "x"`, "has no such block"},
		{"team/main.tf", "var.places[0]", "var.places[1]", "module.team.output.first.value"},
		{"team/main.tf", `source = "./grant"`, "source = \"./grant\"\nverb = \"manage\"", "the source sets it"},
		{"team/grant/main.tf", `"inspect"`, `"manage"`, "another default"},
	} {
		original := f.Read(c.file)
		f.Replace(c.file, c.old, c.edited)
		e := open(t, f.Dir, p)
		var shown strings.Builder
		for _, address := range p.addresses {
			_, err := e.Resource(address)
			if mismatch, refused := errors.AsType[*source.MismatchError](err); refused {
				shown.WriteString(mismatch.Error())
				break
			}
		}
		expect(t, c.edited, shown.String(), "…"+c.want+"…")
		f.Write(c.file, original)
	}
}

func TestModulesAreFoundAsTerraformInstalledThem(t *testing.T) {
	const policy = `resource "oci_identity_policy" "p" {
  provider = oci.home
  name     = "${path.module} ${local.from}"
}
`
	dir := folder(t, map[string]string{
		"main.tf": `
provider "oci" { region = "default" }
provider "oci" {
  alias  = "far"
  region = var.region
}
variable "region" {}
module "remote" {
  source    = "a/b/c"
  providers = { oci.home = oci.far }
}
module "absent" { source = "a/b/d" }
`,
		".terraform/modules/modules.json":     `{"Modules": [{"Key": "remote", "Dir": ".terraform/modules/remote"}]}`,
		".terraform/modules/remote/main.tf":   policy + `resource "oci_identity_group" "g" {}`,
		".terraform/modules/remote/from.tf":   `locals { from = "tf" }`,
		".terraform/modules/remote/from.tofu": `locals { from = "tofu" }`,
		".terraform/modules/remote/.#main.tf": "an editor's file",
	})
	const address = "module.remote.oci_identity_policy.p"
	known := knowing(t, `{"var.region": "eu-frankfurt-1", "`+address+`": {"name": "?"}}`)
	e := open(t, dir, known)
	expect(t, "Terraform", showResource(e, address), `{"name":".terraform/modules/remote tf"}`)
	expect(t, "absent", showResource(e, "module.absent.a_b.c"), "error: module.absent is not installed…terraform init…")
	place, _ := e.Place(address)
	expect(t, "place", place.String(), ".terraform/modules/remote/main.tf:1")
	place, _ = e.Place("module.remote")
	expect(t, "place of the call", place.String(), "main.tf:8")
	for resource, want := range map[string]string{address: "eu-frankfurt-1", "module.remote.oci_identity_group.g": "default"} {
		region, err := e.ProviderArgument(resource, "region")
		if err != nil || !region.Value.RawEquals(cty.StringVal(want)) {
			t.Errorf("the region of %s is %#v, %v", resource, region.Value, err)
		}
	}
	tofu, err := source.Open(dir, known, source.Options{OpenTofu: true})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "OpenTofu", showResource(tofu, address), `{"name":".terraform/modules/remote tofu"}`)
}

// counting notes what is asked of a plan.
type counting struct {
	*plan
	asked map[string]int
}

func (c counting) Value(address string) (cty.Value, bool) {
	c.asked[address]++
	return c.plan.Value(address)
}

func TestOnlyWhatAnUnknownArgumentNeedsIsEvaluatedAndOnlyOnce(t *testing.T) {
	dir := folder(t, map[string]string{"main.tf": surroundings + `
variable "needed" {}
resource "oci_identity_policy" "p" {
  name        = var.absent
  description = "${var.needed} ${local.id} ${var.needed}"
  statements  = [var.needed, oci_identity_group.g.id]
}`})
	known := counting{asked: map[string]int{}, plan: knowing(t, `{
		"var.needed": "n",
		"oci_identity_group.g": {"id": "?"},
		"oci_identity_policy.p": {"name": "p", "description": "?", "statements": "?"}
	}`)}
	showResource(open(t, dir, known), "oci_identity_policy.p")
	expect(t, "asked", fmt.Sprint(known.asked), "map[oci_identity_group.g:1 oci_identity_policy.p:1 var.needed:1]")
}
