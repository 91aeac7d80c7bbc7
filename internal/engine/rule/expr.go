package rule

import "terraform-provider-policy/internal/engine/glob"

// Op is the kind of an Expr.
type Op uint8

// The kinds of expression. Every test of an absent variable is false, except
// that it is a subset of anything.
const (
	OpFalse Op = iota
	OpTrue
	OpAnd
	OpOr
	OpNot
	OpPresent    // Var has a value
	OpMatch      // a value of Var matches one of Patterns or, with Invert, none
	OpRange      // Part of Var lies in one of Spans
	OpIntersects // Var and Other share a value
	OpSubset     // every value of Var is one of Other
	OpReading    // Reading holds
	OpPending    // a piece of policy that is unknown until apply holds
	OpCheck      // a statement matches for Check
)

// Expr is a condition. It does not change once it is built.
type Expr struct {
	Op       Op
	Invert   bool
	Part     Part
	slots    Scope
	Args     []*Expr
	Var      *Var
	Other    *Var
	Patterns []glob.Pattern
	Spans    []Span
	Reading  *Reading
	Check    *Check
	Note     *Note
}

// Reading is a point that the vendor's documents leave unsettled, or an
// assumption. Readings with the same Caveat are the same.
type Reading struct {
	Caveat string
	// Open means that neither side is preferred, so that an answer which
	// depends on the reading is undetermined. Otherwise Holds is taken.
	Open, Holds bool
}

// Note describes a condition as its author wrote it.
type Note struct {
	// Text completes "needs ...".
	Text string
	// Show lists the variables whose values explain the outcome.
	Show []*Var
	// Weight says how far from matching a request is that fails this.
	Weight Weight
	// Hint is added when the condition is the reason for a refusal.
	Hint string
}

// Weight ranks the parts of a statement for the nearest miss.
type Weight int

// The weights, lightest first.
const (
	Condition  Weight = 2
	Permission Weight = 5
	Place      Weight = 6
	Subject    Weight = 9
)

// The constants.
var (
	True  = &Expr{Op: OpTrue}
	False = &Expr{Op: OpFalse}
)

// Const returns True or False.
func Const(holds bool) *Expr {
	if holds {
		return True
	}
	return False
}

// And holds if all of args do.
func And(args ...*Expr) *Expr { return join(OpAnd, True, False, args) }

// Or holds if one of args does.
func Or(args ...*Expr) *Expr { return join(OpOr, False, True, args) }

// join leaves out the arguments that are neutral. One that is absorbing decides the whole.
func join(op Op, neutral, absorbing *Expr, args []*Expr) *Expr {
	kept := make([]*Expr, 0, 8)
	var slots Scope
	for _, arg := range args {
		if arg == absorbing {
			return absorbing
		}
		if arg != neutral {
			kept = append(kept, arg)
			slots |= arg.slots
		}
	}
	switch len(kept) {
	case 0:
		return neutral
	case 1:
		return kept[0]
	}
	return &Expr{Op: op, Args: append([]*Expr(nil), kept...), slots: slots}
}

// Not holds if arg does not.
func Not(arg *Expr) *Expr {
	if arg == True || arg == False {
		return Const(arg == False)
	}
	return &Expr{Op: OpNot, Args: []*Expr{arg}, slots: arg.slots}
}

// Implies holds unless cause does and effect does not.
func Implies(cause, effect *Expr) *Expr { return Or(Not(cause), effect) }

// If is then where cond holds, and otherwise elsewhere.
func If(cond, then, otherwise *Expr) *Expr { return Or(And(cond, then), And(Not(cond), otherwise)) }

// Present holds if v has a value.
func Present(v *Var) *Expr { return &Expr{Op: OpPresent, Var: v, slots: v.bit()} }

// Lacks holds if v has no value.
func Lacks(v *Var) *Expr { return Not(Present(v)) }

// Match holds if a value of v matches one of the patterns.
func Match(v *Var, patterns ...glob.Pattern) *Expr {
	if len(patterns) == 0 {
		return False
	}
	return &Expr{Op: OpMatch, Var: v, Patterns: patterns, slots: v.bit()}
}

// Mismatch holds if a value of v matches none of the patterns.
func Mismatch(v *Var, patterns ...glob.Pattern) *Expr {
	return &Expr{Op: OpMatch, Invert: true, Var: v, Patterns: patterns, slots: v.bit()}
}

// Is holds if a value of v is one of values, in any case if v folds.
func Is(v *Var, values ...string) *Expr {
	patterns := glob.Literals(values...)
	if v.Fold {
		for i := range patterns {
			patterns[i] = patterns[i].Fold()
		}
	}
	return Match(v, patterns...)
}

// Within holds if a part of v lies in one of the spans.
func Within(v *Var, part Part, spans ...Span) *Expr {
	spans = Normalize(spans)
	if len(spans) == 0 {
		return False
	}
	return &Expr{Op: OpRange, Var: v, Part: part, Spans: spans, slots: v.bit()}
}

// Intersects holds if a and b share a value.
func Intersects(a, b *Var) *Expr {
	return &Expr{Op: OpIntersects, Var: a, Other: b, slots: a.bit() | b.bit()}
}

// Subset holds if every value of a is one of b.
func Subset(a, b *Var) *Expr {
	return &Expr{Op: OpSubset, Var: a, Other: b, slots: a.bit() | b.bit()}
}

// Assume is taken to hold; an answer that depends on it carries the caveat.
func Assume(caveat string) *Expr {
	return &Expr{Op: OpReading, Reading: &Reading{Caveat: caveat, Holds: true}}
}

// Doubt is taken not to hold; an answer that depends on it carries the caveat.
func Doubt(caveat string) *Expr { return &Expr{Op: OpReading, Reading: &Reading{Caveat: caveat}} }

// Unsettled may or may not hold; an answer that depends on it is undetermined.
func Unsettled(caveat string) *Expr {
	return &Expr{Op: OpReading, Reading: &Reading{Caveat: caveat, Open: true}}
}

// Either is what two readings agree on, and otherwise the given reading.
func Either(a, b, reading *Expr) *Expr { return And(Or(a, b), Or(And(a, b), reading)) }

// PendingPart stands for a piece of policy that is unknown until apply.
func PendingPart() *Expr { return &Expr{Op: OpPending} }

// OrPending is e or, if more of it is unknown until apply, perhaps more.
func OrPending(e *Expr, pending bool) *Expr {
	if pending {
		return Or(e, PendingPart())
	}
	return e
}

// Perhaps is True or, if part of its statement is unknown until apply, perhaps not.
func Perhaps(pending bool) *Expr {
	if pending {
		return PendingPart()
	}
	return True
}

// Matched holds if a statement matches for the check.
func Matched(c *Check) *Expr { return &Expr{Op: OpCheck, Check: c} }

// Noted returns the expression with a description.
func (e *Expr) Noted(weight Weight, text string, show ...*Var) *Expr {
	if e == True {
		return e
	}
	noted := *e
	noted.Note = &Note{Text: text, Show: show, Weight: weight}
	return &noted
}

// Hinted adds a hint to an expression that Noted has just returned.
func (e *Expr) Hinted(hint string) *Expr {
	if e.Note != nil {
		e.Note.Hint = hint
	}
	return e
}

// Walk calls visit for the expression and all that it holds, but does not enter
// the statements behind a check.
func (e *Expr) Walk(visit func(*Expr)) {
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}
