package prove

import (
	"slices"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// witness is a request that the solver has found.
type witness struct {
	request.Request
	// base holds the fields that the question itself gave.
	base request.Request
	// kept names the other fields and keys that must stay, whatever the decision is without them.
	kept map[string]bool
	// versioned means that it names a version of its object.
	versioned bool
	// groupName returns what the stack calls the group with an ID. It is nil if the cloud has no such names.
	groupName func(id string) string
}

// alwaysShown lists the fields that an example has even where any value would do.
var alwaysShown = []request.Field{
	request.Bucket, request.Key, request.SourceBucket, request.SourceKey, request.PrincipalType,
}

// newWitness writes the values that the latest search found for a goal into a request.
func newWitness(t *solve.Translator, p *rule.Program, op Named, base request.Request, goal solve.F) *witness {
	t.Polish()
	base.Set(request.Action, op.As)
	w := &witness{Request: base, base: base, kept: map[string]bool{}}
	found := t.Variables(goal)
	for _, f := range alwaysShown {
		w.kept[f.String()] = true
		v := t.Free(p.Fields[f])
		if v != nil && !slices.Contains(found, v) {
			v.Write(&w.Request, v.Spell(new(solve.Default(v.Var, false))))
		}
	}
	for _, v := range t.Tidy(found) {
		if v.FieldName() == request.Groups.String() && v.Var != nil && v.Decode != nil {
			w.groupName = v.Decode
		}
		if v.Write != nil && !v.Pending {
			v.Write(&w.Request, v.Spell(v.Value()))
		}
	}
	for _, f := range request.TargetFields {
		if !op.Takes(f) {
			w.Remove(f)
			w.base.Remove(f)
		}
	}
	return w
}

// keep marks the fields of some variables as ones that must stay.
func (w *witness) keep(variables []*solve.Variable) {
	for _, v := range variables {
		w.kept[v.FieldName()] = true
	}
}

// nameVersion makes sure that the request names a version of its object.
func (w *witness) nameVersion(p *rule.Program) {
	isVersion := func(e request.Entry) bool { return p.Key(e.Key) == p.Version }
	if !slices.ContainsFunc(w.Context.Entries, isVersion) {
		p.Version.Write(&w.Request, p.Version.Spell(new(solve.Default(p.Version, false))))
	}
	w.kept[p.Version.FieldName()] = true
	w.versioned = true
}

// confirm reports whether the request is an example. The solver chooses the names and the IDs of a caller's
// groups apart, but in a request an ID is one more group, of unknown name. So it may take fewer to be one.
func (w *witness) confirm(isExample func(request.Request) bool) bool {
	if isExample(w.Request) {
		return true
	}
	w.shortenGroups(isExample)
	return isExample(w.Request)
}

// shorten leaves out each value that the request does not need to stay an example.
func (w *witness) shorten(isExample func(request.Request) bool) {
	try := func(name string, change func(*request.Request)) {
		if w.kept[name] {
			return
		}
		shorter := w.Request
		change(&shorter)
		if isExample(shorter) {
			w.Request = shorter
		}
	}
	for i := len(w.Context.Entries) - 1; i >= len(w.base.Context.Entries); i-- {
		try(w.Context.Entries[i].Key, func(r *request.Request) { r.Context.Entries = without(r.Context.Entries, i) })
	}
	for f := range w.Maps {
		if !w.base.Has(f) {
			try(f.String(), func(r *request.Request) { r.Remove(f) })
		}
	}
	w.shortenGroups(isExample)
	// Backwards, so that the fields which only one cloud has are the first to go.
	for _, f := range slices.Backward(request.All()) {
		if w.Get(f).State != request.LeftOut && !w.base.Has(f) {
			try(f.String(), func(r *request.Request) { r.Remove(f) })
		}
	}
}

// shortenGroups leaves out the groups that the request does not need, and calls the rest by their names.
func (w *witness) shortenGroups(isExample func(request.Request) bool) {
	try := func(groups request.List) {
		other := w.Request
		other.Groups = groups
		if isExample(other) {
			w.Request = other
		}
	}
	if !w.Has(request.Groups) {
		return
	}
	try(w.base.Groups)
	for i := len(w.Groups.Values) - 1; i >= len(w.base.Groups.Values); i-- {
		try(request.List{State: request.Given, Values: without(w.Groups.Values, i)})
	}
	for i := len(w.base.Groups.Values); i < len(w.Groups.Values) && w.groupName != nil; i++ {
		named := slices.Clone(w.Groups.Values)
		named[i] = w.groupName(named[i])
		try(request.List{State: request.Given, Values: named})
	}
}

// without returns a copy of a list that lacks one item.
func without[T any](list []T, i int) []T { return slices.Concat(list[:i], list[i+1:]) }
