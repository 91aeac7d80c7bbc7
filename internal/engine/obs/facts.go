package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// bucketTable has a row for each bucket.
func (c *compiler) bucketTable() *rule.Table {
	table := &rule.Table{Key: vars.Bucket, Otherwise: []rule.Cell{rule.Says(managedKey, rule.Str("false"))}}
	rows := map[string]*rule.Row{}
	for _, b := range c.stack.buckets {
		row := rows[b.name.S]
		if row == nil || b.name.Pending {
			row = &rule.Row{Key: b.name, Label: "the bucket " + b.name.String(), Address: b.item.Address}
			rows[b.name.S] = row
			table.Rows = append(table.Rows, row)
		}
		// A resource and a data source may both speak of a bucket.
		for _, cell := range c.bucketCells(b) {
			if row.Gives(cell.Var) == nil {
				row.Cells = append(row.Cells, cell)
			}
		}
	}
	return table
}

// bucketCells says that a bucket with SSE-KMS has a managed key, and where the bucket is.
func (c *compiler) bucketCells(b *bucket) []rule.Cell {
	var cells []rule.Cell
	switch b.kms {
	case rule.False:
		// A single object may be encrypted all the same, so the request decides.
	case rule.True:
		cells = append(cells, rule.Says(managedKey, rule.Str("true")))
	default:
		cells = append(cells, rule.Says(managedKey, cloud.Pending))
	}
	// A new bucket's region is pending, and must not hold up the sets that never ask for it.
	if c.testsRegion && !isFiller(b.item, "region") {
		where := c.Given(b.item.Get("region")).Or(b.item.Region)
		if where.Pending || where.S != "" {
			cells = append(cells, rule.Says(region, cloud.ValueOf(where)))
		}
	}
	return cells
}

// callerTable has a row for each user and agency, with its groups.
func (s *stack) callerTable(catalog *rule.Catalog) *rule.Table {
	var rows []*rule.Row
	for _, who := range slices.Concat(s.users.all, s.agencies.all) {
		if who.hasRow() {
			rows = append(rows, s.callerRow(who))
		}
	}
	// Whoever the request names may turn out to be one of those who are pending.
	someNamePending := s.users.someNamePending || s.agencies.someNamePending
	if someNamePending || s.someMemberPending {
		cells := groupCells(nil, true)
		if someNamePending {
			cells = append(cells, rule.Says(callerID, cloud.Pending))
		}
		rows = append(rows, &rule.Row{Key: pendingText(nil), Cells: cells})
	}
	table := rule.Callers(catalog, rows)
	table.Otherwise = groupCells(nil, false)
	table.Home = s.home()
	return table
}

// home tells the stack's users and agencies from a partner's of the same name, if the stack's account is known.
func (s *stack) home() *rule.Home {
	if !s.account.Known() {
		return nil
	}
	return &rule.Home{
		Has: rule.Or(rule.Is(callerAccount, s.account.S), rule.Intersects(callerAccount, account)),
		Excludes: func(req *request.Request) bool {
			callers := req.Text(request.PrincipalAccount)
			return callers != "" && callers != s.account.S && callers != req.Text(request.Account)
		},
	}
}

// hasRow reports whether a request can name a user or an agency.
func (i *identity) hasRow() bool { return i.name.Known() || i.id.Known() }

func (s *stack) callerRow(who *identity) *rule.Row {
	row := &rule.Row{Key: knownText(who.describe(), nil), Label: who.describe(), Address: who.item.Address, Type: who.kind}
	// One who is known by ID alone may turn out to be a new user or agency, with its name.
	if who.name.Pending || s.users.mayBeAnother(who) || s.agencies.mayBeAnother(who) {
		row.Cells = append(row.Cells, rule.Says(callerName, cloud.Pending))
	} else if who.name.Set {
		row.Names = []string{who.name.S}
	}
	if who.id.Pending {
		row.Cells = append(row.Cells, rule.Says(callerID, cloud.Pending))
	} else if who.id.Set {
		row.IDs = []string{who.id.S}
	}
	if who.kind == typeAgency {
		row.Cells = append(row.Cells, rule.Says(groupNames, rule.None()), rule.Says(groupIDs, rule.None()))
		return row
	}
	var groups []*identity
	for _, j := range who.groups {
		groups = append(groups, j.group)
		v, value := j.group.groupValue()
		row.Notes = append(row.Notes, rule.RowNote{
			Text:    who.spelling() + " is in the " + j.group.describe() + j.item.Through(),
			Address: j.item.Address, Var: v, Values: []string{value},
		})
	}
	row.Cells = append(row.Cells, groupCells(groups, s.someMemberPending || len(s.pendingItems) > 0)...)
	return row
}

// groupValues returns what the two variables hold for a caller in those groups.
func groupValues(groups []*identity) (names, ids []string) {
	for _, group := range groups {
		if !isID(group.spelling()) {
			names = append(names, group.spelling())
		}
		if isID(group.id.S) {
			ids = append(ids, group.id.S)
		}
	}
	return names, ids
}

// groupCells says that a caller is in those groups and no others or, if more are pending, at least in those.
func groupCells(groups []*identity, morePending bool) []rule.Cell {
	cell := func(v *rule.Var, values []string) rule.Cell {
		if !morePending {
			return rule.Cell{Var: v, Value: rule.Strs(values), Caveat: cloud.NoOtherGroup}
		}
		return rule.PendingCell(v, func(v *rule.Var) *rule.Expr { return cloud.HasAll(v, values) })
	}
	names, ids := groupValues(groups)
	return []rule.Cell{cell(groupNames, names), cell(groupIDs, ids)}
}

// introduceStack adds the stack's principals to the callers that a matrix shows.
func (c *compiler) introduceStack() {
	for _, who := range slices.Concat(c.stack.users.all, c.stack.agencies.all) {
		switch {
		case who.name.Known() && !who.nameShared:
			c.named.Caller(who.describe(), who.kind, who.groupSpellings(), cloud.Fields{request.PrincipalName: who.name.S})
		case who.id.Known():
			c.named.Caller(who.describe(), who.kind, who.groupSpellings(), cloud.Fields{request.PrincipalID: who.id.S})
		}
		c.named.Mention(request.PrincipalName, who.name.S)
	}
	anyMember := cloud.Fields{request.PrincipalName: "someone", request.PrincipalID: sampleID("0")}
	for _, group := range c.stack.groups.all {
		if group.spelling() != "" {
			c.named.Caller(group.describe(), typeUser, []string{group.spelling()}, anyMember)
			c.named.Mention(request.Groups, group.id.S)
		}
	}
}
