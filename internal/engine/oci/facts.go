package oci

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// This file writes what the stack says of its buckets as rows, which give a request
// on such a bucket the values that it leaves out. facts_callers.go does so for principals.

func (c *compiler) bucketTable(v bucketVars) *rule.Table {
	table := &rule.Table{Key: v.name}
	for _, b := range c.buckets {
		// A name that fits two buckets has no row, and binding refuses it.
		first, err := c.findBucket(b.name.S)
		if b.name.Pending || (err == nil && first == b) {
			table.Rows = append(table.Rows, c.bucketRow(b, v))
		}
	}
	return table
}

func (c *compiler) bucketRow(b *bucket, v bucketVars) *rule.Row {
	row := &rule.Row{Key: b.name, Label: "bucket " + b.name.String(), Address: b.item.Address}
	// What is not known of where the bucket lies need not be as it is in another stack.
	row.Unsaid = v.home.all()
	row.Cells = slices.Concat(c.compartmentCells(v.home, b.home), c.compartmentTagCells(v.home, b.home))
	if b.home.isRoot() && isRealOCID(b.compartmentID.S, b.item) {
		row.Cells = append(row.Cells, rule.Says(v.home.id, rule.Str(b.compartmentID.S)))
	}
	row.Notes = append(row.Notes, rule.RowNote{
		Text:    "The bucket " + b.name.String() + " is in " + compartmentPhrase(b.home) + b.item.Through(),
		Address: b.item.Address,
		Var:     v.home.place,
	})
	// What differs between buckets of one name is left to the request.
	namesakes := c.bucketsByName[b.name.S]
	if !slices.ContainsFunc(namesakes, func(other *bucket) bool { return !other.tags.equal(b.tags) }) {
		row.Cells = append(row.Cells, v.tagCells(b.tags)...)
	}
	if slices.ContainsFunc(namesakes, func(other *bucket) bool { return !sameText(other.keyID, b.keyID) }) {
		row.Cells = append(row.Cells, v.cellsForSeveralKeys(b)...)
	} else {
		c.addKey(row, b, v)
	}
	if v.name == source.name {
		row.Cells = append(row.Cells, rule.Says(sourceHeld, yes))
	}
	return row
}

// isRealOCID tells an OCID that the user or the cloud gave from one that was made up or mocked.
func isRealOCID(id string, item cloud.Item) bool {
	return syntax.IsOCID(id) && !slices.ContainsFunc(item.MadeUp, func(m rule.MadeUp) bool { return m.Value == id })
}

func compartmentPhrase(a address) string {
	if a.isRoot() {
		return "the root compartment"
	}
	return "the compartment " + a.String()
}

// compartmentCells gives the variables of a compartment the values of an address.
func (c *compiler) compartmentCells(v compartmentVars, a address) []rule.Cell {
	var cells []rule.Cell
	say := func(variable *rule.Var, value rule.Value) { cells = append(cells, rule.Says(variable, value)) }
	switch {
	case a.pending:
		say(v.place, cloud.Pending)
		say(v.id, cloud.Pending)
		say(v.name, cloud.Pending)
	case a.floats:
		fits := func(place *rule.Var) *rule.Expr {
			return rule.And(rule.Match(place, a.pattern()), rule.Not(rule.Match(place, c.takenPlaces(a.anchor())...)))
		}
		place := rule.OpenCell(v.floatingPlace(), a.place(), fits)
		if a.levels[0].idPending {
			place = rule.PendingCell(v.floatingPlace(), fits)
		}
		cells = append(cells, place)
		say(v.tail, rule.Str(a.place()))
	default:
		say(v.place, rule.Str(a.place()))
		say(v.path, rule.Str(a.path()))
		say(v.tail, rule.None())
	}
	if a.last().id != "" {
		say(v.id, rule.Str(a.last().id))
	}
	if c.reads.compartmentName && a.last().name != "" {
		say(v.name, rule.Str(a.last().name))
	}
	return cells
}

// addKey says whether the bucket has a customer-managed key, and which.
func (c *compiler) addKey(row *rule.Row, b *bucket, v bucketVars) {
	say := func(variable *rule.Var, value rule.Value) { row.Cells = append(row.Cells, rule.Says(variable, value)) }
	switch {
	case b.summary:
		row.Cells = append(row.Cells, v.cellsForSeveralKeys(b)...)
		return
	case !b.keyID.Set:
		say(v.encrypted, rule.Str("false"))
		return
	case b.keyID.Pending:
		say(v.encrypted, cloud.Pending)
		say(v.vaultID, cloud.Pending)
		row.Cells = append(row.Cells, c.compartmentCells(v.keyHome, address{pending: true})...)
	default:
		say(v.encrypted, yes)
	}
	say(v.keyID, cloud.ValueOf(b.keyID))
	if v.name == target.name {
		say(keyInRequest, cloud.ValueOf(b.keyID))
	}
	described := b.keyID.String()
	if b.key != nil {
		described = b.key.label() + " in " + compartmentPhrase(b.key.home)
		row.Cells = append(row.Cells, c.compartmentCells(v.keyHome, b.key.home)...)
		if b.key.vaultID.Set {
			say(v.vaultID, cloud.ValueOf(b.key.vaultID))
		}
	}
	row.Notes = append(row.Notes, rule.RowNote{
		Text:    "The bucket " + b.name.String() + " is encrypted with the key " + described + ".",
		Address: b.item.Address,
		Var:     v.keyID,
	})
}

// cellsForSeveralKeys leaves open whether a bucket has a key, which by default it would not.
func (v bucketVars) cellsForSeveralKeys(b *bucket) []rule.Cell {
	return []rule.Cell{rule.OpenCell(v.encrypted, b.name.S, nil)}
}
