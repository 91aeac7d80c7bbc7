package oci

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// group is a group of users, or a dynamic group of resources. Its name is as groupNames holds it.
type group struct {
	named
	dynamic bool
	// matches holds for a resource that a dynamic group's rule takes in.
	matches *rule.Expr
	tags    tags
}

// groupKey finds a group by its folded name or ID. A group and a dynamic group may share a name.
type groupKey struct {
	text    string
	dynamic bool
}

// user is one that the set holds, or lists as a member. Its name is without its identity domain.
type user struct {
	named
	// These are unset unless the user was read through an identity domain.
	domain     input.Text
	idInDomain input.Text
	// domainHeld means that domain is the domain's name, and not its host.
	domainHeld bool
}

type membership struct {
	resource
	// userID is the user's OCID, or its ID in its identity domain.
	userID  input.Text
	groupID input.Text
	// group is nil if the set lacks it.
	group *group
}

func (r *reader) readGroup(res resource) {
	r.addGroup(&group{named: r.readNamed(res, r.Required(res.Get("name")), "group_id")})
}

func (r *reader) readDynamicGroup(res resource) {
	r.addGroup(&group{named: r.readNamed(res, r.Required(res.Get("name")), "id"), dynamic: true})
}

func (s *stack) addGroup(g *group) {
	s.groups = append(s.groups, g)
	s.groupNamePending = s.groupNamePending || g.name.Pending
	s.groupIDPending = s.groupIDPending || g.id.Pending
	if g.id.Known() {
		s.groupsByID[groupKey{glob.Folded(g.id.S), g.dynamic}] = g
	}
	if g.name.Known() {
		s.groupsByName[groupKey{glob.Folded(g.name.S), g.dynamic}] = g
	}
}

func (s *stack) groupWithID(id string, dynamic bool) *group {
	return s.groupsByID[groupKey{glob.Folded(id), dynamic}]
}

func (s *stack) groupNamed(name string, dynamic bool) *group {
	return s.groupsByName[groupKey{glob.Folded(name), dynamic}]
}

// takesIn holds for a member of the group.
func (g *group) takesIn() *rule.Expr {
	listed := rule.Is(groupNames, g.name.S)
	if g.name.Pending {
		listed = rule.PendingPart()
	}
	if g.dynamic {
		return rule.And(rule.Or(listed, g.matches), isResource)
	}
	return rule.And(listed, isUser)
}

func (r *reader) readUser(res resource) {
	r.users = append(r.users, user{named: r.readNamed(res, r.Required(res.Get("name")), "user_id")})
}

// fullName is the user's name, with that of its identity domain if that is known and is not the default.
func (u user) fullName() input.Text {
	if !u.domainHeld {
		return u.name
	}
	return nameInDomain(u.domain, u.name)
}

// ids lists the user's known IDs, with its OCID first.
func (u user) ids() []string {
	var ids []string
	for _, id := range []input.Text{u.id, u.idInDomain} {
		if id.Known() {
			ids = append(ids, id.S)
		}
	}
	return ids
}

func (r *reader) readMembership(res resource) {
	m := membership{resource: res, userID: r.Required(res.Get("user_id")), groupID: r.Required(res.Get("group_id"))}
	r.memberships = append(r.memberships, m)
}

// linkMemberships finds the group of each membership that is a resource of its own.
func (r *reader) linkMemberships() {
	for i, m := range r.memberships {
		if m.group != nil {
			continue
		}
		for _, id := range []input.Text{m.userID, m.groupID} {
			if id.Known() {
				r.checkReference(m.resource, id)
			}
		}
		g := r.groupWithID(m.groupID.S, false)
		r.memberships[i].group = g
		r.hasUnnamedGroup = r.hasUnnamedGroup || (g == nil && m.groupID.Known())
	}
}

var unnamedGroupMayBeIt = rule.And(rule.Present(inUnnamedGroup), rule.Unsettled(
	"The caller is in a group that the set knows only by its OCID, which may be one that a statement names. "+
		"Pass that group's oci_identity_group, as a resource or a data source."))

// mayBeInGroup is unsettled for a member of a group that the set cannot tell from the one with a name.
func (s *stack) mayBeInGroup(name string, dynamic bool) *rule.Expr {
	test := s.inNamesakeOfUnknownDomain(name, dynamic)
	if s.hasUnnamedGroup && !dynamic && s.groupNamed(name, false) == nil {
		return rule.Or(test, unnamedGroupMayBeIt)
	}
	return test
}

// allUsers lists the users that the set holds, and then the members that it only lists, each once.
func (s *stack) allUsers() []user {
	// A user that was read through its domain has both of its IDs, and so comes first.
	var inDomains, others []user
	for _, u := range s.users {
		if u.domain.Set {
			inDomains = append(inDomains, u)
		} else {
			others = append(others, u)
		}
	}
	for _, m := range s.memberships {
		switch {
		case s.domainUserIDs[glob.Folded(m.userID.S)]:
			others = append(others, user{idInDomain: m.userID})
		case m.userID.Known():
			others = append(others, user{named: named{id: m.userID}})
		}
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Concat(inDomains, others), func(u user) bool {
		repeated := false
		for _, id := range u.ids() {
			repeated = repeated || seen[glob.Folded(id)]
			seen[glob.Folded(id)] = true
		}
		return repeated
	})
}
