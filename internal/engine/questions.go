package engine

import (
	"fmt"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
)

// A check whose result is unknown does not run, and so seems to pass. A cloud may stand in for what it cannot read
// with a pending part, so each question here makes sure that known input never gets a pending answer.

const unreadPart = "The answer depends on a part of the policies that could not be read. Run lint to see which."

var errUnreadPart = fmt.Errorf("%w: the answer depends on a part of the policies that could not be read",
	prove.ErrUnfinished)

// Decide answers one request, and says why.
func (s *Set) Decide(req *request.Request) (decide.Result, error) {
	if s.program == nil {
		return decide.Result{Decision: decide.Undetermined, Pending: decide.AllPending}, s.err
	}
	result, err := decide.Decide(s.program, req)
	if s.final && !req.HasPending() {
		if result.Pending.Verdict && err == nil {
			result.Assume(s.program, unreadPart)
		}
		result.Pending = decide.PendingParts{}
	}
	if result.Decision == decide.Undetermined && s.maySupplyMore(req) {
		result.Pending = decide.AllPending
	}
	if s.wordingPending {
		result.Pending.Reason = true
		result.Pending.Matched = true
		result.Pending.Caveats = true
	}
	return result, err
}

// maySupplyMore reports whether a stack's facts may, at apply, give what a request leaves out.
func (s *Set) maySupplyMore(req *request.Request) bool {
	if len(s.program.Tables) > 0 {
		return s.pending || req.HasPending()
	}
	return s.pending && s.wordingPending // a resource that has facts may be pending as a whole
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
	if s.final && !claim.HasPending() {
		if proof.Pending.Holds {
			return prove.Proof{}, errUnreadPart
		}
		proof.Pending = prove.PendingParts{}
	}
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
	if before.final && after.final {
		if _, known := comparison.Relation(); !known && err == nil {
			return prove.Comparison{}, errUnreadPart
		}
		comparison.Gained.Pending = false
		comparison.Lost.Pending = false
		comparison.CaveatsPending = false
	}
	if before.wordingPending || after.wordingPending {
		comparison.CaveatsPending = true
	}
	return comparison, err
}
