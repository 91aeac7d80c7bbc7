package solve

import (
	"slices"
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// Translator turns a program's expressions into formulas over what its
// evaluator's environment leaves unknown.
type Translator struct {
	*Space
	// AllReadings keeps the readings that have a preferred side as variables too.
	AllReadings bool
	// Peer translates a program that this one is compared with. The statements
	// that both have become one formula, which the search dismisses at one stroke.
	Peer *Translator
	// Within holds, by variable, patterns that every request of interest matches.
	// A test that they exclude is false, which drops the statements out of reach.
	Within map[*rule.Var][]glob.Pattern

	ev         *rule.Evaluator
	checks     map[meaning]F
	statements map[meaning]F
	signatures map[scoped]string
	pieces     map[piece]F
	lemmas     map[string][]rule.Lemma
	anyRow     map[choice]F
}

// meaning is all that the formula of a check, or of a statement, depends on.
type meaning struct {
	pool       *rule.Pool
	permission int
	when       *rule.Expr
	frame      string
}

type scoped struct {
	frame *rule.Frame
	scope rule.Scope
}

type piece struct {
	e     *rule.Expr
	check *rule.Check
}

// Translate returns a translator into the space.
func (s *Space) Translate(ev *rule.Evaluator) *Translator {
	return &Translator{Space: s, ev: ev, checks: map[meaning]F{}, statements: map[meaning]F{}, signatures: map[scoped]string{}}
}

// Formula translates an expression that stands outside any statement.
func (t *Translator) Formula(e *rule.Expr) F { return t.translate(e, &outside) }

var outside = rule.Check{Frame: &rule.Frame{}}

// Statement translates a statement's condition for a check.
func (t *Translator) Statement(s *rule.Statement, c *rule.Check) F {
	return t.memo(t.statements, meaning{when: s.When, frame: t.signature(c, s.When.Scope())}, func() F { return t.translate(s.When, c) })
}

func (t *Translator) check(c *rule.Check) F {
	if len(t.ev.Program.In(c.Pool)) == 0 {
		return False
	}
	key := meaning{pool: c.Pool, permission: c.Permission, frame: t.signature(c, t.ev.Program.Scope(c.Pool))}
	if t.Peer == nil {
		return t.memo(t.checks, key, func() F { return t.Or(t.matches(c)...) })
	}
	key.frame += t.signature(c, t.Peer.ev.Program.Scope(c.Pool))
	return t.memo(t.checks, key, func() F {
		theirs := map[F]bool{}
		for _, f := range t.Peer.matches(c) {
			theirs[f] = true
		}
		var own, shared []F
		for _, f := range t.matches(c) {
			if theirs[f] {
				shared = append(shared, f)
			} else {
				own = append(own, f)
			}
		}
		return t.Or(append(own, t.Or(shared...))...)
	})
}

// matches returns the formulas of the statements that may match for a check.
func (t *Translator) matches(c *rule.Check) []F {
	var formulas []F
	for _, s := range t.candidates(c) {
		if !t.Spend(2) {
			break
		}
		if f := t.Statement(s, c); f != False {
			formulas = append(formulas, f)
		}
	}
	return formulas
}

func (t *Translator) memo(known map[meaning]F, key meaning, compute func() F) F {
	// A piece of policy that is unknown may test anything, so it is a variable of
	// its own in every check, and no formula that holds one can be shared.
	if t.ev.Program.Pending {
		return compute()
	}
	f, found := known[key]
	if !found {
		f = compute()
		known[key] = f
	}
	return f
}

func (t *Translator) signature(c *rule.Check, scope rule.Scope) string {
	scope |= t.ev.Program.KeyScope()
	key := scoped{c.Frame, scope}
	signature, found := t.signatures[key]
	if !found {
		signature = c.Frame.Signature(scope)
		t.signatures[key] = signature
	}
	return signature
}

func (t *Translator) translate(e *rule.Expr, c *rule.Check) F {
	t.Spend(1)
	switch e.Op {
	case rule.OpFalse:
		return False
	case rule.OpTrue:
		return True
	case rule.OpAnd:
		return t.conjoin(e.Args, c, 0)
	case rule.OpOr:
		return t.conjoin(e.Args, c, 1)
	case rule.OpNot:
		return t.translate(e.Args[0], c).Not()
	case rule.OpPresent, rule.OpMatch, rule.OpRange, rule.OpIntersects, rule.OpSubset:
		if t.ev.Env.HasFacts() {
			return t.testWithFacts(e, c.Frame)
		}
		return t.test(e, c.Frame)
	case rule.OpReading:
		if e.Reading.Open || t.AllReadings {
			return t.flag(e.Reading.Caveat, Variable{Reading: e.Reading})
		}
		return constant(e.Reading.Holds)
	case rule.OpCheck:
		return t.check(e.Check)
	case rule.OpPending:
	}
	return t.piece(piece{e, c})
}

func constant(holds bool) F {
	if holds {
		return True
	}
	return False
}

// conjoin is And of the arguments or, with flip set to 1, Or.
func (t *Translator) conjoin(args []*rule.Expr, c *rule.Check, flip F) F {
	var few [8]F
	parts := few[:0]
	for _, arg := range args {
		f := t.translate(arg, c) ^ flip
		if f == False {
			return f ^ flip
		}
		parts = append(parts, f)
	}
	return t.And(parts...) ^ flip
}

func (t *Translator) piece(p piece) F {
	f, found := t.pieces[p]
	if !found {
		if t.pieces == nil {
			t.pieces = map[piece]F{}
		}
		f = t.flag("\x00piece"+strconv.Itoa(len(t.variables)), Variable{Pending: true, Piece: true})
		t.pieces[p] = f
	}
	return f
}

func (t *Translator) test(e *rule.Expr, frame *rule.Frame) F {
	if truth := t.ev.Env.Test(e, frame); truth <= rule.Yes {
		return constant(truth == rule.Yes)
	}
	value, v := t.ev.Env.Lookup(e.Var, frame)
	if e.Other == nil && value.State == rule.Known {
		return t.invented(e, strings.Join(v.Spell(value), " "))
	}
	if e.Other == nil {
		if within := t.Within[v]; within != nil && e.Op == rule.OpMatch && !e.Invert && glob.Apart(e.Patterns, within) {
			return False
		}
		variable := t.unknown(v, value)
		return t.withInvented(e, variable, t.atom(e, variable, nil))
	}
	other, w := t.ev.Env.Lookup(e.Other, frame)
	if value.State > rule.Absent && other.State > rule.Absent {
		return t.atom(e, t.unknown(v, value), t.unknown(w, other))
	}
	// One side is known, so this is a test of the other against constants.
	constants, known := v.Spell(value), value.State == rule.Known
	if known {
		value, v = other, w
	} else {
		constants = w.Spell(other)
	}
	like := &rule.Var{Fold: e.Var.Fold || e.Other.Fold}
	is := func(values ...string) F {
		if len(values) == 0 {
			return False
		}
		return t.atom(rule.Is(like, values...), t.unknown(v, value), nil)
	}
	switch {
	case e.Op == rule.OpIntersects:
		return is(constants...)
	case !known:
		return t.atom(rule.Mismatch(like, rule.Is(like, constants...).Patterns...), t.unknown(v, value), nil).Not()
	}
	var each []F
	for _, s := range constants {
		each = append(each, is(s))
	}
	return t.And(each...)
}

func (t *Translator) unknown(v *rule.Var, value *rule.Value) *Variable {
	return t.variable(v.Name, Variable{Var: v, Pending: value.State == rule.Pending, optional: rule.MayLack(v, value.State)})
}

// Free returns the variable that stands for v, or nil if the environment
// settles its value.
func (t *Translator) Free(v *rule.Var) *Variable {
	if value, v := t.ownValue(v); value.State > rule.Absent {
		return t.unknown(v, value)
	}
	return nil
}

// Facts returns what holds in every request for the variables, and for any that
// those facts bring in.
func (t *Translator) Facts(variables []*Variable) F {
	if t.lemmas == nil {
		t.lemmas = map[string][]rule.Lemma{}
		for _, lemma := range slices.Concat(t.ev.Program.Lemmas, t.ev.Program.Ties) {
			// A value that comes at apply may be null, which no lemma allows for.
			if value, v := t.ownValue(lemma.On); value.State == rule.LeftOut {
				t.lemmas[v.Name] = append(t.lemmas[v.Name], lemma)
			}
		}
		for _, lemma := range slices.Concat(t.ev.Env.Given, t.ev.Program.FactLemmas()) {
			t.lemmas[lemma.On.Name] = append(t.lemmas[lemma.On.Name], lemma)
		}
	}
	var facts []F
	queue, seen := append([]*Variable(nil), variables...), map[*Variable]bool{}
	for i := 0; i < len(queue); i++ {
		if v := queue[i]; !seen[v] {
			seen[v] = true
			var own []F
			for _, lemma := range t.lemmas[v.Name] {
				own = append(own, t.lemma(lemma))
			}
			fact := t.And(own...)
			if fact != False {
				facts, queue = append(facts, fact), append(queue, t.Variables(fact)...)
			}
		}
	}
	return t.And(facts...)
}

// Possible reports whether some request meets f.
func (t *Translator) Possible(f F) bool {
	if f == True || f == False {
		return f == True
	}
	return t.Solve(t.And(f, t.Facts(t.Variables(f))))
}
