package rule

import (
	"fmt"
	"slices"
	"strconv"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
)

// callerKey names the variable that says which of a stack's principals the caller is. It is
// absent, or has no row, for any other caller.
const callerKey = "the stack's principal"

// Home says which callers can be a stack's principals.
type Home struct {
	// Has holds for those callers, and Excludes reports whether a request's caller is plainly not one.
	Has      *Expr
	Excludes func(*request.Request) bool
}

// isOutsider reports whether a request's caller is none of the table's principals, whatever it is called.
func (t *Table) isOutsider(req *request.Request) bool { return t.Home != nil && t.Home.Excludes(req) }

// Callers returns the table of a stack's principals. A caller is found by any of its names or IDs,
// so the table has a key of its own. Each row's Key is any text that is the same for the same
// principal in another stack, such as "user ann". A row gets the cells that it lacks for its
// type, name and ID here.
//
// A row with a pending Key is a member who is not known until apply. It needs only the cells for
// what membership gives.
func Callers(catalog *Catalog, rows []*Row) *Table {
	t := &Table{Rows: rows, identity: map[request.Field]*Var{}}
	for _, f := range []request.Field{request.PrincipalType, request.PrincipalName, request.PrincipalID} {
		t.identity[f] = catalog.Fields[f]
	}
	taken := map[string]int{}
	for _, row := range rows {
		if !row.Key.Pending {
			// Two principals may share a name. A request that gives only that name is then refused.
			taken[row.Key.S]++
			if n := taken[row.Key.S]; n > 1 {
				row.Key.S += " #" + strconv.Itoa(n)
			}
			row.sayFirst(t.identity[request.PrincipalType], []string{row.Type})
			row.sayFirst(t.identity[request.PrincipalName], row.Names)
			row.sayFirst(t.identity[request.PrincipalID], row.IDs)
		}
	}
	t.Key = t.newCallerKey()
	return t
}

// sayFirst gives a variable the first of some values, unless the row has a cell for it.
func (r *Row) sayFirst(v *Var, values []string) {
	if len(values) > 0 && r.cell(v) == nil {
		r.Cells = append(r.Cells, Says(v, Str(values[0])))
	}
}

func (t *Table) newCallerKey() *Var {
	write := func(req *request.Request, values []string) {
		if len(values) > 0 && t.Row(values[0]) != nil {
			t.Identify(t.Row(values[0]), req)
		}
	}
	return &Var{Name: callerKey, Field: request.PrincipalName.String(), Optional: true, Write: write}
}

// HoldsCallers reports whether the table is that of a stack's principals.
func (t *Table) HoldsCallers() bool { return t.identity != nil }

// Identify makes a request one about a row: on that bucket, or by that principal. A principal is
// given by name if that finds it alone, and otherwise by ID.
func (t *Table) Identify(row *Row, req *request.Request) {
	if !t.HoldsCallers() {
		t.Key.Write(req, []string{row.Key.S})
		return
	}
	req.Set(request.PrincipalType, row.Type)
	namesIt := len(row.Names) > 0 && len(t.found(row.Names[0], row.Type)) == 1
	switch {
	case namesIt, len(row.IDs) == 0 && len(row.Names) > 0:
		req.Set(request.PrincipalName, row.Names[0])
	case len(row.IDs) > 0:
		req.Set(request.PrincipalID, row.IDs[0])
	}
}

// identifier is a name or an ID, folded if the cloud ignores case in it.
type identifier struct {
	text   string
	folded bool
}

func (t *Table) indexCallers(rows []*Row) {
	if !t.HoldsCallers() {
		return
	}
	t.byIdentifier = map[identifier][]*Row{}
	add := func(row *Row, v *Var, texts []string) {
		for _, text := range texts {
			id := identifier{text, v.Fold}
			if v.Fold {
				id.text = glob.Folded(text)
			}
			t.byIdentifier[id] = append(t.byIdentifier[id], row)
		}
	}
	for _, row := range rows {
		add(row, t.identity[request.PrincipalName], row.Names)
		add(row, t.identity[request.PrincipalID], row.IDs)
	}
}

