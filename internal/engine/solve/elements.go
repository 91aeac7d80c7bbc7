package solve

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// element is one string that some variables must hold. "groups has dev" asks for an element of groups, and "groups
// does not have ops" restricts every element of groups.
type element struct {
	in, notIn []*Variable
	// demands holds the places on the trail of the tests that ask for the element.
	demands []int32

	constraints []glob.Constraint
	// sources holds the place of the test behind each constraint, or noTest.
	sources []int32

	candidates []string
}

// noTest is the source of a constraint that holds in every request.
const noTest = -1

func (e *element) has(v *Variable) bool { return slices.Contains(e.in, v) }

func (e *element) enter(v *Variable) {
	if !e.has(v) {
		e.in = append(e.in, v)
	}
}

func (e *element) require(c glob.Constraint, source int32) {
	e.constraints = append(e.constraints, c)
	e.sources = append(e.sources, source)
}

// elements returns the strings that some variables must hold to meet their tests, which lie at those places.
func (s *Space) elements(members []*Variable, literals []int32) []*element {
	var elements, presences []*element
	var subsets []*node
	for _, at := range literals {
		f := s.trail[at].f
		n := s.node(f)
		switch {
		case n.test.Op == rule.OpSubset && !f.negated():
			subsets = append(subsets, n)
		case n.test.Op == rule.OpPresent && !f.negated():
			presences = append(presences, demanded(n, at))
		case n.test.Op == rule.OpSubset, !f.negated():
			elements = append(elements, demanded(n, at))
		}
	}
	for _, v := range members {
		if !v.optional {
			presences = append(presences, &element{in: []*Variable{v}})
		}
	}
	// A variable that only has to be present needs no element besides those that it has.
	for _, e := range presences {
		if !slices.ContainsFunc(elements, func(other *element) bool { return other.has(e.in[0]) }) {
			elements = append(elements, e)
		}
	}
	return merge(elements, subsets)
}

// demanded returns the element that a test asks for if it holds or, for a subset, if it fails.
func demanded(n *node, at int32) *element {
	e := &element{in: []*Variable{n.v}, demands: []int32{at}}
	switch n.test.Op {
	case rule.OpSubset:
		e.notIn = []*Variable{n.other}
	case rule.OpIntersects:
		e.enter(n.other)
	case rule.OpMatch:
		e.require(glob.Constraint{Patterns: n.test.Patterns, Match: !n.test.Invert}, at)
	default:
	}
	return e
}

// merge puts each element into the supersets of its variables, and joins the elements that have to be one string.
func merge(elements []*element, subsets []*node) []*element {
	var merged []*element
	for _, e := range elements {
		e.enterSupersets(subsets)
		// A joined element may share a variable with a third.
		for {
			at := slices.IndexFunc(merged, e.sharesSingleValue)
			if at < 0 {
				break
			}
			merged[at].absorb(e)
			e = merged[at]
			merged = slices.Delete(merged, at, at+1)
		}
		merged = append(merged, e)
	}
	return merged
}

func (e *element) enterSupersets(subsets []*node) {
	for i := 0; i < len(e.in); i++ { // the list grows on the way
		for _, n := range subsets {
			if n.v == e.in[i] {
				e.enter(n.other)
			}
		}
	}
}

// sharesSingleValue reports whether two elements are both in a variable that has only one value.
func (e *element) sharesSingleValue(other *element) bool {
	return slices.ContainsFunc(e.in, func(v *Variable) bool { return !v.Multi && other.has(v) })
}

func (e *element) absorb(other *element) {
	for _, v := range other.in {
		e.enter(v)
	}
	e.notIn = append(e.notIn, other.notIn...)
	e.demands = append(e.demands, other.demands...)
	e.constraints = append(e.constraints, other.constraints...)
	e.sources = append(e.sources, other.sources...)
}

// impossible is the constraint that no string meets.
var impossible = glob.Must()

// restrict adds what every element of the element's variables must meet.
func (s *Space) restrict(e *element, literals []int32) {
	for _, at := range literals {
		f := s.trail[at].f
		n := s.node(f)
		if !f.negated() || !e.has(n.v) {
			continue
		}
		switch {
		case n.test.Op == rule.OpMatch:
			e.require(glob.Constraint{Patterns: n.test.Patterns, Match: n.test.Invert}, at)
		case n.test.Op == rule.OpPresent, n.test.Op == rule.OpIntersects && e.has(n.other):
			e.require(impossible, at)
		}
	}
	if slices.ContainsFunc(e.notIn, e.has) {
		e.require(impossible, noTest)
	}
	for _, v := range e.in {
		if len(v.Choices) > 0 {
			e.require(glob.Must(glob.Literals(v.Choices...)...), noTest)
		}
		for _, c := range v.Domain {
			e.require(c, noTest)
		}
	}
}
