package rule

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
)

// Split is the choice among a table's rows that a variable's value turns on.
type Split struct {
	*Column
	// Key is the variable that holds the table's key, and State says why it is not known.
	Key   *Var
	State State
	// indirect means that the column gives only the key of the table that gives the variable.
	indirect bool
}

// MayMeet lists rows among which are all that can meet a test of the variable.
func (s *Split) MayMeet(test *Expr) []*Row {
	if s.indirect || test.Op != OpMatch || test.Invert {
		return s.Rows
	}
	rows := slices.Clone(s.others)
	for i := range test.Patterns {
		text, whole := test.Patterns[i].Head()
		if whole {
			rows = append(rows, s.byText[glob.Folded(text)]...)
			continue
		}
		matching, indexed := s.patterns().mayMatch(&test.Patterns[i])
		if !indexed {
			return s.Rows
		}
		rows = append(rows, matching...)
	}
	return rows
}

// Is holds if the key is that of one of the rows.
func (s *Split) Is(rows []*Row) *Expr { return keyIs(s.Key, rows) }

// assumption settles a Split for a while. row is nil for "none of the column's rows".
type assumption struct {
	column *Column
	key    string
	row    *Row
}

// Assuming runs a function with a Split settled: the key is that of a row or, if that is nil, of none
// of the column's.
func (e *Env) Assuming(s *Split, row *Row, run func()) {
	e.assumed = append(e.assumed, assumption{s.Column, s.Key.Name, row})
	run()
	e.assumed = e.assumed[:len(e.assumed)-1]
}

// WithoutFacts runs a function with every variable as the request itself has it.
func (e *Env) WithoutFacts(run func()) {
	tables := e.tables
	e.tables = nil
	run()
	e.tables = tables
}

// HasFacts reports whether any table bears on the request.
func (e *Env) HasFacts() bool { return e.tables != nil }

// Split returns the choice that a variable's value turns on within a frame, or nil if there is none.
func (e *Env) Split(v *Var, f *Frame) *Split {
	_, split, _ := e.consult(v, f)
	return split
}

// Caveat returns the caveat of the cell that gives a variable its value, or "".
func (e *Env) Caveat(v *Var, f *Frame) string {
	if cell, _, _ := e.consult(v, f); cell != nil {
		return cell.Caveat
	}
	return ""
}

// RowOf returns the row of a table that the request is about within a frame, or nil.
func (e *Env) RowOf(t *Table, f *Frame) *Row {
	if key, _ := e.Lookup(t.Key, f); key.State == Known {
		return t.Row(key.First())
	}
	return nil
}

// Gives reports whether a table may give the variable its value.
func (e *Env) Gives(v *Var) bool {
	for _, t := range e.tables {
		if t.column(v) != nil {
			return true
		}
	}
	return false
}

// consult asks the tables for a variable's value. It returns the cell that gives it, or else the
// choice that it turns on, or neither. It also returns the variable that aliases lead to.
func (e *Env) consult(v *Var, f *Frame) (*Cell, *Split, *Var) {
	if e.tables == nil {
		return nil, nil, v
	}
	if bound := f.value(v); bound != nil {
		if bound.State != Alias {
			return nil, nil, v
		}
		return e.consult(bound.Same, nil)
	}
	for _, t := range e.tables {
		column := t.column(v)
		if column == nil {
			continue
		}
		if cell, split := e.consultColumn(column, v, f); cell != nil || split != nil {
			return cell, split, v
		}
	}
	if own := e.Get(v); own.State == Alias {
		return e.consult(own.Same, nil)
	}
	return nil, nil, v
}

