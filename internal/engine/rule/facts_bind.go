package rule

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/request"
)

// bindWithFacts binds a request as the cloud does, and then holds it against the tables.
func (p *Program) bindWithFacts(req *request.Request, env *Env) error {
	env.invention = p.invention
	if p.Tables == nil {
		return p.bindCloud(req, env)
	}
	caller, err := p.findCaller(req)
	if err != nil {
		return err
	}
	// An exception lists only what it fixes, so nothing is filled in for it.
	if caller != nil && env.Mode == Selection {
		return p.bindException(req, caller, env)
	}
	if caller != nil {
		req = caller.asRequested(req)
		env.Set(p.callers.Key, Str(caller.Key.S))
	}
	if err := p.bindCloud(req, env); err != nil || env.Mode == Selection {
		return err
	}
	if p.callers != nil && env.Get(p.Fields[request.PrincipalType]).State == Absent {
		env.Set(p.callers.Key, None()) // the caller is the policies' subject, whoever that is
	}
	if p.callers != nil && p.callers.isOutsider(req) {
		env.Set(p.callers.Key, None())
	}
	if p.callers != nil && caller == nil && identityIsPending(req) {
		env.callerPending = true
		env.Default(p.callers.Key, Value{State: Pending})
	}
	env.tables = p.Tables
	for _, table := range p.Tables {
		if err := env.holdAgainst(table); err != nil {
			return err
		}
	}
	return nil
}

func (p *Program) findCaller(req *request.Request) (*Row, error) {
	if p.callers == nil {
		return nil, nil
	}
	return p.callers.findCaller(req)
}

// bindException selects one of the stack's principals by its row, whichever way it was named.
func (p *Program) bindException(req *request.Request, caller *Row, env *Env) error {
	rest := *req
	rest.Set(request.PrincipalType, caller.Type)
	rest.Remove(request.PrincipalName)
	rest.Remove(request.PrincipalID)
	env.Set(p.callers.Key, Str(caller.Key.S))
	return p.bindCloud(&rest, env)
}

func identityIsPending(req *request.Request) bool {
	return req.State(request.PrincipalType) == request.Pending ||
		req.State(request.PrincipalName) == request.Pending ||
		req.State(request.PrincipalID) == request.Pending
}

// holdAgainst refuses a request that contradicts its row. If the request leaves the row open, it
// rules out the rows that it contradicts.
func (e *Env) holdAgainst(t *Table) error {
	key, keyVar := e.Lookup(t.Key, nil)
	switch {
	case key.State == Absent:
		return nil
	case key.State == Known:
		return e.holdAgainstRow(t, t.Row(key.First()))
	case keyVar.Name != t.Key.Name, e.Split(t.Key, nil) != nil:
		return nil // the key comes from another table, and was held against that
	}
	agree := sameValues
	if t.HoldsCallers() && e.callerPending {
		agree = amongValues
	}
	var excluded []*Row
	turnsOnPending := false
	for _, row := range t.byKey {
		clash, pending := e.contradiction(row, func(*Var) bool { return true }, agree)
		if clash != nil {
			excluded = append(excluded, row)
		} else if pending {
			turnsOnPending = true
		}
	}
	if t.HoldsCallers() && len(excluded) == len(t.byKey) {
		e.Set(t.Key, None())
		return nil
	}
	if turnsOnPending {
		e.Set(t.Key, Value{State: Pending})
	}
	if excluded != nil {
		slices.SortFunc(excluded, compareRows)
		e.Given = append(e.Given, Lemma{On: t.Key, Holds: Not(keyIs(t.Key, excluded))})
	}
	return nil
}

func (e *Env) holdAgainstRow(t *Table, row *Row) error {
	if row == nil {
		return nil
	}
	// A caller's identity was checked when its row was found.
	checked := func(v *Var) bool {
		return v != t.identity[request.PrincipalType] &&
			v != t.identity[request.PrincipalName] &&
			v != t.identity[request.PrincipalID]
	}
	v, _ := e.contradiction(row, checked, amongValues)
	if v == nil {
		return nil
	}
	given, _ := e.raw(v, nil)
	says := "none"
	switch cell := row.cell(v); {
	case cell.open != nil:
		says = "another value"
	case cell.Value.State == Known:
		says = v.Show(&cell.Value)
	}
	has := "is empty"
	if given.State == Known {
		has = "is " + v.Show(given)
	}
	return fmt.Errorf("%s %s, but the stack gives %s %s; leave the field out", v.FieldName(), has, row.Describe(), says)
}

// contradiction returns a variable that the request gives one value and the row another, or nil. It
// also reports whether there may turn out to be one at apply.
func (e *Env) contradiction(row *Row, checked func(*Var) bool, agree agreement) (_ *Var, pending bool) {
	vars := e.Named()
	for i := range row.Cells {
		vars = append(vars, row.Cells[i].Var)
	}
	for _, v := range vars {
		cell := row.cell(v)
		if cell == nil || !checked(v) {
			continue
		}
		given, _ := e.raw(v, nil)
		switch {
		case given.State == Pending:
			pending = true
		case !isGiven(v, given):
		case cell.open == nil && !agree(v, given, &cell.Value):
			return v, false
		case cell.open != nil && e.breaks(cell, given):
			return v, false
		case cell.Value.State == Pending:
			pending = true
		}
	}
	return nil, pending
}

// isGiven tells a value that the request gave from an absence that is only a default. An empty list
// or map is given; a single value that is absent is not.
func isGiven(v *Var, value *Value) bool {
	isCollection := v.Multi || v.Family != nil
	givenAsEmpty := value.State == Absent && isCollection && !v.AbsentByDefault && !v.Derived
	return value.State == Known || givenAsEmpty
}

// breaks reports whether a value is one that an open cell rules out.
func (e *Env) breaks(cell *Cell, value *Value) bool {
	if cell.Var.Multi && cell.Value.State == Pending {
		return false // the request may list only some of the values
	}
	trial := Evaluator{Env: Env{Mode: Everything}}
	trial.Env.Set(cell.open, *value)
	return trial.Eval(cell.holds, nil) == No
}

// agreement says whether a request's value of a variable agrees with a row's.
type agreement func(v *Var, given, said *Value) bool

// amongValues is the agreement for a row that the request names: it may repeat some of the values.
func amongValues(v *Var, given, said *Value) bool {
	if given.State != Known || said.State != Known {
		return given.State == said.State
	}
	if v.Kind != Text {
		return given.Point == said.Point
	}
	for i := range given.count() {
		if !said.has(given.at(i), v.Fold) {
			return false
		}
	}
	return true
}

// sameValues is the agreement for a request that only describes its row.
func sameValues(v *Var, given, said *Value) bool {
	return amongValues(v, given, said) && amongValues(v, said, given)
}
