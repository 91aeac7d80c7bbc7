package request

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

var (
	requestKeys   = append(names(Specs()), "principal")
	principalKeys = names(PrincipalSpecs())
)

// Read reads a request from an object, which may also have the keys in others.
func Read(r *input.Reader, n *input.Node, others ...string) *Request {
	req := &Request{}
	if !r.Object(n, slices.Concat(requestKeys, others)...) && n.Kind != input.Unknown {
		return req
	}
	req.readFields(r, n, Action, PrincipalType)
	req.ReadPrincipal(r, n.Get("principal"))
	req.Tags.read(r, n.Get(tagsSpec.Name), false)
	req.CompartmentIDs.read(r, n.Get(compartmentIDsSpec.Name), false)
	req.Context.read(r, n.Get(contextSpec.Name), false)
	req.Context.read(r, n.Get(contextListsSpec.Name), true)
	return req
}

// ReadPrincipal sets the principal from an object.
func (req *Request) ReadPrincipal(r *input.Reader, n *input.Node) {
	switch {
	case n.Kind == input.Unknown:
		req.Principal = Pending
	case n.Kind != input.Null && r.Object(n, principalKeys...):
		req.Principal = Given
	default:
		return
	}
	req.readFields(r, n, PrincipalType, FieldCount)
	for _, group := range r.List(n.Get(groupsSpec.Name)) {
		if t := r.Raw(group); t.Pending {
			req.Groups.State = Pending
		} else if t.Set {
			req.Groups.Values = append(req.Groups.Values, t.S)
		} else {
			r.Missing(group)
		}
	}
	if req.Groups.State == LeftOut && n.Member(groupsSpec.Name).Kind != input.Null {
		req.Groups.State = Given
	}
}

func (req *Request) readFields(r *input.Reader, n *input.Node, from, to Field) {
	for f := from; f < to; f++ {
		if n.Kind != input.Unknown && n.Member(specs[f].Name).Kind == input.Null {
			continue
		}
		member := n.Get(specs[f].Name)
		t := r.Raw(member)
		switch {
		case specs[f].Shape == Flag:
			t = r.OneOf(t, "Boolean", "true", "false")
		case f == PrincipalType:
			t = r.OneOf(t, "principal type", Types...)
		case t.Known() && t.S == "" && f != Prefix && f != Delimiter && f != Compartment && f != KeyCompartment:
			r.Report(finding.InvalidValue, member, "%s must not be empty. Give a value, or leave it out.", f)
		}
		if t.Pending {
			req.Fields[f].State = Pending
		} else {
			req.Fields[f] = Value{State: Given, Text: t.S}
		}
	}
}

func (m *Map) read(r *input.Reader, n *input.Node, lists bool) {
	switch {
	case n.Kind == input.Null:
		return
	case r.Pending(n):
		m.State = Pending
		return
	case n.Kind != input.Object:
		r.Report(finding.InvalidValue, n, "Expected a map, found %s.", n.Kind)
		return
	case r.Crowded(n):
		return
	}
	m.State = max(m.State, Given)
	for _, member := range n.Children() {
		if member.Kind == input.Null {
			continue
		}
		items := []*input.Node{member}
		if lists {
			items = r.List(member)
		} else if member.Kind == input.List && n.Key == contextSpec.Name {
			r.Report(finding.InvalidValue, member, "A key with several values belongs in context_lists.")
			continue
		}
		entry := Entry{Key: member.Key}
		for _, item := range items {
			t := r.Raw(item)
			if !t.Set {
				r.Missing(item)
			}
			entry.Values, entry.Pending = append(entry.Values, t.S), entry.Pending || t.Pending
		}
		m.Entries = append(m.Entries, entry)
	}
}

// Value returns the request in the form that Read takes.
func (req *Request) Value() input.Value {
	var v, principal input.Value
	for f, field := range req.Fields {
		if field.State != Given {
			continue
		}
		member := input.Str(field.Text)
		if specs[f].Shape == Flag {
			member.Kind = input.Bool
		}
		if Field(f) < PrincipalType {
			v = v.With(specs[f].Name, member)
		} else {
			principal = principal.With(specs[f].Name, member)
		}
	}
	if req.Groups.State == Given {
		principal = principal.With(groupsSpec.Name, input.Strs(req.Groups.Values...))
	}
	if req.Principal == Given {
		principal.Kind = input.Object
		v = v.With("principal", principal)
	}
	if req.Tags.State == Given {
		v = v.With(tagsSpec.Name, req.Tags.object(false))
	}
	if req.CompartmentIDs.State == Given {
		v = v.With(compartmentIDsSpec.Name, req.CompartmentIDs.object(false))
	}
	if single := req.Context.object(false); len(single.Keys) > 0 {
		v = v.With(contextSpec.Name, single)
	}
	if lists := req.Context.object(true); len(lists.Keys) > 0 {
		v = v.With(contextListsSpec.Name, lists)
	}
	return v
}

// object returns the entries that have one value or, with lists, the others.
func (m *Map) object(lists bool) input.Value {
	v := input.Value{Kind: input.Object}
	for _, e := range m.Entries {
		switch single := len(e.Values) == 1; {
		case single && !lists:
			v = v.With(e.Key, input.Str(e.Values[0]))
		case !single && lists:
			v = v.With(e.Key, input.Strs(e.Values...))
		}
	}
	return v
}
