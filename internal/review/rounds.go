package review

import (
	"slices"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/review/stack"
)

// round is the two sides of a plan as access is worked out from them. A cloud has one round, unless some of its
// buckets share a name: each round then has one bucket of that name.
type round struct {
	// before is nil if the plan changes nothing in the cloud.
	before, after *side
}

// prepareRounds compiles again only the sides that differ from the whole ones.
func (c *cloudReview) prepareRounds(old, planned input.Value, options engine.Options) {
	assignedBefore, assignedAfter := c.AssignsRoles()
	c.assignsRoles = assignedBefore || assignedAfter
	c.turns = c.Namesakes()
	last := 0
	for _, turn := range c.turns {
		last = max(last, turn)
	}
	for turn := range last + 1 {
		prepare := func(whole *side, resources input.Value, assigned bool) *side {
			switch {
			case whole == nil, whole.empty:
				return whole
			case c.assignsRoles && !assigned:
				return c.read(stack.WithoutHolders(resources), options)
			case last > 0:
				return c.read(c.inTurn(resources, turn), options)
			}
			return whole
		}
		c.rounds = append(c.rounds, round{
			before: prepare(c.before, old, assignedBefore),
			after:  prepare(c.after, planned, assignedAfter),
		})
	}
}

// inTurn leaves out the buckets that belong to other rounds.
func (c *cloudReview) inTurn(resources input.Value, turn int) input.Value {
	kept := input.Value{Kind: input.Object}
	for i, address := range resources.Keys {
		if own, shares := c.turns[address]; !shares || own == turn {
			kept.Keys = append(kept.Keys, address)
			kept.Items = append(kept.Items, resources.Items[i])
		}
	}
	return kept
}

// onlyNamesakes cuts the summary of a later round down to what the first has not said.
func (c *cloudReview) onlyNamesakes(s access.Summary) access.Summary {
	isSaid := func(b access.Bucket) bool { return c.turns[b.Address] == 0 }
	s.Buckets = slices.DeleteFunc(s.Buckets, isSaid)
	for _, grants := range []*[]access.Grant{&s.Grants, &s.Gained, &s.Lost, &s.Inherited} {
		*grants = slices.DeleteFunc(*grants, func(g access.Grant) bool { return isSaid(g.Bucket) })
	}
	s.Doubts = slices.DeleteFunc(s.Doubts, func(d access.Doubt) bool { return isSaid(d.Bucket) })
	s.Problems = slices.DeleteFunc(s.Problems, func(p access.Problem) bool { return isSaid(p.Bucket) })
	return s
}

// askable returns the sets on which a check must hold.
func (c *cloudReview) askable() []*engine.Set {
	if len(c.rounds) == 1 {
		return []*engine.Set{c.after.set}
	}
	var sets []*engine.Set
	for _, each := range c.rounds {
		sets = append(sets, each.after.set)
	}
	return sets
}

// isReadable reports whether the planned side has a program in every round.
func (c *cloudReview) isReadable() bool {
	return c.after.set != nil && !slices.ContainsFunc(c.rounds, func(each round) bool { return each.after.set == nil })
}
