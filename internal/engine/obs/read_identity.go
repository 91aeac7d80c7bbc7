package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// membership puts a user into a group, both by ID.
type membership struct {
	item  cloud.Item
	user  input.Text
	group input.Text
	// groupByName means that group is a name, and listsGroup that the item lists all of the group's members.
	groupByName bool
	listsGroup  bool
}

// readIdentity adds a user, a group or an agency. The version 5.0 types put its kind before name and id.
func (r *stackReader) readIdentity(item cloud.Item, d *directory) *identity {
	name := r.firstGiven(item.Node, "name", d.kind+"_name")
	id := r.firstGiven(item.Node, "id", d.kind+"_id")
	if !name.Set && !id.Set {
		r.Missing(name.At)
	}
	r.caveats = append(r.caveats, item.Caveats...)
	who := d.add(item, name, id)
	// A data source may still have the name that a resource is about to change.
	bothResources := !isData(item) && !isData(who.item)
	if bothResources && sameText(who.name, name) == rule.False {
		r.reportSharedID(id, who.item.Label("name", "group_name"), item.Label("name", "group_name"))
	}
	return who
}

func (r *stackReader) readUser(item cloud.Item) {
	user := r.readIdentity(item, &r.users)
	// In a data source for one user, enabled is only a filter, which a mock or an empty state leaves false.
	if !item.Type.Data() {
		user.disabled = r.isDisabled(item.Get("enabled"))
	}
}

func (r *stackReader) readUserList(item cloud.Item) {
	group := r.Given(item.Get("group_id"))
	for _, listed := range r.listed(item, "users") {
		user := r.readIdentity(listed, &r.users)
		user.disabled = r.isDisabled(listed.Get("enabled"))
		for _, name := range r.Texts(listed.Get("groups")) {
			r.memberships = append(r.memberships, membership{item: item, user: user.id, group: name, groupByName: true})
		}
		if group.Set {
			r.memberships = append(r.memberships, membership{item: item, user: user.id, group: group, listsGroup: true})
		}
	}
}

func (r *stackReader) readGroup(item cloud.Item) {
	// Without an address, only its name tells this data source from that of a role.
	mayBeRole := item.Type.Name == telekomData+"identity_group_v3" && item.Address == ""
	if mayBeRole && r.Pending(item.Get("name")) {
		r.pendingItems = append(r.pendingItems, item.Node)
		return
	}
	group := r.readIdentity(item, &r.groups)
	if item.Type.Attributes["users"] == nil {
		return
	}
	for _, listed := range r.listed(item, "users") {
		user := r.readIdentity(listed, &r.users)
		r.memberships = append(r.memberships, membership{item: item, user: user.id, group: group.id, listsGroup: true})
	}
}

func (r *stackReader) readGroupList(item cloud.Item) {
	user := r.Given(item.Get("user_id"))
	for _, listed := range r.listed(item, "groups") {
		group := r.readIdentity(listed, &r.groups)
		if user.Set {
			r.memberships = append(r.memberships, membership{item: item, user: user, group: group.id})
		}
	}
}

func (r *stackReader) readMembers(item cloud.Item) {
	group := item.Get("group")
	users := item.Get("users")
	if item.Type.Attributes["user_id_list"] != nil {
		group = item.Get("group_id")
		users = item.Get("user_id_list")
	}
	groupID := r.Required(group)
	for _, user := range r.Texts(users) {
		r.memberships = append(r.memberships, membership{item: item, user: user, group: groupID, listsGroup: true})
	}
	r.caveats = append(r.caveats, item.Caveats...)
}

func (r *stackReader) readGroupsOfUser(item cloud.Item) {
	user := r.Required(item.Get("user"))
	for _, group := range r.Texts(item.Get("groups")) {
		r.memberships = append(r.memberships, membership{item: item, user: user, group: group})
	}
	r.caveats = append(r.caveats, item.Caveats...)
}

func (r *stackReader) readAgencyName(item cloud.Item) { r.readIdentity(item, &r.agencies) }

// linkMemberships gives each user its groups.
func (r *stackReader) linkMemberships() {
	var listed []*identity
	for _, m := range r.memberships {
		user := r.resolve(&r.users, m.user)
		group := r.groups.spelt(m.group.S)
		if !m.groupByName {
			group = r.resolve(&r.groups, m.group)
		}
		if user.id.Pending || group.spelling() == "" || r.users.mayBeAnother(user) || r.groups.mayBeAnother(group) {
			r.someMemberPending = true
		}
		isNew := !slices.ContainsFunc(user.groups, func(j joined) bool { return j.group.spelling() == group.spelling() })
		if isNew && group.spelling() != "" {
			user.groups = append(user.groups, joined{group: group, item: m.item})
		}
		if m.listsGroup {
			listed = append(listed, group)
		}
	}
	for _, group := range listed {
		group.membersListed = !r.someMemberPending
	}
}

// resolve returns the identity behind an ID, and reports a name that stands in its place.
func (r *stackReader) resolve(d *directory, id input.Text) *identity {
	if named := d.byName[id.S]; named != nil && d.byID[id.S] == nil {
		if named.id.Set {
			r.Report(finding.Malformed, id.At, "%q is the %s's name, but the API takes its ID. Use its id.", id.S, d.kind)
		}
		return named
	}
	return d.referredTo(id)
}
