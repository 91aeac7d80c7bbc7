// Package prove decides claims about every request, compares two policy sets, and finds statements that
// have no effect. It reads the rule language only, and knows no cloud.
//
// Take the claim that every delete outside team/ is denied. ReadClaim reads it (claim.go). Its actions
// become operations (actions.go), and its globs and exceptions become a condition on each of them
// (scope.go, exception.go, coverage.go). The solver then seeks a request that meets that condition and
// is allowed.
//
// If it finds one, its values are written into a request (witness.go), and that is decided again by the
// evaluator before it is shown (replay.go). If there is none, the claim holds, and a second search with
// the unsettled points left open finds the caveats that this rests on (caveats.go, readings.go).
//
// A comparison seeks, in the same way, a request that one set lets through further than the other
// (compare.go).
package prove

import (
	"errors"
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
	"terraform-provider-policy/internal/printable"
)

// Budget is the number of steps that one proof, comparison or search for dead statements may take.
const Budget = 100_000_000

// ErrUnfinished is the cause of every error that says nothing about the policies.
var ErrUnfinished = errors.New("the check did not finish")

func unfinished(cause error, budget int) error {
	if errors.Is(cause, solve.ErrBudget) {
		return fmt.Errorf("%w: its budget of %d steps ran out. Narrow it to fewer actions, buckets or principals",
			ErrUnfinished, budget)
	}
	return fmt.Errorf("%w: %w", ErrUnfinished, cause)
}

// Proof is the answer to a claim.
type Proof struct {
	Holds          bool
	Counterexample *request.Request
	Reason         string
	decide.Reservations
	Pending PendingParts
}

// PendingParts marks the parts of a proof that may change at apply.
type PendingParts struct {
	Holds bool
	// Detail is the counterexample and the reason.
	Detail  bool
	Caveats bool
}

// AllPending marks every part.
var AllPending = PendingParts{Holds: true, Detail: true, Caveats: true}

// Prove decides a claim within a budget of steps.
func Prove(p *rule.Program, claim *Claim, budget int) (Proof, error) {
	r := &input.Reader{}
	c := newCoverage(r, p, claim)
	if err := r.Err(); err != nil {
		return Proof{}, err
	}
	if claim.Expect.Pending {
		return Proof{Pending: AllPending}, nil
	}

	s := search{coverage: c, Translator: c.translator(budget)}
	s.run()
	mayChange := c.loose || p.MayChange()
	switch {
	case s.counterexample != nil:
		return c.refuted(s.counterexample), nil
	case s.Err() != nil:
		return Proof{}, unfinished(s.Err(), budget)
	case s.unconfirmed && mayChange:
		return Proof{Pending: AllPending}, nil
	case s.unconfirmed:
		return Proof{}, unfinished(errReplay, budget)
	case len(s.covered) == 0 && c.loose:
		return Proof{Pending: AllPending}, nil
	case len(s.covered) == 0:
		r.Report(finding.InvalidValue, claim.At, "The claim covers no request, so it would prove nothing. "+
			"Check that its actions have the bucket, key or prefix that it gives, and that except leaves something.")
		return Proof{}, r.Err()
	}
	return s.proved(budget), nil
}

// outcome is what the claim says of its requests.
func (c *Claim) outcome() string {
	if c.Expect.S == expectDeny {
		return "denied"
	}
	return "allowed"
}

func (s *search) proved(budget int) Proof {
	proof := Proof{Holds: true, Reason: "Every request that the claim covers is " + s.claim.outcome() + "."}
	s.addCaveats(&proof, s.covered, budget)
	s.addVersionCaveat(&proof)
	return proof
}

func (c *coverage) refuted(w *witness) Proof {
	proof := Proof{Counterexample: &w.Request}
	proof.Reason = fmt.Sprintf("Not every request is %s. Counterexample:\n  %s",
		c.claim.outcome(), printable.Line(w.String()))
	result, err := decide.Explain(c.program, &w.Request)
	if err == nil {
		proof.Reason += "\n" + result.Reason
		proof.Reservations = result.Reservations
	}
	for _, hint := range c.hints(w) {
		proof.Reason += "\n" + hint
	}
	proof.SuspectSlips(c.program, c.claim.Request, c.scope.globs)

	// Another counterexample may come first at apply.
	proof.Pending.Detail = c.program.Pending
	proof.Pending.Caveats = c.program.Pending
	return proof
}

// hints explains why the claim covers a counterexample, where that may come as a surprise.
func (c *coverage) hints(w *witness) []string {
	var hints []string
	if w.versioned && c.scope.plain {
		hints = append(hints, fmt.Sprintf("A claim also covers the requests that name a version. "+
			"To leave them out, give context_lists = { %s = [] }.", c.program.Version.FieldName()))
	}
	kind := w.Text(request.PrincipalType)
	onlyUsers := func(s Selection) bool {
		return s.Request.Has(request.Groups) && !s.Request.Has(request.PrincipalType)
	}
	isUser := kind == "" || kind == "user"
	if !isUser && len(w.Groups.Values) > 0 && slices.ContainsFunc(c.claim.Except, onlyUsers) {
		hints = append(hints, fmt.Sprintf("A principal without a type is a user, in an except too. "+
			"To leave this caller out, add an except whose principal has type = %q.", kind))
	}
	return hints
}
