package prove

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// scope is a selection, as conditions on each operation.
type scope struct {
	*rule.Catalog
	operations []Named
	// globs holds the patterns for the bucket, the key and the prefix.
	globs map[request.Field]*glob.Pattern
	// base is the request without the globs, bar those that are one name.
	base request.Request
	// rest tests an exception's other fields.
	rest *rule.Expr
}

var globbed = []request.Field{request.Bucket, request.Key, request.Prefix}

func newScope(r *input.Reader, p *rule.Program, s *Selection) *scope {
	sc := &scope{Catalog: p.Catalog, operations: Operations(r, p, s.Actions), globs: map[request.Field]*glob.Pattern{}, base: *s.Request, rest: rule.True}
	for _, f := range globbed {
		if field := s.Request.Get(f); field.State == request.Given {
			sc.globs[f] = new(glob.Escaped(field.Text))
			sc.base.Remove(f)
			if name, whole := sc.globs[f].Head(); whole && f != request.Prefix {
				sc.base.Set(f, name)
			}
		}
	}
	return sc
}

func bind(r *input.Reader, at *input.Node, p *rule.Program, req *request.Request, env *rule.Env) {
	if err := p.Bind(req, env); err != nil {
		r.Report(finding.InvalidValue, at, "%s", input.Sentence(err))
	}
}

// newException returns the scope of an exception, which holds for a request that
// has at least the values that it lists.
func newException(r *input.Reader, p *rule.Program, s *Selection) *scope {
	sc, env := newScope(r, p, s), rule.Env{Mode: rule.Selection}
	for _, f := range globbed {
		sc.base.Remove(f)
	}
	bind(r, s.At, p, &sc.base, &env)
	var tests []*rule.Expr
	for _, v := range slices.Concat(p.Vars, env.Named()) {
		switch value := env.Get(v); {
		case v.Derived, v == p.Fields[request.PrincipalType] && !s.Request.Has(request.PrincipalType):
		case value.State == rule.Absent:
			tests = append(tests, rule.Lacks(v))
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
	sc.rest = rule.And(tests...)
	return sc
}

// covers holds for the requests of an operation whose target the globs select. A
// listing counts for a key if it can reach it or, with only set, no other.
func (sc *scope) covers(op *rule.Operation, only, ownBucket bool) *rule.Expr {
	bucket, key, prefix := sc.globs[request.Bucket], sc.globs[request.Key], sc.globs[request.Prefix]
	var tests []*rule.Expr
	switch {
	case bucket != nil && op.Target != rule.OnAccount:
		tests = append(tests, rule.Match(sc.Fields[request.Bucket], *bucket))
	case bucket != nil && !ownBucket:
		return rule.False
	}
	switch {
	case op.Target == rule.OnListing:
		if prefix != nil {
			tests = append(tests, sc.listing(*prefix))
		}
		switch {
		case key == nil || prefix != nil && only:
		case !only:
			tests = append(tests, sc.listing(key.Prefixes()))
		case !key.OpenEnded():
			return rule.False
		case slices.Equal(key.AppendKey(nil), glob.NonEmpty.AppendKey(nil)): // every key, since none is empty
		default:
			tests = append(tests, sc.listing(*key))
		}
	case op.Target == rule.OnObject && key != nil:
		tests = append(tests, rule.Match(sc.Fields[request.Key], *key))
	case key != nil || prefix != nil:
		return rule.False
	}
	return rule.And(tests...)
}

// listing tests a listing's prefix, which counts as empty if there is none.
func (sc *scope) listing(pattern glob.Pattern) *rule.Expr {
	v := sc.Fields[request.Prefix]
	return rule.Or(rule.And(rule.Const(pattern.Match("")), rule.Lacks(v)), rule.Match(v, pattern))
}

// excepts holds for the requests of an operation that the exception leaves out.
func (sc *scope) excepts(op *rule.Operation) *rule.Expr {
	lists := func(name string) bool {
		return slices.ContainsFunc(sc.operations, func(named Named) bool { return named.Name == name })
	}
	if !lists(op.Name) && (op.Uses == nil || slices.ContainsFunc(op.Uses, func(name string) bool { return !lists(name) })) {
		return rule.False
	}
	return rule.And(sc.covers(op, true, false), sc.rest)
}
