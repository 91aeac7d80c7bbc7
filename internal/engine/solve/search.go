package solve

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// levels is the sorted set of choices that something follows from.
type levels []int32

func (a levels) union(b levels) levels {
	if len(a) == 0 {
		return b
	}
	if len(b) == 0 {
		return a
	}
	merged := slices.Concat(a, b)
	slices.Sort(merged)
	return slices.Compact(merged)
}

// assertion is a formula that the request under construction must meet.
type assertion struct {
	f     F
	why   levels
	split bool
}

type search struct {
	trail        []assertion
	disjunctions []int32 // places on the trail
	epoch        int     // changes with the candidate request
	unsolvable   map[F]bool
	goal         F
}

// Solve reports whether some values of its variables meet f, and leaves them in
// the variables. After an error the answer means nothing.
func (s *Space) Solve(f F) bool {
	if f == False || s.unsolvable[f] || s.err != nil {
		return false
	}
	s.undo(0)
	s.goal = f
	for _, v := range s.Variables(f) {
		s.set(v, Default(v.Var, v.optional))
	}
	_, ok := s.assert(f, nil)
	if ok {
		_, ok = s.branch(1)
	}
	if !ok {
		if s.unsolvable == nil {
			s.unsolvable = map[F]bool{}
		}
		s.unsolvable[f] = true
	}
	return ok && s.err == nil
}

func (s *Space) set(v *Variable, value rule.Value) {
	v.value = value
	s.epoch++
}

// holds evaluates a formula for the candidate request.
func (s *Space) holds(f F) bool {
	n := s.node(f)
	if n.epoch != s.epoch {
		s.steps--
		n.epoch, n.value = s.epoch, true
		if n.other != nil {
			n.value = n.test.Test(&n.v.value, &n.other.value)
		} else if n.test != nil {
			s.steps -= len(n.test.Patterns)
			n.value = n.test.Test(&n.v.value, nil)
		}
		for _, arg := range n.args {
			if n.value = s.holds(arg); !n.value {
				break
			}
		}
	}
	return n.value != f.negated()
}

func (s *Space) place(f F) int32 { return s.node(f).asserted[f&1] }

// assert adds a formula to the trail. If that fails, it returns the choices to blame.
func (s *Space) assert(f F, why levels) (levels, bool) {
	if f == True || s.place(f) != 0 {
		return nil, true
	}
	if opposite := s.place(f.Not()); opposite != 0 {
		return why.union(s.trail[opposite-1].why), false
	}
	at, n := int32(len(s.trail)), s.node(f)
	s.trail, n.asserted[f&1] = append(s.trail, assertion{f: f, why: why}), at+1
	switch {
	case n.test != nil:
		if n.v.literals = append(n.v.literals, at); n.other != nil {
			n.other.literals = append(n.other.literals, at)
		}
		if s.holds(f) {
			return nil, true
		}
		if other := s.clash(f); other >= 0 {
			return why.union(s.trail[other].why), false
		}
		conflict, ok := s.revise(n.v, false)
		for _, literal := range conflict {
			why = why.union(s.trail[literal].why)
		}
		return why, ok
	case f.negated():
		s.disjunctions = append(s.disjunctions, at)
	default:
		for _, arg := range n.args {
			if other := s.clash(arg); other >= 0 {
				return why.union(s.trail[other].why), false
			}
		}
		for _, arg := range n.args {
			if blame, ok := s.assert(arg, why); !ok {
				return blame, false
			}
		}
	}
	return nil, true
}

// clash returns a test on the trail whose patterns plainly exclude those of f, or
// -1. Most conflicts are of this kind, and need no automaton.
func (s *Space) clash(f F) int32 {
	matches := func(f F) bool {
		n := s.node(f)
		return !f.negated() && n.test != nil && n.test.Op == rule.OpMatch && !n.test.Invert && !n.v.Multi
	}
	if n := s.node(f); matches(f) {
		for _, at := range n.v.literals {
			if other := s.trail[at].f; other != f && matches(other) {
				patterns := s.node(other).test.Patterns
				if s.steps -= len(patterns) * len(n.test.Patterns); glob.Apart(n.test.Patterns, patterns) {
					return at
				}
			}
		}
	}
	return -1
}