// found returns the rows that a name or an ID finds, among those of a type if one is given.
func (t *Table) found(text, kind string) []*Row {
	var rows []*Row
	for _, id := range []identifier{{text, false}, {glob.Folded(text), true}} {
		for _, row := range t.byIdentifier[id] {
			if (kind == "" || row.Type == kind) && !slices.Contains(rows, row) {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

// findCaller returns the row of the principal that a request names, or nil.
func (t *Table) findCaller(req *request.Request) (*Row, error) {
	kind := req.Get(request.PrincipalType)
	if kind.State == request.Pending || t.isOutsider(req) {
		return nil, nil
	}
	byName := t.found(req.Text(request.PrincipalName), kind.Text)
	byID := t.found(req.Text(request.PrincipalID), kind.Text)
	rows := slices.Concat(byName, byID)
	if byName != nil && byID != nil {
		rows = slices.DeleteFunc(slices.Clone(byID), func(row *Row) bool { return !slices.Contains(byName, row) })
	}
	switch {
	case len(rows) == 1:
		return rows[0], rows[0].checkIdentity(req, byName != nil, byID != nil)
	case len(rows) > 1:
		return nil, fmt.Errorf("the principal fits several in the stack: %s. Give its type or its ID", describeRows(rows))
	case byName != nil && byID != nil && byID[0].Names == nil && byName[0].IDs == nil:
		return nil, fmt.Errorf("the stack lists %s apart, and does not say that they are one. "+
			"Pass the principal's resource too",
			describeRows([]*Row{byName[0], byID[0]}))
	case byName != nil && byID != nil:
		return nil, fmt.Errorf("principal.name is that of %s, but principal.id is that of %s; give one of them",
			byName[0].Describe(), byID[0].Describe())
	}
	return nil, nil
}

// checkIdentity refuses a request that finds the row by one of name and ID, but gives another's for the other.
func (r *Row) checkIdentity(req *request.Request, nameFits, idFits bool) error {
	name := req.Get(request.PrincipalName)
	if name.State == request.Given && !nameFits && len(r.Names) > 0 {
		return fmt.Errorf("principal.name is %q, but that ID belongs to %s; leave the name out", name.Text, r.Describe())
	}
	id := req.Get(request.PrincipalID)
	if id.State == request.Given && !idFits && len(r.IDs) > 0 {
		return fmt.Errorf("principal.id is %q, but the stack gives %s the ID %q; leave the ID out",
			id.Text, r.Describe(), r.IDs[0])
	}
	return nil
}

// Describe names the row's thing, with its resource if it has one.
func (r *Row) Describe() string {
	if r.Address == "" {
		return r.Label
	}
	return r.Label + " (" + r.Address + ")"
}

func describeRows(rows []*Row) string {
	const shown = 4
	var labels []string
	for _, row := range rows[:min(len(rows), shown)] {
		labels = append(labels, row.Describe())
	}
	return input.Join(labels, "and")
}

// asRequested returns a copy of a request in which the row's principal is spelt as the cloud has it.
func (r *Row) asRequested(req *request.Request) *request.Request {
	spelt := *req
	spelt.Set(request.PrincipalType, r.Type)
	if len(r.Names) > 0 {
		spelt.Set(request.PrincipalName, r.Names[0])
	} else if slices.Contains(r.IDs, req.Text(request.PrincipalName)) {
		spelt.Remove(request.PrincipalName)
	}
	if len(r.IDs) > 0 {
		spelt.Set(request.PrincipalID, r.IDs[0])
	} else if slices.Contains(r.Names, req.Text(request.PrincipalID)) {
		spelt.Remove(request.PrincipalID)
	}
	return &spelt
}

// strangers says that a caller who is none of the stack's principals has none of their names or IDs.
func (t *Table) strangers() []Lemma {
	var rows []*Row
	var kinds []string
	identifiers := map[string][]string{}
	for _, row := range t.Rows {
		if t.Row(row.Key.S) != row {
			continue
		}
		rows = append(rows, row)
		if !slices.Contains(kinds, row.Type) {
			kinds = append(kinds, row.Type)
		}
		identifiers[row.Type] = append(identifiers[row.Type], slices.Concat(row.Names, row.IDs)...)
	}
	var lemmas []Lemma
	for _, f := range []request.Field{request.PrincipalName, request.PrincipalID} {
		v := t.identity[f]
		var known []*Expr
		for _, kind := range kinds {
			known = append(known, And(Is(t.identity[request.PrincipalType], kind), Is(v, identifiers[kind]...)))
		}
		isOne := Or(known...)
		if t.Home != nil {
			isOne = And(isOne, t.Home.Has)
		}
		holds := Implies(isOne, keyIs(t.Key, rows))
		// It is needed with the key too, so that a counterexample about a stranger names one.
		lemmas = append(lemmas, Lemma{On: v, Holds: holds, Raw: true}, Lemma{On: t.Key, Holds: holds, Raw: true})
	}
	return lemmas
}
