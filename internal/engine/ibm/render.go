package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// render returns the body of a request to the version 2 API. The first value is
// the resource; the others may define its custom roles.
func render(r *input.Reader, items []cloud.Item) input.Value {
	n := items[0].Node
	p := readAccessResource(r, n)
	var body, none input.Value
	body = body.With("type", input.Str("access"))
	if description := r.Raw(n.Get("description")); description.S != "" {
		body = body.With("description", input.Str(description.S))
	}
	resource := none.With("attributes", renderConditions(p.resource))
	if len(p.tags) > 0 {
		resource = resource.With("tags", renderConditions(p.tags))
	}
	if i := slices.IndexFunc(p.subject, func(a condition) bool { return a.key.S == "ibm_id" }); i >= 0 {
		p.subject[i].key.S = "iam_id"
	}
	body = body.With("resource", resource).
		With("subject", none.With("attributes", renderConditions(p.subject))).
		With("control", none.With("grant", none.With("roles", renderRoles(r, p, items))))
	if p.rule != nil {
		body = body.With("rule", renderCondition(*p.rule))
	}
	if p.pattern.Set {
		body = body.With("pattern", input.Str(p.pattern.S))
	}
	return input.Str(body.JSON())
}

func renderRoles(r *input.Reader, p *policy, items []cloud.Item) input.Value {
	// Only the names of custom roles matter here, so their actions may be unknown.
	book, quiet := newRoleBook(), &input.Reader{}
	for _, item := range items {
		n := item.Node
		if formOf(n) == roleDefinition {
			book.define(quiet, n)
		} else if cloud.Own(n) {
			for _, block := range quiet.List(n.Get("custom_role")) {
				book.define(quiet, block)
			}
		}
		book.open = book.open || n.Kind == input.Pending
	}
	roles := input.ListOf()
	for _, name := range p.roles {
		// A role of another service has a CRN of this form.
		crn := crnPrefix + p.find("serviceName").literal() + "::::serviceRole:" + strings.ReplaceAll(name.S, " ", "")
		switch found, custom := book.lookup(name.S, true); {
		case custom != nil && (custom.name == "" || custom.at.Member("crn").Kind == input.Pending), found == nil && book.open:
			r.PendingCount++
		case custom != nil && len(custom.crns) > 0:
			crn = custom.crns[0]
		case custom != nil:
			crn = crnPrefix + "iam-access-management::a/" + p.find("accountId").literal() + ":" + customMarker + custom.name
		case found != nil:
			crn = crnPrefix + found.crns[0]
		}
		roles.Items = append(roles.Items, input.Value{}.With("role_id", input.Str(crn)))
	}
	return roles
}

func renderConditions(conditions []condition) input.Value {
	list := input.ListOf()
	for _, c := range conditions {
		list.Items = append(list.Items, renderCondition(c))
	}
	return list
}

func renderCondition(c condition) input.Value {
	var v input.Value
	if len(c.members) > 0 {
		return v.With("operator", input.Str(c.operator.S)).With("conditions", renderConditions(c.members))
	}
	values, _ := input.Strings(c.values)
	value := input.Strs(values...)
	if len(values) == 1 && c.operator.S == stringExists {
		value = input.Boolean(values[0] == "true")
	} else if len(values) == 1 && !strings.HasSuffix(c.operator.S, "AnyOf") {
		value = value.Items[0]
	}
	return v.With("key", input.Str(c.key.S)).With("operator", input.Str(c.operator.S)).With("value", value)
}
