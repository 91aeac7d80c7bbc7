package decide_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit/table"
	"terraform-provider-policy/internal/testkit/world"
)

func TestCases(t *testing.T) { table.Run(t, "testdata/*.json") }

func decideText(t *testing.T, policies, req string) decide.Result {
	t.Helper()
	result, err := decide.Decide(world.Program(t, policies), world.Request(t, req))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestEachDecisionMeetsItsOwnExpectations(t *testing.T) {
	for decision, met := range map[decide.Decision][]string{
		decide.Allow:        {"allow"},
		decide.ExplicitDeny: {"deny", "explicit_deny"},
		decide.ImplicitDeny: {"deny", "implicit_deny"},
		decide.Undetermined: nil,
	} {
		for _, expect := range decide.Expectations {
			if decision.Meets(expect) != slices.Contains(met, expect) {
				t.Errorf("%s meets %s: %t", decision, expect, decision.Meets(expect))
			}
		}
	}
}

func TestWarningsHaveTheCodeOfTheirCause(t *testing.T) {
	const (
		readers   = `"Allow group Team to read objects in tenancy"`
		ibmWriter = `{"iam_id":"IBMid-1","roles":["Writer"],
			"resources":[{"service":"cloud-object-storage","resource_instance_id":"i1"}]}`
		needsTLS = `{"bucket":"b","policy":{"Statement":[{"Effect":"Deny","Principal":{"ID":"*"},"Action":["*"],
			"Resource":["b/*"],"Condition":{"Bool":{"SecureTransport":"false"}}}]}}`
		anonymousGet = `"action":"GetObject","principal":{"type":"anonymous"}`
	)
	for _, c := range []struct {
		name, policies, request string
		// code is "" if the caveat gives no warning.
		code     string
		onlyKind bool
	}{
		{"a slip", readers, `"action":"GetObject","principal":{"groups":["Taem"]}`, "possible_typo", false},
		{"another bucket", needsTLS, anonymousGet + `,"bucket":"archive"`, "possible_typo", false},
		{"a reading", readers, anonymousGet, "assumption", false},
		{"the kind of deny", needsTLS, anonymousGet + `,"bucket":"b","key":"a"`, "assumption", true},
		{"a cloud's ordinary default", ibmWriter, `"action":"GetObject"`, "", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := decideText(t, c.policies, "{"+c.request+"}")
			if len(result.Caveats) != 1 {
				t.Fatalf("the caveats are %q", result.Caveats)
			}
			var code string
			var onlyKind bool
			for _, warning := range result.Warnings {
				code += warning.Code.Name
				onlyKind = warning.OnlyKind
			}
			if code != c.code || onlyKind != c.onlyKind {
				t.Errorf("%q warns under %q, and bears only on the kind: %t", result.Caveats, code, onlyKind)
			}
		})
	}
}

func TestNearestMissInALargeSet(t *testing.T) {
	var statements []string
	for i := range 1000 {
		statements = append(statements, fmt.Sprintf("Allow group G%d to read objects in tenancy "+
			"where all {target.bucket.name = 'b', target.object.name = 'folder%[1]d/*'}", i))
	}
	result := decideText(t, input.Strs(statements...).JSON(),
		`{"action":"GetObject","bucket":"b","key":"other","principal":{"groups":["G82"]}}`)
	if !strings.Contains(result.Reason, "Nearest miss: policies[82]") {
		t.Error(result.Reason)
	}
}
