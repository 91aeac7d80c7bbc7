// Package decide answers one request against a compiled policy set, and says why.
package decide

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// Decision is the answer to a request.
type Decision string

// The decisions.
const (
	Allow        Decision = "allow"
	ExplicitDeny Decision = "explicit_deny"
	ImplicitDeny Decision = "implicit_deny"
	Undetermined Decision = "undetermined"
)

// Expectations lists the values of expect.
var Expectations = []string{string(Allow), "deny", string(ExplicitDeny), string(ImplicitDeny)}

// Denied reports whether the decision is a deny of either kind.
func (d Decision) Denied() bool { return d == ExplicitDeny || d == ImplicitDeny }

// Meets reports whether the decision is the expected one.
func (d Decision) Meets(expect string) bool {
	return string(d) == expect || expect == "deny" && d.Denied()
}

// PendingParts marks the parts of a result that may change at apply.
type PendingParts uint8

// The parts. PendingVerdict is whether the request is allowed or denied at all, and
// PendingDecision is also the kind of deny.
const (
	PendingCaveats PendingParts = 1 << iota
	PendingReason
	PendingMatched
	PendingDecision
	PendingVerdict
	PendingAll = PendingVerdict<<1 - 1
)

// Result is a decision with its grounds.
type Result struct {
	Decision Decision
	Reason   string
	Matched  []*rule.Statement
	Missing  []string
	Caveats  []string
	Pending  PendingParts
}

// Budget is the number of steps that one decision may spend on unknown values.
const Budget = 20_000_000

var (
	evaluators  = sync.Pool{New: func() any { return new(rule.Evaluator) }}
	errNoAction = errors.New("action is required, such as \"GetObject\"")
)

func borrow(p *rule.Program) *rule.Evaluator {
	ev, ok := evaluators.Get().(*rule.Evaluator)
	if !ok {
		ev = new(rule.Evaluator)
	}
	ev.Reset(p)
	return ev
}

// Bind readies an evaluator for a request. The operation is nil if it is
// unknown until apply.
func Bind(ev *rule.Evaluator, req *request.Request) (*rule.Operation, error) {
	p, action := ev.Program, req.Get(request.Action)
	op := p.Operation(action.Text)
	switch {
	case action.State == request.LeftOut:
		return nil, errNoAction
	case action.State == request.Given && op == nil:
		return nil, UnknownAction(p, action.Text)
	}
	if err := p.Bind(req, &ev.Env); err != nil || op == nil {
		return nil, err
	}
	if op.Versioned != nil && (ev.Env.Rest == rule.Pending || ev.Env.Get(p.Version).State == rule.Pending) {
		return nil, nil
	}
	return p.Variant(op, &ev.Env), nil
}

// UnknownAction is the error for a name that is not in the catalogue.
func UnknownAction(p *rule.Program, name string) error {
	return fmt.Errorf("unknown %s action %q.%s", p.Cloud, name, strings.TrimSuffix(input.Hint(name, p.Names()), "."))
}

// Verdict returns the decision and the statement that decided, if one did,
// without the cost of an explanation. What is unknown until apply makes it
// undetermined.
func Verdict(p *rule.Program, req *request.Request) (Decision, *rule.Statement, error) {
	ev := borrow(p)
	defer evaluators.Put(ev)
	op, err := Bind(ev, req)
	if op == nil {
		return Undetermined, nil, err
	}
	op = p.Lean(op)
	switch ev.Eval(op.Allow, nil) {
	case rule.Yes:
		return Allow, ev.Allowing, nil
	case rule.No:
		if denied := ev.Eval(op.Deny, nil); denied == rule.Yes {
			return ExplicitDeny, ev.Denying, nil
		} else if denied == rule.No {
			return ImplicitDeny, nil, nil
		}
	case rule.Maybe, rule.MaybePending:
	}
	t := solve.NewSpace(Budget).Translate(ev)
	if o := classify(t, t.Formula(op.Allow), t.Formula(op.Deny)); o.waits == 0 {
		return o.decision, nil, nil
	}
	return Undetermined, nil, nil
}

// Decide returns the full result for a request.
func Decide(p *rule.Program, req *request.Request) (Result, error) {
	ev := borrow(p)
	defer evaluators.Put(ev)
	op, err := Bind(ev, req)
	if op == nil {
		return Result{Decision: Undetermined, Pending: PendingAll}, err
	}
	t := solve.NewSpace(Budget).Translate(ev)
	t.AllReadings = true
	a := newAnalysis(t, t.Formula(op.Allow), t.Formula(op.Deny))
	result := Result{Decision: a.decision, Pending: a.waits, Caveats: a.caveats()}
	var open []string
	if a.decision == Undetermined && a.waits == 0 {
		result.Missing, open = a.unsettledBy()
		result.Caveats = append(result.Caveats, open...)
	}
	if t.Err() != nil {
		result.Decision = Undetermined
		result.Caveats = []string{"The values that are left out could not all be tried: " + t.Err().Error() + ". Give more of them."}
	}
	x := explainer{ev: ev, op: op, req: req, result: &result}
	x.explain(open)
	result.Caveats = unique(result.Caveats)
	if slices.ContainsFunc(a.variables, solve.IsPending) {
		result.Pending |= PendingCaveats
	}
	return result, nil
}

func unique(list []string) []string {
	seen := make(map[string]bool, len(list))
	return slices.DeleteFunc(list, func(s string) bool {
		repeat := seen[s]
		seen[s] = true
		return repeat
	})
}
