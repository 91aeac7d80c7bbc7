package ibm

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// render returns the body of a request to the version 2 API. The first item is the resource; the others
// may define its custom roles.
func render(r *input.Reader, items []cloud.Item) input.Value {
	own := items[0]
	p := readAccessArguments(r, own)
	if user := p.subject.find(emailKey); user != nil {
		user.key.S = iamIDKey
	}

	body := object("type", input.Str("access"))
	if description := r.Raw(own.Get("description")); description.S != "" {
		body = body.With("description", input.Str(description.S))
	}
	resource := object("attributes", renderConditions(p.resource))
	if len(p.tags) > 0 {
		resource = resource.With("tags", renderConditions(p.tags))
	}
	body = body.With("resource", resource)
	body = body.With("subject", object("attributes", renderConditions(p.subject)))
	body = body.With("control", object("grant", object("roles", renderRoles(r, p, items))))
	if p.rule != nil {
		body = body.With("rule", renderCondition(p.rule))
	}
	if p.pattern.Set {
		body = body.With("pattern", input.Str(p.pattern.S))
	}
	return input.Str(body.JSON())
}

func object(key string, member input.Value) input.Value { return input.Value{}.With(key, member) }

func renderRoles(r *input.Reader, p *policy, items []cloud.Item) input.Value {
	// Only the names of custom roles matter here, so nothing else that is pending may count.
	book := readSet(&input.Reader{}, items).roles
	roles := input.ListOf()
	for _, name := range p.roles {
		crn := book.crnFor(p, name.S)
		if crn.pending {
			r.PendingCount++
		}
		roles.Items = append(roles.Items, object("role_id", input.Str(crn.text)))
	}
	return roles
}

// renderedCRN is what json holds for a role.
type renderedCRN struct {
	text    string
	pending bool
	// doubt says why the text may not be the role's real CRN, if it may not.
	doubt string
}

func (b *roleBook) crnFor(p *policy, name string) renderedCRN {
	found := b.byDisplayName(name)
	switch {
	case found == nil:
		// Most services form the CRNs of their own roles so.
		guess := crnPrefix + p.resource.literal(serviceKey) + "::::serviceRole:" + strings.ReplaceAll(name, " ", "")
		return renderedCRN{text: guess, pending: b.mayGrow, doubt: "That role is not in the catalogue, so check the CRN."}
	case found.custom != nil:
		return found.customCRN(p.resource.find(accountKey))
	case found.inferredCRN:
		return renderedCRN{text: found.crns[0], doubt: "IBM does not publish that role's CRN, so check it."}
	}
	return renderedCRN{text: found.crns[0]}
}

// customCRN returns the CRN of a custom role: the one that it came with, or else one in the policy's account.
func (r *role) customCRN(account *condition) renderedCRN {
	switch {
	case r.custom.name == "" || r.custom.at.Member("crn").Kind == input.Pending:
		return renderedCRN{pending: true}
	case len(r.crns) > 0:
		return renderedCRN{text: r.crns[0]}
	}
	start := crnPrefix + "iam-access-management::a/" + account.literal() + ":"
	crn := renderedCRN{text: start + customMarker + r.custom.name}
	if account == nil {
		crn.doubt = "A custom role's CRN holds the account, so set account_id."
	}
	return crn
}

func renderConditions(conditions []*condition) input.Value {
	list := input.ListOf()
	for _, c := range conditions {
		list.Items = append(list.Items, renderCondition(c))
	}
	return list
}

func renderCondition(c *condition) input.Value {
	operator := input.Str(c.operator.S)
	if c.isGroup() {
		return object("operator", operator).With("conditions", renderConditions(c.members))
	}
	return object("key", input.Str(c.key.S)).With("operator", operator).With("value", renderValue(c))
}

func renderValue(c *condition) input.Value {
	values, _ := input.Strings(c.values)
	switch {
	case len(values) != 1 || c.isAnyOf():
		return input.Strs(values...)
	case c.operator.S == stringExists:
		return input.Boolean(!c.isAbsence())
	}
	return input.Str(values[0])
}

// ownBucket returns the one bucket that a policy_ibm resource names, if it does.
func ownBucket(n *input.Node) input.Text {
	p := readAccessArguments(&input.Reader{}, cloud.Item{Node: n, Form: ownForm})
	name := p.resource.find(resourceNameKey)
	switch {
	case name == nil && p.pendingScope:
		return pendingAt(nil)
	case name != nil && name.operator.S == stringEquals:
		return name.values[0]
	}
	return input.Text{}
}
