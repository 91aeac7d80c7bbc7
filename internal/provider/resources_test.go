package provider_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"terraform-provider-policy/internal/testkit/terraform"
)

func leaf(name, operator, values string) string {
	return fmt.Sprintf(`{; key = "{{resource.attributes.%s}}"; operator = %q; value = [%s]; }; `, name, operator, values)
}

// The folder example of IBM's "Assigning access to objects within a bucket using IAM access conditions".
func TestIBMRendersTheBodyOfItsAPI(t *testing.T) {
	test := func(name, operator, value string) string {
		return fmt.Sprintf(`{"key":"{{resource.attributes.%s}}","operator":%q,"value":%s}`, name, operator, value)
	}
	attribute := func(key, value string) string {
		return fmt.Sprintf(`{"key":%q,"operator":"stringEquals","value":%q}`, key, value)
	}
	const folder = `"folder1/subfolder1/*"`
	want := `{"type":"access","description":"d","resource":{"attributes":[` + strings.Join([]string{
		attribute("serviceName", "cloud-object-storage"), attribute("serviceInstance", "guid"), attribute("accountId", "acc"), attribute("resourceType", "bucket"), attribute("resource", "b"),
	}, ",") + `]},"subject":{"attributes":[` + attribute("iam_id", "IBMid-1") + `]},"control":{"grant":{"roles":[{"role_id":"crn:v1:bluemix:public:iam::::serviceRole:Writer"}]}},` +
		`"rule":{"operator":"or","conditions":[{"operator":"and","conditions":[` + test("prefix", "stringMatch", folder) + `,` + test("delimiter", "stringEqualsAnyOf", `["/",""]`) + `]},` +
		test("path", "stringMatch", folder) + `,{"operator":"and","conditions":[` + test("delimiter", "stringExists", "false") + `,` + test("prefix", "stringExists", "false") + `,` +
		test("path", "stringExists", "false") + `]}]},"pattern":"attribute-based-condition:resource:literal-and-wildcard"}`
	steps(t, resource.TestStep{
		Config: hcl(`resource "policy_ibm" "p" {; ibm_id = "IBMid-1"; account_id = "acc"; description = "d"; roles = ["Writer"]; ` +
			`resources {; service = "cloud-object-storage"; resource_type = "bucket"; resource_instance_id = "guid"; resource = "b"; }; ` +
			`rule_conditions {; operator = "and"; conditions ` + leaf("prefix", "stringMatch", folder) + `conditions ` + leaf("delimiter", "stringEqualsAnyOf", `"/", ""`) + `}; ` +
			`rule_conditions ` + leaf("path", "stringMatch", folder) +
			`rule_conditions {; operator = "and"; conditions ` + leaf("delimiter", "stringExists", `"false"`) + `conditions ` + leaf("prefix", "stringExists", `"false"`) +
			`conditions ` + leaf("path", "stringExists", "false") + `}; rule_operator = "or"; pattern = "attribute-based-condition:resource:literal-and-wildcard"; }`),
		Check: resource.TestCheckResourceAttr("policy_ibm.p", "json", want),
	})
}

func sameJSON(want string) resource.CheckResourceAttrWithFunc {
	return func(got string) error {
		var a, b any
		if json.Unmarshal([]byte(got), &a) != nil || json.Unmarshal([]byte(want), &b) != nil || !reflect.DeepEqual(a, b) {
			return fmt.Errorf("got %s, want %s", got, want)
		}
		return nil
	}
}

