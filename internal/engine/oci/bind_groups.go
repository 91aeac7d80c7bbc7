package oci

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// bindGroups sets the caller's groups, by name and by ID.
func (b *binder) bindGroups(req *request.Request, env *rule.Env) {
	kind := env.Get(vars.Type)
	name := req.Text(request.PrincipalName)
	switch {
	case req.Groups.State == request.LeftOut && kind.Text == "dynamic_group" && name != "":
		// A dynamic group that is given by its name is at least in itself.
		if env.Mode != rule.Selection {
			know(env, groupNames, rule.Is(groupNames, normalGroup(name)))
		}
	case len(b.groups) == 0 || len(req.Groups.Values) == 0:
		cloud.BindGroups(withNormalGroups(req), env, groupNames, groupIDs, syntax.IsOCID)
	default:
		b.bindGroupsOfStack(req.Groups, env, isResourceType(kind.Text))
	}
	// A comparison is about every caller, and so about the Administrators too.
	if env.Get(groupNames).State != rule.Unset || env.Mode == rule.Everything {
		env.Set(groupsNamed, yes)
	}
}

// know records a fact about a variable that is not known.
func know(env *rule.Env, on *rule.Var, holds *rule.Expr) {
	env.Given = append(env.Given, rule.Lemma{On: on, Holds: holds})
}

func withNormalGroups(req *request.Request) *request.Request {
	isPlain := func(group string) bool { return !strings.ContainsAny(group, "/'") }
	if every(req.Groups.Values, isPlain) {
		return req
	}
	normal := &request.Request{Groups: request.List{State: req.Groups.State}}
	for _, group := range req.Groups.Values {
		normal.Groups.Values = append(normal.Groups.Values, normalGroup(group))
	}
	return normal
}

// groupList is some groups by name and by ID, as far as each is known.
type groupList struct {
	names, ids []string
	// lacksName and lacksID mean that a group is known only by the other.
	lacksName, lacksID bool
	// namePending and idPending mean that it may be known by both at apply.
	namePending, idPending bool
	// tags holds those of the groups that the set holds, and lacksTags means that there are other groups.
	tags      tags
	lacksTags bool
}

// include adds a group that the set holds.
func (list *groupList) include(g *group) {
	if g.name.Known() {
		list.names = append(list.names, g.name.S)
	}
	if g.id.Known() {
		list.ids = append(list.ids, g.id.S)
	}
	list.namePending = list.namePending || g.name.Pending
	list.idPending = list.idPending || g.id.Pending
	list.lacksID = list.lacksID || !g.id.Set
	list.tags.include(g.tags)
}

// addGiven puts a group that is given by its name or its ID into a list.
func (s *stack) addGiven(list *groupList, given string, dynamic bool) {
	if g := cmp.Or(s.groupWithID(given, dynamic), s.groupNamed(normalGroup(given), dynamic)); g != nil {
		list.include(g)
		return
	}
	list.lacksTags = true
	if s.isID(given) {
		list.ids = append(list.ids, given)
		list.lacksName = true
		list.namePending = list.namePending || s.groupIDPending
	} else {
		list.names = append(list.names, normalGroup(given))
		list.lacksID = true
		list.idPending = list.idPending || s.groupNamePending
	}
}

// namesFit holds if a variable has the list's names, and that of no other group in the stack.
func (s *stack) namesFit(list groupList, v *rule.Var, dynamic bool) *rule.Expr {
	var others []string
	for _, g := range s.groups {
		if g.dynamic == dynamic && g.id.Known() && g.name.Known() && !slices.Contains(list.names, g.name.S) {
			others = append(others, g.name.S)
		}
	}
	return rule.And(cloud.HasAll(v, list.names), rule.Not(rule.Is(v, others...)))
}

// bindGroupsOfStack is for a set that holds groups, each of which has a name and an ID.
func (b *binder) bindGroupsOfStack(given request.List, env *rule.Env, dynamic bool) {
	var list groupList
	for _, group := range given.Values {
		b.addGiven(&list, group, dynamic)
	}
	// A request that gives both names and IDs has given all of each.
	bothGiven := slices.ContainsFunc(given.Values, b.isID) && !every(given.Values, b.isID)
	morePending := given.State == request.Pending
	switch {
	case morePending || list.namePending:
		env.Set(groupNames, cloud.Pending)
		know(env, groupNames, cloud.HasAll(groupNames, list.names))
	case !list.lacksName || bothGiven:
		env.Set(groupNames, rule.Strs(list.names))
	case env.Mode == rule.Selection:
		know(env, groupNames, cloud.HasAll(groupNames, list.names))
	default:
		know(env, groupNames, b.namesFit(list, groupNames, dynamic))
	}
	switch {
	case env.Mode == rule.Selection:
		// Statements test the stack's groups by name, so an exception must not ask for their IDs too.
		ofStack := func(id string) bool { return b.groupWithID(id, dynamic) != nil }
		know(env, groupIDs, cloud.HasAll(groupIDs, slices.DeleteFunc(list.ids, ofStack)))
	case morePending || list.idPending:
		env.Set(groupIDs, cloud.Pending)
	case !list.lacksID || bothGiven:
		env.Set(groupIDs, rule.Strs(list.ids))
	}
	// One of the stack's principals has its tags from its row, and may be in more groups than are given.
	hasRow := env.Get(b.principal).State == rule.Known
	if !hasRow && !morePending && !list.lacksTags && env.Mode != rule.Selection {
		list.tags.bindList(b.reads.tags[groupTagPrefix], groupTagPrefix, env)
	}
}
