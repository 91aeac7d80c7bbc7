package oci

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file writes a row for each user and each dynamic group of the stack.

func (c *compiler) callerTable() *rule.Table {
	byUser := map[string][]membership{}
	// ofAnyone holds the memberships whose user is unknown until apply.
	var ofAnyone []membership
	for _, m := range c.memberships {
		if m.userID.Pending {
			ofAnyone = append(ofAnyone, m)
		} else {
			byUser[glob.Folded(m.userID.S)] = append(byUser[glob.Folded(m.userID.S)], m)
		}
	}

	users := c.allUsers()
	// A user whose ID is not known yet may turn out to be any member that the set only lists.
	ofNewUser := slices.Clone(ofAnyone)
	for _, u := range users {
		if !u.name.Set {
			ofNewUser = append(ofNewUser, byUser[glob.Folded(u.ids()[0])]...)
		}
	}

	var rows []*rule.Row
	for _, u := range users {
		possible := ofAnyone
		if u.id.Pending || u.idInDomain.Pending {
			possible = ofNewUser
		}
		var own []membership
		for _, id := range u.ids() {
			own = append(own, byUser[glob.Folded(id)]...)
		}
		row := userRow(u)
		row.Cells = append(row.Cells, c.groupCells(own, possible)...)
		row.Notes = membershipNotes(row.Label, own)
		rows = append(rows, row)
	}
	if ofAnyone != nil {
		anyone := input.Text{Set: true, Pending: true}
		rows = append(rows, &rule.Row{Key: anyone, Type: "user", Cells: c.groupCells(nil, ofAnyone)})
	}
	for _, g := range c.groups {
		if g.dynamic && c.groupNamed(g.name.S, true) == g {
			rows = append(rows, c.dynamicGroupRow(g))
		}
	}
	table := rule.Callers(c.catalog.Catalog, rows)
	table.Otherwise = []rule.Cell{
		rule.Says(groupNames, rule.None()), rule.Says(groupIDs, rule.None()),
		rule.Says(inUnnamedGroup, rule.None()), rule.Says(groupsNamed, yes),
	}
	return table
}

// userRow says who a user is.
func userRow(u user) *rule.Row {
	name := u.fullName()
	called := name.String()
	if !name.Set {
		called = u.ids()[0]
	}
	row := &rule.Row{
		Key:     input.Text{S: "user " + glob.Folded(called), Set: true, Pending: name.Pending},
		Label:   "user " + called,
		Address: u.item.Address,
		Type:    "user",
		IDs:     u.ids(),
	}
	if name.Pending {
		return row // it stands for any caller, of whom only the groups are in doubt
	}
	row.Cells = []rule.Cell{rule.Says(principalType, rule.Str("user"))}
	if name.Set {
		row.Names = slices.Compact([]string{u.name.S, name.S})
	}
	if u.id.Set {
		row.Cells = append(row.Cells, rule.Says(callerID, cloud.ValueOf(u.id)))
	} else {
		// Statements test the OCID, for which the user's ID in its domain will not do.
		row.Cells = append(row.Cells, rule.OpenCell(unwritten(callerID), called, nil))
	}
	if u.domainHeld {
		row.Cells = append(row.Cells, rule.Says(stated(domainName), rule.Str(u.domain.S)))
	}
	return row
}

// unwritten returns a variable as one that no counterexample writes, since no request could settle it.
func unwritten(v *rule.Var) *rule.Var {
	other := *v
	other.Write = nil
	return &other
}

// membershipNotes shows the way from a user to its groups.
func membershipNotes(userLabel string, memberships []membership) []rule.RowNote {
	var notes []rule.RowNote
	for _, m := range memberships {
		note := rule.RowNote{Address: m.item.Address, Var: groupIDs, Values: []string{m.groupID.String()}}
		if m.group != nil {
			note.Var = groupNames
			note.Values = []string{m.group.name.String()}
		}
		note.Text = "The " + userLabel + " is in the group " + note.Values[0] + m.item.Through()
		notes = append(notes, note)
	}
	return notes
}

// groupCells gives a user its groups. possible holds the memberships whose user is unknown until apply.
func (c *compiler) groupCells(own, possible []membership) []rule.Cell {
	var list groupList
	pending := len(possible) > 0
	for _, m := range own {
		switch {
		case m.group != nil:
			list.include(m.group)
		case m.groupID.Pending:
			pending = true
		default:
			c.addGiven(&list, m.groupID.S, false)
		}
	}
	list.tags.pending = list.tags.pending || pending

	ids := rule.Says(groupIDs, rule.Strs(list.ids))
	if pending || list.idPending {
		ids = rule.PendingCell(groupIDs, func(v *rule.Var) *rule.Expr { return cloud.HasAll(v, list.ids) })
	}
	names := rule.Says(groupNames, rule.Strs(list.names))
	unnamed := rule.None()
	switch {
	case pending || list.namePending:
		names = rule.PendingCell(groupNames, func(v *rule.Var) *rule.Expr {
			return rule.And(cloud.HasAll(v, list.names), atMost(v, slices.Concat(own, possible)))
		})
	case list.lacksName:
		unnamed = yes
	}
	// A list that is pending is taken to be complete too, once it is known.
	names.Caveat = cloud.NoOtherGroup
	ids.Caveat = cloud.NoOtherGroup
	cells := []rule.Cell{names, ids, rule.Says(inUnnamedGroup, unnamed), rule.Says(groupsNamed, yes)}

	tagsCaveat := cloud.NoOtherGroup
	if list.lacksTags {
		tagsCaveat = "" // a group that the set does not hold may have any tag
	}
	return append(cells, list.tags.listCells(c.reads.tags[groupTagPrefix], groupTagPrefix, tagsCaveat)...)
}

// atMost holds if a variable has no names but those of the memberships' groups, where those are all known.
func atMost(v *rule.Var, memberships []membership) *rule.Expr {
	var names []glob.Pattern
	for _, m := range memberships {
		if m.group == nil || m.group.name.Pending {
			return rule.True
		}
		names = append(names, glob.Literal(m.group.name.S).Fold())
	}
	return rule.Not(rule.Mismatch(v, names...))
}

// dynamicGroupRow describes a resource that is in one dynamic group. It has an ID of its own.
func (c *compiler) dynamicGroupRow(g *group) *rule.Row {
	row := &rule.Row{
		Key:     input.Text{S: "dynamic group " + glob.Folded(g.name.S), Set: true},
		Label:   "dynamic group " + g.name.S,
		Address: g.item.Address,
		Type:    "dynamic_group",
		Names:   []string{g.name.S},
		Cells:   g.tags.listCells(c.reads.tags[groupTagPrefix], groupTagPrefix, cloud.NoOtherGroup),
	}
	row.Cells = append(row.Cells, rule.Cell{Var: groupNames, Value: rule.Strs(row.Names), Caveat: cloud.NoOtherGroup})
	switch {
	case g.id.Pending:
		row.Cells = append(row.Cells, rule.PendingCell(groupIDs, nil))
	case g.id.Set:
		ids := rule.Strs([]string{g.id.S})
		row.Cells = append(row.Cells, rule.Cell{Var: groupIDs, Value: ids, Caveat: cloud.NoOtherGroup})
	}
	return row
}
