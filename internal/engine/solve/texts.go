package solve

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// element is one string that some variables must hold. A test that holds asks
// for an element; one that does not restricts every element of its variable.
type element struct {
	in, notIn   []*Variable
	constraints []glob.Constraint
	sources     []int32 // the test behind each constraint, or -1
	demands     []int32 // the tests that ask for the element
	candidates  []string
}

func (e *element) require(c glob.Constraint, source int32) {
	e.constraints, e.sources = append(e.constraints, c), append(e.sources, source)
}

func (e *element) has(v *Variable) bool { return slices.Contains(e.in, v) }

// component lists a variable and those that tests on the trail compare it with.
func (s *Space) component(v *Variable) []*Variable {
	members := []*Variable{v}
	for i := 0; i < len(members); i++ {
		for _, at := range members[i].literals {
			n := s.node(s.trail[at].f)
			for _, side := range [...]*Variable{n.v, n.other} {
				if side != nil && !slices.Contains(members, side) {
					members = append(members, side)
				}
			}
		}
	}
	return members
}

func (s *Space) reviseTexts(members []*Variable, nice bool) (conflict []int32, ok bool) {
	var literals []int32
	for _, v := range members {
		literals = append(literals, v.literals...)
	}
	slices.Sort(literals)
	literals = slices.Compact(literals)
	slices.Reverse(literals) // the latest test is the likeliest to conflict
	elements := s.elements(members, literals)
	for _, e := range elements {
		s.restrict(e, literals)
		wanted := 1
		if len(members) > 1 {
			// With as many candidates as there are elements, each can differ from all others.
			wanted = len(elements)
		}
		if core := s.propose(e, wanted, nice); len(e.candidates) == 0 {
			if len(members) == 1 {
				return append(core, e.demands...), false
			}
			if !s.possibleInSomeCase(e) {
				return literals, false
			}
			return s.relatedConflict(members, literals), false
		}
	}
	before := make([]rule.Value, len(members))
	for i, v := range members {
		before[i] = v.value
	}
	if s.choose(members, literals, elements, nil) {
		return nil, true
	}
	for i, v := range members {
		s.set(v, before[i])
	}
	return s.relatedConflict(members, literals), false
}

// possibleInSomeCase reports whether an element might exist if each of its
// variables could spell it in a letter case of its own.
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

// relatedConflict blames every test of variables that are compared. Elements
// are spelt alike in all their variables, which loses solutions only if two
// variables that are compared in any case both have tests that heed case.
func (s *Space) relatedConflict(members []*Variable, literals []int32) []int32 {
	heedCase := 0
	for _, v := range members {
		if v.Fold && slices.ContainsFunc(v.literals, func(at int32) bool {
			return slices.ContainsFunc(s.node(s.trail[at].f).test.Patterns, func(p glob.Pattern) bool { return !p.Caseless() })
		}) {
			heedCase++
		}
	}
	if heedCase > 1 && s.err == nil {
		s.err = ErrInexact
	}
	return literals
}

// elements returns the strings that must exist, and the variables that hold each.
func (s *Space) elements(members []*Variable, literals []int32) []*element {
	var elements []*element
	var subsets []*node
	var present []*element
	for _, at := range literals {
		f := s.trail[at].f
		n := s.node(f)
		e := &element{in: []*Variable{n.v}, demands: []int32{at}}
		switch op := n.test.Op; {
		case op == rule.OpSubset && !f.negated():
			subsets = append(subsets, n)
			continue
		case op == rule.OpSubset:
			e.notIn = []*Variable{n.other}
		case f.negated():
			continue
		case op == rule.OpPresent:
			present = append(present, e)
			continue
		case op == rule.OpIntersects:
			e.in = append(e.in, n.other)
		default:
			e.require(glob.Constraint{Patterns: n.test.Patterns, Match: !n.test.Invert}, at)
		}
		elements = append(elements, e)
	}
	for _, v := range members {
		if !v.optional {
			present = append(present, &element{in: []*Variable{v}})
		}
	}
	for _, e := range present {
		if !slices.ContainsFunc(elements, func(other *element) bool { return other.has(e.in[0]) }) {
			elements = append(elements, e)
		}
	}
	return merge(elements, subsets)
}

