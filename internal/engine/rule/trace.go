package rule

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
	// fixed holds the outcomes that are the same for every request, as that of a Deny in a set that has none.
	fixed []outcome
}

func newSteps(p *Program, op *Operation) *steps {
	known := map[*Expr]*Step{}
	allow := stepOf(op.Allow, known)
	deny := stepOf(op.Deny, known)

	// What is certain when nothing is known of the request is fixed.
	blind := Trace{outcomes: make([]outcome, len(known))}
	for _, s := range known {
		switch {
		case s.Op == OpCheck && !p.pools[s.Check.Pool.ID].permissions.Has(s.Check.Permission):
			blind.outcomes[s.number] = outcome{known: true, truth: No, certain: true}
		case len(s.Parts) == 0:
			blind.outcomes[s.number] = outcome{known: true, truth: Maybe}
		}
	}
	fixed := make([]outcome, len(known))
	for _, s := range known {
		if o := blind.outcome(s); o.certain {
			fixed[s.number] = *o
		}
	}
	return &steps{allow: allow, deny: deny, fixed: fixed}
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
	// outcomes is by the number of a step.
	outcomes []outcome
}

type outcome struct {
	known bool
	// truth is what Eval gives, and certain means that it is settled without any assumption.
	truth   Truth
	certain bool
}

// Start readies the trace for the request that an evaluator holds.
func (t *Trace) Start(ev *Evaluator, op *Operation) {
	s := Memo(ev.Program, op, func() *steps { return newSteps(ev.Program, op) })
	t.Allow = s.allow
	t.Deny = s.deny
	t.ev = ev
	t.outcomes = append(t.outcomes[:0], s.fixed...)
}

// Truth is what Eval gives for a step.
func (t *Trace) Truth(s *Step) Truth { return t.outcome(s).truth }

func (t *Trace) outcome(s *Step) *outcome {
	o := &t.outcomes[s.number]
	if !o.known {
		t.fillIn(o, s)
	}
	return o
}

func (t *Trace) fillIn(o *outcome, s *Step) {
	o.known = true
	switch s.Op {
	case OpAnd:
		o.truth, o.certain = t.until(No, s.Parts)
	case OpOr:
		o.truth, o.certain = t.until(Yes, s.Parts)
	case OpNot:
		*o = *t.outcome(s.Parts[0])
		o.truth = o.truth.not()
	default:
		o.truth, o.certain = t.evaluate(s.Expr)
	}
}

// until evaluates parts until one certainly has the outcome that decides the whole.
func (t *Trace) until(decisive Truth, parts []*Step) (result Truth, certain bool) {
	result = decisive.not()
	certain = true
	for _, part := range parts {
		o := t.outcome(part)
		switch {
		case o.truth == decisive && o.certain:
			return decisive, true
		case o.truth == decisive:
			result = decisive
		case result != decisive:
			result = result.orDoubt(o.truth)
		}
		certain = certain && o.certain
	}
	return result, certain
}

// evaluate decides a test, a reading or a check. It first takes no assumption for granted, which is mostly enough.
func (t *Trace) evaluate(e *Expr) (result Truth, certain bool) {
	t.ev.Env.Doubting = true
	result = t.ev.Eval(e, nil)
	t.ev.Env.Doubting = false
	if result.Settled() {
		return result, true
	}
	return t.ev.Eval(e, nil), false
}

// Open returns a step without the parts that the request settles under every reading. That is mostly True or False.
func (t *Trace) Open(s *Step) *Expr {
	if o := t.outcome(s); o.certain {
		return Const(o.truth == Yes)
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
