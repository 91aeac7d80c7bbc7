package solve

import (
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// test translates a test of variables within a frame.
func (t *Translator) test(e *rule.Expr, frame *rule.Frame) F {
	truth := t.ev.Env.Test(e, frame)
	if truth.Settled() {
		return constant(truth == rule.Yes)
	}
	if e.Other != nil {
		return t.comparison(e, frame)
	}
	value, v := t.ev.Env.Lookup(e.Var, frame)
	switch {
	case value.State == rule.Known:
		return t.invented(e, strings.Join(v.Spell(value), " ")) // only made-up characters leave a known value open
	case t.outOfReach(e, v):
		return False
	}
	variable := t.unknown(v, value)
	return t.withInvented(e, variable, t.atom(e, variable, nil))
}

// outOfReach reports whether no request of interest has a value of v that matches a test's patterns.
func (t *Translator) outOfReach(e *rule.Expr, v *rule.Var) bool {
	within := t.Within[v]
	return within != nil && e.Op == rule.OpMatch && !e.Invert && t.ev.Env.Apart(e.Patterns, within)
}

// comparison translates a test of one variable against another, at least one of which is open. If only one is, it
// becomes a test of that one against constants.
func (t *Translator) comparison(e *rule.Expr, frame *rule.Frame) F {
	left, v := t.ev.Env.Lookup(e.Var, frame)
	right, w := t.ev.Env.Lookup(e.Other, frame)
	fold := e.Var.Fold || e.Other.Fold
	isSubset := e.Op == rule.OpSubset
	switch {
	case left.State.Settled() && isSubset:
		return t.hasAll(t.unknown(w, right), literals(v.Spell(left), fold))
	case left.State.Settled():
		return t.hasAny(t.unknown(w, right), literals(v.Spell(left), fold))
	case right.State.Settled() && isSubset:
		hasAnother := rule.Mismatch(v, literals(w.Spell(right), fold)...)
		return t.atom(hasAnother, t.unknown(v, left), nil).Not()
	case right.State.Settled():
		return t.hasAny(t.unknown(v, left), literals(w.Spell(right), fold))
	}
	return t.atom(e, t.unknown(v, left), t.unknown(w, right))
}

func literals(texts []string, fold bool) []glob.Pattern {
	return rule.Is(&rule.Var{Fold: fold}, texts...).Patterns
}

func (t *Translator) hasAny(v *Variable, patterns []glob.Pattern) F {
	if len(patterns) == 0 {
		return False
	}
	return t.atom(rule.Match(v.Var, patterns...), v, nil)
}

func (t *Translator) hasAll(v *Variable, patterns []glob.Pattern) F {
	each := make([]F, len(patterns))
	for i := range patterns {
		each[i] = t.hasAny(v, patterns[i:i+1])
	}
	return t.And(each...)
}

// unknown returns the variable that stands for a value which is left out or pending.
func (t *Translator) unknown(v *rule.Var, value *rule.Value) *Variable {
	template := Variable{Var: v, Pending: value.State == rule.Pending, optional: rule.MayLack(v, value.State)}
	return t.variable(v.Name, template)
}

// Free returns the variable that stands for v, or nil if the environment settles its value.
func (t *Translator) Free(v *rule.Var) *Variable {
	value, source := t.ownValue(v)
	if value.State.Settled() {
		return nil
	}
	return t.unknown(source, value)
}
