package decide

import (
	"maps"
	"slices"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/solve"
)

// maxCombined is the most readings of which every combination is tried. More are only reversed all at once.
const maxCombined = 8

// addReadings adds a caveat for each reading in a smallest set whose reversal changes the decision.
func (a *analysis) addReadings(r *Reservations) {
	var rest []*solve.Variable
	for _, reading := range a.readings {
		if !a.tryReversing(r, []*solve.Variable{reading}) {
			rest = append(rest, reading)
		}
	}
	if len(rest) > maxCombined {
		a.tryReversing(r, rest)
	} else {
		a.tryCombinations(r, rest)
	}
	if a.mayBeExplicit {
		a.addPossibleDeny(r)
	}
}

// tryCombinations reverses each set of two or more readings, unless a part of it has changed the decision.
func (a *analysis) tryCombinations(r *Reservations, readings []*solve.Variable) {
	// A set has one bit for each reading, so counting up visits every set after its parts.
	var decisive []int
	for set := range 1 << len(readings) {
		isPart := func(smaller int) bool { return set&smaller == smaller }
		if slices.ContainsFunc(decisive, isPart) {
			continue
		}
		var members []*solve.Variable
		for i, reading := range readings {
			if set&(1<<i) != 0 {
				members = append(members, reading)
			}
		}
		if len(members) > 1 && a.tryReversing(r, members) {
			decisive = append(decisive, set)
		}
	}
}

// tryReversing reports whether reversing some readings changes the decision. If so, it adds their caveats.
func (a *analysis) tryReversing(r *Reservations, readings []*solve.Variable) bool {
	sides := maps.Clone(a.preferred)
	for _, reading := range readings {
		sides[reading] = !sides[reading]
	}
	reversed := a.under(sides).decision
	if reversed == a.decision {
		return false
	}
	// Where the request is denied under every reading, these bear only on the kind of deny.
	onlyKind := a.decision.Denied() && !a.t.Possible(a.allow)
	for _, reading := range readings {
		r.assume(a.program, reading.Reading.Caveat, onlyKind)
	}
	return true
}

// addPossibleDeny says what would make an implicit deny an explicit one.
func (a *analysis) addPossibleDeny(r *Reservations) {
	fields, unsettled := a.dependence(a.deny)
	caveat := "The request is denied in any case, but a Deny may refuse it explicitly"
	if len(fields) > 0 {
		caveat += ", depending on " + input.Join(fields, "and")
	}
	r.assume(a.program, caveat+".", true)
	for _, caveat := range unsettled {
		r.assume(a.program, caveat, true)
	}
}
