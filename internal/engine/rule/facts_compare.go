package rule

import (
	"slices"
	"strings"
)

// Beside returns the program as it is compared with another. Both then have a row for everything
// that either stack holds, so that a request about it means the same to each.
func (p *Program) Beside(other *Program) *Program {
	if len(other.Tables) == 0 {
		return p
	}
	beside := *p
	beside.Tables = nil
	for _, own := range p.Tables {
		beside.Tables = append(beside.Tables, own.beside(other.table(own.Key)))
	}
	for _, theirs := range other.Tables {
		if p.table(theirs.Key) == nil {
			empty := &Table{Key: theirs.Key, Otherwise: theirs.Otherwise, identity: theirs.identity}
			beside.Tables = append(beside.Tables, empty.beside(theirs))
		}
	}
	beside.Pending = p.Pending || slices.ContainsFunc(beside.Tables, (*Table).hasPending)
	beside.sealTables()
	return &beside
}

// table returns the table with a key, or nil.
func (p *Program) table(key *Var) *Table {
	for _, t := range p.Tables {
		if t.Key.Name == key.Name {
			return t
		}
	}
	return nil
}

// beside returns a copy of the table that has the rows and cells which only the other, if any, has.
func (t *Table) beside(other *Table) *Table {
	both := &Table{Key: t.Key, Otherwise: t.Otherwise, identity: t.identity}
	if both.HoldsCallers() {
		both.Key = both.newCallerKey()
	}
	if other == nil {
		both.Rows = t.Rows
		return both
	}
	for _, own := range t.Rows {
		if theirs := other.Row(own.Key.S); theirs != nil && !own.Key.Pending {
			own = t.completed(*own, theirs)
		}
		both.Rows = append(both.Rows, own)
	}
	for _, theirs := range other.Rows {
		if !theirs.Key.Pending && t.Row(theirs.Key.S) == nil {
			lacking := Row{Key: theirs.Key, Label: theirs.Label, Address: theirs.Address, Type: theirs.Type}
			both.Rows = append(both.Rows, t.completed(lacking, theirs))
		}
	}
	return both
}

// completed returns a row with a cell for each variable that the other side's row has one for.
func (t *Table) completed(row Row, theirs *Row) *Row {
	own := Row{Cells: row.Cells}
	otherwise := Row{Cells: t.Otherwise}
	row.Cells = slices.Clone(row.Cells)
	for _, cell := range theirs.Cells {
		if own.cell(cell.Var) != nil || slices.Contains(row.Unsaid, cell.Var) {
			continue
		}
		if standIn := otherwise.cell(cell.Var); standIn != nil && standIn.Var.Name == cell.Var.Name {
			cell = *standIn
		}
		row.Cells = append(row.Cells, cell)
	}
	row.Names = Union(row.Names, theirs.Names)
	row.IDs = Union(row.IDs, theirs.IDs)
	return &row
}

// Union returns a list with those items of another that it lacks. It changes neither.
func Union[T comparable](list, more []T) []T {
	for _, item := range more {
		if !slices.Contains(list, item) {
			list = append(slices.Clip(list), item)
		}
	}
	return list
}

func (t *Table) hasPending() bool {
	for _, row := range t.Rows {
		if slices.ContainsFunc(row.Cells, func(cell Cell) bool { return cell.Value.State == Pending }) {
			return true
		}
	}
	return false
}

func compareRows(a, b *Row) int { return strings.Compare(a.Key.S, b.Key.S) }