func (e *Env) consultColumn(column *Column, v *Var, f *Frame) (*Cell, *Split) {
	t := column.Table
	if split := e.Split(t.Key, f); split != nil {
		split.indirect = true
		return nil, split
	}
	key, keyVar := e.Lookup(t.Key, f)
	var row *Row
	switch {
	case key.State == Known:
		row = t.Row(key.First())
	case key.State == Absent && !t.HoldsCallers():
		return nil, nil
	case e.describesCaller(t, v):
		return nil, nil
	case key.State != Absent && len(column.Rows) > 0:
		var settled bool
		row, settled = e.assumedRow(column, keyVar)
		if !settled {
			return nil, &Split{Column: column, Key: keyVar, State: key.State}
		}
	}
	cell := e.cellOf(column, row, v, key)
	if cell == nil && f.value(t.Key) != nil {
		// A request has one value for each variable, so a source without a row shares the target's.
		return e.consultColumn(column, v, nil)
	}
	// The request itself may settle what a row leaves open, but only for its own row.
	// It cannot complete a list, of which it may repeat only some values.
	completesList := v.Multi && row != nil
	if cell != nil && cell.open != nil && keyVar.Name == t.Key.Name && !completesList {
		if own, _ := e.raw(v, nil); isGiven(v, own) {
			return nil, nil
		}
	}
	return cell, nil
}

// describesCaller reports whether a request that names none of a table's callers gives the variable
// itself. Every row that says otherwise has then been ruled out, so no choice among them is needed.
func (e *Env) describesCaller(t *Table, v *Var) bool {
	if !t.HoldsCallers() || e.callerPending {
		return false
	}
	own, _ := e.raw(v, nil)
	return isGiven(v, own)
}

// assumedRow returns the row that Assuming has chosen for a key, and whether it has chosen.
func (e *Env) assumedRow(column *Column, key *Var) (*Row, bool) {
	for _, a := range e.assumed {
		sameChoice := a.column.Table == column.Table && a.key == key.Name
		if sameChoice && (a.row != nil || a.column == column) {
			return a.row, true
		}
	}
	return nil, false
}

// cellOf returns a row's cell. Without a row, the key may yet turn out to be one that is pending.
func (e *Env) cellOf(column *Column, row *Row, v *Var, key *Value) *Cell {
	if row != nil {
		return row.cell(v)
	}
	for _, pending := range column.Table.pendingRows {
		mayBeIt := key.State != Known || strings.HasPrefix(key.First(), pending.Key.Prefix)
		if mayBeIt && pending.cell(v) != nil && !e.isAnonymous(column.Table) {
			return column.pending
		}
	}
	return nil
}

// isAnonymous reports whether a table is of callers, and the caller is nobody that it could list.
func (e *Env) isAnonymous(t *Table) bool {
	if !t.HoldsCallers() {
		return false
	}
	kind := e.Get(t.identity[request.PrincipalType])
	return kind.State == Absent || kind.Text == "anonymous"
}

// fromFacts returns a variable's value if a table gives it, and the variable that stands for it.
func (e *Env) fromFacts(v *Var, f *Frame) (*Value, *Var) {
	cell, split, v := e.consult(v, f)
	switch {
	case split != nil && (split.State == Pending || split.hasPending):
		return &stateOnly[Pending], v.inAnyRow()
	case split != nil:
		return &stateOnly[LeftOut], v.inAnyRow()
	case cell == nil:
		return nil, v
	case cell.open != nil && cell.Var.Name != v.Name:
		// The variable is one of a family that is open.
		member := v.standIn(cell.open.Name)
		member.openCell = cell.open.Name
		return &cell.Value, member
	case cell.open != nil:
		return &cell.Value, cell.open
	case cell.Caveat != "" && e.Doubting:
		return &stateOnly[LeftOut], v.inAnyRow()
	}
	return &cell.Value, v
}

// inAnyRow returns the variable as far as it is known while the row is not: it may be absent too.
func (v *Var) inAnyRow() *Var {
	if v.Optional {
		return v
	}
	optional := *v
	optional.Optional = true
	return &optional
}

// Beyond returns a variable for the values that v has besides those which a cell with a caveat lists.
func Beyond(v *Var) *Var {
	more := v.standIn("beyond the stack")
	more.Optional = true
	more.Write = nil
	return more
}
