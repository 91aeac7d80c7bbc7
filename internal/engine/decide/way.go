package decide

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// This file shows the way from a stack's facts to a statement: ann is in a group, which holds the role.

// showWayTo lists the facts that make a statement apply.
func (x *explainer) showWayTo(c citation) {
	x.showFacts(c.check.Frame, func(fact *rule.RowNote) bool {
		return fact.Var == nil || x.leadsTo(c.When, c.check.Frame, fact)
	})
	x.showHolding(c.When, c.check.Frame)
}

// showHolding says how the statement's subject comes to hold it, where the cloud has a hint on that.
func (x *explainer) showHolding(e *rule.Expr, f *rule.Frame) {
	if e.Op == rule.OpNot {
		return
	}
	if e.Note != nil && e.Note.Weight == rule.Subject && e.Note.Hint != "" && x.eval(e, f) == rule.Yes {
		x.sayOnce("  ", e.Note.Hint)
	}
	for _, arg := range e.Args {
		x.showHolding(arg, f)
	}
}

// leadsTo reports whether a part of a condition that may hold tests for what a fact says.
func (x *explainer) leadsTo(e *rule.Expr, f *rule.Frame, fact *rule.RowNote) bool {
	if isAbout(e.Var, fact) || isAbout(e.Other, fact) {
		if len(fact.Values) == 0 || e.Op != rule.OpMatch || e.Invert {
			return true
		}
		return slices.ContainsFunc(fact.Values, func(value string) bool { return glob.MatchAny(e.Patterns, value) })
	}
	for _, arg := range e.Args {
		unusedWay := e.Op == rule.OpOr && x.ev.Eval(arg, f) == rule.No
		if !unusedWay && x.leadsTo(arg, f, fact) {
			return true
		}
	}
	return false
}

// showFactsAgainst lists what the stack says about the variables of a condition that the request fails.
func (x *explainer) showFactsAgainst(failed *rule.Expr, f *rule.Frame) {
	x.showFacts(f, func(fact *rule.RowNote) bool {
		tested := false
		failed.Walk(func(e *rule.Expr) {
			tested = tested || isAbout(e.Var, fact)
		})
		return tested
	})
}

// isAbout reports whether a fact is about a variable, which may be nil, or about its family.
func isAbout(v *rule.Var, fact *rule.RowNote) bool {
	if v == nil || fact.Var == nil {
		return false
	}
	// A cloud may hold one field in several variables, such as a place by its path and by its ID.
	sameField := len(fact.Values) == 0 && v.FieldName() == fact.Var.FieldName()
	return v.Name == fact.Var.Name || sameField || isAbout(v.Family, fact)
}

// showFacts lists the first few relevant facts of the rows that the request is about within a frame.
func (x *explainer) showFacts(f *rule.Frame, relevant func(*rule.RowNote) bool) {
	shown := 0
	for _, table := range x.ev.Program.Tables {
		row := x.ev.Env.RowOf(table, f)
		if row == nil || table.HoldsCallers() && x.otherParty(f) != "" {
			continue
		}
		for i := range row.Notes {
			if shown < mostShown && relevant(&row.Notes[i]) {
				x.sayOnce("  ", row.Notes[i].Text)
				shown++
			}
		}
	}
}
