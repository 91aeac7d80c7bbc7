package solve

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
)

// proposer collects different strings that an element could be.
type proposer struct {
	*Space
	*element
	wanted int
	// remaining holds the element's constraints, and one more against each candidate so far.
	remaining []glob.Constraint
}

// propose finds up to wanted candidates for an element. If there is none, it returns the places of tests that conflict.
// With nice set, it prefers strings that look usual.
func (s *Space) propose(e *element, wanted int, nice bool) (conflict []int32) {
	p := proposer{Space: s, element: e, wanted: wanted, remaining: slices.Clip(e.constraints)}
	v := e.in[0]
	p.try(v.Choices...)
	p.try(v.Examples...)
	p.tryHead(nice)
	if nice && !p.hasEnough() {
		candidate, _, found := glob.Find(slices.Concat(p.remaining, v.Nice), s.Spend)
		if found {
			p.accept(candidate)
		}
	}
	for !p.hasEnough() {
		candidate, constraints, found := glob.Find(p.remaining, s.Spend)
		if !found {
			return e.testsBehind(constraints)
		}
		p.accept(candidate)
	}
	return nil
}

func (p *proposer) hasEnough() bool { return len(p.candidates) == p.wanted }

// try accepts those of some texts that meet the constraints, as long as more are wanted.
func (p *proposer) try(texts ...string) {
	for _, text := range texts {
		if p.hasEnough() || !p.Spend(len(p.remaining)) {
			return
		}
		if !slices.ContainsFunc(p.remaining, func(c glob.Constraint) bool { return !c.Holds(text) }) {
			p.accept(text)
		}
	}
}

// tryHead tries the text that the first wanted pattern starts with, since most tests ask for one name or one start.
// A bare start, such as logs/, does not look usual.
func (p *proposer) tryHead(nice bool) {
	first := slices.IndexFunc(p.remaining, func(c glob.Constraint) bool { return c.Match && len(c.Patterns) > 0 })
	if first < 0 {
		return
	}
	head, whole := p.remaining[first].Patterns[0].Head()
	if whole || !nice {
		p.try(head)
	}
}

func (p *proposer) accept(candidate string) {
	p.candidates = append(p.candidates, candidate)
	if p.hasEnough() {
		return
	}
	used := glob.Literal(candidate)
	if slices.ContainsFunc(p.in, func(v *Variable) bool { return v.Fold }) {
		used = used.Fold()
	}
	p.remaining = append(p.remaining, glob.MustNot(used))
}

// testsBehind returns the places of the tests that some constraints come from.
func (e *element) testsBehind(constraints []int) []int32 {
	var tests []int32
	for _, i := range constraints {
		if i < len(e.sources) && e.sources[i] != noTest {
			tests = append(tests, e.sources[i])
		}
	}
	return tests
}
