package request

import "terraform-provider-policy/internal/engine/input"

// Value returns the request in the form that Read takes.
func (req *Request) Value() input.Value {
	var whole input.Value
	principal := input.Value{Kind: input.Object}
	for f, v := range req.Values {
		if v.State != Given {
			continue
		}
		member := input.Str(v.Text)
		if specs[f].Shape == Flag {
			member.Kind = input.Bool
		}
		if f.OfPrincipal() {
			principal = principal.With(specs[f].Name, member)
		} else {
			whole = whole.With(specs[f].Name, member)
		}
	}
	if req.Groups.State == Given {
		principal = principal.With(specs[Groups].Name, input.Strs(req.Groups.Values...))
	}
	if req.Principal == Given {
		whole = whole.With(principalKey, principal)
	}
	for f, m := range req.Maps {
		if m.State == Given {
			singles, _ := m.objects()
			whole = whole.With(specs[f].Name, singles)
		}
	}
	singles, lists := req.Context.objects()
	if len(singles.Keys) > 0 {
		whole = whole.With(specs[Context].Name, singles)
	}
	if len(lists.Keys) > 0 {
		whole = whole.With(specs[ContextLists].Name, lists)
	}
	return whole
}

// objects returns the entries that have one value, and the others.
func (m *Map) objects() (singles, lists input.Value) {
	singles.Kind = input.Object
	lists.Kind = input.Object
	for _, e := range m.Entries {
		if len(e.Values) == 1 {
			singles = singles.With(e.Key, input.Str(e.Values[0]))
		} else {
			lists = lists.With(e.Key, input.Strs(e.Values...))
		}
	}
	return singles, lists
}