// merge puts each element into the supersets of its variables, and joins the
// elements that share a variable with only one value.
func merge(elements []*element, subsets []*node) []*element {
	for i := 0; i < len(elements); i++ {
		e := elements[i]
		for k := 0; k < len(e.in); k++ {
			for _, n := range subsets {
				if n.v == e.in[k] && !e.has(n.other) {
					e.in = append(e.in, n.other)
				}
			}
		}
		twin := slices.IndexFunc(elements[:i], func(earlier *element) bool {
			return slices.ContainsFunc(e.in, func(v *Variable) bool { return !v.Multi && earlier.has(v) })
		})
		if twin < 0 {
			continue
		}
		earlier := elements[twin]
		for _, v := range e.in {
			if !earlier.has(v) {
				earlier.in = append(earlier.in, v)
			}
		}
		earlier.notIn, earlier.demands = append(earlier.notIn, e.notIn...), append(earlier.demands, e.demands...)
		earlier.constraints, earlier.sources = append(earlier.constraints, e.constraints...), append(earlier.sources, e.sources...)
		// The joined element may now share a variable with a third.
		elements[i] = earlier
		elements, i = slices.Delete(elements, twin, twin+1), i-2
	}
	return elements
}

// restrict adds what every element of the element's variables must meet.
func (s *Space) restrict(e *element, literals []int32) {
	never := glob.Must()
	for _, at := range literals {
		f := s.trail[at].f
		switch n := s.node(f); {
		case !f.negated() || !e.has(n.v):
		case n.test.Op == rule.OpMatch:
			e.require(glob.Constraint{Patterns: n.test.Patterns, Match: n.test.Invert}, at)
		case n.test.Op == rule.OpPresent, n.test.Op == rule.OpIntersects && e.has(n.other):
			e.require(never, at)
		}
	}
	if slices.ContainsFunc(e.notIn, e.has) {
		e.require(never, -1)
	}
	for _, v := range e.in {
		if len(v.Choices) > 0 {
			e.require(glob.Must(glob.Literals(v.Choices...)...), -1)
		}
		for _, c := range v.Domain {
			e.require(c, -1)
		}
	}
}

// propose finds up to wanted different strings for an element. If there is none,
// it returns tests that conflict.
func (s *Space) propose(e *element, wanted int, nice bool) (core []int32) {
	constraints := slices.Clone(e.constraints)
	add := func(candidate string) {
		used := glob.Literal(candidate)
		if slices.ContainsFunc(e.in, func(v *Variable) bool { return v.Fold }) {
			used = used.Fold()
		}
		e.candidates, constraints = append(e.candidates, candidate), append(constraints, glob.MustNot(used))
	}
	try := func(candidate string) {
		if len(e.candidates) < wanted && s.Spend(len(constraints)) && !slices.ContainsFunc(constraints, func(c glob.Constraint) bool { return !c.Holds(candidate) }) {
			add(candidate)
		}
	}
	for _, usual := range slices.Concat(e.in[0].Choices, e.in[0].Examples) {
		try(usual)
	}
	// Most tests ask for one name, or for one start.
	if first := slices.IndexFunc(constraints, func(c glob.Constraint) bool { return c.Match && len(c.Patterns) > 0 }); first >= 0 {
		if head, whole := constraints[first].Patterns[0].Head(); whole || !nice {
			try(head)
		}
	}
	if nice && len(e.candidates) < wanted {
		if candidate, _, found := glob.Find(slices.Concat(constraints, e.in[0].Nice), s.Spend); found {
			add(candidate)
		}
	}
	for len(e.candidates) < wanted {
		candidate, conflict, found := glob.Find(constraints, s.Spend)
		if !found {
			for _, i := range conflict {
				if i < len(e.sources) && e.sources[i] >= 0 {
					core = append(core, e.sources[i])
				}
			}
			break
		}
		add(candidate)
	}
	return core
}

// choose picks a candidate for each element, unused ones first, until the tests are met.
func (s *Space) choose(members []*Variable, literals []int32, elements []*element, chosen []string) bool {
	if len(chosen) < len(elements) {
		for _, used := range [...]bool{false, true} {
			for _, candidate := range elements[len(chosen)].candidates {
				if slices.Contains(chosen, candidate) == used && s.Spend(1) && s.choose(members, literals, elements, append(chosen, candidate)) {
					return true
				}
			}
		}
		return false
	}
	for _, v := range members {
		var values []string
		for i, e := range slices.Backward(elements) {
			if e.has(v) && !slices.Contains(values, chosen[i]) {
				values = append(values, chosen[i])
			}
		}
		s.set(v, rule.Strs(values))
	}
	return s.meets(literals)
}
