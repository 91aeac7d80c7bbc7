package prove

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/solve"
)

// reliance finds the readings that an answer rests on. The answer is that no request meets some formulas
// when every reading takes its preferred side. If those that are found here do, the others may take either.
type reliance struct {
	space *solve.Space
	// possible reports whether some request meets a formula.
	possible func(solve.F) bool
	// needed holds the readings that have been found so far, with their preferred sides.
	needed map[*solve.Variable]bool
	// pending means that other readings may be needed at apply.
	pending bool
}

func newReliance(space *solve.Space, possible func(solve.F) bool) *reliance {
	return &reliance{space: space, possible: possible, needed: map[*solve.Variable]bool{}}
}

// add finds the readings that keep every request from meeting one formula.
func (r *reliance) add(f solve.F) {
	variables := r.space.Variables(f)
	readings, sides := decide.Preferred(variables)
	// The order decides which of two equally good readings is named, and must be the same at apply.
	slices.SortFunc(readings, func(a, b *solve.Variable) int { return strings.Compare(a.Name, b.Name) })
	for len(readings) > 0 && r.possibleWith(f, r.needed) {
		if slices.ContainsFunc(variables, solve.IsPending) {
			r.pending = true
		}
		reversed := r.leastReversal(f, readings, sides)
		if len(reversed) == 0 {
			break
		}
		for _, reading := range reversed {
			r.needed[reading] = sides[reading]
		}
	}
	// Once the budget is gone, a caveat is given rather than left out.
	if r.space.Err() != nil {
		maps.Copy(r.needed, sides)
	}
}

// leastReversal returns a smallest set of readings, apart from those found so far, whose reversal lets some
// request meet f.
func (r *reliance) leastReversal(
	f solve.F, readings []*solve.Variable, sides map[*solve.Variable]bool,
) []*solve.Variable {
	var reversed []*solve.Variable
	held := maps.Clone(r.needed)
	for _, reading := range readings {
		if _, found := r.needed[reading]; found {
			continue
		}
		held[reading] = sides[reading]
		if !r.possibleWith(f, held) {
			delete(held, reading)
			reversed = append(reversed, reading)
		}
	}
	return reversed
}

func (r *reliance) possibleWith(f solve.F, sides map[*solve.Variable]bool) bool {
	return r.possible(r.space.Assign(f, sides))
}

// caveats lists those of the readings that are needed, in the order of their texts.
func (r *reliance) caveats() []string {
	var caveats []string
	for reading := range r.needed {
		caveats = append(caveats, reading.Reading.Caveat)
	}
	if r.space.Err() != nil {
		caveats = append(caveats, "The search for what this answer assumes did not finish, so it may rest on more.")
	}
	slices.Sort(caveats)
	return caveats
}
