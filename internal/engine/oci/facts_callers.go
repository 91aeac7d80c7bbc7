package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

const noOtherGroup = "The caller is taken to be in no group but those that the set gives it."

func (c *compiler) callerTable() *rule.Table {
	byUser := map[string][]membership{}
	for _, m := range c.memberships {
		// A membership whose user is unknown until apply is filed under "".
		byUser[glob.Folded(m.userID.S)] = append(byUser[glob.Folded(m.userID.S)], m)
	}
	ofAnyone := byUser[""]

	var rows []*rule.Row
	seen := map[string]bool{}
	add := func(user named) {
		id := glob.Folded(user.id.S)
		if id != "" && seen[id] {
			return
		}
		seen[id] = true
		own := byUser[id]
		if id == "" {
			own = nil
		}
		rows = append(rows, c.userRow(user, own, ofAnyone))
	}
	for _, user := range c.users {
		add(user)
	}
	// The set may list a member without holding the user.
	for _, m := range c.memberships {
		if m.userID.Known() {
			add(named{resource: m.resource, id: m.userID})
		}
	}
	if ofAnyone != nil {
		add(named{resource: ofAnyone[0].resource, name: input.Text{Set: true, Pending: true}})
	}
	for _, g := range c.stack.groups {
		if g.dynamic && c.groupNamed(g.name.S, true) == g {
			rows = append(rows, dynamicGroupRow(g))
		}
	}
	table := rule.Callers(c.catalog.Catalog, rows)
	table.Otherwise = []rule.Cell{
		rule.Says(groupNames, rule.None()), rule.Says(groupIDs, rule.None()), rule.Says(groupsNamed, yes),
	}
	return table
}

// userRow describes a user. possible holds the memberships whose user is unknown until apply.
func (c *compiler) userRow(user named, own, possible []membership) *rule.Row {
	called := user.name.String()
	if !user.name.Set {
		called = user.id.S
	}
	row := &rule.Row{
		Key:   input.Text{S: "user " + glob.Folded(called), Set: true, Pending: user.name.Pending},
		Label: "user " + called,
		Type:  "user",
		Cells: []rule.Cell{rule.Says(principalType, rule.Str("user"))},
	}
	if user.name.Set {
		row.Address = user.item.Address
		row.Cells = append(row.Cells, rule.Says(callerName, valueOf(user.name)))
	}
	if user.id.Set {
		row.Cells = append(row.Cells, rule.Says(callerID, valueOf(user.id)))
	}
	if user.name.Known() {
		row.Names = []string{user.name.S}
	}
	if user.id.Known() {
		row.IDs = []string{user.id.S}
	}
	if user.name.Pending {
		// Such a row stands for any caller, of whom only the groups are in doubt.
		row.Cells = nil
	}
	c.addGroups(row, called, own, possible)
	return row
}

func (c *compiler) addGroups(row *rule.Row, called string, own, possible []membership) {
	var list groupList
	var groupTags tags
	pending := len(possible) > 0
	for _, m := range own {
		if m.groupID.Pending {
			pending = true
			continue
		}
		c.add(&list, m.groupID.S, false)
		note := rule.RowNote{Address: m.item.Address, Var: groupIDs, Values: []string{m.groupID.S}}
		if g := c.groupWithID(m.groupID.S, false); g != nil {
			groupTags.include(c.tagsIfTested(g.resource, groupTagPrefix))
			note.Var = groupNames
			note.Values = []string{g.name.String()}
		}
		note.Text = "The user " + called + " is in the group " + note.Values[0] + through(m.resource)
		row.Notes = append(row.Notes, note)
	}
	groupTags.pending = groupTags.pending || pending

	ids := rule.Cell{Var: groupIDs, Value: rule.Strs(list.ids), Caveat: noOtherGroup}
	if pending {
		ids = rule.PendingCell(groupIDs, func(v *rule.Var) *rule.Expr { return hasAll(v, list.ids) })
	}
	names := rule.Cell{Var: groupNames, Value: rule.Strs(list.names), Caveat: noOtherGroup}
	tagsCaveat := noOtherGroup
	switch {
	case pending || list.namePending:
		names = rule.PendingCell(groupNames, func(v *rule.Var) *rule.Expr {
			return rule.And(hasAll(v, list.names), c.atMost(v, slices.Concat(own, possible)))
		})
	case list.lacksName:
		// A group that the set does not hold may have any name that is not taken.
		fits := func(v *rule.Var) *rule.Expr { return c.namesFit(list, v, false) }
		// No request can give that name, so no counterexample writes it.
		unwritten := *groupNames
		unwritten.Write = nil
		names = rule.OpenCell(&unwritten, strings.Join(slices.Sorted(slices.Values(list.ids)), ", "), fits)
		tagsCaveat = ""
	}
	// Such a group is not taken for the Administrators, or nothing could be denied.
	saysWhetherAdministrator := yes
	isKnownAdministrator := slices.ContainsFunc(list.names, func(name string) bool {
		return strings.EqualFold(name, administrators)
	})
	if list.lacksName && !isKnownAdministrator && !pending {
		saysWhetherAdministrator = rule.None()
	}
	row.Cells = append(row.Cells, names, ids, rule.Says(groupsNamed, saysWhetherAdministrator))
	row.Cells = append(row.Cells, c.tagListCells(groupTagPrefix, groupTags, tagsCaveat)...)
}

// atMost holds if a variable has no names but those of the memberships' groups, where those are all known.
func (s *stack) atMost(v *rule.Var, memberships []membership) *rule.Expr {
	var names []glob.Pattern
	for _, m := range memberships {
		g := s.groupWithID(m.groupID.S, false)
		if g == nil || g.name.Pending {
			return rule.True
		}
		names = append(names, glob.Literal(g.name.S).Fold())
	}
	return rule.Not(rule.Mismatch(v, names...))
}

// dynamicGroupRow describes a resource that is in one dynamic group. It has an ID of its own.
func dynamicGroupRow(g *group) *rule.Row {
	row := &rule.Row{
		Key:     input.Text{S: "dynamic group " + glob.Folded(g.name.S), Set: true},
		Label:   "dynamic group " + g.name.S,
		Address: g.item.Address,
		Type:    "dynamic_group",
		Names:   []string{g.name.S},
		Cells: []rule.Cell{
			rule.Says(callerName, rule.Str(g.name.S)),
			{Var: groupNames, Value: rule.Strs([]string{g.name.S}), Caveat: noOtherGroup},
		},
	}
	if g.id.Set {
		ids := rule.Cell{Var: groupIDs, Value: rule.Strs([]string{g.id.S}), Caveat: noOtherGroup}
		if g.id.Pending {
			ids = rule.PendingCell(groupIDs, nil)
		}
		row.Cells = append(row.Cells, ids)
	}
	return row
}
