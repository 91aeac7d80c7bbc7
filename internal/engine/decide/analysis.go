package decide

import (
	"slices"

	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// outcome is a decision for every value of what a request leaves open.
type outcome struct {
	decision Decision
	pending  PendingParts
	// mayBeExplicit marks an implicit deny that some of those values make explicit.
	mayBeExplicit bool
}

// classify decides a request whose operation has been translated to two formulas.
func classify(t *solve.Translator, allow, deny solve.F) outcome {
	var o outcome
	switch {
	case !t.Possible(allow.Not()):
		o.decision = Allow
	case !t.Possible(allow):
		o = classifyDenial(t, deny)
	case hasPending(t, allow):
		o = outcome{decision: Undetermined, pending: AllPending}
	default:
		o.decision = Undetermined
	}
	if t.Err() != nil {
		o.decision = Undetermined
	}
	return o
}

// classifyDenial finds the kind of deny for a request that no value allows.
func classifyDenial(t *solve.Translator, deny solve.F) outcome {
	switch {
	case !t.Possible(deny):
		return outcome{decision: ImplicitDeny}
	case !t.Possible(deny.Not()):
		return outcome{decision: ExplicitDeny}
	case hasPending(t, deny):
		allButVerdict := AllPending
		allButVerdict.Verdict = false
		return outcome{decision: ImplicitDeny, pending: allButVerdict}
	}
	return outcome{decision: ImplicitDeny, mayBeExplicit: true}
}

func hasPending(t *solve.Translator, f solve.F) bool {
	return slices.ContainsFunc(t.Variables(f), solve.IsPending)
}

// analysis is an outcome, with all that is needed to find what it depends on.
type analysis struct {
	outcome
	program *rule.Program
	t       *solve.Translator
	// allow and deny have every reading as a variable.
	allow, deny solve.F
	variables   []*solve.Variable
	// readings lists those that have a preferred side, and preferred holds that side.
	readings  []*solve.Variable
	preferred map[*solve.Variable]bool
}

// analyse decides what is open of an operation, under the preferred side of each reading.
func analyse(t *solve.Translator, p *rule.Program, allow, deny *rule.Expr) *analysis {
	t.AllReadings = true
	a := &analysis{program: p, t: t, allow: t.Formula(allow), deny: t.Formula(deny)}
	a.variables = t.Variables(a.allow, a.deny)
	a.readings, a.preferred = Preferred(a.variables)
	a.outcome = a.under(a.preferred)
	return a
}

// fillIn gives a result its decision, and all that this depends on. It returns the caveats of the open readings that
// leave it undetermined.
func (a *analysis) fillIn(result *Result) (unsettled []string) {
	result.Decision = a.decision
	result.Pending = a.pending
	a.addReadings(&result.Reservations)
	if a.decision == Undetermined && !a.pending.Verdict {
		result.Missing, unsettled = a.dependence(a.allow)
		result.Assume(a.program, unsettled...)
	}
	hasPending := slices.ContainsFunc(a.variables, solve.IsPending)
	if err := a.t.Err(); err != nil {
		result.giveUp(a.program, err, hasPending)
	}
	if hasPending {
		result.Pending.Caveats = true
	}
	return unsettled
}

// Preferred picks out the readings that have a preferred side, and returns that side for each.
func Preferred(variables []*solve.Variable) ([]*solve.Variable, map[*solve.Variable]bool) {
	var readings []*solve.Variable
	sides := map[*solve.Variable]bool{}
	for _, v := range variables {
		if v.Reading != nil && !v.Reading.Open {
			readings = append(readings, v)
			sides[v] = v.Reading.Holds
		}
	}
	return readings, sides
}

// under returns the outcome when each reading takes a given side.
func (a *analysis) under(sides map[*solve.Variable]bool) outcome {
	return classify(a.t, a.t.Assign(a.allow, sides), a.t.Assign(a.deny, sides))
}
