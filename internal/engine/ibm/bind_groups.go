package ibm

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// This file finds the groups of a request, which it may give by name or by ID.

// groupList is a request's groups, by name and by ID as far as each is known.
type groupList struct {
	names, ids []string
	// lacksID and lacksName mean that some group is known only by the other.
	lacksID, lacksName bool
	// statesID means that the request itself gives an ID, and so has given every ID that it has.
	statesID bool
	pending  bool
}

func (b *binder) listGroups(groups []string) (groupList, error) {
	var list groupList
	for _, text := range groups {
		id, err := b.groups.resolve(text, nil)
		if err != nil {
			return list, err
		}
		if isGroupID(text) {
			list.statesID = true
			id = known(text, nil)
		}
		name := b.groups.call(id.S)
		switch {
		case !id.Known():
			list.names = append(list.names, text)
			list.lacksID = true
			list.pending = list.pending || b.groupsMayChange
		case name != id.S:
			list.ids = append(list.ids, id.S)
			list.names = append(list.names, name)
		default:
			list.ids = append(list.ids, id.S)
			list.lacksName = true
		}
	}
	list.ids = slices.Compact(slices.Sorted(slices.Values(list.ids)))
	list.names = slices.Compact(slices.Sorted(slices.Values(list.names)))
	return list, nil
}

// bindGroups sets the caller's groups. Policies test their IDs, so each name is looked up in the stack.
func (b *binder) bindGroups(req *request.Request, env *rule.Env) error {
	if len(b.groups.all) == 0 || len(req.Groups.Values) == 0 {
		cloud.BindGroups(req, env, groupNames, groupIDs, isGroupID)
		return nil
	}
	list, err := b.listGroups(req.Groups.Values)
	if err != nil {
		return err
	}
	know := func(v *rule.Var, holds *rule.Expr) { env.Given = append(env.Given, rule.Lemma{On: v, Holds: holds}) }
	switch {
	case list.pending || req.Groups.State == request.Pending:
		env.Set(groupIDs, cloud.Pending)
		env.Set(groupNames, cloud.Pending)
		know(groupIDs, cloud.HasAll(groupIDs, list.ids))
		return nil
	case env.Mode == rule.Selection:
		// An exception must not ask for the name of a group as well as for its ID.
		isHeld := func(name string) bool { return b.groups.byName[name] != nil }
		know(groupIDs, cloud.HasAll(groupIDs, list.ids))
		know(groupNames, cloud.HasAll(groupNames, slices.DeleteFunc(list.names, isHeld)))
		return nil
	case !list.lacksID || list.statesID || b.namesEveryGroup:
		env.Set(groupIDs, rule.Strs(list.ids))
	default:
		// A name that the stack does not know may belong to any ID but those of the stack's groups.
		inNoOther := rule.Not(rule.Is(groupIDs, b.groupsOtherThan(list.ids)...))
		know(groupIDs, rule.And(cloud.HasAll(groupIDs, list.ids), inNoOther))
	}
	if !list.lacksName || list.lacksID {
		env.Set(groupNames, rule.Strs(list.names))
	}
	return nil
}

func (b *binder) groupsOtherThan(ids []string) []string {
	var others []string
	for _, g := range b.groups.all {
		if !slices.Contains(ids, g.id.S) {
			others = append(others, g.id.S)
		}
	}
	return others
}
