package rule

// Truth is the outcome of a condition when some values may be left out or pending.
type Truth uint8

// The outcomes. The last two say only that evaluation did not settle it: the condition may still come out the same
// for every value.
const (
	No Truth = iota
	Yes
	Maybe        // a value that is left out, or an open reading, stands in the way
	MaybePending // a value that is unknown until apply does
)

func truth(holds bool) Truth {
	if holds {
		return Yes
	}
	return No
}

// Settled reports whether the outcome is No or Yes.
func (t Truth) Settled() bool { return t == No || t == Yes }

func (t Truth) not() Truth {
	if !t.Settled() {
		return t
	}
	return truth(t == No)
}

// orDoubt returns the outcome so far once another part, which does not decide the whole, has come out as part. Any
// doubt stays, and a pending value outweighs one that is left out.
func (t Truth) orDoubt(part Truth) Truth {
	if part.Settled() || t == MaybePending {
		return t
	}
	return part
}

// Evaluator decides expressions for the request in its Env. It is not safe for concurrent use.
type Evaluator struct {
	Program *Program
	Env     Env
	// Scan turns the indexes off.
	Scan bool

	found   []int32
	nearest nearestSearch
}

// Reset readies the evaluator for another request.
func (ev *Evaluator) Reset(p *Program) {
	ev.Program = p
	ev.Env.Reset()
}

// Eval decides an expression within a frame, which may be nil.
func (ev *Evaluator) Eval(e *Expr, f *Frame) Truth {
	switch e.Op {
	case OpFalse:
		return No
	case OpTrue:
		return Yes
	case OpAnd:
		return ev.until(No, e.Args, f)
	case OpOr:
		return ev.until(Yes, e.Args, f)
	case OpNot:
		return ev.Eval(e.Args[0], f).not()
	case OpPresent, OpMatch, OpRange, OpIntersects, OpSubset:
		return ev.Env.Test(e, f)
	case OpReading:
		if e.Reading.Open || ev.Env.Doubting {
			return Maybe
		}
		return truth(e.Reading.Holds)
	case OpCheck:
		return ev.Check(e.Check)
	case OpPending:
	}
	return MaybePending
}

// until evaluates parts until one has the outcome that decides the whole: No for an And, and Yes for an Or.
func (ev *Evaluator) until(decisive Truth, parts []*Expr, f *Frame) Truth {
	result := decisive.not()
	for _, part := range parts {
		outcome := ev.Eval(part, f)
		if outcome == decisive {
			return decisive
		}
		result = result.orDoubt(outcome)
	}
	return result
}

// Check decides whether a statement matches for a check.
func (ev *Evaluator) Check(c *Check) Truth {
	pool := &ev.Program.pools[c.Pool.ID]
	if !pool.permissions.Has(c.Permission) {
		return No
	}
	result := No
	for _, i := range ev.candidates(pool, c.Frame) {
		s := pool.statements[i]
		if !s.Permissions.Has(c.Permission) {
			continue
		}
		outcome := ev.Eval(s.When, c.Frame)
		if outcome == Yes {
			return Yes
		}
		result = result.orDoubt(outcome)
	}
	return result
}

// Candidates lists, in order, the statements that hold a check's permission and may match under some reading.
func (ev *Evaluator) Candidates(c *Check) []*Statement {
	pool := &ev.Program.pools[c.Pool.ID]
	if !pool.permissions.Has(c.Permission) {
		return nil
	}
	var statements []*Statement
	for _, i := range ev.candidates(pool, c.Frame) {
		if s := pool.statements[i]; s.Permissions.Has(c.Permission) {
			statements = append(statements, s)
		}
	}
	return statements
}

// candidates returns places in the pool, in order. The next call overwrites them.
func (ev *Evaluator) candidates(pool *pool, f *Frame) []int32 {
	if ev.Scan {
		return pool.index.root.items
	}
	ev.found = pool.index.Candidates(ev.found, func(v *Var) (*Value, bool) { return ev.value(v, f) })
	return ev.found
}

// value is the request as an index reads it. See Values.
func (ev *Evaluator) value(v *Var, f *Frame) (value *Value, invented bool) {
	value, _ = ev.Env.Lookup(v, f)
	if ev.Env.invention == nil {
		return value, false
	}
	for i := range value.count() {
		if ev.Env.HoldsInvented(value.at(i)) {
			return value, true
		}
	}
	return value, false
}
