package access

import (
	"slices"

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

// mayAllow reports whether evaluation alone fails to rule an operation out.
func (v *view) mayAllow(name string) bool {
	op := v.operation(name)
	return op != nil && v.ev.Eval(op.Allow, nil) != rule.No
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
	// helps means that it does not let the caller in, but gives another party what the operation needs.
	helps bool
}

// matches appends the statements by which an expression may hold. It passes over what must not match.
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
		start := len(found)
		for _, arg := range e.Args {
			found = v.matches(found, arg)
		}
		v.markHelpers(found[start:])
	case rule.OpCheck:
		for _, statement := range v.ev.Candidates(e.Check) {
			if v.ev.Eval(statement.When, e.Check.Frame) != rule.No {
				found = append(found, match{statement, e.Check, v.isForAnother(e.Check)})
			}
		}
	default:
	}
	return found
}

// isForAnother reports whether a check is made in the name of another party, such as the storage service.
func (v *view) isForAnother(c *rule.Check) bool {
	if c.Aside || c.Pool.Deny {
		return c.Aside
	}
	kind := v.side.own.Fields[request.PrincipalType]
	own, _ := v.ev.Env.Lookup(kind, nil)
	framed, _ := v.ev.Env.Lookup(kind, c.Frame)
	return own != framed
}

// markHelpers takes statements that are all needed. If some are of a pool that asks who the caller is, those of a
// pool that never does only help, as the authorization on a bucket's key does.
func (v *view) markHelpers(needed []match) {
	isForCaller := func(m match) bool { return !m.helps && v.side.asksWho[m.check.Pool] }
	if !slices.ContainsFunc(needed, isForCaller) {
		return
	}
	for i, m := range needed {
		if !m.check.Pool.Deny && !isForCaller(m) {
			needed[i].helps = true
		}
	}
}

// isInAnotherAccount holds if the caller has an account, which is not the bucket's.
func (v *view) isInAnotherAccount() solve.F {
	own := v.side.own.Fields[request.PrincipalAccount]
	return v.Formula(rule.And(rule.Present(own), rule.Not(rule.Intersects(own, v.side.own.Fields[request.Account]))))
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
		bears := slices.ContainsFunc(through, func(c Citation) bool { return tests(c.When, note) })
		if bears && note.Address != "" {
			addresses = rule.Union(addresses, []string{note.Address})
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
