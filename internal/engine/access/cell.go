package access

import (
	"slices"

	"terraform-provider-policy/internal/engine/solve"
)

// cell holds the formulas of one pair, and of those that it is held against.
type cell struct {
	*solve.Space
	views []*view
	// given holds for every request that the cell is about.
	given solve.F
	// possibilities remembers the solver's answers, since many operations share a formula.
	possibilities map[solve.F]bool
}

func newCell(budget int) *cell {
	return &cell{Space: solve.NewSpace(budget), given: solve.True, possibilities: map[solve.F]bool{}}
}

func (c *cell) view(s *side, who *principal, where *bucket) (*view, error) {
	ev, err := s.bindPrincipal(who, where)
	if err != nil {
		return nil, err
	}
	v := &view{Translator: c.Translate(ev), side: s, ev: ev}
	c.views = append(c.views, v)
	return v, nil
}

// possible reports whether some real request meets a formula.
func (c *cell) possible(f solve.F) bool {
	f = c.And(f, c.given)
	if f == solve.True || f == solve.False {
		return f == solve.True
	}
	answer, known := c.possibilities[f]
	if !known {
		goal := f
		for _, v := range c.views {
			goal = c.And(goal, v.Facts(c.Variables(goal)))
		}
		answer = c.Solve(goal)
		c.possibilities[f] = answer
	}
	return answer
}

// anyFlag selects every open reading and every pending piece of policy.
func anyFlag(*solve.Variable) bool { return true }

// perhaps holds where a formula does under some reading, or for some of what comes at apply.
func (c *cell) perhaps(f solve.F) solve.F {
	if f == solve.True || f == solve.False {
		return f
	}
	return c.Exists(f, anyFlag)
}

// always reports whether every request may meet a formula.
func (c *cell) always(f solve.F) bool { return !c.possible(c.perhaps(f).Not()) }

// certainty says whether some request surely meets a formula that some request may meet.
func (c *cell) certainty(f solve.F) Certainty {
	sure := c.perhaps(f.Not()).Not()
	switch {
	case !c.possible(sure.Not()), c.possible(sure) && !c.holdsPending(sure):
		return Certain
	case c.holdsPending(f):
		return Pending
	}
	return Undetermined
}

func (c *cell) holdsPending(f solve.F) bool {
	return slices.ContainsFunc(c.Variables(f), solve.IsPending)
}

// exceeds returns the requests that more lets through further than less does. As in a comparison, from denied
// to undetermined is a step up, and so is from undetermined to allowed.
func (c *cell) exceeds(more, less solve.F) solve.F {
	if more == less || more == solve.False || less == solve.True {
		return solve.False
	}
	if less == solve.False {
		return more
	}
	mayOnlyNow := c.And(c.Exists(more, solve.Open), c.Exists(less, solve.Open).Not())
	mustOnlyNow := c.And(c.ForAll(more, solve.Open), c.ForAll(less, solve.Open).Not())
	step := c.Or(mayOnlyNow, mustOnlyNow)
	if !c.possible(step) {
		return solve.False
	}
	// With the readings left in, a step to or from undetermined shows as not certain.
	return c.And(step, more, less.Not())
}
