package prove

import (
	"slices"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// addCaveats gives a comparison all that it rests on: the caveats of its examples, and in a direction
// without any, the readings that keep it so. The search has a budget of its own.
func (c *Comparison) addCaveats(before, after *rule.Program, budget int) error {
	gains, err := newDirection(before, after, budget)
	if err != nil {
		return err
	}
	gains.less.AllReadings = true
	gains.more.AllReadings = true
	readings := newReliance(gains.Space, gains.possible)
	for _, op := range callable(after) {
		if !c.Gained.exists() {
			readings.add(gains.difference(op.Operation).all)
		}
		if !c.Lost.exists() {
			readings.add(gains.reversed().difference(op.Operation).all)
		}
	}

	for _, e := range slices.Concat(c.Gained.Examples, c.Lost.Examples) {
		c.addCaveatsOf(e, before)
		c.addCaveatsOf(e, after)
	}
	c.Assume(after, readings.caveats()...)
	// The caveat of a statement that both sets have bears on both alike.
	c.Assume(before, onlyIn(before, after)...)
	c.Assume(after, onlyIn(after, before)...)
	c.Assume(before, before.Caveats...)
	c.Assume(after, after.Caveats...)
	c.addUncompared(before, after)
	c.Doubt(before, &request.Request{})
	c.Doubt(after, &request.Request{})

	c.CaveatsPending = c.Gained.Pending || c.Lost.Pending || readings.pending || c.HoldPendingText() ||
		mayGainCaveats(before) || mayGainCaveats(after) || after.Uncompared != nil && (before.Pending || after.Pending)
	return nil
}

// addUncompared points out the changes that no request shows, unless the comparison has found a gain anyway.
func (c *Comparison) addUncompared(before, after *rule.Program) {
	if c.Gained.exists() {
		return
	}
	for _, fact := range after.Uncompared {
		if !slices.Contains(before.Uncompared, fact) {
			c.Assume(after, fact+" That is new, and the comparison does not cover it.")
		}
	}
}

// addCaveatsOf adds the caveats of one set's decision on an example, bar those about the kind of deny.
func (c *Comparison) addCaveatsOf(e Example, p *rule.Program) {
	result, err := decide.Explain(p, new(withKnownKeys(p, *e.Request)))
	if err != nil {
		return // an example has been replayed, so there is none
	}
	for _, caveat := range result.Caveats {
		onlyKind := func(w decide.Warning) bool { return w.Text == caveat && w.OnlyKind }
		if !slices.ContainsFunc(result.Warnings, onlyKind) {
			c.Assume(p, caveat)
		}
	}
}

// onlyIn lists the caveats that statements of one set have, and none of the other.
func onlyIn(p, other *rule.Program) []string {
	seen := map[string]bool{}
	for _, s := range other.Statements {
		for _, caveat := range s.Caveats {
			seen[caveat] = true
		}
	}
	var caveats []string
	for _, s := range p.Statements {
		for _, caveat := range s.Caveats {
			if !seen[caveat] {
				seen[caveat] = true
				caveats = append(caveats, caveat)
			}
		}
	}
	return caveats
}

func mayGainCaveats(p *rule.Program) bool {
	return p.Pending && slices.ContainsFunc(p.Statements, decide.MayGainCaveats)
}
