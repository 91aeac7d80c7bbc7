package access

import (
	"slices"

	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// cell holds the formulas of one pair, and of those that it is held against.
type cell struct {
	*solve.Space
	views []*view
	// possibilities remembers the solver's answers, since many operations share a formula.
	possibilities map[solve.F]bool
}

// views is one principal's view of a bucket before a change and after it.
type views struct {
	who           *principal
	before, after *view
}

func (c *cell) view(s *side, who *principal, where *bucket) (*view, error) {
	ev, err := s.bind(who.on(s), where)
	if err != nil {
		return nil, err
	}
	v := &view{Translator: c.Translate(ev), side: s, ev: ev}
	c.views = append(c.views, v)
	return v, nil
}

// possible reports whether some real request meets a formula.
func (c *cell) possible(f solve.F) bool {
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

func anyFlag(*solve.Variable) bool { return true }

// certainty says whether some request surely meets a formula that some request may meet.
func (c *cell) certainty(f solve.F) Certainty {
	if f == solve.True {
		return Certain
	}
	sure := c.ForAll(f, anyFlag)
	switch {
	case !c.possible(sure.Not()), c.possible(sure) && !c.holdsPending(sure):
		return Certain
	case c.holdsPending(f):
		return Pending
	}
	return Undetermined
}

func (c *cell) holdsPending(f solve.F) bool {
	return slices.ContainsFunc(c.Variables(f), func(v *solve.Variable) bool { return v.Pending })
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
	return c.And(c.Or(mayOnlyNow, mustOnlyNow), c.And(more, less.Not()))
}

// cite returns the statements behind an expression that match some of the requests in a region.
func (c *cell) cite(v *view, e *rule.Expr, region solve.F) []Citation {
	var citations []Citation
	for _, m := range v.matches(nil, e) {
		if cites(citations, m.statement) {
			continue
		}
		if v.ev.Eval(m.statement.When, m.check.Frame) == rule.Yes {
			citations = append(citations, Citation{Statement: m.statement})
			continue
		}
		matched := v.Statement(m.statement, m.check)
		if !c.possible(c.And(region, matched)) {
			continue
		}
		citation := Citation{Statement: m.statement}
		if c.possible(c.Exists(matched, anyFlag).Not()) {
			citation.Needs = v.conditions(m)
		}
		citations = append(citations, citation)
	}
	return citations
}

func cites(citations []Citation, statement *rule.Statement) bool {
	return slices.ContainsFunc(citations, func(c Citation) bool { return c.Statement == statement })
}
