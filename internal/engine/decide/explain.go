package decide

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// explainer writes a result's reason and its list of statements.
type explainer struct {
	ev     *rule.Evaluator
	op     *rule.Operation
	req    *request.Request
	result *Result

	lines            []string
	granted, lacking []*rule.Check
	obstacles        []string
	sure, possible   []citation
}

// citation is a statement, with the check that it was tried for.
type citation struct {
	*rule.Statement
	check *rule.Check
}

const shownStatements = 4

func (x *explainer) say(format string, args ...any) {
	x.lines = append(x.lines, fmt.Sprintf(format, args...))
}

// eval is Eval, noting when the explanation rests on a value that comes at apply.
func (x *explainer) eval(e *rule.Expr, f *rule.Frame, part PendingParts) rule.Truth {
	truth := x.ev.Eval(e, f)
	if truth == rule.MaybePending {
		x.result.Pending |= part | PendingReason | PendingCaveats
	}
	return truth
}

func (x *explainer) explain(open []string) {
	decision := x.result.Decision
	if decision == ExplicitDeny || decision == Undetermined {
		x.gather(x.op.Deny, false)
	}
	denying := len(x.granted)
	x.gather(x.op.Allow, decision != Allow)
	for _, c := range x.sure {
		if !slices.Contains(x.result.Matched, c.Statement) {
			x.result.Matched = append(x.result.Matched, c.Statement)
		}
	}
	asked, unused := x.trimmed()
	switch decision {
	case Allow:
		x.say("%s is allowed.", asked.Headline())
		x.cite("Allowed", false)
	case ExplicitDeny:
		x.say("%s is denied explicitly.", asked.Headline())
		x.cite("Denied", true)
	case ImplicitDeny:
		x.say("%s is denied: nothing allows it.", asked.Headline())
		x.lines = append(x.lines, unique(x.obstacles)...)
		if len(x.lacking) > 0 {
			x.lines = append(x.lines, x.ev.Program.Lacking(x.req, x.op, x.granted[denying:], x.lacking)...)
			x.nearestMisses()
		}
	case Undetermined:
		x.say("%s is undetermined.", asked.Headline())
		if len(x.result.Missing) > 0 {
			x.say("It depends on what the request leaves out: %s.", input.Join(x.result.Missing, "and"))
		}
		x.lines = append(x.lines, open...)
		x.list("Matches:", x.sure, rule.Yes)
		x.list("May match:", x.possible, rule.Maybe)
	}
	if len(unused) > 0 {
		x.say("%s has no %s, so that was not used.", x.op.Name, input.Join(unused, "or"))
	}
	x.result.Reason = strings.Join(x.lines, "\n")
	if strings.Contains(x.result.Reason, input.PendingText) || x.req.HasPending() {
		x.result.Pending |= PendingReason
	}
	for _, s := range x.result.Matched {
		if x.caveatsOf(s); strings.Contains(s.Name(), input.PendingText) {
			x.result.Pending |= PendingMatched | PendingCaveats
		}
	}
}

// caveatsOf adds the caveats of a statement that the answer cites.
func (x *explainer) caveatsOf(s *rule.Statement) {
	if x.result.Caveats = append(x.result.Caveats, s.Caveats...); x.ev.Program.Pending && conditionWaits(s.When) {
		x.result.Pending |= PendingCaveats
	}
}

// conditionWaits reports whether more than a subject or a place is unknown until
// apply, so that the statement may yet take a doubtful form.
func conditionWaits(e *rule.Expr) bool {
	return (e.Note == nil || e.Note.Weight < rule.Place) && (e.Op == rule.OpPending || slices.ContainsFunc(e.Args, conditionWaits))
}

// trimmed returns the request without the target fields that its operation lacks.
func (x *explainer) trimmed() (asked request.Request, unused []string) {
	asked = *x.req
	for _, f := range request.TargetFields {
		if asked.Has(f) && !x.op.Takes(f) {
			// A resource's own bucket goes with every request of its blocks.
			asked.Remove(f)
			if f != request.Bucket {
				unused = append(unused, f.String())
			}
		}
	}
	return asked, unused
}

// gather follows the branches of an operation that apply to the request, and
// sorts their checks. With failing set it also enters those that do not hold.
func (x *explainer) gather(e *rule.Expr, failing bool) {
	truth := x.eval(e, nil, PendingMatched)
	switch {
	case truth == rule.No && !failing:
	case e.Op == rule.OpCheck:
		x.check(e.Check, truth)
	case truth == rule.No && e.Note != nil:
		x.obstacles = append(x.obstacles, e.Note.Text)
	case e.Op == rule.OpOr && !x.guarded(e, rule.Yes), e.Op == rule.OpAnd && !x.guarded(e, rule.No):
		for _, arg := range e.Args {
			x.gather(arg, failing && (e.Op == rule.OpAnd || truth != rule.Yes))
		}
	}
}

// guarded reports whether a plain test of the request settles e, so that its
// checks are for other requests.
func (x *explainer) guarded(e *rule.Expr, settling rule.Truth) bool {
	return slices.ContainsFunc(e.Args, func(arg *rule.Expr) bool {
		return isGuard(arg) && x.eval(arg, nil, PendingMatched) == settling
	})
}

