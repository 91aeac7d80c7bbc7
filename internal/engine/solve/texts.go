package solve

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// texts is one search for the values of some text variables, which tests on the trail compare with one another. It
// works out which strings they must hold (elements.go), finds candidates for each (propose.go), and chooses some.
type texts struct {
	*Space
	members []*Variable
	// literals holds the places on the trail of the members' tests, from the latest, which is likeliest to conflict.
	literals []int32
	elements []*element
}

func (s *Space) reviseTexts(members []*Variable, nice bool) (conflict []int32, ok bool) {
	t := texts{Space: s, members: members, literals: literalsOf(members)}
	t.elements = s.elements(members, t.literals)
	related := len(members) > 1
	wanted := 1
	if related {
		wanted = len(t.elements) // so that each can differ from all others
	}
	for _, e := range t.elements {
		s.restrict(e, t.literals)
		conflict = s.propose(e, wanted, nice)
		switch {
		case len(e.candidates) > 0:
		case !related:
			return append(conflict, e.demands...), false
		case s.possibleInSomeCase(e):
			return t.giveUp(), false
		default:
			return t.literals, false
		}
	}

	before := valuesOf(members)
	if t.choose(nil) {
		return nil, true
	}
	s.restore(members, before)
	return t.giveUp(), false
}

func literalsOf(members []*Variable) []int32 {
	var literals []int32
	for _, v := range members {
		literals = append(literals, v.literals...)
	}
	slices.Sort(literals)
	slices.Reverse(literals)
	return slices.Compact(literals)
}

// possibleInSomeCase reports whether an element might exist if each of its variables could spell it in a letter case
// of its own.
func (s *Space) possibleInSomeCase(e *element) bool {
	var relaxed []glob.Constraint
	for _, c := range e.constraints {
		var patterns []glob.Pattern
		for _, p := range c.Patterns {
			if c.Match || p.Caseless() {
				patterns = append(patterns, p.Fold())
			}
		}
		relaxed = append(relaxed, glob.Constraint{Patterns: patterns, Match: c.Match})
	}
	_, _, found := glob.Find(relaxed, s.Spend)
	return found
}

// giveUp blames every test of the members. An element is spelt alike in all its variables, which loses solutions only
// if two variables that are compared in any case both have tests that heed case. Then there is no exact answer.
func (t *texts) giveUp() []int32 {
	heeding := 0
	for _, v := range t.members {
		if v.Fold && slices.ContainsFunc(v.literals, t.heedsCase) {
			heeding++
		}
	}
	if heeding > 1 && t.err == nil {
		t.err = ErrInexact
	}
	return t.literals
}

func (s *Space) heedsCase(literal int32) bool {
	patterns := s.node(s.trail[literal].f).test.Patterns
	return slices.ContainsFunc(patterns, func(p glob.Pattern) bool { return !p.Caseless() })
}

// choose picks a candidate for each element that has none in chosen yet, until the tests are met.
func (t *texts) choose(chosen []string) bool {
	if len(chosen) == len(t.elements) {
		t.give(chosen)
		return t.meets(t.literals)
	}
	// Strings that differ break the fewest tests, so those that no other element has come first.
	for _, taken := range [...]bool{false, true} {
		for _, candidate := range t.elements[len(chosen)].candidates {
			if slices.Contains(chosen, candidate) != taken {
				continue
			}
			if t.Spend(1) && t.choose(append(chosen, candidate)) {
				return true
			}
		}
	}
	return false
}

// give sets each member to the strings that were chosen for its elements.
func (t *texts) give(chosen []string) {
	for _, v := range t.members {
		var values []string
		for i, e := range slices.Backward(t.elements) {
			if e.has(v) && !slices.Contains(values, chosen[i]) {
				values = append(values, chosen[i])
			}
		}
		t.set(v, rule.Strs(values))
	}
}
