package rule

import (
	"slices"
	"strconv"
	"sync/atomic"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
)

// Table holds what a stack says about things of one kind, such as its buckets. Each Row gives
// values to some variables, for the requests in which Key has that row's key.
//
// If the row for "reports" says that compartment is "Apps", then a request on that bucket need not
// give its compartment, and may not give another. Where the bucket is left open, as in a proof,
// each test of the compartment becomes a choice among the rows, or none of them. So facts bear on
// every question alike, and two stacks that differ only in a fact compare as different.
//
// A table's Key may be a variable that another table gives: a bucket has an instance, and that
// instance a resource group. Rows follow a frame, so the source of a copy has its own.
type Table struct {
	Key  *Var
	Rows []*Row
	// Otherwise stands in for a row's cells when only the other side of a comparison has the row:
	// a user whom this stack does not list is in no group, and a bucket that it lacks is private.
	// Every other cell is taken from that other side.
	Otherwise []Cell

	// Home, if it is set, keeps the principals of a table of callers apart from their namesakes in other accounts.
	Home *Home

	// identity is set for a table of callers. See Callers.
	identity map[request.Field]*Var

	// Seal fills these in.
	byKey        map[string]*Row
	byIdentifier map[identifier][]*Row
	pendingRows  []*Row
	columns      map[string]*Column
}

// Row is what a stack says about one thing.
type Row struct {
	// Key is the value of the table's key, and is compared exactly. No two rows share one: the cloud
	// merges resources that are about the same thing, or reports them. If it is pending, the row may
	// turn out to be about any value that starts with its prefix and has no row of its own.
	Key input.Text
	// Label names the thing to users, as in "user ann". Address is its resource, if it has one.
	Label, Address string
	Cells          []Cell
	// Unsaid lists variables that a comparison must not take from the other side, if the row has no cell for them.
	Unsaid []*Var
	// Notes explain the cells in a reason.
	Notes []RowNote

	// The rest is for a table of callers.

	// Type is the caller's principal.type.
	Type string
	// Names and IDs hold every spelling that finds the caller, the usual one first. A request may
	// give any of them as either principal.name or principal.id.
	Names, IDs []string
}

// RowNote is a step on the way from a row to a statement.
type RowNote struct {
	// Text is a sentence, such as "ann is in Developers, through oci_identity_user_group_membership.ann."
	Text string
	// Address is the resource that makes it so.
	Address string
	// Var and Values say when the note is worth showing: for a statement that tests Var for one of
	// Values or, if there are none, for anything.
	Var    *Var
	Values []string
}

// Cell gives a variable its value in one row. A variable without a cell is as the request has it.
type Cell struct {
	Var *Var
	// Value is known or absent, unless the cell is open.
	Value Value
	// Caveat, on a variable with several values, says that the list is only assumed to be complete.
	// An answer that would change with more values carries it.
	Caveat string

	// open stands for a value of which only holds is known.
	open  *Var
	holds *Expr
}

// Says is the cell that gives a variable a value that is known, or absent, or pending.
func Says(v *Var, value Value) Cell {
	if value.State == Pending {
		return PendingCell(v, nil)
	}
	return Cell{Var: v, Value: value}
}

// pendingCells numbers the pending cells, since no two are known to turn out the same.
var pendingCells atomic.Int64

// PendingCell is a cell whose value comes at apply. holds, which may be nil, returns what is known of
// it already, as a condition on the variable that it is given: at least these groups, for instance.
func PendingCell(v *Var, holds func(*Var) *Expr) Cell {
	name := "pending " + strconv.FormatInt(pendingCells.Add(1), 10)
	return openCell(v, Pending, name, holds)
}

// OpenCell is a cell of which the stack says only what holds returns, and which a request may settle.
// Open cells of one variable that have the same name have the same value.
func OpenCell(v *Var, name string, holds func(*Var) *Expr) Cell {
	return openCell(v, LeftOut, name, holds)
}

func openCell(v *Var, state State, name string, holds func(*Var) *Expr) Cell {
	cell := Cell{Var: v, Value: Value{State: state}, open: v.standIn(name), holds: True}
	cell.open.openCell = cell.open.Name
	if holds != nil {
		cell.holds = holds(cell.open)
	}
	return cell
}

// standIn returns a variable of its own that is like v, and that the same field settles.
func (v *Var) standIn(name string) *Var {
	other := *v
	other.Name = v.Name + " (" + name + ")"
	other.Field = v.FieldName()
	other.Family = nil
	other.Derived = false
	other.AbsentByDefault = false
	other.slot = 0
	return &other
}

// OfOpenCell reports whether the variable stands for the value of an open cell.
func (v *Var) OfOpenCell() bool { return v.openCell != "" }

