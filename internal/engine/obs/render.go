package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/input"
)

// json is the policy as the API is to receive it.
func (p *policy) json() string {
	if p.source != nil {
		return p.corrected().JSON()
	}
	var document input.Value
	switch p.format {
	case formatIAM:
		document = document.With("Version", input.Str(customVersion))
	case formatS3:
		document = document.With("Version", input.Str(s3Version))
	case formatOBS, formatOpen:
		// The OBS format has no version.
	}
	statements := input.ListOf()
	for _, s := range p.statements {
		statements.Items = append(statements.Items, s.value())
	}
	return document.With("Statement", statements).JSON()
}

// corrected returns the JSON that the policy was read from, without the slips
// that reading lets pass but the vendors' providers or the API do not.
func (p *policy) corrected() input.Value {
	return mapMembers(*p.source.Value, func(key string, member input.Value) input.Value {
		switch {
		case key == "Version" && member.Kind == input.Number:
			return input.Str(p.version.S)
		case key == "Statement":
			return mapItems(member, correctedStatement)
		}
		return member
	})
}

func correctedStatement(s input.Value) input.Value {
	return mapMembers(s, func(key string, member input.Value) input.Value {
		switch key {
		case "Effect":
			effect := knownText(member.Text, input.Root("", member))
			return input.Str(new(input.Reader).OneOf(effect, "effect", effectAllow, effectDeny).S)
		case "Condition":
			return correctedCondition(member)
		}
		return member
	})
}

func correctedCondition(condition input.Value) input.Value {
	quoted := func(value input.Value) input.Value {
		if value.Kind == input.Number || value.Kind == input.Bool {
			return input.Str(value.Text)
		}
		return value
	}
	condition = mapMembers(condition, func(_ string, keys input.Value) input.Value {
		return mapMembers(keys, func(_ string, values input.Value) input.Value { return mapItems(values, quoted) })
	})
	condition.Keys = slices.Clone(condition.Keys)
	for i, operator := range condition.Keys {
		condition.Keys[i] = spellOperator(operator)
	}
	return condition
}

// mapMembers returns a copy of an object with each member changed. Any other value stays as it is.
func mapMembers(object input.Value, change func(key string, member input.Value) input.Value) input.Value {
	object.Items = slices.Clone(object.Items)
	for i, key := range object.Keys {
		object.Items[i] = change(key, object.Items[i])
	}
	return object
}

// mapItems returns a copy of a list with each item changed. Any other value counts as its one item.
func mapItems(list input.Value, change func(input.Value) input.Value) input.Value {
	if list.Kind != input.List {
		return change(list)
	}
	list.Items = slices.Clone(list.Items)
	for i, item := range list.Items {
		list.Items[i] = change(item)
	}
	return list
}

// value is the JSON of a statement that was read from blocks.
func (s *statement) value() input.Value {
	var object input.Value
	if s.sid.S != "" {
		object = object.With("Sid", input.Str(s.sid.S))
	}
	object = object.With("Effect", input.Str(s.effect.S))

	var principals input.Value
	for i, key := range s.principals.keys {
		list := memberOf(&principals, key, input.List)
		list.Items = append(list.Items, input.Str(s.principals.values[i].S))
	}
	object = s.principals.addTo(object, "Principal", principals)
	object = s.actions.addTo(object, "Action", listOf(s.actions.values))
	object = s.resources.addTo(object, "Resource", listOf(s.resources.values))
	if len(s.tests) == 0 {
		return object
	}
	var condition input.Value
	for _, t := range s.tests {
		keys := memberOf(&condition, spellOperator(t.operator.S), input.Object)
		*keys = keys.With(t.key.S, listOf(t.values))
	}
	return object.With("Condition", condition)
}

func (e element) addTo(object input.Value, name string, value input.Value) input.Value {
	switch {
	case len(e.values) == 0:
		return object
	case e.negated:
		return object.With("Not"+name, value)
	}
	return object.With(name, value)
}

func listOf(values []input.Text) input.Value {
	known, _ := input.Strings(values)
	return input.Strs(known...)
}

// memberOf returns an object's member, which it adds if it is missing.
func memberOf(object *input.Value, key string, kind input.Kind) *input.Value {
	if !slices.Contains(object.Keys, key) {
		*object = object.With(key, input.Value{Kind: kind})
	}
	return &object.Items[slices.Index(object.Keys, key)]
}
