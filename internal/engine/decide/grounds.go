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

// gather follows the branches of an operation that apply to the request, and sorts their checks.
// With failing set, it also enters the branches that do not hold.
func (x *explainer) gather(e *rule.Expr, failing bool) {
	truth := x.evalForMatches(e, nil)
	switch {
	case truth == rule.No && !failing:
		return
	case e.Op == rule.OpCheck:
		x.gatherCheck(e.Check, truth)
	case truth == rule.No && e.Note != nil:
		x.obstacles = append(x.obstacles, e.Note.Text)
	case e.Op == rule.OpAnd && !x.isSettled(e, rule.No):
		for _, arg := range e.Args {
			x.gather(arg, failing)
		}
	case e.Op == rule.OpOr && !x.isSettled(e, rule.Yes):
		// Once one way in holds, nothing is lacking in the others.
		for _, arg := range e.Args {
			x.gather(arg, failing && truth != rule.Yes)
		}
	}
}

// isSettled reports whether a plain test of the request settles e, so that its checks are for other requests.
func (x *explainer) isSettled(e *rule.Expr, settling rule.Truth) bool {
	for _, arg := range e.Args {
		if isPlainTest(arg) && x.evalForMatches(arg, nil) == settling {
			return true
		}
	}
	return false
}

// isPlainTest reports whether an expression consults no statement, and has nothing to say in a reason.
func isPlainTest(e *rule.Expr) bool {
	if e.Op == rule.OpCheck || e.Note != nil {
		return false
	}
	for _, arg := range e.Args {
		if !isPlainTest(arg) {
			return false
		}
	}
	return true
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
	for _, s := range x.ev.Candidates(c) {
		switch x.evalForMatches(s.When, c.Frame) {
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

// evalForMatches is eval for an expression on which the list of matching statements rests too.
func (x *explainer) evalForMatches(e *rule.Expr, f *rule.Frame) rule.Truth {
	truth := x.eval(e, f)
	if truth == rule.MaybePending {
		x.result.Pending.Matched = true
	}
	return truth
}

// reasonMayChange marks the reason as pending, and the caveats too: it may cite other statements at apply.
func (x *explainer) reasonMayChange() {
	x.result.Pending.Reason = true
	x.result.Pending.Caveats = true
}
