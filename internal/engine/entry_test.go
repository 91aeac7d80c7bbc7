package engine_test

import (
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
)

func ofStatements(statements ...string) *engine.Set {
	return engine.Read(input.Root("policies", input.Strs(statements...)))
}

// No question here is written as a tree.
func TestTypedQuestions(t *testing.T) {
	readers := ofStatements("Allow group A to read objects in tenancy")
	managers := ofStatements("Allow group A to manage objects in tenancy")
	member := request.Request{Principal: request.Given, Groups: request.List{State: request.Given, Values: []string{"A"}}}

	get := member
	get.Set(request.Action, "GetObject")
	result, err := readers.Decide(&get)
	if err != nil || result.Decision != decide.Allow || len(result.Matched) != 1 {
		t.Errorf("the decision is %+v, %v", result, err)
	}

	noDeletes := &prove.Claim{
		Selection: prove.Selection{
			At:      input.Root("claim", input.Value{}),
			Actions: []input.Text{{S: "DeleteObject", Set: true}},
			Request: &member,
		},
		Expect: input.Text{S: "deny", Set: true},
	}
	for set, want := range map[*engine.Set]bool{readers: true, managers: false} {
		proof, err := set.Prove(noDeletes)
		if err != nil || proof.Holds != want {
			t.Errorf("the proof should hold: %t, but is %+v, %v", want, proof, err)
		}
	}

	gained, err := engine.Gains(readers, managers)
	if err != nil || len(gained.Examples) == 0 {
		t.Errorf("managers gain %v, %v", gained, err)
	}
	gained, err = engine.Gains(managers, readers)
	if err != nil || len(gained.Examples) > 0 {
		t.Errorf("readers gain %v, %v", gained, err)
	}
}

func TestOnlyFullLintFindsDeadStatements(t *testing.T) {
	set := ofStatements("Allow group A to read objects in tenancy", "Allow group A to manage objects in tenancy")
	isRedundant := func(f finding.Finding) bool { return f.Code == finding.Redundant }
	if !slices.ContainsFunc(set.Lint().Findings, isRedundant) {
		t.Errorf("Lint gives %v", set.Lint().Findings)
	}
	if slices.ContainsFunc(set.QuickLint().Findings, isRedundant) {
		t.Errorf("QuickLint gives %v", set.QuickLint().Findings)
	}
}