// undo cuts the trail back. The candidate request still meets what is left.
func (s *Space) undo(length int) {
	for _, a := range s.trail[length:] {
		n := s.node(a.f)
		n.asserted[a.f&1] = 0
		for _, v := range [...]*Variable{n.v, n.other} {
			if v != nil {
				v.literals = v.literals[:len(v.literals)-1]
			}
		}
		if n.test == nil && a.f.negated() {
			s.disjunctions = s.disjunctions[:len(s.disjunctions)-1]
		}
	}
	s.trail = s.trail[:length]
}

// broken returns the disjunction with the fewest ways left among those that the
// candidate does not meet, or -1.
func (s *Space) broken() int32 {
	best, fewest := int32(-1), 0
	s.steps -= len(s.disjunctions) / 2
	for _, at := range s.disjunctions {
		a := &s.trail[at]
		if a.split || s.holds(a.f) {
			continue
		}
		ways, args := 0, s.node(a.f).args
		s.steps -= len(args)
		for _, arg := range args {
			if s.place(arg.Not()) != 0 {
				ways = -1 // one of its ways is on the trail, and is pursued there
				break
			}
			if s.place(arg) == 0 {
				ways++
			}
		}
		if ways >= 0 && (best < 0 || ways < fewest) {
			if best, fewest = at, ways; ways <= 1 {
				break
			}
		}
	}
	return best
}

// branch completes the request. If it cannot, it returns the choices to blame,
// so that the search jumps back over those that had no part.
func (s *Space) branch(level int32) (levels, bool) {
	at := s.broken()
	if at < 0 {
		return nil, true
	}
	start, blame := len(s.trail), s.trail[at].why
	s.trail[at].split = true
	defer func() { s.trail[at].split = false }()
	for _, arg := range s.node(s.trail[at].f).args {
		if !s.Spend(4 + len(blame)) {
			break
		}
		mark := len(s.trail)
		conflict, ok := s.assert(arg.Not(), levels{level})
		if ok {
			if conflict, ok = s.branch(level + 1); ok {
				return nil, true
			}
		}
		s.undo(mark)
		last := len(conflict) - 1
		if last < 0 || conflict[last] != level {
			blame = conflict
			break
		}
		conflict = conflict[:last:last]
		blame = blame.union(conflict)
		// This way is now known to be false, which spares the others its cases.
		if s.node(arg).test != nil {
			if conflict, ok = s.assert(arg, conflict); !ok {
				blame = conflict
				break
			}
		}
	}
	s.undo(start)
	return blame, false
}

// Polish makes the request that Solve has just found as plain as it can: it
// drops what earlier attempts left behind, and prefers usual-looking values.
func (s *Space) Polish() {
	for _, v := range s.Variables(s.goal) {
		component := s.component(v)
		before := make([]rule.Value, len(component))
		for i, member := range component {
			before[i] = member.value
		}
		if s.set(v, Default(v.Var, v.optional)); s.holds(s.goal) && s.meets(v.literals) {
			continue
		}
		if _, ok := s.revise(v, true); !ok || !s.holds(s.goal) {
			for i, member := range component {
				s.set(member, before[i])
			}
		}
	}
}

func (s *Space) meets(literals []int32) bool {
	return !slices.ContainsFunc(literals, func(at int32) bool { return !s.holds(s.trail[at].f) })
}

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

// revise gives a variable, and those compared with it, values that meet their
// tests on the trail. If there are none, it returns tests that conflict.
func (s *Space) revise(v *Variable, nice bool) (conflict []int32, ok bool) {
	s.Spend(len(v.literals))
	if v.Kind != rule.Text {
		return s.reviseOrdered(v)
	}
	return s.reviseTexts(s.component(v), nice)
}
