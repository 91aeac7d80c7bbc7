package solve

import (
	"strconv"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// Translator turns a program's expressions into formulas over what its evaluator's environment leaves open.
// Its fields are set before it is first used.
type Translator struct {
	*Space
	// AllReadings keeps the readings that have a preferred side as variables too.
	AllReadings bool
	// Peer translates a program that this one is compared with. What both grant becomes one formula.
	Peer *Translator
	// Within holds, by variable, patterns that every request of interest matches. A test that they exclude is false,
	// which drops the statements out of reach.
	Within map[*rule.Var][]glob.Pattern
	// Claimed holds, by variable, every pattern of the question itself. One may have made-up characters.
	Claimed map[*rule.Var][]glob.Pattern

	ev *rule.Evaluator

	checks     map[checkMeaning]F
	statements map[statementMeaning]F
	signatures map[scopedFrame]string
	pieces     map[piece]F
	// piecesMet counts how often translating has met a piece of policy.
	piecesMet int

	lemmas  map[string][]rule.Lemma
	facts   map[*Variable]F
	choices map[choice]F
}

// checkMeaning is all that the formula of a check depends on. frame is a signature.
type checkMeaning struct {
	pool       *rule.Pool
	permission int
	frame      string
}

// statementMeaning is the same for a statement.
type statementMeaning struct {
	when  *rule.Expr
	frame string
}

type scopedFrame struct {
	frame *rule.Frame
	scope rule.Scope
}

// piece is a piece of policy that is unknown until apply. It may test anything, so it is a variable of its own in
// every check, and no formula that holds one is shared between checks.
type piece struct {
	e     *rule.Expr
	check *rule.Check
}

// Translate returns a translator into the space.
func (s *Space) Translate(ev *rule.Evaluator) *Translator { return &Translator{Space: s, ev: ev} }

// Formula translates an expression that stands outside any statement.
func (t *Translator) Formula(e *rule.Expr) F { return t.translate(e, &outside) }

var outside = rule.Check{Frame: &rule.Frame{}}

// Statement translates a statement's condition for a check.
func (t *Translator) Statement(s *rule.Statement, c *rule.Check) F {
	meaning := statementMeaning{when: s.When, frame: t.signature(c, s.When.Scope())}
	f, found := t.statements[meaning]
	if found {
		return f
	}
	before := t.piecesMet
	f = t.translate(s.When, c)
	if t.piecesMet == before {
		remember(&t.statements, meaning, f)
	}
	return f
}

func (t *Translator) check(c *rule.Check) F {
	program := t.ev.Program
	if len(program.In(c.Pool)) == 0 {
		return False
	}
	meaning := checkMeaning{pool: c.Pool, permission: c.Permission, frame: t.signature(c, program.Scope(c.Pool))}
	if t.Peer != nil {
		meaning.frame += t.Peer.signature(c, t.Peer.ev.Program.Scope(c.Pool))
	}
	f, found := t.checks[meaning]
	if found {
		return f
	}
	before := t.piecesMet
	if t.Peer == nil {
		f = t.Or(t.matches(c)...)
	} else {
		f = t.factor(t.matches(c), t.Peer.matches(c))
	}
	// With a peer, the formula may hold its pieces too.
	if t.piecesMet == before && (t.Peer == nil || t.Peer.piecesMet == 0) {
		remember(&t.checks, meaning, f)
	}
	return f
}

// matches returns the formulas of the statements that may match for a check.
func (t *Translator) matches(c *rule.Check) []F {
	var formulas []F
	for _, s := range t.candidates(c) {
		if !t.Spend(2) {
			break
		}
		f := t.Statement(s, c)
		if f != False {
			formulas = append(formulas, f)
		}
	}
	return formulas
}

// signature is equal for two checks whose frames make no difference to the variables of a scope.
func (t *Translator) signature(c *rule.Check, scope rule.Scope) string {
	key := scopedFrame{frame: c.Frame, scope: scope | t.ev.Program.KeyScope()}
	signature, found := t.signatures[key]
	if !found {
		signature = key.frame.Signature(key.scope)
		remember(&t.signatures, key, signature)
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
		return t.join(False, e.Args, c)
	case rule.OpOr:
		return t.join(True, e.Args, c)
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

// join translates arguments until one decides the whole: False for an And, and True for an Or.
func (t *Translator) join(decisive F, args []*rule.Expr, c *rule.Check) F {
	parts := make([]F, 0, 8)
	for _, arg := range args {
		f := t.translate(arg, c)
		if f == decisive {
			return decisive
		}
		parts = append(parts, f)
	}
	if decisive == True {
		return t.Or(parts...)
	}
	return t.And(parts...)
}

func (t *Translator) piece(p piece) F {
	t.piecesMet++
	f, found := t.pieces[p]
	if !found {
		f = t.flag("\x00piece"+strconv.Itoa(len(t.variables)), Variable{Pending: true, Piece: true})
		remember(&t.pieces, p, f)
	}
	return f
}
