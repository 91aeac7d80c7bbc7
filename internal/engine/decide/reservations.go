package decide

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// Reservations is what an answer rests on besides the policies. Decisions, proofs and comparisons have them.
type Reservations struct {
	Caveats []string
	// Warnings holds the caveats that a passing check warns of: all but the cloud's ordinary defaults.
	Warnings []Warning
}

// Warning is a caveat, with the code under which a user can ignore it.
type Warning struct {
	Code *finding.Code
	Text string
	// OnlyKind means that the request is denied in any case, and only the kind of deny rests on the caveat.
	OnlyKind bool
}

// Assume adds the caveats of assumptions and unsettled points.
func (r *Reservations) Assume(p *rule.Program, caveats ...string) {
	for _, caveat := range caveats {
		r.assume(p, caveat, false)
	}
}

func (r *Reservations) assume(p *rule.Program, caveat string, onlyKind bool) {
	if r.isNew(caveat) && !slices.Contains(p.Quiet, caveat) {
		r.Warnings = append(r.Warnings, Warning{Code: finding.Assumption, Text: caveat, OnlyKind: onlyKind})
	}
}

// Suspect adds the caveat of a likely slip in the question.
func (r *Reservations) Suspect(caveat string) {
	if r.isNew(caveat) {
		r.Warnings = append(r.Warnings, Warning{Code: finding.PossibleTypo, Text: caveat})
	}
}

// isNew adds a caveat, and reports whether it was not there before.
func (r *Reservations) isNew(caveat string) bool {
	if slices.Contains(r.Caveats, caveat) {
		return false
	}
	r.Caveats = append(r.Caveats, caveat)
	return true
}

// HoldPendingText reports whether a caveat quotes a value that is pending, and so will read otherwise at apply.
func (r *Reservations) HoldPendingText() bool {
	return slices.ContainsFunc(r.Caveats, quotesPending)
}

func quotesPending(text string) bool { return strings.Contains(text, input.PendingText) }

// MayGainCaveats reports whether more than a statement's subject or place is pending, so that it may yet
// take a doubtful form.
func MayGainCaveats(s *rule.Statement) bool { return conditionIsPending(s.When) }

func conditionIsPending(e *rule.Expr) bool {
	if e.Note != nil && e.Note.Weight >= rule.Place {
		return false
	}
	return e.Op == rule.OpPending || slices.ContainsFunc(e.Args, conditionIsPending)
}
