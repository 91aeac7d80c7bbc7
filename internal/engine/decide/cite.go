package decide

import (
	"slices"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// mostShown bounds each list in a reason: of statements, of failed conditions and of facts.
const mostShown = 4

// citeDecisive names the statements of one effect that decided.
func (x *explainer) citeDecisive(verb string, deny bool) {
	sure := withEffect(x.sure, deny)
	possible := withEffect(x.possible, deny)
	x.cite(sure, rule.Yes, verb+" by")

	// No statement may match for every value that is left out, although for each value one does.
	if len(sure) == 0 || !x.trace.Truth(x.trace.Allow).Settled() {
		x.cite(possible, rule.Maybe, verb+", whatever the values left out, by")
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
func (x *explainer) cite(citations []citation, truth rule.Truth, lead string) {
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
		x.say(lead, " ", c.Name(), x.citedFor(c, citations))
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
		x.say("  needs ", x.quote(e))
	case e.Note.Weight == rule.Condition:
		x.write("  since ", x.quote(e))
		x.sayValues(e.Note, f, ", and ")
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
		x.say("  (", note.Hint, ")")
	}
}

func appendNew(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}