func TestCreateUpdateAndDestroy(t *testing.T) {
	config := func(name string) string {
		return hcl(strings.ReplaceAll(`
resource "policy_ibm" "p" {; iam_id = "IBMid-1"; account_id = "acc"; roles = ["Mine"]; custom_role {; name = "MyNAME"; display_name = "Mine"; actions = ["cloud-object-storage.object.get"]; }; }
resource "policy_obs_iam" "p" {; policy = " {\"Version\": \"1.1\", \"Statement\": [{\"Effect\": \"Allow\", \"Action\": [\"obs:*:*\"], \"Condition\": {\"StringEqualsIfExsits\": {\"g:UserName\": [\"NAME\"]}}}]}"; }
resource "policy_obs_bucket" "p" {; bucket = "b"; policy_format = "s3"; other_policies = [policy_obs_iam.p]
  statement {; effect = "deny"; not_principals = ["arn:aws:iam::A:root", "arn:aws:iam::A:group/NAME"]; not_actions = ["s3:Get*"]; resources = ["arn:aws:s3:::b/*"]
    rule_conditions {; key = "aws:Referer"; operator = "strneq"; value = ["$${null}", "<\"é\">"]; }; }; }
resource "policy_oci" "p" {; compartment = "Apps"; statements = "allow group A\n  to read buckets in compartment Apps"
  statement {; subject = "group 'My Domain'/NAME"; permissions = ["OBJECT_READ"]; location = "compartment Db"; rule_operator = "all"
    rule_conditions {; key = "target.bucket.name"; operator = "="; value = ["a", "/b*/"]; }
    rule_conditions {; key = "target.object.name"; operator = "!="; value = ["x} or, y"]; }; }; }
`, "NAME", name))
	}
	check := func(name string) resource.TestCheckFunc {
		return resource.ComposeAggregateTestCheckFunc(
			resource.TestMatchResourceAttr("policy_ibm.p", "json", message("a/acc::customRole:My"+name)),
			resource.TestCheckResourceAttr("policy_obs_iam.p", "json",
				`{"Version":"1.1","Statement":[{"Effect":"Allow","Action":["obs:*:*"],"Condition":{"StringEqualsIfExists":{"g:UserName":["`+name+`"]}}}]}`),
			resource.TestCheckResourceAttrWith("policy_obs_bucket.p", "json", sameJSON(`{"Version":"2008-10-17","Statement":[{"Effect":"Deny",
				"NotPrincipal":{"AWS":["arn:aws:iam::A:root"],"Federated":["arn:aws:iam::A:group/`+name+`"]},"NotAction":["s3:Get*"],"Resource":["arn:aws:s3:::b/*"],
				"Condition":{"strneq":{"aws:Referer":["${null}","<\"é\">"]}}}]}`)),
			resource.TestCheckResourceAttr("policy_oci.p", "rendered_statements.0", "allow group A to read buckets in compartment Apps"),
			resource.TestCheckResourceAttr("policy_oci.p", "rendered_statements.1", "Allow group 'My Domain'/'"+name+
				"' to {OBJECT_READ} in compartment Db where all {target.bucket.name in ('a', /b*/), target.object.name != 'x} or, y'}"),
		)
	}
	steps(t, resource.TestStep{Config: config("One"), Check: check("One")}, resource.TestStep{Config: config("Two"), Check: check("Two")})
}

func TestValidateNamesTheArgumentAtFault(t *testing.T) {
	const ibm, scope = `resource "policy_ibm" "p" {; iam_id = "IBMid-1"; `, `roles = ["Reader"]; resources {; service = "cloud-object-storage"; }; `
	f := withConfig(t, "")
	for _, c := range [][3]string{
		{ibm + `roles = ["Raeder"]; }`, `roles = ["Raeder"]`, `Did you mean "Reader"?`},
		{ibm + scope + `ibm_id = "a@example.org"; }`, `iam_id = "IBMid-1"`, `exactly one of`},
		{ibm + scope + `pattern = "x"; rule_conditions ` + leaf("path", "stringMatches", `"a"`) + `}`, `operator = "stringMatches"`, `Did you mean "stringMatch"?`},
		{ibm + scope + `pattern = "x"; rule_conditions {; operator = "and"; conditions ` + leaf("path", "stringMatch", `"a"`) + `}; }`, `operator = "and"`, `ibm_lone_group`},
		{ibm + scope + `assert {; action = "GetObjet"; expect = "allow"; }; }`, `action = "GetObjet"`, `Did you mean "GetObject"?`},
		{ibm + scope + `ignore_findings = ["public_writes"]; }`, `ignore_findings = [`, `Did you mean "public_write"?`},
		{ibm + scope + `other_policies = [{ id = "1", ibm_id = "a", roles = ["Reader"] }]; }`, `other_policies = [`, `provider::policy::decide`},
		{`resource "policy_obs_bucket" "p" {; bucket = "b"; statement {; principals = ["*"]; actions = ["ListBucket"]; resources = ["b/*"]; }; }`, `actions = ["ListBucket"]`, `Add the bare bucket name`},
		{`resource "policy_obs_iam" "p" {; policy = "{\n\"Version\": \"1.0\",\n\"Statement\": [{\"Effect\": \"Allow\", \"Action\": [\"*\"]}]}"; }`, `policy = "{`, `policy.Version (line 2)`},
		{`resource "policy_oci" "p" {; statements = ["Allow group A to view objects in tenancy"]; }`, `statements = [`, `statements[0]: Statement 1, column 18`},
		{`resource "policy_oci" "p" {; statement {; subject = "group A to manage all-resources in tenancy"; verb = "read"; resource_type = "objects"; location = "tenancy"; }; }`,
			`subject = "group A to`, `expected the end of the argument`},
	} {
		f.Write("main.tf", hcl(c[0]))
		f.Fails("validate", ": "+c[1], c[2])
	}
}

