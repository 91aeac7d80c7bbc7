package rule

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
)

// Truth is the outcome of a condition when some values may be unknown.
type Truth uint8

// The outcomes. The last two say only that evaluation did not settle it: the
// condition may still come out the same for every value.
const (
	No Truth = iota
	Yes
	Maybe        // an unknown value or an open reading stands in the way
	MaybePending // a value that is unknown until apply does
)

func truth(holds bool) Truth {
	if holds {
		return Yes
	}
	return No
}

// Evaluator decides expressions for the request in its Env. It is not safe for
// concurrent use.
type Evaluator struct {
	Program *Program
	Env     Env
	// Scan turns the index off.
	Scan bool
	// Allowing and Denying are the first statements of each effect that matched.
	Allowing, Denying *Statement

	found  []int32
	folded []byte
}

// Reset readies the evaluator for another request.
func (ev *Evaluator) Reset(p *Program) {
	ev.Program, ev.Allowing, ev.Denying = p, nil, nil
	ev.Env.Reset()
}

// Eval decides an expression within a frame, which may be nil.
func (ev *Evaluator) Eval(e *Expr, f *Frame) Truth {
	switch e.Op {
	case OpFalse:
		return No
	case OpTrue:
		return Yes
	case OpAnd, OpOr:
		decisive := truth(e.Op == OpOr)
		result := Yes - decisive
		for _, arg := range e.Args {
			if t := ev.Eval(arg, f); t == decisive {
				return t
			} else if t > Yes {
				result = max(result, t)
			}
		}
		return result
	case OpNot:
		t := ev.Eval(e.Args[0], f)
		if t <= Yes {
			return Yes - t
		}
		return t
	case OpPresent, OpMatch, OpRange, OpIntersects, OpSubset:
		return ev.Env.Test(e, f)
	case OpReading:
		if e.Reading.Open {
			return Maybe
		}
		return truth(e.Reading.Holds)
	case OpCheck:
		return ev.check(e.Check)
	case OpPending:
	}
	return MaybePending
}

// Test decides a test of variables.
func (e *Env) Test(test *Expr, f *Frame) Truth {
	value, v := e.Lookup(test.Var, f)
	if test.Other != nil {
		return e.compare(test, f, value, v)
	}
	switch {
	case value.State == Absent:
		return No
	case e.turnsOnInvented(test, value):
		return MaybePending
	case value.State == Known && test.Op == OpMatch && value.List == nil:
		return truth(glob.MatchAny(test.Patterns, value.Text) != test.Invert)
	case value.State == Known:
		return truth(test.Test(value, nil))
	case test.Op == OpPresent && !MayLack(v, value.State):
		return Yes
	}
	return open(value.State)
}

func (e *Env) compare(test *Expr, f *Frame, value *Value, v *Var) Truth {
	other, w := e.Lookup(test.Other, f)
	switch {
	case value.State <= Absent && other.State <= Absent:
		return truth(test.Test(value, other))
	case value.State == Absent, other.State == Absent && test.Op == OpIntersects:
		return truth(test.Op == OpSubset)
	case v.Name == w.Name && (test.Op == OpSubset || !MayLack(v, value.State)):
		return Yes
	}
	return open(max(value.State, other.State))
}

// MayLack reports whether a variable that is not known may be absent. One that is
// unknown until apply may turn out to be null, and so take its default.
func MayLack(v *Var, s State) bool { return v.Optional || s == Pending && v.AbsentByDefault }

func open(s State) Truth {
	if s == Pending {
		return MaybePending
	}
	return Maybe
}

func (ev *Evaluator) check(c *Check) Truth {
	pool := &ev.Program.pools[c.Pool.ID]
	if len(pool.statements) == 0 {
		return No
	}
	result, first := No, int32(len(pool.statements))
	for _, i := range ev.candidates(pool, c.Frame) {
		if s := pool.statements[i]; i < first && s.Permissions.Has(c.Permission) {
			if t := ev.Eval(s.When, c.Frame); t == Yes {
				first = i
			} else {
				result = max(result, t)
			}
		}
	}
	if int(first) == len(pool.statements) {
		return result
	}
	if c.Pool.Deny && ev.Denying == nil {
		ev.Denying = pool.statements[first]
	} else if !c.Pool.Deny && !c.Aside && ev.Allowing == nil {
		ev.Allowing = pool.statements[first]
	}
	return Yes
}

func (ev *Evaluator) candidates(pool *pool, f *Frame) []int32 {
	ev.found = ev.found[:0]
	if ev.Scan {
		for i := range pool.statements {
			ev.found = append(ev.found, int32(i))
		}
		return ev.found
	}
	ev.found = append(ev.found, pool.index.always...)
	pool.index.lookup(ev, f, func(list []int32) { ev.found = append(ev.found, list...) })
	return ev.found
}

// Candidates lists, in order, the statements that hold a check's permission and
// may match under some reading.
func (ev *Evaluator) Candidates(c *Check) []*Statement {
	pool := &ev.Program.pools[c.Pool.ID]
	found := ev.candidates(pool, c.Frame)
	slices.Sort(found)
	var statements []*Statement
	for _, i := range slices.Compact(found) {
		if s := pool.statements[i]; s.Permissions.Has(c.Permission) {
			statements = append(statements, s)
		}
	}
	return statements
}

// Near lists the statements among which a check's nearest miss is sought, and
// whether that is the whole pool. Of a large pool it takes those that share the
// rarest values with the request.
func (ev *Evaluator) Near(c *Check) (statements []*Statement, all bool) {
	const small, enough = 256, 16
	pool := &ev.Program.pools[c.Pool.ID]
	if len(pool.statements) <= small {
		return pool.statements, true
	}
	var lists [][]int32
	pool.near().lookup(ev, c.Frame, func(list []int32) { lists = append(lists, list) })
	slices.SortStableFunc(lists, func(a, b []int32) int { return len(a) - len(b) })
	found := []int32{0}
	for _, list := range lists {
		if len(found) >= enough {
			break
		}
		if len(list) > small {
			list = list[:enough]
		}
		found = append(found, list...)
	}
	slices.Sort(found)
	for _, i := range slices.Compact(found) {
		statements = append(statements, pool.statements[i])
	}
	return statements, false
}
