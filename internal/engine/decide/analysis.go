package decide

import (
	"maps"
	"math/bits"
	"slices"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/solve"
)

type outcome struct {
	decision Decision
	waits    PendingParts
	// mayDeny marks an implicit deny that some values of the unknowns make explicit.
	mayDeny bool
}

// classify decides a request for every value of its unknowns at once.
func classify(t *solve.Translator, allow, deny solve.F) outcome {
	waits := func(f solve.F) bool { return slices.ContainsFunc(t.Variables(f), solve.IsPending) }
	var o outcome
	switch {
	case !t.Possible(allow.Not()):
		o.decision = Allow
	case t.Possible(allow):
		if o.decision = Undetermined; waits(allow) {
			o.waits = PendingAll
		}
	case !t.Possible(deny):
		o.decision = ImplicitDeny
	case !t.Possible(deny.Not()):
		o.decision = ExplicitDeny
	case waits(deny):
		o.decision, o.waits = ImplicitDeny, PendingAll&^PendingVerdict
	default:
		o.decision, o.mayDeny = ImplicitDeny, true
	}
	if t.Err() != nil {
		o.decision = Undetermined
	}
	return o
}

// analysis finds what a decision depends on.
type analysis struct {
	outcome
	t *solve.Translator
	// allow and deny have every reading as a variable.
	allow, deny solve.F
	variables   []*solve.Variable
	preferred   map[*solve.Variable]bool
	readings    []*solve.Variable
}

func newAnalysis(t *solve.Translator, allow, deny solve.F) *analysis {
	a := &analysis{t: t, allow: allow, deny: deny, preferred: map[*solve.Variable]bool{}}
	if allow > solve.False || deny > solve.False {
		a.variables = t.Variables(allow, deny)
	}
	for _, v := range a.variables {
		if v.Reading != nil && !v.Reading.Open {
			a.preferred[v], a.readings = v.Reading.Holds, append(a.readings, v)
		}
	}
	a.outcome = a.under(a.preferred)
	return a
}

func (a *analysis) under(readings map[*solve.Variable]bool) outcome {
	return classify(a.t, a.t.Assign(a.allow, readings), a.t.Assign(a.deny, readings))
}

func (a *analysis) changes(flipped []*solve.Variable) bool {
	readings := maps.Clone(a.preferred)
	for _, v := range flipped {
		readings[v] = !readings[v]
	}
	return a.under(readings).decision != a.decision
}

// caveats returns the readings that belong to a smallest set whose reversal
// changes the decision.
func (a *analysis) caveats() []string {
	const subsets = 8 // above this many, the readings that do not matter alone are reversed together
	var matter, rest []*solve.Variable
	for _, v := range a.readings {
		if a.changes([]*solve.Variable{v}) {
			matter = append(matter, v)
		} else {
			rest = append(rest, v)
		}
	}
	if len(rest) > subsets && a.changes(rest) {
		matter = append(matter, rest...)
	}
	var found []uint
	for set := uint(3); len(rest) <= subsets && set < 1<<len(rest); set++ {
		if bits.OnesCount(set) < 2 || slices.ContainsFunc(found, func(smaller uint) bool { return set&smaller == smaller }) {
			continue
		}
		var flipped []*solve.Variable
		for i, v := range rest {
			if set>>i&1 == 1 {
				flipped = append(flipped, v)
			}
		}
		if a.changes(flipped) {
			found, matter = append(found, set), append(matter, flipped...)
		}
	}
	var caveats []string
	for _, v := range matter {
		caveats = append(caveats, v.Reading.Caveat)
	}
	if a.mayDeny {
		fields, open := a.dependence(a.t.Assign(a.deny, a.preferred))
		caveat := "The request is denied in any case, but a Deny may refuse it explicitly"
		if len(fields) > 0 {
			caveat += ", depending on " + input.Join(fields, "and")
		}
		caveats = append(append(caveats, caveat+"."), open...)
	}
	return caveats
}

// unsettledBy returns the fields and open readings that leave the decision undetermined.
func (a *analysis) unsettledBy() (fields, readings []string) {
	return a.dependence(a.t.Assign(a.allow, a.preferred))
}

// dependence returns the fields, and the caveats of the open readings, that by
// themselves can change whether f holds.
func (a *analysis) dependence(f solve.F) (fields, readings []string) {
	t := a.t
	variables := t.Variables(f)
	facts := t.Facts(variables)
	var all []string
	for _, v := range variables {
		name := v.FieldName()
		if slices.Contains(all, name) {
			continue
		}
		if v.Reading == nil {
			all = append(all, name)
		}
		same := func(w *solve.Variable) bool { return w.FieldName() == name }
		// Once the budget is gone, a field is listed rather than left out.
		if !t.Solve(t.And(f, facts, t.Twin(t.And(f.Not(), facts), same))) && t.Err() == nil {
			continue
		}
		if v.Reading != nil {
			readings = append(readings, v.Reading.Caveat)
		} else {
			fields = append(fields, name)
		}
	}
	if len(fields)+len(readings) == 0 {
		fields = all // they are tied together, so that none changes alone
	}
	slices.Sort(fields)
	return fields, readings
}
