package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// caller is a principal that the stack holds or lists as a member, with its memberships.
type caller struct {
	*principal
	memberships []*membership
}

func (c *compiler) callerTable(catalog *rule.Catalog) *rule.Table {
	callers, pendingTypes := c.stack.callers()
	var rows []*rule.Row
	mayBeAnyone := len(pendingTypes) > 0
	for _, each := range callers {
		mayBeAnyone = mayBeAnyone || each.id.Pending || each.name.Pending
		if each.name.Known() || each.id.Known() {
			rows = append(rows, c.callerRow(each, slices.Contains(pendingTypes, each.principalType)))
		}
	}
	if mayBeAnyone {
		// At apply, a caller who is now a stranger may be found among the stack's principals.
		anyone := &rule.Row{Key: pendingAt(nil)}
		for _, v := range []*rule.Var{groupIDs, groupNames, callerID} {
			anyone.Cells = append(anyone.Cells, rule.PendingCell(v, nil))
		}
		rows = append(rows, anyone)
	}
	table := rule.Callers(catalog, rows)
	table.Otherwise = []rule.Cell{rule.Says(groupIDs, rule.None()), rule.Says(groupNames, rule.None())}
	return table
}

// callers lists the stack's principals, and the types of those whose memberships are not all known.
func (s *stack) callers() (callers []*caller, pendingTypes []string) {
	byKey := map[string]*caller{}
	for _, p := range s.principals.all {
		held := &caller{principal: p}
		callers = append(callers, held)
		file(byKey, held, p.id.S)
	}
	for _, m := range s.members {
		key := m.member.S
		if m.principalType == userType {
			key = glob.Folded(key)
		}
		// A member that is not held may turn out to be one whose ID is pending.
		mayBeHeld := byKey[key] == nil && m.principalType != userType && s.principals.pendingID
		if m.member.Pending || mayBeHeld {
			pendingTypes = append(pendingTypes, m.principalType)
		}
		if m.member.Pending {
			continue
		}
		if byKey[key] == nil {
			byKey[key] = &caller{principal: m.listed()}
			callers = append(callers, byKey[key])
		}
		if m.group.Set {
			byKey[key].memberships = append(byKey[key].memberships, m)
		}
	}
	return callers, pendingTypes
}

// dynamicUser is the kind of the caller who stands for all that a dynamic rule matches.
const dynamicUser = "any user"

// listed returns a member that the stack does not hold.
func (m *membership) listed() *principal {
	p := &principal{identity: identity{kind: kindOfType[m.principalType]}, principalType: m.principalType}
	switch {
	case m.dynamic:
		p.kind = dynamicUser
		p.name = m.member
	case typeOf(m.member.S) == "":
		p.name = m.member
	default:
		p.id = m.member
		p.aliases = []string{strings.TrimPrefix(m.member.S, iamPrefix)}
	}
	return p
}

// callerRow describes a caller. mayJoinMore means that a membership whose member is pending may be its own.
func (c *compiler) callerRow(each *caller, mayJoinMore bool) *rule.Row {
	row := &rule.Row{Label: each.kind + " " + each.called(), Address: each.item.Address, Type: each.principalType}
	row.Key = known(each.kind+" "+glob.Folded(each.called()), nil)
	if each.name.Known() {
		row.Names = []string{each.name.S}
	}
	if each.id.Known() {
		row.IDs = append([]string{each.id.S}, each.aliases...)
	}
	if each.name.Pending {
		row.Cells = append(row.Cells, rule.PendingCell(callerName, nil))
	}
	if each.id.Pending {
		row.Cells = append(row.Cells, rule.PendingCell(callerID, nil))
	}
	if each.principalType == userType && each.kind != dynamicUser {
		row.Cells = append(row.Cells, rule.Says(isListedUser, rule.Str("true")))
	}
	c.addGroups(row, each, mayJoinMore)
	return row
}

func (c *compiler) addGroups(row *rule.Row, each *caller, pending bool) {
	var ids, names []string
	for _, m := range each.memberships {
		held := c.stack.groups.byID[m.group.S]
		switch {
		case m.group.Pending:
			pending = true
			continue
		case !isGroupID(m.group.S):
			names = append(names, m.group.S)
		case held != nil && held.name.Known():
			ids = append(ids, m.group.S)
			names = append(names, held.name.S)
		default:
			ids = append(ids, m.group.S)
		}
		who := "The " + row.Label
		if m.dynamic {
			who = "A user " + each.called()
		}
		row.Notes = append(row.Notes, rule.RowNote{
			Text:    who + " is in the access group " + c.stack.groups.call(m.group.S) + m.item.Through(),
			Address: m.item.Address,
			Var:     groupIDs,
			Values:  []string{m.group.S},
		})
	}
	row.Cells = append(row.Cells,
		groupsCell(c.shown.groupIDs, ids, pending),
		groupsCell(groupNames, names, pending || c.stack.groups.pendingName || c.stack.groups.pendingID))
}

func groupsCell(v *rule.Var, groups []string, mayBeMore bool) rule.Cell {
	groups = slices.Compact(slices.Sorted(slices.Values(groups)))
	if mayBeMore {
		return rule.PendingCell(v, func(all *rule.Var) *rule.Expr { return cloud.HasAll(all, groups) })
	}
	return rule.Cell{Var: v, Value: rule.Strs(groups), Caveat: cloud.NoOtherGroup}
}

// dynamicGroups returns the IDs of the groups that have a dynamic rule, with "" for one that is pending.
func (s *stack) dynamicGroups() map[string]bool {
	groups := map[string]bool{}
	for _, m := range s.members {
		if m.dynamic {
			groups[m.group.S] = true
		}
	}
	return groups
}