func TestWarningsCanBeIgnored(t *testing.T) {
	const config = `resource "policy_obs_bucket" "p" {; bucket = "b"; acl = "public-read"; ignore_findings = [%s]; }`
	f := withConfig(t, hcl(fmt.Sprintf(config, "")))
	f.Passes("validate", "Warning: Public ACL lists but does not download")
	f.Write("main.tf", hcl(fmt.Sprintf(config, `"obs_public_read_lists"`)))
	f.Passes("validate", "!Warning")
}

func TestACheckThatWaitsRunsAtApply(t *testing.T) {
	f := withConfig(t, hcl(`
variable "group" { type = string }
resource "terraform_data" "new" { input = var.group }
resource "policy_oci" "p" {
  statement {; subject = "group ${terraform_data.new.output}"; verb = "read"; resource_type = "objects"; location = "tenancy"; }
  assert {; action = "DeleteObject"; expect = "deny"; principal { groups = ["Team"] }; }
  assert {; action = "GetObject"; expect = "allow"; principal { groups = ["Team"] }; }
}`))
	f.Passes("validate", "!Warning")
	f.Passes("plan -var=group=Other", "assert[1] depends on a value that is not known until apply", "!assert[0] depends", "!more similar")
	f.Fails("apply -auto-approve -var=group=Other", "Assertion failed", "needs the subject group Default/Other")
	f.Passes("apply -auto-approve -var=group=Team")
	f.Passes("plan -var=group=Third", "A check waits until apply")
}

func TestThePlanSaysWhenAccessWidens(t *testing.T) {
	config := func(onWiden, actions string) string {
		return hcl(`resource "policy_obs_iam" "p" {; on_widen = ` + onWiden + `; statement {; actions = [` + actions + `]; resources = ["obs:*:*:object:reports/*"]; }; }`)
	}
	const get, put, remove = `"obs:object:GetObject"`, `"obs:object:PutObject"`, `"obs:object:DeleteObject"`
	f := withConfig(t, config("null", get+","+put))
	f.Passes("apply -auto-approve", "!Warning")
	for _, quiet := range []string{config(`"error"`, put+`, "OBS:object:getobject"`), config(`"error"`, get), config(`"ignore"`, remove)} {
		f.Write("main.tf", quiet)
		f.Passes("plan", "1 to change", "!Warning")
	}
	f.Write("main.tf", config("null", get+","+remove))
	f.Passes("plan", "Warning: This change widens access", "now also allows DeleteObject on reports/a")
	f.Write("main.tf", config(`"error"`, get+","+remove))
	f.Fails("plan", "Error: This change widens access")

	// A change that is unknown at plan is checked at apply, and the state stays as it was.
	f.Write("main.tf", `resource "terraform_data" "new" { input = `+remove+" }\n"+config(`"error"`, get+", terraform_data.new.output"))
	f.Fails("apply -auto-approve", "A check waits until apply", "Error: This change widens access")
	if state := f.Passes("show"); !strings.Contains(terraform.Unwrapped(state), "PutObject") {
		t.Errorf("the prior policy is gone from the state:\n%s", state)
	}
}
