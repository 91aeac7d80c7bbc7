package oci

import (
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// group is a group of users, or a dynamic group of resources.
type group struct {
	named
	dynamic bool
	// matches holds for a resource that a dynamic group's rule takes in.
	matches *rule.Expr
}

// groupKey finds a group by its folded name or ID. A group and a dynamic group may share a name.
type groupKey struct {
	text    string
	dynamic bool
}

type membership struct {
	resource
	userID  input.Text
	groupID input.Text
}

func (r *reader) readGroup(res resource) { r.addGroup(res, false) }

func (r *reader) readDynamicGroup(res resource) { r.addGroup(res, true) }

func (r *reader) addGroup(res resource, dynamic bool) {
	g := &group{named: r.readNamed(res, r.Required(res.Get("name")), "group_id"), dynamic: dynamic}
	r.stack.groups = append(r.stack.groups, g)
	r.groupNamePending = r.groupNamePending || g.name.Pending
	r.groupIDPending = r.groupIDPending || g.id.Pending
	if g.id.Known() {
		r.groupsByID[groupKey{glob.Folded(g.id.S), dynamic}] = g
	}
	if g.name.Known() {
		r.groupsByName[groupKey{glob.Folded(g.name.S), dynamic}] = g
	}
}

func (s *stack) groupWithID(id string, dynamic bool) *group {
	return s.groupsByID[groupKey{glob.Folded(id), dynamic}]
}

func (s *stack) groupNamed(name string, dynamic bool) *group {
	return s.groupsByName[groupKey{glob.Folded(name), dynamic}]
}

func (r *reader) readUser(res resource) {
	r.users = append(r.users, r.readNamed(res, r.Required(res.Get("name")), "user_id"))
}

func (r *reader) readMembership(res resource) {
	m := membership{resource: res, userID: r.Required(res.Get("user_id")), groupID: r.Required(res.Get("group_id"))}
	r.memberships = append(r.memberships, m)
}
