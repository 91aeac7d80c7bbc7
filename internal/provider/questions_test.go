package provider_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"terraform-provider-policy/internal/testkit"
)

func TestVendorCasesThroughTerraform(t *testing.T) {
	var config strings.Builder
	var checks []resource.TestCheckFunc
	for _, cloud := range testkit.Clouds {
		fmt.Fprintf(&config, `
locals { %[1]s = { for c in jsondecode(file(%[2]q)) : c.name => c } }
output %[1]q {
  value = length([for c in local.%[1]s : c if provider::policy::decide(c.policies, merge(c.request, { expect = c.expect })).decision == c.expect])
}
`, cloud, testkit.Path("testdata", "cases", cloud+".json"))
		checks = append(checks, resource.TestCheckOutput(cloud, strconv.Itoa(len(testkit.Cases(t, cloud)))))
	}
	steps(t, resource.TestStep{Config: config.String(), Check: resource.ComposeAggregateTestCheckFunc(checks...)})
}

const bucketPolicy = `
locals {
  policies = [{ bucket = "b", policy = { Statement = [
    { Sid = "Read", Effect = "Allow", Principal = "*", Action = "GetObject", Resource = "b/*", Condition = { IpAddress = { SourceIp = "10.0.0.0/8" } } },
    { Sid = "List", Effect = "Allow", Principal = "*", Action = "ListBucket", Resource = "b", Condition = { NumericEquals = { max-keys = 5 } } },
  ] } }]
  request = { action = "GetObject", bucket = "b", key = "x", principal = { type = "anonymous" } }
  claim   = { expect = "deny", principal = { type = "anonymous" }, except = [{ actions = ["@read"] }] }
}
`

func TestEveryFormGivesTheSameAnswer(t *testing.T) {
	var checks []resource.TestCheckFunc
	for name, want := range map[string]string{
		"decision": "true", "batch": "true", "proof": "true", "comparison": "true", "lint": "true",
		"missing": "SourceIp", "replayed": "allow", "max_keys": "5", "relation": "wider", "code": "obs_public_read_lists", "unreadable": "stray_character",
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
output "comparison" { value = alltrue([for name, value in local.comparison : data.policy_comparison.c[name] == value]) }
output "lint" { value = one(data.policy_lint.l.findings) == provider::policy::lint([{ bucket = "b", acl = "public-read-write" }])[1] }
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

func TestQuestionsRefuse(t *testing.T) {
	call := func(expression string) string { return `output "o" { value = provider::policy::` + expression + ` }` }
	data := func(kind, body string) string {
		return `data "policy_` + kind + `" "d" {` + "\n" + hcl(body) + "\n}"
	}
	var list []resource.TestStep
	for _, c := range [][2]string{
		{call(`decide([], local.request)`), `Invalid value for "policies" parameter: policies: There is no policy here`},
		{call(`decide(null, local.request)`), `This is null`},
		{call(`decide(local.policies, null)`), `Invalid value for "request" parameter: request: Expected an object, found null`},
		{call(`decide(local.policies, merge(local.request, { principal = { typ = "x" } }))`), `request.principal.typ: Unknown field "typ". Did you mean "type"?`},
		{call(`decide(local.policies, merge(local.request, { expect = "deny" }))`), `Expected deny, but the decision is undetermined`},
		{call(`decide_all(local.policies, local.request)`), `For one request, use decide`},
		{call(`decide_all(local.policies, { a = local.request, b = { action = "Get" } })`), `requests.b.action: Unknown OBS action`},
		{call(`prove(local.policies, { expect = "implicit_deny" })`), `Expected one of: allow, deny`},
		{call(`compare(local.policies, "nonsense")`), `Invalid value for "after" parameter`},
		{data("decision", `policies = local.policies; action = "GetObject"; principal { grups = [] }`), `Did you mean "groups"`},
		{data("proof", `policies = local.policies; expect = "deny"`), `Not every request is denied`},
		{data("comparison", `before = "OBS Administrator"; after = "Tenant Guest"; expect = "equal"`), `Expected equal, but the relation is narrower`},
		{data("lint", `policies = { bucket = "b", acl = "public-read" }; fail_on = "warning"`), `Finding code: obs_public_read_lists`},
		{data("lint", `policies = local.policies; ignore_findings = ["syntax_error"]`), `only warnings can be ignored`},
		{data("matrix", `policies = local.policies; principals = [{ grups = [] }]`), `Did you mean "groups"`},
	} {
		list = append(list, resource.TestStep{Config: bucketPolicy + c[0], ExpectError: message(c[1])})
	}
	steps(t, list...)
}

func TestFunctionsWithUnknownValues(t *testing.T) {
	f := withConfig(t, `
resource "terraform_data" "new" { input = { group = "AccessGroupId-1", bucket = "b" } }
locals {
  new      = terraform_data.new.output
  policies = [{ id = terraform_data.new.id, access_group_id = "${local.new.group}", roles = ["Reader"], resources = [{ service = "cloud-object-storage" }] }]
}
output "a" { value = provider::policy::decide(local.policies, { action = "GetObject", bucket = "x${local.new.bucket}" }).decision }
output "b" { value = provider::policy::decide(local.policies, { action = "GetObject", principal = { groups = ["AccessGroupId-1"] } }).decision }
output "c" { value = provider::policy::prove(local.policies, { actions = ["@write"], expect = "deny" }).holds }
output "d" { value = provider::policy::decide_all(local.policies, [{ action = "PutObject" }, { action = local.new.bucket == "b" ? "GetObject" : "PutObject" }])[*].allowed }
output "e" { value = length(provider::policy::lint(local.policies)) }
output "f" { value = provider::policy::compare(local.policies, [local.policies, merge(local.policies[0], { access_group_id = "AccessGroupId-2", roles = ["Writer"] })]).relation }
`)
	f.Passes("validate")
	f.Passes("plan", `a = "allow"`, "b = (known after apply)", "c = true", "d = [ + false, + (known after apply), ]", "e = (known after apply)")
	f.Passes("apply -auto-approve", `a = "allow"`, `b = "allow"`, "c = true", "false, true,", "e = 0", `f = "wider"`)
}
