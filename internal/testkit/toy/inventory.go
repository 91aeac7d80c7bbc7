package toy

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// inventory holds the stack's facts.
type inventory struct{ buckets, zones, users []*rule.Row }

func (in *inventory) read(r *input.Reader, item cloud.Item) {
	switch item.Type.Name {
	case "toy_bucket":
		in.buckets = append(in.buckets, readPlace(r, item, "name", "zone", zone))
	case "toy_zone":
		in.zones = append(in.zones, readPlace(r, item, "zone", "tier", tier))
	case "toy_user":
		in.users = append(in.users, readUser(r, item))
	}
}

// readPlace reads a resource that one attribute names, and of which another gives a variable's value.
// A pattern says only that the value matches it.
func readPlace(r *input.Reader, item cloud.Item, key, attribute string, v *rule.Var) *rule.Row {
	row := &rule.Row{Key: r.Required(item.Get(key)), Address: item.Address}
	row.Label = row.Key.String()
	value := r.Given(item.Get(attribute))
	switch {
	case value.Pending:
		row.Cells = append(row.Cells, rule.Says(v, cloud.Pending))
	case strings.Contains(value.S, "*"):
		fits := func(v *rule.Var) *rule.Expr { return rule.Match(v, glob.Stars(value.S)) }
		row.Cells = append(row.Cells, rule.OpenCell(v, row.Label, fits))
	case value.Set:
		row.Cells = append(row.Cells, rule.Says(v, rule.Str(value.S)))
	}
	return row
}

func readUser(r *input.Reader, item cloud.Item) *rule.Row {
	login := r.Given(item.Get("login"))
	id := r.Given(item.Get("id"))
	row := &rule.Row{Key: login, Type: "user", Address: item.Address}
	if !login.Set {
		row.Key = id
	}
	row.Label = "user " + row.Key.String()
	if login.Known() {
		row.Names = []string{login.S}
	}
	if id.Known() {
		row.IDs = []string{id.S}
	} else if id.Pending {
		row.Cells = append(row.Cells, rule.Says(callerID, cloud.Pending))
	}
	row.Cells = append(row.Cells, groupsCell(input.Strings(r.Texts(item.Get("groups")))))
	return row
}

func groupsCell(known []string, pending bool) rule.Cell {
	if !pending {
		return rule.Cell{Var: groups, Value: rule.Strs(known), Caveat: OnlyListedGroups}
	}
	return rule.PendingCell(groups, func(v *rule.Var) *rule.Expr {
		var each []*rule.Expr
		for _, group := range known {
			each = append(each, rule.Is(v, group))
		}
		return rule.And(each...)
	})
}

func (in *inventory) tables() []*rule.Table {
	callers := rule.Callers(catalog, in.users)
	callers.Otherwise = []rule.Cell{groupsCell(nil, false)}
	return []*rule.Table{{Key: vars.Bucket, Rows: in.buckets}, {Key: zone, Rows: in.zones}, callers}
}
