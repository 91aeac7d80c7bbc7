package prove

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// exception is the requests that one except leaves out of a claim. It must never hold for more than the
// user wrote, since whatever it holds for goes unchecked.
type exception struct {
	*scope
	// rest tests the fields other than the actions and the globs.
	rest *rule.Expr
	// pending means that what it leaves out is not known until apply, as when it names a group that has no ID yet.
	pending bool
}

func newException(r *input.Reader, p *rule.Program, s *Selection) exception {
	sc := newScope(r, p, s)
	for _, f := range globFields {
		sc.base.Remove(f)
	}
	env := rule.Env{Mode: rule.Selection}
	bind(r, s.At, p, &sc.base, &env)
	refuseIdleFields(r, p, s)
	isPending := func(v *rule.Var) bool { return !v.Derived && env.Get(v).State == rule.Pending }
	return exception{
		scope:   sc,
		rest:    rule.And(testsOf(p, &env)...),
		pending: s.hasPending() || slices.ContainsFunc(slices.Concat(p.Vars, env.Named()), isPending),
	}
}

// testsOf returns tests that hold for a request which has at least the values that an environment fixes.
func testsOf(p *rule.Program, env *rule.Env) []*rule.Expr {
	var tests []*rule.Expr
	for _, v := range slices.Concat(p.Vars, env.Named()) {
		value := env.Get(v)
		switch {
		case v.Derived:
			continue // no user gave it
		case value.State == rule.Absent:
			tests = append(tests, rule.Lacks(v))
		case value.State == rule.Alias:
			tests = append(tests, rule.Intersects(v, value.Same))
		case value.State == rule.Known && v.Kind != rule.Text:
			tests = append(tests, rule.Within(v, rule.Whole, rule.Span{From: value.Point, To: value.Point}))
		default:
			for _, text := range v.Spell(value) {
				tests = append(tests, rule.Is(v, text))
			}
		}
	}
	for _, lemma := range env.Given {
		tests = append(tests, lemma.Holds)
	}
	return tests
}

// refuseIdleFields reports each field of an except that would not narrow it.
func refuseIdleFields(r *input.Reader, p *rule.Program, s *Selection) {
	for _, f := range request.All() {
		switch {
		case s.Request.State(f) != request.Given:
		case !f.In(p.Cloud):
			r.Report(finding.InvalidValue, s.node(f),
				"Requests to %s have no %s, so this except would leave out more than it says. Remove the field.", p.Cloud, f)
		case f.Spec().Shape == request.TextMap && f != request.Context && !narrows(p, f, s.Request.Map(f)):
			r.Report(finding.InvalidValue, s.node(f),
				"An except cannot select requests by this %s, so it would leave out more than it says. Remove the field.", f)
		}
	}
}

// narrows reports whether a map, given by itself, selects some requests and not others.
func narrows(p *rule.Program, f request.Field, m request.Map) bool {
	countTests := func(req *request.Request) int {
		env := rule.Env{Mode: rule.Selection}
		_ = p.Bind(req, &env) // binding the whole exception has reported any error
		return len(testsOf(p, &env))
	}
	var alone request.Request
	alone.PutMap(f, m)
	return m.HasPending() || countTests(&alone) > countTests(&request.Request{})
}

// holds returns the condition under which the exception leaves out a request of one form.
func (e exception) holds(f form) *rule.Expr {
	if !e.selects(f.asked.Operation) && !e.selects(f.Operation) {
		return rule.False
	}
	if f.namesVersion() && !e.versioned || f.Versioned != nil && !e.plain {
		return rule.False
	}
	for _, field := range request.TargetFields {
		if e.base.Has(field) && !f.Takes(field) {
			return rule.False
		}
	}
	return rule.And(e.staysWithin(f.Operation), e.rest)
}

// selects reports whether the exception has an operation, or all that the operation only combines.
func (e exception) selects(op *rule.Operation) bool {
	if e.lists(op.Name) {
		return true
	}
	for _, name := range op.Uses {
		if !e.lists(name) {
			return false
		}
	}
	return len(op.Uses) > 0
}
