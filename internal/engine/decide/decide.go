// Package decide answers one request against a compiled policy set, and says why. It knows no cloud.
//
// Take a GetObject that leaves out its time. Bind gives the request's values to the cloud's variables,
// and finds the operation. A rule.Trace evaluates its Allow and Deny, which settles most requests. What is
// left of them becomes formulas over what is still open: the time, any value that is pending until apply,
// and the readings of unsettled points. The analysis then decides for all values at once (analysis.go),
// finds the readings that the decision rests on (readings.go), and names the fields that could change
// it (missing.go).
//
// The explainer walks the same operation to collect the statements that match (grounds.go), and writes
// the reason (explain.go). A denial also gets the nearest miss (nearest.go), and a caveat for each likely
// slip in the request (typos.go). Every step marks the parts of the Result that may change at apply.
package decide

import (
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// Budget is the number of steps that one decision may spend on values that are left out or pending.
const Budget = 20_000_000

// Verdict returns the decision without the cost of an explanation. One that may change at apply is undetermined.
func Verdict(p *rule.Program, req *request.Request) (Decision, error) {
	w := borrow(p)
	defer workspaces.Put(w)
	ev := &w.ev
	op, err := Bind(ev, req)
	if op == nil {
		return Undetermined, err
	}
	op = p.Lean(op)
	allowed := ev.Eval(op.Allow, nil)
	if allowed == rule.Yes {
		return Allow, nil
	}
	if allowed == rule.No {
		denied := ev.Eval(op.Deny, nil)
		if denied == rule.Yes {
			return ExplicitDeny, nil
		}
		if denied == rule.No {
			return ImplicitDeny, nil
		}
	}

	// Evaluation did not settle it, but every value of what is open may still give one answer.
	t := solve.NewSpace(Budget).Translate(ev)
	o := classify(t, t.Formula(op.Allow), t.Formula(op.Deny))
	if o.pending.Decision {
		return Undetermined, nil
	}
	return o.decision, nil
}

// Decide returns the full result for a request.
func Decide(p *rule.Program, req *request.Request) (Result, error) {
	result, err := Explain(p, req)
	switch {
	case err != nil:
	case result.Decision.Denied():
		result.distrust(p, req)
	case result.Decision == Undetermined:
		// A misspelt name finds no facts in a stack, and so seems to leave them out.
		if result.SuspectSlips(p, req, nil) {
			result.Pending.Caveats = true
		}
	}
	return result, err
}

// Explain is Decide for a request that no user typed, and that therefore holds no slips.
func Explain(p *rule.Program, req *request.Request) (Result, error) {
	return explainWithin(p, req, Budget)
}

func explainWithin(p *rule.Program, req *request.Request, budget int) (Result, error) {
	w := borrow(p)
	defer workspaces.Put(w)
	op, err := Bind(&w.ev, req)
	if op == nil {
		return Result{Decision: Undetermined, Pending: AllPending}, err
	}
	w.trace.Start(&w.ev, op)
	x := w.explainerFor(op, req)
	result := &x.result

	allow := w.trace.Open(w.trace.Allow)
	deny := w.trace.Open(w.trace.Deny)
	var unsettled []string
	switch {
	case allow == rule.True:
		result.Decision = Allow
	case allow == rule.False && deny == rule.True:
		result.Decision = ExplicitDeny
	case allow == rule.False && deny == rule.False:
		result.Decision = ImplicitDeny
	default:
		w.space.Reset(budget)
		unsettled = analyse(w.space.Translate(&w.ev), p, allow, deny).fillIn(result)
	}

	x.explain(unsettled)
	result.Assume(p, p.Caveats...)
	if result.HoldPendingText() {
		result.Pending.Caveats = true
	}
	return *result, nil
}
