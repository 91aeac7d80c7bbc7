package access

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// view is the requests of one principal on one bucket, on one side. A nil view is that of a bucket which does
// not exist on its side, and allows nothing.
type view struct {
	*solve.Translator
	side *side
	ev   *rule.Evaluator
}

// allows returns the formula of the requests of an operation that are allowed.
func (v *view) allows(name string) solve.F {
	op := v.operation(name)
	if op == nil {
		return solve.False
	}
	// Most operations are settled by evaluation, which costs less than translation.
	switch v.ev.Eval(op.Allow, nil) {
	case rule.No:
		return solve.False
	case rule.Yes:
		return solve.True
	default:
		return v.Formula(op.Allow)
	}
}

func (v *view) operation(name string) *rule.Operation {
	if v == nil {
		return nil
	}
	op := v.side.own.Operation(name)
	if op == nil {
		return nil
	}
	return v.side.own.Lean(op)
}

// match is a statement that may match, with the check that it answers.
type match struct {
	statement *rule.Statement
	check     *rule.Check
}

// matches appends the statements by which an expression may hold. It passes over what must not match, and over
// what is granted to another party, as the storage service's own permissions are.
func (v *view) matches(found []match, e *rule.Expr) []match {
	switch e.Op {
	case rule.OpOr:
		for _, arg := range e.Args {
			found = v.matches(found, arg)
		}
	case rule.OpAnd:
		if v.ev.Eval(e, nil) == rule.No {
			return found
		}
		for _, arg := range e.Args {
			found = v.matches(found, arg)
		}
	case rule.OpCheck:
		if e.Check.Aside || !e.Check.Pool.Deny && v.isForAnother(e.Check) {
			return found
		}
		for _, statement := range v.ev.Candidates(e.Check) {
			if v.ev.Eval(statement.When, e.Check.Frame) != rule.No {
				found = append(found, match{statement, e.Check})
			}
		}
	default:
	}
	return found
}

func (v *view) isForAnother(c *rule.Check) bool {
	kind := v.side.own.Fields[request.PrincipalType]
	own, _ := v.ev.Env.Lookup(kind, nil)
	framed, _ := v.ev.Env.Lookup(kind, c.Frame)
	return own != framed
}

// conditions describes what a statement still asks of a request, in its author's terms.
func (v *view) conditions(m match) string {
	var texts []string
	var collect func(e *rule.Expr)
	collect = func(e *rule.Expr) {
		if truth := v.ev.Eval(e, m.check.Frame); truth == rule.Yes || truth == rule.No {
			return
		}
		if e.Note != nil && e.Note.Text != "" {
			if !slices.Contains(texts, e.Note.Text) {
				texts = append(texts, e.Note.Text)
			}
			return
		}
		for _, arg := range e.Args {
			collect(arg)
		}
	}
	collect(m.statement.When)
	return strings.Join(texts, " and ")
}

// memberships lists the resources by which some statements reach the principal.
func (v *view) memberships(through []Citation) []string {
	if v.side.callers == nil {
		return nil
	}
	row := v.ev.Env.RowOf(v.side.callers, nil)
	if row == nil {
		return nil
	}
	var addresses []string
	for _, note := range row.Notes {
		bears := slices.ContainsFunc(through, func(c Citation) bool { return isBuiltIn(c.Statement) || tests(c.When, note) })
		if bears && note.Address != "" && !slices.Contains(addresses, note.Address) {
			addresses = append(addresses, note.Address)
		}
	}
	return addresses
}

// tests reports whether an expression tests for what a note explains.
func tests(when *rule.Expr, note rule.RowNote) bool {
	found := false
	when.Walk(func(e *rule.Expr) {
		if note.Var == nil || e.Op != rule.OpMatch || e.Var.Name != note.Var.Name {
			return
		}
		value := rule.Strs(note.Values)
		found = found || len(note.Values) == 0 || e.Test(&value, nil)
	})
	return found
}
