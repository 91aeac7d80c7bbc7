package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// render returns a resource's policy as JSON, or null for a bucket with only an ACL.
func render(r *input.Reader, items []cloud.Item) input.Value {
	n := items[0].Node
	var p *policy
	if formOf(n) == role {
		p = readRole(r, n)
	} else if p = readBucketPolicy(r, n); p == nil {
		return input.Value{}
	}
	return input.Str(p.json())
}

// json is the policy as the API receives it.
func (p *policy) json() string {
	if p.source != nil {
		return corrected(*p.source.Value, "").JSON()
	}
	var doc input.Value
	if p.iam() {
		doc = doc.With("Version", input.Str(p.version.S))
	} else if p.format == formatS3 {
		doc = doc.With("Version", input.Str("2008-10-17"))
	}
	statements := input.ListOf()
	for i := range p.statements {
		statements.Items = append(statements.Items, p.statements[i].value())
	}
	return doc.With("Statement", statements).JSON()
}

// corrected returns a member of a policy with its operators spelt as the guides spell them.
func corrected(v input.Value, key string) input.Value {
	switch key {
	case "Condition":
		v.Keys = slices.Clone(v.Keys)
		for i, operator := range v.Keys {
			v.Keys[i] = spellOperator(operator)
		}
	case "", "Statement":
		v.Items = slices.Clone(v.Items)
		for i := range v.Items {
			if v.Kind == input.Object {
				key = v.Keys[i]
			}
			v.Items[i] = corrected(v.Items[i], key)
		}
	}
	return v
}

func texts(values []input.Text) input.Value {
	known, _ := input.Strings(values)
	return input.Strs(known...)
}

func (s *statement) value() input.Value {
	var v, principals, condition input.Value
	if s.sid.S != "" {
		v = v.With("Sid", input.Str(s.sid.S))
	}
	v = v.With("Effect", input.Str(s.effect.S))
	for i, kind := range s.principals.kinds {
		list := member(&principals, kind, input.List)
		list.Items = append(list.Items, input.Str(s.principals.values[i].S))
	}
	for _, e := range []struct {
		element
		name  string
		value input.Value
	}{{s.principals, "Principal", principals}, {s.actions, "Action", texts(s.actions.values)}, {s.resources, "Resource", texts(s.resources.values)}} {
		if e.negated {
			e.name = "Not" + e.name
		}
		if len(e.values) > 0 {
			v = v.With(e.name, e.value)
		}
	}
	for _, t := range s.tests {
		*member(member(&condition, spellOperator(t.operator.S), input.Object), t.key.S, input.List) = texts(t.values)
	}
	if len(s.tests) > 0 {
		v = v.With("Condition", condition)
	}
	return v
}

// member returns an object's member, which it adds if it is missing.
func member(object *input.Value, key string, kind input.Kind) *input.Value {
	if !slices.Contains(object.Keys, key) {
		*object = object.With(key, input.Value{Kind: kind})
	}
	return &object.Items[slices.Index(object.Keys, key)]
}
