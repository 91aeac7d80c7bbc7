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
	for _, c := range readCases(t, "resources.txt") {
		c.files["main.tf"] = surroundings
		address := strings.Split(c.files["r.tf"], `"`)[1] + ".r"
		known := knowing(t, fmt.Sprintf(`{"oci_identity_group.g": {"id": "?"}, %q: %s}`, address, c.planned))
		expect(t, c.name, showResource(open(t, folder(t, c.files), known), address), c.want)
	}
}

func TestADataSourceHasNoUnsetArguments(t *testing.T) {
	const data = `data "oci_objectstorage_bucket" "b" { name = local.id }`
	dir := folder(t, map[string]string{"main.tf": surroundings + data})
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
		{"main.tf", "bucket.b.id\n", "bucket.b.bucket\n", "refers to huaweicloud_obs_bucket.b.id,"},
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
	absent := showResource(e, "module.absent.a_b.c")
	expect(t, "absent", absent, "error: module.absent is not installed…terraform init…")
	place, _ := e.Place(address)
	expect(t, "place", place.String(), ".terraform/modules/remote/main.tf:1")
	place, _ = e.Place("module.remote")
	expect(t, "place of the call", place.String(), "main.tf:8")
	regions := map[string]string{address: "eu-frankfurt-1", "module.remote.oci_identity_group.g": "default"}
	for resource, want := range regions {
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
