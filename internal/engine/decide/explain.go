package decide

import (
	"bytes"
	"slices"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/printable"
)

// explainer writes a result's reason and its list of statements.
type explainer struct {
	ev    *rule.Evaluator
	trace *rule.Trace
	op    *rule.Operation
	req   *request.Request

	result Result
	grounds
	// text is the reason so far. Each line ends with a line feed.
	text []byte
}

// write adds to the line at hand. Each part is escaped, so that a line feed in a name cannot forge another line.
func (x *explainer) write(parts ...string) {
	for _, part := range parts {
		x.text = append(x.text, printable.Line(part)...)
	}
}

// say is write for the end of a line.
func (x *explainer) say(parts ...string) {
	x.write(parts...)
	x.text = append(x.text, '\n')
}

// sayOnce adds a line after the headline, unless the reason has it already.
func (x *explainer) sayOnce(parts ...string) {
	start := len(x.text)
	x.say(parts...)
	withLineFeeds := x.text[start-1:]
	if bytes.Contains(x.text[:start], withLineFeeds) {
		x.text = x.text[:start]
	}
}

// explain fills in the result. unsettled holds the caveats of the open readings that leave it undetermined.
func (x *explainer) explain(unsettled []string) {
	decision := x.result.Decision
	if decision == ExplicitDeny || decision == Undetermined {
		x.gather(x.trace.Deny, false)
	}
	x.gather(x.trace.Allow, decision != Allow)

	unused := unusedTargets(x.op, x.req)
	x.write(x.headline(unused))
	switch decision {
	case Allow:
		x.say(" is allowed.")
		x.citeDecisive("Allowed", false)
	case ExplicitDeny:
		x.say(" is denied explicitly.")
		x.citeDecisive("Denied", true)
	case ImplicitDeny:
		x.say(" is denied: nothing allows it.")
		x.explainLack()
	case Undetermined:
		x.say(" is undetermined.")
		x.explainDoubt(unsettled)
	}
	x.mentionUnused(unused)
	x.listMatched()

	x.result.Reason = string(x.text[:len(x.text)-1])
	if quotesPending(x.result.Reason) || x.req.HasPending() {
		x.result.Pending.Reason = true
	}
	if x.ev.Program.Pending && x.ev.Env.HasFacts() {
		x.reasonMayChange() // a pending part may add a step to the way from the caller to a statement
	}
}

// headline describes the request without the fields of the target that its operation lacks, and with the
// type that its caller turned out to have.
func (x *explainer) headline(unused []request.Field) string {
	kind := x.foundType()
	if len(unused) == 0 && x.op.Takes(request.Bucket) && kind == "" {
		return x.req.Headline()
	}
	asked := *x.req
	for _, f := range request.TargetFields {
		if !x.op.Takes(f) {
			asked.Remove(f)
		}
	}
	if kind != "" {
		asked.Set(request.PrincipalType, kind)
	}
	return asked.Headline()
}

// foundType returns the type of a caller who was given without one and is no user, as when a name finds an
// agency of the stack. Otherwise it is "".
func (x *explainer) foundType() string {
	if x.req.Has(request.PrincipalType) || !x.req.Has(request.PrincipalName) && !x.req.Has(request.PrincipalID) {
		return ""
	}
	kind, _ := x.ev.Env.Lookup(x.ev.Program.Fields[request.PrincipalType], nil)
	if !slices.Contains(request.Types, kind.Text) || kind.Text == "user" {
		return ""
	}
	return kind.Text
}

func (x *explainer) mentionUnused(unused []request.Field) {
	var names []string
	for _, f := range unused {
		names = append(names, f.String())
	}
	if len(names) > 0 {
		x.say(x.op.Name, " has no ", input.Join(names, "or"), ", so that was not used.")
	}
}

func (x *explainer) explainLack() {
	for _, obstacle := range x.obstacles {
		x.sayOnce(obstacle)
	}
	if len(x.lacking) == 0 {
		return
	}
	for _, line := range x.ev.Program.Lacking(x.req, x.op, x.granted, x.lacking) {
		x.say(line)
	}
	x.showNearestMisses()
}

func (x *explainer) explainDoubt(unsettled []string) {
	if len(x.result.Missing) > 0 {
		x.say("It depends on what the request leaves out: ", input.Join(x.result.Missing, "and"), ".")
	}
	for _, caveat := range unsettled {
		x.say(caveat)
	}
	x.cite(x.sure, rule.Yes, "Matches:")
	x.cite(x.possible, rule.Maybe, "May match:")
}

func (x *explainer) listMatched() {
	listed := map[*rule.Statement]bool{}
	for _, c := range x.sure {
		if listed[c.Statement] {
			continue
		}
		listed[c.Statement] = true
		x.result.Matched = append(x.result.Matched, c.Statement)
		x.addCaveatsOf(c.Statement)
		if quotesPending(c.Policy) || quotesPending(c.Label) {
			x.result.Pending.Matched = true
			x.result.Pending.Caveats = true
		}
	}
}

// addCaveatsOf adds the caveats of a statement that the answer cites.
func (x *explainer) addCaveatsOf(s *rule.Statement) {
	p := x.ev.Program
	x.result.Assume(p, s.Caveats...)
	if p.Pending && MayGainCaveats(s) {
		x.result.Pending.Caveats = true
	}
}
