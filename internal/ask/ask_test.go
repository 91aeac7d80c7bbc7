package ask_test

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

func read(t *testing.T, policies string) *engine.Set {
	t.Helper()
	return engine.Read(input.Root("policies", testkit.JSON(t, policies)))
}

func node(t *testing.T, name, text string) *input.Node {
	t.Helper()
	return input.Root(name, testkit.JSON(t, text))
}

// outcome sums an answer up in a word.
func outcome(answer ask.Answer, err error) string {
	switch {
	case err != nil:
		return "error"
	case answer.Miss != "":
		return "miss"
	case answer.Pending:
		return "pending"
	default:
		return "pass"
	}
}

const (
	readers = `"Allow group A to read objects in tenancy"`
	byA     = `"principal":{"groups":["A"]}`
)

func TestHowAnAnswerStandsToItsExpectation(t *testing.T) {
	// Nothing allows a put here, and a Deny of the action that is not yet known could only refuse it too.
	const lateDeny = `{"Version":"1.1","Statement":[{"Effect":"Deny","Action":["?"]}]}`
	cases := []struct{ policies, request, want string }{
		{readers, `{"action":"GetObject",` + byA + `,"expect":"allow"}`, "pass"},
		{readers, `{"action":"GetObject",` + byA + `,"expect":"deny"}`, "miss"},
		{readers, `{"action":"GetObject",` + byA + `,"expect":"?"}`, "pending"},
		{readers, `{"action":"DeleteObject",` + byA + `,"expect":"explicit_deny"}`, "miss"},
		{readers, `{"action":"GetObject","principal":{"name":"ann"},"expect":"deny"}`, "miss"},
		{readers, `{"action":"GetObject",` + byA + `,"expect":"permit"}`, "error"},
		{readers, `{` + byA + `}`, "error"},
		{lateDeny, `{"action":"PutObject","expect":"deny"}`, "pass"},
		{lateDeny, `{"action":"PutObject","expect":"implicit_deny"}`, "pending"},
		{`"?"`, `{"action":"GetObject","expect":"deny"}`, "pending"},
		{`"?"`, `{"action":"GetObject","buckett":"b"}`, "error"},
	}
	for _, c := range cases {
		if got := outcome(ask.Decide(read(t, c.policies), node(t, "request", c.request))); got != c.want {
			t.Errorf("%s, %s: got %s, want %s", c.policies, c.request, got, c.want)
		}
	}
}

func TestWhollyPendingPoliciesGiveNothingKnown(t *testing.T) {
	late := read(t, `"?"`)
	proof, err := ask.Prove(late, node(t, "claim", `{"expect":"deny"}`))
	if got := outcome(proof, err); got != "pending" || proof.Value.Kind != input.Pending {
		t.Errorf("the proof is %s: %s", got, proof.Value.JSON())
	}
	comparison, err := ask.Compare(read(t, readers), late, "equal")
	if got := outcome(comparison, err); got != "pending" {
		t.Errorf("the comparison is %s", got)
	}
	for i, member := range comparison.Value.Items {
		if member.Kind != input.Pending {
			t.Errorf("the comparison's %s is known", comparison.Value.Keys[i])
		}
	}
	if findings := ask.Findings(late.Lint()); findings.Kind != input.Pending {
		t.Errorf("lint gives %s", findings.JSON())
	}
}

func TestLintIsKnownForUnreadableInput(t *testing.T) {
	for _, policies := range []string{
		`"{\"Statement\": ["`,
		`{"Statement":[{"Effect":[],"Action":{}}]}`,
		`{"roles":["Raeder"],"iam_id":["a"]}`,
		// A new resource's id has no bearing, so it must not hide the error.
		`{"id":"?","bucket":"b","policy":"{\"Statement\": ["}`,
	} {
		if got := ask.Findings(read(t, policies).Lint()); !strings.Contains(got.JSON(), `"severity":"error"`) {
			t.Errorf("%s gives %s", policies, got.JSON())
		}
	}
}

func TestABatchNamesItsMisses(t *testing.T) {
	miss := `{"action":"DeleteObject",` + byA + `,"expect":"allow"}`
	requests := `[{"action":"GetObject",` + byA + `}` + strings.Repeat(","+miss, 7) + `]`
	answer, err := ask.DecideAll(read(t, readers), node(t, "requests", requests))
	if err != nil || !strings.HasPrefix(answer.Miss, "requests[1]: Expected allow") ||
		!strings.HasSuffix(answer.Miss, "2 more requests miss their expectation.") {
		t.Errorf("got %q, %v", answer.Miss, err)
	}
}

func TestBlocksDefaultToTheResourcesBucket(t *testing.T) {
	set := read(t, `"Allow group A to read objects in tenancy where target.bucket.name = 'b'"`)
	blocks := node(t, "", `{
		"assert":[{"action":"GetObject",`+byA+`,"expect":"allow"},
			{"action":"GetObject","bucket":"c",`+byA+`,"expect":"allow"}],
		"prove":[{"action":"GetObject","customer_managed_key":false,`+byA+`,"expect":"allow"}]}`)
	var got []string
	for _, check := range ask.Checks(set, blocks, input.Text{S: "b", Set: true}) {
		got = append(got, check.At.Name()+" "+outcome(check.Answer, check.Err))
	}
	if want := "assert[0] pass, assert[1] miss, prove[0] pass"; strings.Join(got, ", ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestBlocksThatAreNotYetKnownWait(t *testing.T) {
	checks := ask.Checks(read(t, readers), node(t, "", `{"assert":"?","prove":"?"}`), input.Text{})
	if len(checks) != 2 {
		t.Fatalf("got %d checks", len(checks))
	}
	for _, check := range checks {
		if got := outcome(check.Answer, check.Err); got != "pending" {
			t.Errorf("%s is %s: %v", check.At.Name(), got, check.Err)
		}
	}
}