// LeavesOpen reports whether the variable stands for the value of one of the row's open cells.
func (r *Row) LeavesOpen(v *Var) bool {
	return slices.ContainsFunc(r.Cells, func(cell Cell) bool { return cell.open != nil && cell.open.Name == v.openCell })
}

// cell returns the row's cell for a variable, or that for the variable's family, or nil.
func (r *Row) cell(v *Var) *Cell {
	var ofFamily *Cell
	for i := range r.Cells {
		switch cell := &r.Cells[i]; {
		case cell.Var.Name == v.Name:
			return cell
		case v.Family != nil && cell.Var.Name == v.Family.Name:
			ofFamily = cell
		}
	}
	return ofFamily
}

// Gives returns the value that the row gives a variable, or nil if it has no cell for it.
func (r *Row) Gives(v *Var) *Value {
	if cell := r.cell(v); cell != nil {
		return &cell.Value
	}
	return nil
}

// Column is the rows of a table that give one variable a value.
type Column struct {
	Table *Table
	Rows  []*Row
	// byText holds the rows whose cell is known text, under each of its values, folded. others holds
	// the rows whose cell is open, or has an order.
	byText map[string][]*Row
	others []*Row
	// patterns does for wildcard patterns what byText does for whole texts.
	patterns func() *patternIndex
	// Caveats lists those of the cells, each once.
	Caveats []string
	// pending stands for the variable in a row whose key is pending.
	pending *Cell
	// hasPending means that some row's cell is pending.
	hasPending bool
}

// Row returns the row with a key, or nil.
func (t *Table) Row(key string) *Row { return t.byKey[key] }

// seal indexes the rows. Of two rows with one key, the first counts.
func (t *Table) seal() {
	t.byKey = make(map[string]*Row, len(t.Rows))
	t.columns = map[string]*Column{}
	t.pendingRows = nil
	var rows []*Row
	for _, row := range t.Rows {
		switch {
		case row.Key.Pending:
			t.pendingRows = append(t.pendingRows, row)
		case t.byKey[row.Key.S] == nil:
			t.byKey[row.Key.S] = row
			rows = append(rows, row)
		}
		for _, cell := range row.Cells {
			if t.columns[cell.Var.Name] == nil {
				t.columns[cell.Var.Name] = t.newColumn(cell.Var)
			}
		}
	}
	for _, column := range t.columns {
		for _, row := range rows {
			column.add(row, row.cell(column.pending.Var))
		}
	}
	t.indexCallers(rows)
}

func (t *Table) newColumn(v *Var) *Column {
	return &Column{Table: t, byText: map[string][]*Row{}, pending: new(PendingCell(v, nil))}
}

func (c *Column) add(row *Row, cell *Cell) {
	if cell == nil {
		return
	}
	c.Rows = append(c.Rows, row)
	c.hasPending = c.hasPending || cell.Value.State == Pending
	if cell.Caveat != "" && !slices.Contains(c.Caveats, cell.Caveat) {
		c.Caveats = append(c.Caveats, cell.Caveat)
	}
	if cell.open != nil || cell.Var.Kind != Text {
		c.others = append(c.others, row)
		return
	}
	for i := range cell.Value.count() {
		text := glob.Folded(cell.Value.at(i))
		c.byText[text] = append(c.byText[text], row)
	}
}

// column returns the column that gives a variable its values, or that of its family, or nil.
func (t *Table) column(v *Var) *Column {
	if column := t.columns[v.Name]; column != nil || v.Family == nil {
		return column
	}
	return t.columns[v.Family.Name]
}

// keyIs holds if a variable has the key of one of the rows.
func keyIs(v *Var, rows []*Row) *Expr {
	patterns := make([]glob.Pattern, len(rows))
	for i, row := range rows {
		patterns[i] = glob.Literal(row.Key.S)
	}
	return Match(v, patterns...)
}

// sealTables indexes the program's tables, and collects what holds of their rows.
func (p *Program) sealTables() {
	p.callers = nil
	p.factLemmas = nil
	p.keyScope = 0
	for _, t := range p.Tables {
		t.seal()
		p.indexPatterns(t)
		p.keyScope |= t.Key.bit()
		if t.HoldsCallers() {
			p.callers = t
			p.factLemmas = append(p.factLemmas, t.strangers()...)
		}
		for _, row := range t.Rows {
			for _, cell := range row.Cells {
				if cell.open != nil && cell.holds != True {
					p.factLemmas = append(p.factLemmas, Lemma{On: cell.open, Holds: cell.holds})
				}
			}
		}
	}
	p.Bind = p.bindWithFacts
}

// FactLemmas lists what holds of the variables that the tables bring in.
func (p *Program) FactLemmas() []Lemma { return p.factLemmas }

// KeyScope returns the keys of the tables: a frame that rebinds one changes all that its table gives.
func (p *Program) KeyScope() Scope { return p.keyScope }
