package decide

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/printable"
)

// explainer writes a result's reason and its list of statements.
type explainer struct {
	ev     *rule.Evaluator
	op     *rule.Operation
	req    *request.Request
	result *Result

	grounds
	lines []string
}

func (x *explainer) say(format string, args ...any) {
	x.lines = append(x.lines, fmt.Sprintf(format, args...))
}

// sayOnce adds a line unless the reason has it already.
func (x *explainer) sayOnce(line string) {
	if !slices.Contains(x.lines, line) {
		x.lines = append(x.lines, line)
	}
}

// explain fills in the result. unsettled holds the caveats of the open readings that leave it undetermined.
func (x *explainer) explain(unsettled []string) {
	decision := x.result.Decision
	if decision == ExplicitDeny || decision == Undetermined {
		x.gather(x.op.Deny, false)
	}
	x.gather(x.op.Allow, decision != Allow)

	headline := x.headline()
	switch decision {
	case Allow:
		x.say("%s is allowed.", headline)
		x.citeDecisive("Allowed", false)
	case ExplicitDeny:
		x.say("%s is denied explicitly.", headline)
		x.citeDecisive("Denied", true)
	case ImplicitDeny:
		x.say("%s is denied: nothing allows it.", headline)
		x.explainLack()
	case Undetermined:
		x.say("%s is undetermined.", headline)
		x.explainDoubt(unsettled)
	}
	x.mentionUnused()
	x.listMatched()

	// Each line is escaped alone, so that a line feed in a name cannot forge another.
	x.result.Reason = strings.Join(printable.Lines(x.lines), "\n")
	if quotesPending(x.result.Reason) || x.req.HasPending() {
		x.result.Pending.Reason = true
	}
	if x.ev.Program.Pending && x.ev.Env.HasFacts() {
		x.reasonMayChange() // a pending part may add a step to the way from the caller to a statement
	}
}

// headline describes the request without the fields of the target that its operation lacks.
func (x *explainer) headline() string {
	asked := *x.req
	for _, f := range request.TargetFields {
		if asked.Has(f) && !x.op.Takes(f) {
			asked.Remove(f)
		}
	}
	return asked.Headline()
}

func (x *explainer) mentionUnused() {
	var unused []string
	for _, f := range unusedTargets(x.op, x.req) {
		unused = append(unused, f.String())
	}
	if len(unused) > 0 {
		x.say("%s has no %s, so that was not used.", x.op.Name, input.Join(unused, "or"))
	}
}

func (x *explainer) explainLack() {
	for _, obstacle := range x.obstacles {
		x.sayOnce(obstacle)
	}
	if len(x.lacking) > 0 {
		x.lines = append(x.lines, x.ev.Program.Lacking(x.req, x.op, x.granted, x.lacking)...)
		x.showNearestMisses()
	}
}

func (x *explainer) explainDoubt(unsettled []string) {
	if len(x.result.Missing) > 0 {
		x.say("It depends on what the request leaves out: %s.", input.Join(x.result.Missing, "and"))
	}
	x.lines = append(x.lines, unsettled...)
	x.cite("Matches:", x.sure, rule.Yes)
	x.cite("May match:", x.possible, rule.Maybe)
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
