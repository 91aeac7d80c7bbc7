package decide

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// mostShown bounds each list in a reason: of statements, of failed conditions and of facts.
const mostShown = 4

// citeDecisive names the statements of one effect that decided.
func (x *explainer) citeDecisive(verb string, deny bool) {
	sure := withEffect(x.sure, deny)
	possible := withEffect(x.possible, deny)
	x.cite(verb+" by", sure, rule.Yes)

	// No statement may match for every value that is left out, although for each value one does.
	allowed := x.ev.Eval(x.op.Allow, nil)
	if len(sure) == 0 || allowed == rule.Maybe || allowed == rule.MaybePending {
		x.cite(verb+", whatever the values left out, by", possible, rule.Maybe)
	}
	if len(sure) > 0 || len(possible) > 0 {
		return
	}
	// No statement decided, so it was a rule of the cloud's own, such as that an owner needs no grant.
	decisive := x.op.Allow
	if deny {
		decisive = x.op.Deny
	}
	decisive.Walk(func(e *rule.Expr) {
		if e.Note != nil && e.Note.Hint != "" && x.eval(e, nil) == rule.Yes {
			x.sayOnce(e.Note.Hint)
		}
	})
}

func withEffect(citations []citation, deny bool) []citation {
	var kept []citation
	for _, c := range citations {
		if c.Pool.Deny == deny {
			kept = append(kept, c)
		}
	}
	return kept
}

// cite names statements. Those that deny, or that only may match, come with the conditions that do so.
func (x *explainer) cite(lead string, citations []citation, truth rule.Truth) {
	var shown []*rule.Statement
	for _, c := range citations {
		if slices.Contains(shown, c.Statement) {
			continue
		}
		if len(shown) == mostShown {
			x.say("More statements apply.")
			return
		}
		shown = append(shown, c.Statement)
		x.addCaveatsOf(c.Statement)
		x.say("%s %s%s", lead, c.Name(), x.citedFor(c, citations))
		x.showWayTo(c)
		if c.Pool.Deny || truth != rule.Yes {
			x.showConditions(c.When, c.check.Frame, truth)
		}
	}
}

// citedFor says which permissions a statement was cited for, if the operation needs more than one thing.
func (x *explainer) citedFor(c citation, all []citation) string {
	var permissions []string
	severalNeeds := false
	for _, other := range all {
		if other.check.Permission != c.check.Permission || other.check.Who != c.check.Who {
			severalNeeds = true
		}
		if other.Statement == c.Statement {
			permissions = appendNew(permissions, x.ev.Program.Permissions[other.check.Permission])
		}
	}
	if !severalNeeds {
		return ""
	}
	return ", for " + input.Join(permissions, "and")
}

// showConditions lists the described parts of a condition that come out as given.
func (x *explainer) showConditions(e *rule.Expr, f *rule.Frame, truth rule.Truth) {
	switch {
	case x.eval(e, f) != truth:
		return
	case e.Note == nil:
		for _, arg := range e.Args {
			x.showConditions(arg, f, truth)
		}
	case truth != rule.Yes:
		x.say("  needs %s", x.quote(e))
	case e.Note.Weight == rule.Condition:
		x.say("  since %s%s", x.quote(e), x.values(e.Note, f, ", and "))
		x.showHint(e.Note)
	}
}

// quote returns the description of a condition. If part of the condition is pending, so is its wording.
func (x *explainer) quote(e *rule.Expr) string {
	if x.ev.Program.Pending && hasPendingPart(e) {
		x.result.Pending.Reason = true
	}
	return e.Note.Text
}

func hasPendingPart(e *rule.Expr) bool {
	return e.Op == rule.OpPending || slices.ContainsFunc(e.Args, hasPendingPart)
}

func (x *explainer) showHint(note *rule.Note) {
	if note.Hint != "" {
		x.say("  (%s)", note.Hint)
	}
}

// values shows, after a lead, what the request has for the variables of a note. It is "" if nothing is known.
func (x *explainer) values(note *rule.Note, f *rule.Frame, lead string) string {
	var clauses, given, absent []string
	for _, shown := range note.Show {
		value, v := x.ev.Env.Lookup(shown, f)
		switch value.State {
		case rule.Known:
			if shown == x.ev.Program.Fields[request.PrincipalType] && x.otherParty(f) != "" {
				return lead + "this permission is needed by the " + x.otherParty(f)
			}
			clauses = appendNew(clauses, v.FieldName()+" is "+v.Show(value))
			given = append(given, v.FieldName())
		case rule.Absent:
			absent = appendNew(absent, v.FieldName())
		case rule.Pending:
			x.result.Pending.Reason = true
		default:
		}
	}
	// A field can feed several variables, as groups feeds one for names and one for IDs.
	absent = slices.DeleteFunc(absent, func(field string) bool { return slices.Contains(given, field) })
	if len(absent) > 0 {
		clauses = append(clauses, "this request has no "+input.Join(absent, "or"))
	}
	if len(clauses) == 0 {
		return ""
	}
	return lead + input.Join(clauses, "and")
}

// otherParty describes who acts, if a frame puts another party in the caller's place. Otherwise it is "".
func (x *explainer) otherParty(f *rule.Frame) string {
	fields := x.ev.Program.Fields
	kind, _ := x.ev.Env.Lookup(fields[request.PrincipalType], f)
	callersKind, _ := x.ev.Env.Lookup(fields[request.PrincipalType], nil)
	if kind == callersKind {
		return ""
	}
	name, _ := x.ev.Env.Lookup(fields[request.PrincipalName], f)
	return strings.TrimSpace(kind.Text + " " + name.Text)
}

func appendNew(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}
