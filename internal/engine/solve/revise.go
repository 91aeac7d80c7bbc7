package solve

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// Default is the value that a variable takes when nothing constrains it.
func Default(v *rule.Var, optional bool) rule.Value {
	switch {
	case optional:
		return rule.None()
	case len(v.Choices) > 0:
		return rule.Str(v.Choices[0])
	case len(v.Examples) > 0:
		if value, err := v.Parse(v.Examples[0]); err == nil {
			return value
		}
	}
	return rule.Str("a")
}

// revise gives a variable, and those compared with it, values that meet their tests on the trail. If there are none,
// it returns the places of tests that conflict. With nice set, it prefers values that look usual.
func (s *Space) revise(v *Variable, nice bool) (conflict []int32, ok bool) {
	s.Spend(len(v.literals))
	if v.Kind != rule.Text {
		return s.reviseOrdered(v)
	}
	if !nice && (s.tryShortest(v) || v.searched.State == rule.Known && s.try(v, v.searched)) {
		return nil, true
	}
	conflict, ok = s.reviseTexts(s.component(v), nice)
	if ok {
		v.searched = v.value
	}
	return conflict, ok
}

// tryShortest gives a variable the shortest text that its latest test asks for, if that meets its other tests too.
// It mostly does, and then no search is needed.
func (s *Space) tryShortest(v *Variable) bool {
	latest := s.trail[v.literals[len(v.literals)-1]].f
	if latest.negated() || !s.isMatch(latest) {
		return false
	}
	text := s.node(latest).test.Patterns[0].Shortest()
	outsideChoices := len(v.Choices) > 0 && !slices.Contains(v.Choices, text)
	if outsideChoices || slices.ContainsFunc(v.Domain, func(c glob.Constraint) bool { return !c.Holds(text) }) {
		return false
	}
	return s.try(v, rule.Str(text))
}

// try gives a variable a value if that meets its tests on the trail.
func (s *Space) try(v *Variable, value rule.Value) bool {
	before := v.value
	s.set(v, value)
	if s.meets(v.literals) {
		return true
	}
	s.set(v, before)
	return false
}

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

// meets reports whether the candidate request meets the formulas at those places on the trail.
func (s *Space) meets(places []int32) bool {
	return !slices.ContainsFunc(places, func(at int32) bool { return !s.holds(s.trail[at].f) })
}

func valuesOf(variables []*Variable) []rule.Value {
	values := make([]rule.Value, len(variables))
	for i, v := range variables {
		values[i] = v.value
	}
	return values
}

func (s *Space) restore(variables []*Variable, values []rule.Value) {
	for i, v := range variables {
		s.set(v, values[i])
	}
}

// Polish makes the request that Solve has just found as plain as it can: it drops what earlier attempts left behind,
// and prefers usual-looking values.
func (s *Space) Polish() {
	for _, v := range s.Variables(s.goal) {
		component := s.component(v)
		before := valuesOf(component)
		s.set(v, Default(v.Var, v.optional))
		if s.holds(s.goal) && s.meets(v.literals) {
			continue
		}
		_, ok := s.revise(v, true)
		if !ok || !s.holds(s.goal) {
			s.restore(component, before)
		}
	}
}
