package provider_test

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/terraform"
)

func TestVendorCasesThroughTerraform(t *testing.T) {
	var config strings.Builder
	var checks []resource.TestCheckFunc
	for _, cloud := range testkit.Clouds {
		fmt.Fprintf(&config, `
locals { %[1]s = { for c in jsondecode(file(%[2]q)) : c.name => c } }
output %[1]q {
  value = length([
    for c in local.%[1]s : c
    if provider::policy::decide(c.policies, merge(c.request, { expect = c.expect })).decision == c.expect
  ])
}
`, cloud, testkit.Path("testdata", "cases", cloud+".json"))
		checks = append(checks, resource.TestCheckOutput(cloud, strconv.Itoa(len(testkit.Cases(t, cloud)))))
	}
	steps(t, resource.TestStep{Config: config.String(), Check: resource.ComposeAggregateTestCheckFunc(checks...)})
}

const bucketPolicy = `
locals {
  policies = [{ bucket = "b", policy = { Statement = [
    { Sid = "Read", Effect = "Allow", Principal = "*", Action = "GetObject", Resource = "b/*",
      Condition = { IpAddress = { SourceIp = "10.0.0.0/8" } } },
    { Sid = "List", Effect = "Allow", Principal = "*", Action = "ListBucket", Resource = "b",
      Condition = { NumericEquals = { max-keys = 5 } } },
  ] } }]
  request = { action = "GetObject", bucket = "b", key = "x", principal = { type = "anonymous" } }
  claim   = { expect = "deny", principal = { type = "anonymous" }, except = [{ actions = ["@read"] }] }
}
`

func TestEveryFormGivesTheSameAnswer(t *testing.T) {
	var checks []resource.TestCheckFunc
	for name, want := range map[string]string{
		"decision": "true", "batch": "true", "proof": "true", "comparison": "true", "lint": "true",
		"missing": "SourceIp", "replayed": "allow", "max_keys": "5", "relation": "wider",
		"code": "obs_public_read_lists", "unreadable": "stray_character",
	} {
		checks = append(checks, resource.TestCheckOutput(name, want))
	}
	steps(t, resource.TestStep{Check: resource.ComposeAggregateTestCheckFunc(checks...), Config: bucketPolicy + `
data "policy_decision" "d" {
  policies = local.policies
  action   = "GetObject"
  bucket   = "b"
  key      = "x"
  principal { type = "anonymous" }
}
data "policy_matrix" "m" {
  policies = local.policies
  requests = { one = local.request }
}
data "policy_proof" "p" {
  policies   = local.policies
  expect     = "deny"
  on_failure = "ignore"
  principal { type = "anonymous" }
  except { actions = ["@read"] }
}
data "policy_comparison" "c" {
  before = { bucket = "b", acl = "private" }
  after  = local.policies
}
data "policy_lint" "l" {
  policies        = [{ bucket = "b", acl = "public-read-write" }]
  ignore_findings = ["public_write"]
}
locals {
  decision   = provider::policy::decide(local.policies, local.request)
  proof      = provider::policy::prove(local.policies, local.claim)
  comparison = provider::policy::compare({ bucket = "b", acl = "private" }, local.policies)
}
output "decision" { value = alltrue([for name, value in local.decision : data.policy_decision.d[name] == value]) }
output "proof" { value = alltrue([for name, value in local.proof : data.policy_proof.p[name] == value]) }
output "comparison" {
  value = alltrue([for name, value in local.comparison : data.policy_comparison.c[name] == value])
}
output "lint" {
  value = one(data.policy_lint.l.findings) == provider::policy::lint([{ bucket = "b", acl = "public-read-write" }])[1]
}
output "batch" {
  value = alltrue([for result in [
    data.policy_matrix.m.results.one,
    provider::policy::decide_all(local.policies, { one = local.request }).one,
    provider::policy::decide_all(local.policies, [local.request])[0],
  ] : result == local.decision]) && length(provider::policy::decide_all(local.policies, [])) == 0
}
output "missing" { value = one(local.decision.missing_context) }
output "replayed" { value = provider::policy::decide(local.policies, local.proof.counterexample).decision }
output "max_keys" { value = local.proof.counterexample.context.max-keys }
output "relation" { value = local.comparison.relation }
output "code" { value = one(data.policy_lint.l.findings).code }
output "unreadable" { value = one(provider::policy::lint("{\"Statement\": [],}")).code }
`})
}

