package ibm

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file reads the requests and responses of IBM's API.

var (
	responseKeys = []string{
		"type", "description", "id", "href", "state", "version", "counts", "created_at", "created_by_id",
		"last_modified_at", "last_modified_by_id", "last_permit_at", "last_permit_frequency", "template",
	}
	version1Keys = slices.Concat(responseKeys, []string{"subjects", "roles", "resources"})
	version2Keys = slices.Concat(responseKeys, []string{"subject", "control", "resource", "rule", "pattern"})
)

// document is the parts that both versions of a policy have. The subject and the resource are nil if
// they cannot be read.
type document struct{ subject, resource, roles *input.Node }

func (s *set) readJSON(item cloud.Item) {
	s.add(item, func() *policy {
		p := &policy{at: item.Node, name: item.Label(), origin: fromJSON, version1: item.Form == version1Form}
		parts := s.openDocument(item)
		state := s.OneOf(s.Given(item.Get("state")), "state", "active", "deleted")
		if state.S == "deleted" {
			return nil
		}
		p.pendingScope = state.Pending
		p.readDocument(s.Reader, parts)
		p.readType(s.Reader, item.Get("type"))
		p.roles = s.readRoleIDs(parts.roles)
		p.pattern = s.Given(item.Get("pattern"))
		if rule := item.Get("rule"); rule.Kind != input.Null {
			p.rule = readRule(s.Reader, rule)
		}
		return p
	})
}

// openDocument checks the outer keys of a policy, and finds its parts.
func (s *set) openDocument(item cloud.Item) document {
	if item.Form == version1Form {
		s.Object(item.Node, version1Keys...)
		return document{
			subject:  s.onlyItem(item.Get("subjects")),
			resource: s.onlyItem(item.Get("resources")),
			roles:    item.Get("roles"),
		}
	}
	control := item.Get("control")
	if s.Object(item.Node, version2Keys...) && s.Object(control, "grant") {
		s.Object(control.Get("grant"), "roles")
	}
	return document{subject: item.Get("subject"), resource: item.Get("resource"), roles: control.Get("grant").Get("roles")}
}

// onlyItem returns the one item of a version 1 list, or nil.
func (s *set) onlyItem(list *input.Node) *input.Node {
	items := s.List(list)
	if len(items) != 1 {
		s.Report(finding.InvalidValue, list,
			"%s must hold exactly one item, found %d. Write a policy for each.", list.Key, len(items))
		return nil
	}
	return items[0]
}

func (p *policy) readDocument(r *input.Reader, parts document) {
	if parts.subject == nil || parts.resource == nil {
		p.pendingScope = true
		return
	}
	r.Object(parts.subject, "attributes")
	r.Object(parts.resource, "attributes", "tags")
	p.subject = p.readAttributes(r, parts.subject.Get("attributes"))
	p.resource = p.readAttributes(r, parts.resource.Get("attributes"))
	p.tags = p.readAttributes(r, parts.resource.Get("tags"))
}

func (p *policy) readType(r *input.Reader, n *input.Node) {
	kind := r.OneOf(r.Text(n), "policy type", "access", "authorization")
	p.pendingScope = p.pendingScope || kind.Pending
	if !kind.Set {
		r.Report(finding.Malformed, n, `type is required; write "access" or "authorization".`)
	}
	if kind.Known() {
		p.authorization = kind.S == "authorization"
	} else {
		p.authorization = p.subject.has(accountKey)
	}
}

func (s *set) readRoleIDs(list *input.Node) []input.Text {
	if list.Empty() {
		s.Missing(list)
	}
	var ids []input.Text
	for _, role := range s.List(list) {
		if !s.Object(role, "role_id", "display_name", "description", "actions") && role.Kind != input.Pending {
			continue
		}
		id := s.Required(role.Get("role_id"))
		ids = append(ids, id)
		if id.Known() && !role.Get("actions").Empty() {
			s.readDisplayedRole(role)
		}
	}
	return ids
}

func (p *policy) readAttributes(r *input.Reader, list *input.Node) attributes {
	key := "key"
	if p.version1 {
		key = "name"
	}
	var read attributes
	for _, n := range r.List(list) {
		if !r.Object(n, key, "operator", "value") {
			p.pendingScope = true
			continue
		}
		a := readTest(r, n, key)
		if !a.operator.Set && !p.version1 {
			r.Report(finding.Malformed, a.operator.At, `A version 2 attribute needs an operator; write "stringEquals".`)
		}
		a.operator = a.operator.Or(stringEquals)
		if a.pendingForm {
			p.pendingScope = true
			continue
		}
		read = append(read, a)
	}
	return read
}

func readTest(r *input.Reader, n *input.Node, key string) *condition {
	value := n.Get("value")
	c := &condition{
		at:       n,
		key:      r.Required(n.Get(key)),
		operator: r.Text(n.Get("operator")),
		values:   r.Texts(value),
		isList:   value.Kind == input.List,
	}
	c.pendingForm = c.key.Pending || c.operator.Pending
	return c
}

func readRule(r *input.Reader, n *input.Node) *condition {
	switch {
	case !r.Object(n, "key", "operator", "value", "conditions"):
	case n.Member("conditions").Kind != input.Null:
		return readRuleGroup(r, n)
	case n.Member("key").Kind != input.Null:
		return readTest(r, n, "key")
	default:
		r.Report(finding.InvalidValue, n, "A condition needs either a key and a value, or conditions.")
	}
	return &condition{at: n, pendingForm: true}
}

func readRuleGroup(r *input.Reader, n *input.Node) *condition {
	group := &condition{at: n, operator: r.Text(n.Get("operator"))}
	group.pendingForm = group.operator.Pending
	for _, member := range r.List(n.Get("conditions")) {
		group.members = append(group.members, readRule(r, member))
	}
	if !group.isGroup() || !n.Get("key").Empty() || !n.Get("value").Empty() {
		r.Report(finding.InvalidValue, n.Get("conditions"),
			"A group needs at least one condition, and has no key or value of its own.")
		group.pendingForm = true
	}
	return group
}

// readListing reads the policies or the custom roles that the API has listed.
func (s *set) readListing(item cloud.Item) {
	s.Object(item.Node, "policies", "custom_roles", "service_roles", "system_roles", "limit", "first", "next", "previous")
	if next := item.Get("next"); !next.Empty() {
		cloud.NextPage(s.Reader, next)
		s.unfinished = append(s.unfinished, item.Node)
	}
	for _, n := range slices.Concat(s.List(item.Get("policies")), s.List(item.Get("custom_roles"))) {
		s.readForm(cloud.Item{Node: n, Form: formOf(n)})
	}
}
