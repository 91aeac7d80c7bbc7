package request

import (
	"slices"
	"sync"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

const principalKey = "principal"

// The keys are listed on first use, when every cloud has declared its fields.
var (
	requestKeys   = sync.OnceValue(func() []string { return append(names(Specs()), principalKey) })
	principalKeys = sync.OnceValue(func() []string { return names(PrincipalSpecs()) })
)

func names(list []Spec) []string {
	var all []string
	for _, s := range list {
		all = append(all, s.Name)
	}
	return all
}

// Read reads a request from an object, which may also have the keys in others.
func Read(r *input.Reader, n *input.Node, others ...string) *Request {
	req := &Request{}
	readable := r.Object(n, slices.Concat(requestKeys(), others)...)
	if !readable && n.Kind != input.Pending {
		return req
	}
	for f := range Field(len(specs)) {
		if !f.OfPrincipal() {
			req.readField(r, n, f)
		}
	}
	req.ReadPrincipal(r, n.Get(principalKey))
	return req
}

// ReadPrincipal sets the principal from an object.
func (req *Request) ReadPrincipal(r *input.Reader, n *input.Node) {
	switch {
	case n.Kind == input.Pending:
		req.Principal = Pending
	case n.Kind != input.Null && r.Object(n, principalKeys()...):
		req.Principal = Given
	default:
		return
	}
	for f := range Field(len(specs)) {
		if f.OfPrincipal() {
			req.readField(r, n, f)
		}
	}
}

// readField reads one field from the object that holds it.
func (req *Request) readField(r *input.Reader, holder *input.Node, f Field) {
	if holder.Kind != input.Pending && holder.Member(specs[f].Name).Kind == input.Null {
		return
	}
	n := holder.Get(specs[f].Name)
	switch {
	case f == Groups:
		req.Groups = readList(r, n)
	case f == Context, f == ContextLists:
		req.Context.read(r, n, f)
	case specs[f].Shape == TextMap:
		var m Map
		m.read(r, n, f)
		req.PutMap(f, m)
	default:
		req.Put(f, readValue(r, n, f))
	}
}

func readValue(r *input.Reader, n *input.Node, f Field) Value {
	t := r.Raw(n)
	switch {
	case specs[f].Shape == Flag:
		t = r.OneOf(t, "Boolean", "true", "false")
	case f == PrincipalType:
		t = r.OneOf(t, "principal type", Types...)
	case t.Known() && t.S == "" && !specs[f].MayBeEmpty:
		r.Report(finding.InvalidValue, n, "%s must not be empty. Give a value, or leave it out.", f)
	}
	if t.Pending {
		return Value{State: Pending}
	}
	return Value{State: Given, Text: t.S}
}

func readList(r *input.Reader, n *input.Node) List {
	list := List{State: Given}
	for _, item := range r.List(n) {
		switch t := r.Raw(item); {
		case t.Pending:
			list.State = Pending
		case t.Set:
			list.Values = append(list.Values, t.S)
		default:
			r.Missing(item)
		}
	}
	return list
}

// read adds the keys of a field to the map.
func (m *Map) read(r *input.Reader, n *input.Node, f Field) {
	switch {
	case r.Pending(n):
		m.State = Pending
		return
	case n.Kind != input.Object:
		r.Report(finding.InvalidValue, n, "Expected a map, found %s.", n.Kind)
		return
	case r.Crowded(n):
		return
	}
	if m.State == LeftOut {
		m.State = Given
	}
	for _, member := range n.Children() {
		switch {
		case member.Kind == input.Null:
		case f == ContextLists:
			m.Entries = append(m.Entries, readEntry(r, member.Key, r.List(member)...))
		case f == Context && member.Kind == input.List:
			r.Report(finding.InvalidValue, member, "A key with several values belongs in context_lists.")
		default:
			m.Entries = append(m.Entries, readEntry(r, member.Key, member))
		}
	}
}

func readEntry(r *input.Reader, key string, items ...*input.Node) Entry {
	entry := Entry{Key: key}
	for _, item := range items {
		t := r.Raw(item)
		if !t.Set {
			r.Missing(item)
		}
		entry.Values = append(entry.Values, t.S)
		entry.Pending = entry.Pending || t.Pending
	}
	return entry
}
