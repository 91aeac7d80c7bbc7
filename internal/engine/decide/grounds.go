package decide

import (
	"slices"

	"terraform-provider-policy/internal/engine/rule"
)

// grounds is what a walk through an operation finds for one request.
type grounds struct {
	// granted and lacking sort the checks for allows. seen also holds those for denies.
	granted, lacking, seen []*rule.Check
	// obstacles describes the parts of the operation itself that the request fails.
	obstacles []string
	// sure holds the statements that match, and possible those that match for some value of what is open.
	sure, possible []citation
}

// citation is a statement, with the check that it was tried for.
type citation struct {
	*rule.Statement
	check *rule.Check
}

// emptied returns no grounds, in the room that these had.
func (g *grounds) emptied() grounds {
	return grounds{granted: g.granted[:0], lacking: g.lacking[:0], seen: g.seen[:0], sure: g.sure[:0]}
}

// gather follows the branches of an operation that apply to the request, and sorts their checks.
// With failing set, it also enters the branches that do not hold.
func (x *explainer) gather(s *rule.Step, failing bool) {
	truth := x.forMatches(x.trace.Truth(s))
	switch {
	case truth == rule.No && !failing, s.Plain:
		return
	case s.Op == rule.OpCheck:
		x.gatherCheck(s.Check, truth)
	case truth == rule.No && s.Note != nil:
		x.obstacles = append(x.obstacles, s.Note.Text)
	case s.Op == rule.OpAnd && !x.isSettled(s, rule.No):
		for _, part := range s.Parts {
			x.gather(part, failing)
		}
	case s.Op == rule.OpOr && !x.isSettled(s, rule.Yes):
		// Once one way in holds, nothing is lacking in the others.
		for _, part := range s.Parts {
			x.gather(part, failing && truth != rule.Yes)
		}
	}
}

// isSettled reports whether a plain test of the request settles a step, so that its checks are for other requests.
func (x *explainer) isSettled(s *rule.Step, settling rule.Truth) bool {
	for _, part := range s.Parts {
		if part.Plain && x.forMatches(x.trace.Truth(part)) == settling {
			return true
		}
	}
	return false
}

func (x *explainer) gatherCheck(c *rule.Check, truth rule.Truth) {
	if c.Aside || slices.Contains(x.seen, c) {
		return
	}
	x.seen = append(x.seen, c)
	switch {
	case c.Pool.Deny:
	case truth == rule.Yes:
		x.granted = append(x.granted, c)
	default:
		x.lacking = append(x.lacking, c)
	}
	if truth == rule.No {
		return
	}
	for _, s := range x.ev.Candidates(c) {
		switch x.forMatches(x.ev.Eval(s.When, c.Frame)) {
		case rule.Yes:
			x.sure = append(x.sure, citation{s, c})
		case rule.Maybe, rule.MaybePending:
			x.possible = append(x.possible, citation{s, c})
		case rule.No:
		}
	}
}

// eval evaluates an expression for the reason, which is pending if the outcome is.
func (x *explainer) eval(e *rule.Expr, f *rule.Frame) rule.Truth {
	truth := x.ev.Eval(e, f)
	if truth == rule.MaybePending {
		x.reasonMayChange()
	}
	return truth
}

// forMatches passes on an outcome on which both the reason and the list of matching statements rest.
func (x *explainer) forMatches(truth rule.Truth) rule.Truth {
	if truth == rule.MaybePending {
		x.reasonMayChange()
		x.result.Pending.Matched = true
	}
	return truth
}

// reasonMayChange marks the reason as pending, and the caveats too: it may cite other statements at apply.
func (x *explainer) reasonMayChange() {
	x.result.Pending.Reason = true
	x.result.Pending.Caveats = true
}
