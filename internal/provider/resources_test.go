package provider_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"terraform-provider-policy/internal/testkit/terraform"
)

// leaf is the body of a block that tests an attribute of an IBM request.
func leaf(name, operator, values string) string {
	return fmt.Sprintf(`{; key = "{{resource.attributes.%s}}"; operator = %q; value = [%s]; }; `, name, operator, values)
}

// The folder example of IBM's "Assigning access to objects within a bucket using IAM access conditions".
func TestIBMRendersTheBodyOfItsAPI(t *testing.T) {
	const folder = `"folder1/subfolder1/*"`
	config := hcl(`
resource "policy_ibm" "p" {
  ibm_id = "IBMid-1"; account_id = "acc"; description = "d"; roles = ["Writer"]
  resources {
    service = "cloud-object-storage"; resource_type = "bucket"; resource_instance_id = "guid"; resource = "b"
  }
  rule_conditions {
    operator = "and"
    conditions ` + leaf("prefix", "stringMatch", folder) + `
    conditions ` + leaf("delimiter", "stringEqualsAnyOf", `"/", ""`) + `
  }
  rule_conditions ` + leaf("path", "stringMatch", folder) + `
  rule_conditions {
    operator = "and"
    conditions ` + leaf("delimiter", "stringExists", `"false"`) + `
    conditions ` + leaf("prefix", "stringExists", `"false"`) + `
    conditions ` + leaf("path", "stringExists", "false") + `
  }
  rule_operator = "or"
  pattern       = "attribute-based-condition:resource:literal-and-wildcard"
}`)
	const body = `{
  "type": "access",
  "description": "d",
  "resource": {"attributes": [
    {"key": "serviceName", "operator": "stringEquals", "value": "cloud-object-storage"},
    {"key": "serviceInstance", "operator": "stringEquals", "value": "guid"},
    {"key": "accountId", "operator": "stringEquals", "value": "acc"},
    {"key": "resourceType", "operator": "stringEquals", "value": "bucket"},
    {"key": "resource", "operator": "stringEquals", "value": "b"}
  ]},
  "subject": {"attributes": [{"key": "iam_id", "operator": "stringEquals", "value": "IBMid-1"}]},
  "control": {"grant": {"roles": [{"role_id": "crn:v1:bluemix:public:iam::::serviceRole:Writer"}]}},
  "rule": {"operator": "or", "conditions": [
    {"operator": "and", "conditions": [
      {"key": "{{resource.attributes.prefix}}", "operator": "stringMatch", "value": "folder1/subfolder1/*"},
      {"key": "{{resource.attributes.delimiter}}", "operator": "stringEqualsAnyOf", "value": ["/", ""]}
    ]},
    {"key": "{{resource.attributes.path}}", "operator": "stringMatch", "value": "folder1/subfolder1/*"},
    {"operator": "and", "conditions": [
      {"key": "{{resource.attributes.delimiter}}", "operator": "stringExists", "value": false},
      {"key": "{{resource.attributes.prefix}}", "operator": "stringExists", "value": false},
      {"key": "{{resource.attributes.path}}", "operator": "stringExists", "value": false}
    ]}
  ]},
  "pattern": "attribute-based-condition:resource:literal-and-wildcard"
}`
	compact := strings.Join(strings.Fields(body), "")
	steps(t, resource.TestStep{Config: config, Check: resource.TestCheckResourceAttr("policy_ibm.p", "json", compact)})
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

// NAME stands for a word that the update changes.
const everyKind = `
resource "policy_ibm" "p" {
  iam_id = "IBMid-1"; account_id = "acc"; roles = ["Mine"]
  custom_role {; name = "MyNAME"; display_name = "Mine"; actions = ["cloud-object-storage.object.get"]; }
}
resource "policy_obs_iam" "p" {
  policy = <<EOT
 {"Version": "1.1", "Statement": [{"Effect": "Allow", "Action": ["obs:*:*"],
   "Condition": {"StringEqualsIfExsits": {"g:UserName": ["NAME"]}}}]}
EOT
}
resource "policy_obs_bucket" "p" {
  bucket = "b"; policy_format = "s3"; other_policies = [policy_obs_iam.p]
  statement {
    effect         = "deny"
    not_principals = ["arn:aws:iam::A:root", "arn:aws:iam::A:group/NAME"]
    not_actions    = ["s3:Get*"]
    resources      = ["arn:aws:s3:::b/*"]
    rule_conditions {; key = "aws:Referer"; operator = "strneq"; value = ["$${null}", "<\"é\">"]; }
  }
}
resource "policy_oci" "p" {
  compartment = "Apps"
  statements  = "allow group A\n  to read buckets in compartment Apps"
  statement {
    subject = "group 'My Domain'/NAME"; permissions = ["OBJECT_READ"]; location = "compartment Db"
    rule_operator = "all"
    rule_conditions {; key = "target.bucket.name"; operator = "="; value = ["a", "/b*/"]; }
    rule_conditions {; key = "target.object.name"; operator = "!="; value = ["x} or, y"]; }
  }
}
`

func TestCreateUpdateAndDestroy(t *testing.T) {
	const (
		iamPolicy = `{"Version":"1.1","Statement":[{"Effect":"Allow","Action":["obs:*:*"],` +
			`"Condition":{"StringEqualsIfExists":{"g:UserName":["NAME"]}}}]}`
		bucketPolicy = `{"Version":"2008-10-17","Statement":[{"Effect":"Deny",
			"NotPrincipal":{"AWS":["arn:aws:iam::A:root"],"Federated":["arn:aws:iam::A:group/NAME"]},
			"NotAction":["s3:Get*"],"Resource":["arn:aws:s3:::b/*"],
			"Condition":{"strneq":{"aws:Referer":["${null}","<\"é\">"]}}}]}`
		ociText  = "allow group A to read buckets in compartment Apps"
		ociBlock = "Allow group 'My Domain'/'NAME' to {OBJECT_READ} in compartment Db " +
			"where all {target.bucket.name in ('a', /b*/), target.object.name != 'x} or, y'}"
	)
	step := func(name string) resource.TestStep {
		named := strings.NewReplacer("NAME", name).Replace
		return resource.TestStep{
			Config: hcl(named(everyKind)),
			Check: resource.ComposeAggregateTestCheckFunc(
				resource.TestMatchResourceAttr("policy_ibm.p", "json", message(named("a/acc::customRole:MyNAME"))),
				resource.TestCheckResourceAttr("policy_obs_iam.p", "json", named(iamPolicy)),
				resource.TestCheckResourceAttrWith("policy_obs_bucket.p", "json", sameJSON(named(bucketPolicy))),
				resource.TestCheckResourceAttr("policy_oci.p", "rendered_statements.0", ociText),
				resource.TestCheckResourceAttr("policy_oci.p", "rendered_statements.1", named(ociBlock)),
			),
		}
	}
	steps(t, step("One"), step("Two"))
}

func TestValidateNamesTheArgumentAtFault(t *testing.T) {
	const (
		user   = `iam_id = "IBMid-1"; `
		reader = user + `roles = ["Reader"]; resources { service = "cloud-object-storage" }; `
		ruled  = reader + `pattern = "x"; rule_conditions `
	)
	cases := []struct{ kind, body, line, says string }{
		{"ibm", user + `roles = ["Raeder"]`, `roles = ["Raeder"]`, `Did you mean "Reader"?`},
		{"ibm", reader + `ibm_id = "a@example.org"`, `iam_id = "IBMid-1"`, `exactly one of`},
		{"ibm", ruled + leaf("path", "stringMatches", `"a"`), `operator = "stringMatches"`, `Did you mean "stringMatch"?`},
		{
			"ibm", ruled + `{; operator = "and"; conditions ` + leaf("path", "stringMatch", `"a"`) + `}`,
			`operator = "and"`, `ibm_lone_group`,
		},
		{
			"ibm", reader + `assert {; action = "GetObjet"; expect = "allow"; }`,
			`action = "GetObjet"`, `Did you mean "GetObject"?`,
		},
		{"ibm", reader + `ignore_findings = ["public_writes"]`, `ignore_findings = [`, `Did you mean "public_write"?`},
		{"ibm", reader + `on_unknown = "ignore"`, `on_unknown = "ignore"`, `must be one of`},
		{
			"ibm", reader + `other_policies = [{ id = "1", ibm_id = "a", roles = ["Reader"] }]`,
			`other_policies = [`, `provider::policy::decide`,
		},
		{
			"obs_bucket", `bucket = "b"; statement {; principals = ["*"]; actions = ["ListBucket"]; resources = ["b/*"]; }`,
			`actions = ["ListBucket"]`, `Add the bare bucket name`,
		},
		{
			"obs_iam", `policy = "{\n\"Version\": \"1.0\",\n` +
				`\"Statement\": [{\"Effect\": \"Allow\", \"Action\": [\"*\"]}]}"`,
			`policy = "{`, `policy.Version (line 2)`,
		},
		{
			"oci", `statements = ["Allow group A to view objects in tenancy"]`,
			`statements = [`, `statements[0]: Statement 1, column 18`,
		},
		{
			"oci", `statement {; subject = "group A to manage all-resources in tenancy"; ` +
				`verb = "read"; resource_type = "objects"; location = "tenancy"; }`,
			`subject = "group A to`, `expected the end of the argument`,
		},
		{"check", `policies = "OBS Administrator"; ignore_findings = ["asumption"]`, `ignore_findings`, `"assumption"?`},
		{"check", `policies = "OBS Administrator"; values = ["x"]`, `values = [`, `values is a map from references`},
		{"check", `policies = "OBS Administrator"; values = { region = "x" }`, `values = {`, `"region" is not a reference`},
		{
			"check", `source = "."; policies = "OBS Administrator"; assert {; action = "GetObject"; expect = "denied"; }`,
			`expect = "denied"`, `Unknown expectation`,
		},
	}
	var config string
	for i, c := range cases {
		config += hcl(fmt.Sprintf(`resource "policy_%s" "case_%d" {; %s; }; `, c.kind, i, c.body))
	}
	plan := withConfig(t, config).Events("plan -json")
	for i, c := range cases {
		found := plan.Of(fmt.Sprintf("policy_%s.case_%d", c.kind, i))
		names := func(d terraform.Diagnostic) bool {
			return isError(d) && strings.Contains(d.Snippet.Code, c.line) && strings.Contains(d.Detail, c.says)
		}
		if !slices.ContainsFunc(found, names) {
			t.Errorf("%s\nshould say %q on %s, but gives %v", c.body, c.says, c.line, found)
		}
	}
}

func TestWarningsCanBeIgnored(t *testing.T) {
	f := withConfig(t, hcl(`
resource "policy_obs_bucket" "p" {; bucket = "b"; acl = "public-read"; ignore_findings = []; }`))
	f.Passes("validate", "Warning: Public ACL lists but does not download")
	f.Replace("main.tf", "[]", `["obs_public_read_lists"]`)
	f.Passes("validate", "!Warning")
}

func TestControlCharactersNeverReachTheTerminal(t *testing.T) {
	f := withConfig(t, hcl(`
resource "policy_obs_bucket" "p" {
  bucket = "b"
  statement {; sid = "x\u001b[2J\nError: y"; principals = ["*"]; actions = ["GetObject"]; resources = ["b/*"]; }
  assert {; action = "GetObject"; expect = "deny"; principal { type = "anonymous" }; }
}
output "o" {
  value = provider::policy::decide("OBS Administrator", { action = "GetObject", "a\u001b[2Jb" = "" })
}`))
	output := f.Fails("plan", "Assertion failed", `x\x1b[2J\nError: y`, `a\x1b[2Jb`)
	if strings.Contains(output, "\x1b") {
		t.Errorf("%q", output)
	}
}

func TestABlockThatWaitsRunsAtApply(t *testing.T) {
	f := withConfig(t, hcl(`
variable "group" { type = string }
variable "on_unknown" { default = null }
resource "terraform_data" "new" { input = var.group }
resource "policy_oci" "p" {
  on_unknown = var.on_unknown
  statement {
    subject = "group ${terraform_data.new.output}"; verb = "read"; resource_type = "objects"; location = "tenancy"
  }
  assert {; action = "DeleteObject"; expect = "deny"; principal { groups = ["Team"] }; }
  assert {; action = "GetObject"; expect = "allow"; principal { groups = ["Team"] }; }
}`))
	f.Passes("validate", "!Warning")
	f.Fails("plan -var=group=Other -var=on_unknown=error", "Error: A check waits until apply: assert[1]")
	f.Fails("apply -auto-approve -var=group=Other",
		"assert[1] depends on a value that is not known until apply", "- statement[0].subject",
		"!assert[0] depends", "!more similar",
		"Assertion failed", "needs the subject group Default/Other")
	f.Passes("apply -auto-approve -var=group=Team")
	f.Passes("plan -var=group=Third", "A check waits until apply")
}

func TestThePlanSaysWhenAccessWidens(t *testing.T) {
	config := func(onWiden string, actions ...string) string {
		return hcl(`resource "policy_obs_iam" "p" {; on_widen = ` + onWiden + `
  statement {; actions = [` + strings.Join(actions, ",") + `]; resources = ["obs:*:*:object:reports/*"]; }
}; `)
	}
	const (
		get    = `"obs:object:GetObject"`
		put    = `"obs:object:PutObject"`
		remove = `"obs:object:DeleteObject"`
	)
	f := withConfig(t, config("null", get, put))
	f.Passes("apply -auto-approve", "!Warning")
	respelt := config(`"error"`, put, `"OBS:object:getobject"`)
	for _, quiet := range []string{respelt, config(`"error"`, get), config(`"ignore"`, remove)} {
		f.Write("main.tf", quiet)
		f.Passes("plan", "1 to change", "!Warning")
	}
	f.Write("main.tf", config("null", get, remove))
	f.Passes("plan", "Warning: This change widens access", "now also allows DeleteObject on reports/a")
	f.Write("main.tf", config(`"error"`, get, remove))
	f.Fails("plan", "Error: This change widens access")

	// A change that is unknown at plan is checked at apply, and the state stays as it was.
	late := `resource "terraform_data" "new" { input = ` + remove + " }"
	f.Write("main.tf", config(`"error"`, get, "terraform_data.new.output")+late)
	f.Fails("apply -auto-approve", "A check waits until apply", "Error: This change widens access")
	f.Passes("show", "PutObject")
}
