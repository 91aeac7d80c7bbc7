package engine

import (
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
)

// Decide answers one request, and says why.
func (s *Set) Decide(req *request.Request) (decide.Result, error) {
	if s.program == nil {
		return decide.Result{Decision: decide.Undetermined, Pending: decide.AllPending}, s.err
	}
	result, err := decide.Decide(s.program, req)
	// What a request leaves out, a pending part of the stack may yet supply.
	hasFacts := len(s.program.Tables) > 0
	if result.Decision == decide.Undetermined && s.pending && (hasFacts || s.wordingPending) {
		result.Pending = decide.AllPending
	}
	if s.wordingPending {
		result.Pending.Reason = true
		result.Pending.Matched = true
		result.Pending.Caveats = true
	}
	return result, err
}

// HasAction reports whether the set's cloud has an action of that name.
func (s *Set) HasAction(name string) bool {
	return s.program != nil && s.program.Operation(name) != nil
}

// Prove decides a claim about every request of a kind.
func (s *Set) Prove(claim *prove.Claim) (prove.Proof, error) {
	if s.program == nil {
		return prove.Proof{Pending: prove.AllPending}, s.err
	}
	proof, err := prove.Prove(s.program, claim, prove.Budget)
	if s.wordingPending {
		proof.Pending.Caveats = true
		proof.Pending.Detail = !proof.Holds
	}
	return proof, err
}

// Compare says what is gained and lost from one policy set to another.
func Compare(before, after *Set) (prove.Comparison, error) {
	return compare(before, after, false)
}

// Gains is the half of Compare that looks for requests which after lets through further than before does.
func Gains(before, after *Set) (prove.Change, error) {
	comparison, err := compare(before, after, true)
	return comparison.Gained, err
}

func compare(before, after *Set, gainsOnly bool) (prove.Comparison, error) {
	switch {
	case before.err != nil:
		return prove.Comparison{}, before.err
	case after.err != nil:
		return prove.Comparison{}, after.err
	case before.program == nil, after.program == nil:
		pending := prove.Change{Pending: true}
		return prove.Comparison{Gained: pending, Lost: pending, CaveatsPending: true}, nil
	}
	comparison, err := prove.Compare(before.program, after.program, prove.Budget, gainsOnly)
	if before.wordingPending || after.wordingPending {
		comparison.CaveatsPending = true
	}
	return comparison, err
}
