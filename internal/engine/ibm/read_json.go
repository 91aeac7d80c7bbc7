package ibm

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

var (
	responseKeys = []string{
		"type", "description", "id", "href", "state", "version", "counts", "created_at", "created_by_id",
		"last_modified_at", "last_modified_by_id", "last_permit_at", "last_permit_frequency", "template",
	}
	version1Keys = slices.Concat(responseKeys, []string{"subjects", "roles", "resources"})
	version2Keys = slices.Concat(responseKeys, []string{"subject", "control", "resource", "rule", "pattern"})
)

// readJSON reads a request or a response of either API version. It returns nil
// for a policy that is deleted.
func readJSON(r *input.Reader, n *input.Node, f form) *policy {
	p := &policy{at: n, name: cloud.Name(n), version1: f == version1}
	subject, resource, roles := n.Get("subject"), n.Get("resource"), n.Get("control").Get("grant").Get("roles")
	if p.version1 {
		r.Object(n, version1Keys...)
		subject, resource, roles = only(r, n.Get("subjects")), only(r, n.Get("resources")), n.Get("roles")
	} else if r.Object(n, version2Keys...) && r.Object(n.Get("control"), "grant") {
		r.Object(n.Get("control").Get("grant"), "roles")
	}
	state := r.OneOf(r.Given(n.Get("state")), "state", "active", "deleted")
	if state.S == "deleted" {
		return nil
	}
	kind := r.OneOf(r.Text(n.Get("type")), "policy type", "access", "authorization")
	r.Object(subject, "attributes")
	r.Object(resource, "attributes", "tags")
	p.subject, p.resource = p.readAttributes(r, subject.Get("attributes")), p.readAttributes(r, resource.Get("attributes"))
	p.tags, p.pattern = p.readAttributes(r, resource.Get("tags")), r.Given(n.Get("pattern"))
	p.authorization, p.pendingScope = kind.S == "authorization", p.pendingScope || kind.Pending || state.Pending
	if !kind.Set {
		r.Report(finding.Malformed, kind.At, `type is required; write "access" or "authorization".`)
		p.authorization = find(p.subject, "accountId") != nil
	}
	for _, role := range r.List(roles) {
		if r.Object(role, "role_id", "display_name", "description", "actions") || role.Kind == input.Pending {
			p.roles = append(p.roles, r.Required(role.Get("role_id")))
		}
	}
	if roles.Empty() {
		r.Missing(roles)
	}
	if rule := n.Get("rule"); rule.Kind != input.Null {
		p.rule = new(readRule(r, rule))
	}
	return p
}

// only returns the one item of a version 1 list.
func only(r *input.Reader, n *input.Node) *input.Node {
	items := r.List(n)
	if len(items) != 1 {
		r.Report(finding.InvalidValue, n, "%s must hold exactly one item, found %d. Write a policy for each.", n.Key, len(items))
		return input.Root(n.Name(), input.Value{Kind: input.Pending})
	}
	return items[0]
}

func (p *policy) readAttributes(r *input.Reader, list *input.Node) []condition {
	key := "key"
	if p.version1 {
		key = "name"
	}
	var attributes []condition
	for _, n := range r.List(list) {
		if !r.Object(n, key, "operator", "value") {
			p.pendingScope = true
			continue
		}
		a := readTest(r, n, key)
		if !a.operator.Set && !p.version1 {
			r.Report(finding.Malformed, a.operator.At, `A version 2 attribute needs an operator; write "stringEquals".`)
		}
		if a.operator = a.operator.Or(stringEquals); a.pending {
			p.pendingScope = true
			continue
		}
		attributes = append(attributes, a)
	}
	return attributes
}

func readTest(r *input.Reader, n *input.Node, key string) condition {
	value := n.Get("value")
	c := condition{at: n, key: r.Required(n.Get(key)), operator: r.Text(n.Get("operator")), values: r.Texts(value), list: value.Kind == input.List}
	c.pending = c.key.Pending || c.operator.Pending
	return c
}

func readRule(r *input.Reader, n *input.Node) condition {
	members := n.Get("conditions")
	if !r.Object(n, "key", "operator", "value", "conditions") {
		return condition{at: n, pending: true}
	}
	if members.Kind == input.Null {
		if n.Get("key").Kind == input.Null {
			r.Report(finding.InvalidValue, n, "A condition needs either a key and a value, or conditions.")
			return condition{at: n, pending: true}
		}
		return readTest(r, n, "key")
	}
	group := condition{at: n, operator: r.Text(n.Get("operator"))}
	for _, member := range r.List(members) {
		group.members = append(group.members, readRule(r, member))
	}
	if group.pending = group.operator.Pending; len(group.members) == 0 || !n.Get("key").Empty() || !n.Get("value").Empty() {
		r.Report(finding.InvalidValue, members, "A group needs at least one condition, and has no key or value of its own.")
		group.pending = true
	}
	return group
}

// unwrap returns the policies and roles of an API listing.
func unwrap(r *input.Reader, n *input.Node) []*input.Node {
	r.Object(n, "policies", "custom_roles", "service_roles", "system_roles", "limit", "first", "next", "previous")
	cloud.NextPage(r, n.Get("next"))
	return append(r.List(n.Get("policies")), r.List(n.Get("custom_roles"))...)
}