func isGuard(e *rule.Expr) bool {
	return e.Op != rule.OpCheck && e.Note == nil && !slices.ContainsFunc(e.Args, func(arg *rule.Expr) bool { return !isGuard(arg) })
}

func (x *explainer) check(c *rule.Check, truth rule.Truth) {
	if c.Aside || slices.Contains(x.granted, c) || slices.Contains(x.lacking, c) {
		return
	}
	if truth == rule.Yes || c.Pool.Deny {
		x.granted = append(x.granted, c)
	} else {
		x.lacking = append(x.lacking, c)
	}
	for _, s := range x.ev.Candidates(c) {
		switch x.eval(s.When, c.Frame, PendingMatched) {
		case rule.Yes:
			x.sure = append(x.sure, citation{s, c})
		case rule.Maybe, rule.MaybePending:
			x.possible = append(x.possible, citation{s, c})
		case rule.No:
		}
	}
}

// cite names the statements of one effect that decided.
func (x *explainer) cite(verb string, deny bool) {
	other := func(c citation) bool { return c.Pool.Deny != deny }
	sure := slices.DeleteFunc(slices.Clone(x.sure), other)
	possible := slices.DeleteFunc(slices.Clone(x.possible), other)
	x.list(verb+" by", sure, rule.Yes)
	if x.ev.Eval(x.op.Allow, nil) > rule.Yes || len(sure) == 0 {
		x.list(verb+", whatever the values left out, by", possible, rule.Maybe)
	}
	if len(sure)+len(possible) == 0 {
		x.op.Allow.Walk(func(e *rule.Expr) {
			if e.Note != nil && e.Note.Hint != "" && x.ev.Eval(e, nil) == rule.Yes && !slices.Contains(x.lines, e.Note.Hint) {
				x.lines = append(x.lines, e.Note.Hint)
			}
		})
	}
}

// list names statements, each with its conditions that came out as given.
func (x *explainer) list(lead string, citations []citation, truth rule.Truth) {
	var shown []*rule.Statement
	for _, c := range citations {
		if slices.Contains(shown, c.Statement) {
			continue
		}
		if len(shown) == shownStatements {
			x.say("More statements apply.")
			return
		}
		shown = append(shown, c.Statement)
		x.caveatsOf(c.Statement)
		x.say("%s %s%s", lead, c.Name(), x.permissions(c, citations))
		if c.Pool.Deny || truth != rule.Yes {
			x.conditions(c.When, c.check.Frame, truth)
		}
	}
}

// permissions says what a statement was cited for, if the operation needs more than one thing.
func (x *explainer) permissions(c citation, all []citation) string {
	var names []string
	several := false
	for _, other := range all {
		several = several || other.check.Permission != c.check.Permission || other.check.Who != c.check.Who
		if other.Statement == c.Statement {
			names = append(names, x.ev.Program.Permissions[other.check.Permission])
		}
	}
	if !several {
		return ""
	}
	return ", for " + input.Join(unique(names), "and")
}

func (x *explainer) conditions(e *rule.Expr, f *rule.Frame, truth rule.Truth) {
	switch {
	case x.eval(e, f, 0) != truth:
	case e.Note == nil:
		for _, arg := range e.Args {
			x.conditions(arg, f, truth)
		}
	case truth != rule.Yes:
		x.say("  needs %s", e.Note.Text)
	case e.Note.Weight == rule.Condition:
		x.say("  since %s%s", e.Note.Text, x.values(e.Note, f, ", and "))
		x.hint(e.Note)
	}
}

func (x *explainer) hint(note *rule.Note) {
	if note.Hint != "" {
		x.say("  (%s)", note.Hint)
	}
}

// party describes who acts within a frame that rebinds the caller.
func (x *explainer) party(f *rule.Frame) string {
	kind, _ := x.ev.Env.Lookup(x.ev.Program.Fields[request.PrincipalType], f)
	name, _ := x.ev.Env.Lookup(x.ev.Program.Fields[request.PrincipalName], f)
	return strings.TrimSpace(kind.Text + " " + name.Text)
}

// values shows what the request has for the variables of a note.
func (x *explainer) values(note *rule.Note, f *rule.Frame, lead string) string {
	var has, named, lacks []string
	for _, shown := range note.Show {
		switch value, v := x.ev.Env.Lookup(shown, f); value.State {
		case rule.Known:
			if own, _ := x.ev.Env.Lookup(shown, nil); own != value && shown == x.ev.Program.Fields[request.PrincipalType] {
				return lead + "this permission is needed by the " + x.party(f)
			}
			has, named = append(has, v.FieldName()+" is "+v.Show(value)), append(named, v.FieldName())
		case rule.Absent:
			lacks = append(lacks, v.FieldName())
		default:
		}
	}
	if lacks = slices.DeleteFunc(unique(lacks), func(name string) bool { return slices.Contains(named, name) }); len(lacks) > 0 {
		has = append(has, "this request has no "+input.Join(lacks, "or"))
	}
	if len(has) == 0 {
		return ""
	}
	return lead + input.Join(unique(has), "and")
}
