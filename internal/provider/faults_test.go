package provider_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
	"terraform-provider-policy/internal/testkit/terraform"
)

// The engine's tests hold each case to its right result. This one holds that Terraform gets that same result, and
// that none of it is unknown.
func TestFaultCasesThroughTerraform(t *testing.T) {
	file := testkit.Path("testdata", "faults", "cases.json")
	cases := table.Load(t, file)
	config := fmt.Sprintf("locals { cases = jsondecode(file(%q)) }\n", file)
	for i, c := range cases {
		call := fmt.Sprintf("provider::policy::%s(local.cases[%d].args...)", c.Member("function").Text, i)
		config += fmt.Sprintf("output \"case_%d\" { value = try(%s, \"error\") }\n", i, call)
	}
	applied := withConfig(t, config).Events("apply -json -auto-approve")
	if applied.Failed {
		t.Fatal(applied.Diagnostics)
	}
	for i, c := range cases {
		want := `"error"`
		result, err := table.Call(c.Member("function").Text, withSortedKeys(c.Member("args")).Items...)
		if err == nil {
			want = result.JSON()
		}
		got := applied.Outputs[fmt.Sprintf("case_%d", i)]
		if !reflect.DeepEqual(withoutNulls(t, got), withoutNulls(t, []byte(want))) {
			t.Errorf("%s: Terraform gets\n%s\nand the engine gives\n%s", c.Member("name").Text, got, want)
		}
	}
}

// withSortedKeys returns a value as Terraform passes it on. The order of keys can show in a message.
func withSortedKeys(v input.Value) input.Value {
	sorted := input.Value{Kind: v.Kind, Text: v.Text, Keys: slices.Sorted(slices.Values(v.Keys))}
	for i, item := range v.Items {
		if v.Kind == input.Object {
			item = v.Member(sorted.Keys[i])
		}
		sorted.Items = append(sorted.Items, withSortedKeys(item))
	}
	return sorted
}

// withoutNulls decodes JSON, and drops the null members with which Terraform fills an object.
func withoutNulls(t *testing.T, text []byte) any {
	t.Helper()
	var decoded any
	if err := json.Unmarshal(text, &decoded); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	dropNulls(decoded)
	return decoded
}

func dropNulls(v any) {
	switch v := v.(type) {
	case []any:
		for _, item := range v {
			dropNulls(item)
		}
	case map[string]any:
		for key, member := range v {
			if member == nil {
				delete(v, key)
			}
			dropNulls(member)
		}
	}
}

func fault(t *testing.T, name string) *terraform.Folder {
	t.Helper()
	return copyOf(t, "testdata/faults/tf/"+name)
}

func TestAProofThatMayFlipIsUnknownAtPlan(t *testing.T) {
	fault(t, "proof-flips").Passes("apply -auto-approve", "holds = (known after apply)", "holds = false")
}

func TestAReasonThatMayChangeIsUnknownAtPlan(t *testing.T) {
	fault(t, "reason-flips").Passes("apply -auto-approve", "input = (known after apply)", "2 added")
}

func TestAnAuthorizationHasOneAnswer(t *testing.T) {
	f := fault(t, "authorization-flips")
	output := terraform.Unwrapped(f.Passes("apply -auto-approve"))
	plan, applied, _ := strings.Cut(output, "Outputs: check = ")
	if !strings.Contains(plan, "check = (known after apply)") && !strings.Contains(plan, "check = "+applied) {
		t.Errorf("the plan and the apply disagree:\n%s", output)
	}
	f.Passes("plan -detailed-exitcode")
}

func TestAReplacementThatMayWidenStopsThePlan(t *testing.T) {
	f := fault(t, "widen-replace")
	f.Passes("apply -auto-approve")
	f.Fails("plan -var=verb=manage", "Error: This replacement may widen access", "- statements[0]")

	// A replacement whose policy is known is compared like any update.
	f.Replace("main.tf", "${terraform_data.v.output}", "${var.verb}")
	f.Fails("plan -var=verb=manage", "Error: This change widens access")
	f.Passes("apply -auto-approve -var=verb=inspect", "will be replaced", "!Warning")
}

// Terraform makes an ordinary plan before a destroy, and a provider cannot tell it from any other.
func TestADestroyThatOnWidenStopsIsToldTheWayOut(t *testing.T) {
	f := fault(t, "destroy-blocked")
	f.Passes("apply -auto-approve")
	f.Fails("destroy -auto-approve -var=verb=manage", "If this stops terraform destroy", "add -refresh=false")
	f.Passes("destroy -auto-approve -var=verb=manage -refresh=false", "1 destroyed")
}

func TestAPassOnAnAssumptionWarns(t *testing.T) {
	f := fault(t, "hidden-caveat")
	f.Passes("plan", "Warning:", "assert[0]", "foreign_iam_allows", "Finding code: assumption")
	f.Replace("main.tf", `bucket = "b"`, hcl(`bucket = "b"; ignore_findings = ["assumption"]`))
	f.Passes("plan", "!Warning")
}

// Terraform composes e and U+0301 into another key, unless the JSON keeps the second as an escape.
func TestRenderedJSONKeepsItsEscapes(t *testing.T) {
	fault(t, "escapes").Passes("plan", "re%5Cu0301sume%5Cu0301", "!%C3%A9")
}

func TestRenderedJSONHasOnlyWhatTheVendorsCanSend(t *testing.T) {
	f := fault(t, "unquoted")
	f.Write("outputs.tf", `output "json" { value = "text: ${policy_obs_iam.loose.json}" }`)
	f.Passes("plan", `\"Version\":\"1.1\"`, `\"Effect\":\"Allow\"`, `[\"true\"]`, `[\"900\"]`)
}

func TestRoleCRNsAreNeverGuessed(t *testing.T) {
	output := fault(t, "role-crns").Passes("plan",
		"crn:v1:bluemix:public:iam-identity::::serviceRole:ServiceIdCreator",
		"crn:v1:bluemix:public:iam-identity::::serviceRole:UserApiKeyCreator")
	if !strings.Contains(output, "with policy_ibm.noacct") {
		t.Errorf("a custom role's CRN lacks its account, and nothing says so:\n%s", output)
	}
}

// Terraform does not tell a provider what is sensitive, so only write-only policies are sure to stay out of sight.
func TestASensitiveValueStaysOutOfAChecksPlanAndState(t *testing.T) {
	const secret = "TOPSECRET"
	f := fault(t, "sensitive")
	f.Passes("validate", "!"+secret)
	config, _, _ := strings.Cut(f.Read("main.tf"), `resource "policy_obs_bucket"`)
	f.Write("main.tf", config+hcl(`
variable "expect" { default = "deny" }
resource "policy_check" "c" {
  source   = path.module
  values   = { "var.s" = var.s }
  policies = { bucket = "b", policy = { Statement = [{ Effect = "Allow", Principal = "*", Action = "GetObject",
    Resource = "b/*", Condition = { StringEquals = { Referer = [var.s] } } }] } }
  assert {; action = "GetObject"; bucket = "b"; context = { Referer = "other" }; principal { type = "anonymous" }
    expect = var.expect; }
}`))
	f.Fails("plan -var=expect=allow", "Assertion failed", "Referer", "(sensitive value)", "!"+secret)
	f.Passes("apply -auto-approve", "1 added", "!"+secret)
	f.Passes("plan -detailed-exitcode")
	if strings.Contains(f.Read("terraform.tfstate"), secret) {
		t.Error("the state holds the value")
	}
}
