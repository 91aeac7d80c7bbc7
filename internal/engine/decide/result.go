package decide

import (
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Decision is the answer to a request.
type Decision string

// The decisions.
const (
	Allow        Decision = "allow"
	ExplicitDeny Decision = "explicit_deny"
	ImplicitDeny Decision = "implicit_deny"
	Undetermined Decision = "undetermined"
)

// eitherDeny is the expectation that both kinds of deny meet.
const eitherDeny = "deny"

// Expectations lists the values of expect.
var Expectations = []string{string(Allow), eitherDeny, string(ExplicitDeny), string(ImplicitDeny)}

// Denied reports whether the decision is a deny of either kind.
func (d Decision) Denied() bool { return d == ExplicitDeny || d == ImplicitDeny }

// Meets reports whether the decision is the expected one.
func (d Decision) Meets(expect string) bool {
	if expect == eitherDeny {
		return d.Denied()
	}
	return string(d) == expect
}

// Result is a decision with its grounds.
type Result struct {
	Decision Decision
	Reason   string
	// Matched lists the statements that match, denies first.
	Matched []*rule.Statement
	// Missing lists the fields and keys that are left out, and that could change the decision.
	Missing []string
	Reservations
	Pending PendingParts
}

// PendingParts marks the parts of a result that may change at apply.
type PendingParts struct {
	// Verdict is whether the request is allowed, denied or undetermined. Decision is also the kind of deny.
	Verdict  bool
	Decision bool
	Matched  bool
	Reason   bool
	Caveats  bool
}

// AllPending marks every part.
var AllPending = PendingParts{Verdict: true, Decision: true, Matched: true, Reason: true, Caveats: true}

// giveUp makes the result undetermined, because the search for values did not finish.
func (r *Result) giveUp(p *rule.Program, cause error, hasPending bool) {
	r.Decision = Undetermined
	r.Reservations = Reservations{}
	r.Assume(p, "The values that are left out could not all be tried: "+cause.Error()+". Give more of them.")
	if hasPending {
		r.Pending = AllPending // with fewer open values, the search may finish at apply
	}
}

// distrust adds the caveats of a denial that a slip in the request would have given just as well.
func (r *Result) distrust(p *rule.Program, req *request.Request) {
	if op := p.Operation(req.Text(request.Action)); op != nil {
		r.suspectUnusedTargets(op, req)
	}
	r.suspectStars(req)
	mayChange := r.SuspectSlips(p, req, nil)
	r.Doubt(p, req)
	if mayChange || r.HoldPendingText() {
		r.Pending.Caveats = true
	}
}
