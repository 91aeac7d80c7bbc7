package glob

import (
	"slices"
	"strings"
)

// Constraint asks that a string match one of Patterns or, with Match false, none.
type Constraint struct {
	Patterns []Pattern
	Match    bool
}

// Must asks for a match of one of the patterns.
func Must(patterns ...Pattern) Constraint { return Constraint{Patterns: patterns, Match: true} }

// MustNot asks for a match of none of the patterns.
func MustNot(patterns ...Pattern) Constraint { return Constraint{Patterns: patterns} }

// Holds reports whether s meets the constraint.
func (c Constraint) Holds(s string) bool { return MatchAny(c.Patterns, s) == c.Match }

// Find returns a short string that meets every constraint. If there is none, it returns the indexes of constraints
// that cannot be met together. spend is told of the work done, and ends the search, with no meaningful result, by
// returning false.
//
// It starts from a guess, which is mostly right. Only constraints that a candidate has broken enter the automaton,
// which keeps that small when hundreds of patterns have nothing to do with the answer.
func Find(constraints []Constraint, spend func(steps int) bool) (s string, conflict []int, found bool) {
	var active []Constraint
	s = guess(constraints)
	for {
		if !spend(matchingCost(constraints, s)) {
			return "", nil, false
		}
		broken := unmet(constraints, s)
		if len(broken) == 0 {
			return s, nil, true
		}
		if other := slices.IndexFunc(constraints, constraints[broken[0]].excludes); other >= 0 {
			return "", []int{broken[0], other}, false
		}
		if len(active) < carefulRounds {
			broken = broken[:1]
		}
		for _, i := range broken {
			active = append(active, constraints[i].brokenBy(s))
			conflict = append(conflict, i)
		}
		s, found = newAutomaton(active).search(spend)
		if !found {
			return "", conflict, false
		}
	}
}

// carefulRounds is for how long Find adds one constraint at a time, which keeps a conflict small. After that it adds
// all that are broken, as every round starts the automaton afresh.
const carefulRounds = 6

// unmet lists the constraints that s does not meet.
func unmet(constraints []Constraint, s string) []int {
	var broken []int
	for i, c := range constraints {
		if !c.Holds(s) {
			broken = append(broken, i)
		}
	}
	return broken
}

func matchingCost(constraints []Constraint, s string) int {
	const bytesPerStep = 16
	patterns := 0
	for _, c := range constraints {
		patterns += len(c.Patterns)
	}
	return patterns * (1 + len(s)/bytesPerStep)
}

// excludes reports whether plainly no string meets both constraints.
func (c Constraint) excludes(other Constraint) bool {
	switch {
	case c.Match && other.Match:
		return Apart(c.Patterns, other.Patterns)
	case c.Match:
		return Covers(other.Patterns, c.Patterns)
	case other.Match:
		return Covers(c.Patterns, other.Patterns)
	}
	return false
}

// brokenBy returns the part of a constraint that s does not meet.
func (c Constraint) brokenBy(s string) Constraint {
	if c.Match {
		return c
	}
	return MustNot(slices.DeleteFunc(slices.Clone(c.Patterns), func(p Pattern) bool { return !p.Match(s) })...)
}

// guess strings together the text that the constraints ask for: "a/*", "*x*" and "*.csv" give "a/x.csv".
func guess(constraints []Constraint) string {
	var start, middle, end, joined string
	for _, c := range constraints {
		if !c.Match || len(c.Patterns) == 0 || c.Holds(joined) {
			continue
		}
		text := c.Patterns[0].text
		first := strings.Index(text, star)
		if first < 0 {
			return shortest(text)
		}
		last := strings.LastIndex(text, star)
		start = longer(start, shortest(text[:first]))
		middle += shortest(text[first:last])
		end = longer(end, shortest(text[last:]))
		joined = start + middle + end
	}
	return joined
}

var fillings = strings.NewReplacer(star, "", segment, "", one, "a")

// Shortest returns a match of the pattern in which each wildcard takes as little as it can.
func (p Pattern) Shortest() string { return shortest(p.text) }

func shortest(text string) string {
	// Most patterns have wildcards only at their ends, and need no copy.
	text = strings.TrimPrefix(strings.TrimSuffix(text, star), star)
	if literalStart(text) == text {
		return text
	}
	return fillings.Replace(text)
}

func longer(a, b string) string {
	if len(b) > len(a) {
		return b
	}
	return a
}
