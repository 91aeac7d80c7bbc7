package rule

import "slices"

// Step is a part of an operation. A part that stands in several places of it is one step.
type Step struct {
	*Expr
	Parts []*Step
	// Plain means that it consults no statement, and that no part of it has a description.
	Plain bool

	number int
}

// steps is an operation, with its parts numbered.
type steps struct {
	allow, deny *Step
	count       int
}

func newSteps(op *Operation) *steps {
	known := map[*Expr]*Step{}
	allow := stepOf(op.Allow, known)
	deny := stepOf(op.Deny, known)
	return &steps{allow: allow, deny: deny, count: len(known)}
}

func stepOf(e *Expr, known map[*Expr]*Step) *Step {
	if s := known[e]; s != nil {
		return s
	}
	s := &Step{Expr: e, Plain: e.Op != OpCheck && e.Note == nil, number: len(known)}
	known[e] = s
	for _, arg := range e.Args {
		part := stepOf(arg, known)
		s.Parts = append(s.Parts, part)
		s.Plain = s.Plain && part.Plain
	}
	return s
}

// Trace evaluates an operation for one request, and remembers the outcome of each step. A decision, its caveats and
// its reason all ask about the same steps.
type Trace struct {
	Allow, Deny *Step

	ev *Evaluator
	// doubting holds the outcomes when no reading is taken for granted, and preferring when each takes its side.
	doubting, preferring []outcome
}

type outcome struct {
	truth Truth
	known bool
}

// Start readies the trace for the request that an evaluator holds.
func (t *Trace) Start(ev *Evaluator, op *Operation) {
	s := Memo(ev.Program, op, func() *steps { return newSteps(op) })
	t.Allow = s.allow
	t.Deny = s.deny
	t.ev = ev
	t.doubting = noOutcomes(t.doubting, s.count)
	t.preferring = noOutcomes(t.preferring, s.count)
}

func noOutcomes(room []outcome, count int) []outcome {
	room = slices.Grow(room[:0], count)[:count]
	clear(room)
	return room
}

// Truth is what Eval gives for a step.
func (t *Trace) Truth(s *Step) Truth {
	if certain := t.certain(s); certain.Settled() {
		return certain
	}
	memory := &t.preferring[s.number]
	if !memory.known {
		*memory = outcome{truth: t.evaluate(s, t.Truth), known: true}
	}
	return memory.truth
}

// certain is the outcome of a step as far as it rests on no assumption.
func (t *Trace) certain(s *Step) Truth {
	memory := &t.doubting[s.number]
	if !memory.known {
		t.ev.Env.Doubting = len(s.Parts) == 0
		*memory = outcome{truth: t.evaluate(s, t.certain), known: true}
		t.ev.Env.Doubting = false
	}
	return memory.truth
}

// evaluate decides a step from the outcomes of its parts.
func (t *Trace) evaluate(s *Step, truthOf func(*Step) Truth) Truth {
	switch {
	case len(s.Parts) == 0:
		return t.ev.Eval(s.Expr, nil)
	case s.Op == OpNot:
		return truthOf(s.Parts[0]).not()
	}
	decisive := truth(s.Op == OpOr)
	result := decisive.not()
	for _, part := range s.Parts {
		got := truthOf(part)
		if got == decisive {
			return decisive
		}
		result = result.orDoubt(got)
	}
	return result
}

// Open returns a step without the parts that the request settles under every reading. That is mostly True or False.
func (t *Trace) Open(s *Step) *Expr {
	if certain := t.certain(s); certain.Settled() {
		return Const(certain == Yes)
	}
	parts := make([]*Expr, 0, 8)
	for _, part := range s.Parts {
		parts = append(parts, t.Open(part))
	}
	switch s.Op {
	case OpAnd:
		return And(parts...)
	case OpOr:
		return Or(parts...)
	case OpNot:
		return Not(parts[0])
	default:
		return s.Expr
	}
}
