package prove

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// globFields lists the fields that are globs in a claim.
var globFields = []request.Field{request.Bucket, request.Key, request.Prefix}

// scope is a selection, with its actions looked up and its globs read.
type scope struct {
	*rule.Catalog
	operations []Named
	// globs holds the patterns that are given for globFields.
	globs map[request.Field]*glob.Pattern
	// base is the request without the globs, bar a bucket or a key that is one name.
	base request.Request
	// plain and versioned say whether it has the requests without a version of their object, and with one.
	plain, versioned bool
}

func newScope(r *input.Reader, p *rule.Program, s *Selection) *scope {
	sc := &scope{
		Catalog:    p.Catalog,
		operations: Operations(r, p, s.Actions),
		globs:      map[request.Field]*glob.Pattern{},
		base:       *s.Request,
	}
	for _, f := range globFields {
		if s.Request.State(f) != request.Given {
			continue
		}
		pattern := glob.Escaped(s.Request.Text(f))
		sc.globs[f] = &pattern
		sc.base.Remove(f)
		// A prefix stays open, since "" also stands for a listing that has none.
		name, whole := pattern.Head()
		if whole && f != request.Prefix {
			sc.base.Set(f, name)
		}
	}
	sc.readVersion(p)
	return sc
}

// readVersion sees whether the context names a version, or says with an empty list that there is none.
func (sc *scope) readVersion(p *rule.Program) {
	sc.plain = true
	sc.versioned = true
	entries := sc.base.Context.Entries
	at := slices.IndexFunc(entries, func(e request.Entry) bool { return p.Version != nil && p.Key(e.Key) == p.Version })
	switch {
	case at < 0, entries[at].Pending:
	case len(entries[at].Values) > 0:
		sc.plain = false
	default:
		sc.versioned = false
		sc.base.Context.Entries = without(entries, at) // it chooses the form, and is no value to bind
	}
}

func bind(r *input.Reader, at *input.Node, p *rule.Program, req *request.Request, env *rule.Env) {
	if err := p.Bind(req, env); err != nil {
		r.Report(finding.InvalidValue, at, "%s", input.Sentence(err))
	}
}

// lists reports whether the scope selects the operation of that name.
func (sc *scope) lists(name string) bool {
	return slices.ContainsFunc(sc.operations, func(op Named) bool { return op.Name == name })
}

// hasBucket reports whether an operation has a bucket, or the scope asks for none.
func (sc *scope) hasBucket(op *rule.Operation) bool {
	return sc.globs[request.Bucket] == nil || op.Takes(request.Bucket)
}

// reachesKeys reports whether the scope's key or prefix says anything about an operation, or it gives neither.
func (sc *scope) reachesKeys(op *rule.Operation) bool {
	switch {
	case op.Target == rule.OnListing:
		return true
	case sc.globs[request.Key] != nil:
		return op.Target == rule.OnObject || op.Bulk
	}
	return sc.globs[request.Prefix] == nil
}

// mayReach holds for the requests of an operation that can reach a target which the globs select.
// A glob for a field that the operation lacks rules nothing out.
func (sc *scope) mayReach(op *rule.Operation) *rule.Expr {
	tests := []*rule.Expr{sc.matches(op, request.Bucket), sc.matches(op, request.Key)}
	if op.Target == rule.OnListing {
		tests = append(tests, sc.hasPrefix(sc.globs[request.Prefix]))
		if key := sc.globs[request.Key]; key != nil {
			tests = append(tests, sc.hasPrefix(new(key.Prefixes())))
		}
	}
	return rule.And(tests...)
}

// staysWithin holds for the requests of an operation that reach nothing but what the globs select.
func (sc *scope) staysWithin(op *rule.Operation) *rule.Expr {
	if !sc.hasBucket(op) || !sc.reachesKeys(op) {
		return rule.False
	}
	inBucket := sc.matches(op, request.Bucket)
	key := sc.globs[request.Key]
	prefix := sc.globs[request.Prefix]
	switch {
	case op.Target == rule.OnObject:
		return rule.And(inBucket, sc.matches(op, request.Key))
	case op.Target == rule.OnListing && prefix != nil:
		return rule.And(inBucket, sc.hasPrefix(prefix)) // the user has said which listings are meant
	case key == nil, isEveryKey(key):
		return inBucket
	case op.Target == rule.OnListing && key.OpenEnded():
		return rule.And(inBucket, sc.hasPrefix(key))
	}
	return rule.False
}

// isEveryKey reports whether a glob matches every key. None is empty.
func isEveryKey(key *glob.Pattern) bool {
	isKey := func(p glob.Pattern) bool { return slices.Equal(key.AppendKey(nil), p.AppendKey(nil)) }
	return isKey(glob.Any) || isKey(glob.NonEmpty)
}

// matches tests a field against its glob, if the scope gives one and the operation has the field.
func (sc *scope) matches(op *rule.Operation, f request.Field) *rule.Expr {
	// A plain name is bound, and the cloud may have respelt it.
	if sc.globs[f] == nil || sc.base.Has(f) || !op.Takes(f) {
		return rule.True
	}
	return rule.Match(sc.Fields[f], *sc.globs[f])
}

// hasPrefix tests a listing's prefix, which counts as empty if there is none. A nil pattern matches any.
func (sc *scope) hasPrefix(pattern *glob.Pattern) *rule.Expr {
	if pattern == nil {
		return rule.True
	}
	prefix := sc.Fields[request.Prefix]
	if pattern.Match("") {
		return rule.Or(rule.Lacks(prefix), rule.Match(prefix, *pattern))
	}
	return rule.Match(prefix, *pattern)
}