func TestFunctionsRefuse(t *testing.T) {
	says := map[string]string{
		`decide([], local.request)`:    `Invalid value for "policies" parameter: policies: There is no policy here`,
		`decide(null, local.request)`:  `This is null`,
		`decide(local.policies, null)`: `Invalid value for "request" parameter: request: Expected an object, found null`,

		`decide(local.policies, merge(local.request, { principal = { typ = "x" } }))`: `request.principal.typ: ` +
			`Unknown field "typ". Did you mean "type"?`,
		`decide(local.policies, merge(local.request, { expect = "deny" }))`: `Expected deny, ` +
			`but the decision is undetermined`,
		`decide_all(local.policies, { a = local.request, b = { action = "Get" } })`: `requests.b.action: ` +
			`Unknown OBS action`,

		`decide_all(local.policies, local.request)`:           `For one request, use decide`,
		`prove(local.policies, { expect = "implicit_deny" })`: `Expected one of: allow, deny`,
		`compare(local.policies, "nonsense")`:                 `Invalid value for "after" parameter`,
	}
	config := bucketPolicy
	for i, call := range slices.Sorted(maps.Keys(says)) {
		config += fmt.Sprintf("output \"case_%d\" { value = provider::policy::%s }\n", i, call)
	}
	found := withConfig(t, config).Events("plan -json").Diagnostics
	for call, text := range says {
		refuses := func(d terraform.Diagnostic) bool {
			return isError(d) && strings.Contains(d.Snippet.Code, call) && strings.Contains(d.Detail, text)
		}
		if !slices.ContainsFunc(found, refuses) {
			t.Errorf("%s should say %q, but the diagnostics are %v", call, text, found)
		}
	}
}

func TestDataSourcesRefuse(t *testing.T) {
	const policies = "policies = local.policies; "
	cases := []struct{ kind, body, says string }{
		{"decision", policies + `action = "GetObject"; principal { grups = [] }`, `Did you mean "groups"`},
		{"proof", policies + `expect = "deny"`, `Not every request is denied`},
		{
			"comparison", `before = "OBS Administrator"; after = "Tenant Guest"; expect = "equal"`,
			`Expected equal, but the relation is narrower`,
		},
		{"lint", policies + `ignore_findings = ["syntax_error"]`, `only warnings can be ignored`},
		{"matrix", policies + `principals = [{ grups = [] }]`, `Did you mean "groups"`},
	}
	var list []resource.TestStep
	for _, c := range cases {
		config := hcl(fmt.Sprintf(`data "policy_%s" "d" {; %s; }`, c.kind, c.body))
		list = append(list, resource.TestStep{Config: bucketPolicy + config, ExpectError: message(c.says)})
	}
	steps(t, list...)
}

func TestFunctionsWithUnknownValues(t *testing.T) {
	f := withConfig(t, `
resource "terraform_data" "new" { input = { group = "AccessGroupId-1", bucket = "b" } }
locals {
  new = terraform_data.new.output
  policy = {
    id = terraform_data.new.id, access_group_id = local.new.group
    roles = ["Reader"], resources = [{ service = "cloud-object-storage" }]
  }
  writers     = merge(local.policy, { access_group_id = "AccessGroupId-2", roles = ["Writer"] })
  late_bucket = { action = "GetObject", bucket = "x${local.new.bucket}" }
  late_action = { action = local.new.bucket == "b" ? "GetObject" : "PutObject" }
  by_member   = { action = "GetObject", principal = { groups = ["AccessGroupId-1"] } }
}
output "a" { value = provider::policy::decide([local.policy], local.late_bucket).decision }
output "b" { value = provider::policy::decide([local.policy], local.by_member).decision }
output "c" { value = provider::policy::prove([local.policy], { actions = ["@write"], expect = "deny" }).holds }
output "d" {
  value = provider::policy::decide_all([local.policy], [{ action = "PutObject" }, local.late_action])[*].allowed
}
output "e" { value = length(provider::policy::lint([local.policy])) }
output "f" { value = provider::policy::compare([local.policy], [[local.policy], local.writers]).relation }
`)
	f.Passes("validate")
	f.Passes("plan", `a = "allow"`, "b = (known after apply)", "c = true", "d = [ + false, + (known after apply), ]",
		"e = (known after apply)")
	f.Passes("apply -auto-approve", `a = "allow"`, `b = "allow"`, "c = true", "false, true,", "e = 0", `f = "wider"`)
}
