package solve

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// levels is a sorted set of the search's choices, each named by its depth.
type levels []int32

func (a levels) union(b levels) levels {
	if !slices.ContainsFunc(b, func(level int32) bool { return !slices.Contains(a, level) }) {
		return a
	}
	if len(a) == 0 {
		return b
	}
	merged := slices.Concat(a, b)
	slices.Sort(merged)
	return slices.Compact(merged)
}

// assertion is a formula that the candidate request must meet.
type assertion struct {
	f F
	// why holds the choices that it follows from.
	why levels
	// split marks a disjunction whose ways are being tried.
	split bool
}

// search is the state of Solve. The candidate request, which is in the variables, always meets every atom on the trail.
type search struct {
	goal  F
	trail []assertion
	// disjunctions and deferred hold places on the trail: of disjunctions, and of wide conjunctions.
	disjunctions, deferred []int32
	// epoch changes with the candidate request.
	epoch int
}

// Solve reports whether some values of its variables meet f, and leaves them in the variables. After an error the
// answer means nothing.
func (s *Space) Solve(f F) bool {
	if f == False || s.node(f).unsolvable[f.sign()] || s.err != nil {
		return false
	}
	s.undo(0)
	s.goal = f
	for _, v := range s.Variables(f) {
		s.set(v, Default(v.Var, v.optional))
	}
	_, ok := s.assert(f, nil)
	if ok {
		_, ok = s.complete(1)
	}
	s.node(f).unsolvable[f.sign()] = !ok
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
		n.value = s.evaluate(n)
		n.epoch = s.epoch
	}
	return n.value != f.negated()
}

func (s *Space) evaluate(n *node) bool {
	s.steps--
	switch {
	case n.other != nil:
		return n.test.Test(&n.v.value, &n.other.value)
	case n.isAtom():
		s.steps -= len(n.test.Patterns)
		return n.test.Test(&n.v.value, nil)
	case n.wide != nil:
		return !slices.ContainsFunc(s.suspects(n), func(i int32) bool { return !s.holds(n.args[i]) })
	}
	for _, arg := range n.args {
		if !s.holds(arg) {
			return false
		}
	}
	return true
}

// place returns where a formula lies on the trail, counted from 1, or 0.
func (s *Space) place(f F) *int32 { return &s.node(f).asserted[f.sign()] }

func (s *Space) isAsserted(f F) bool { return *s.place(f) != 0 }

// assert adds a formula to the trail. If that fails, it returns the choices to blame.
func (s *Space) assert(f F, why levels) (blame levels, ok bool) {
	if f == True || s.isAsserted(f) {
		return nil, true
	}
	if opposite := *s.place(f.Not()); opposite != 0 {
		return why.union(s.trail[opposite-1].why), false
	}
	at := int32(len(s.trail))
	s.trail = append(s.trail, assertion{f: f, why: why})
	*s.place(f) = at + 1

	n := s.node(f)
	switch {
	case n.isAtom():
		return s.assertAtom(f, at, why)
	case f.negated():
		s.disjunctions = append(s.disjunctions, at)
	case n.wide != nil:
		s.deferred = append(s.deferred, at)
	default:
		return s.assertAll(n.args, why)
	}
	return nil, true
}

func (s *Space) assertAtom(f F, at int32, why levels) (blame levels, ok bool) {
	n := s.node(f)
	n.v.literals = append(n.v.literals, at)
	if n.other != nil {
		n.other.literals = append(n.other.literals, at)
	}
	if s.holds(f) {
		return nil, true
	}
	if other := s.clash(f); other != nil {
		return why.union(other.why), false
	}
	conflict, ok := s.revise(n.v, false)
	for _, literal := range conflict {
		why = why.union(s.trail[literal].why)
	}
	return why, ok
}

func (s *Space) assertAll(args []F, why levels) (blame levels, ok bool) {
	// A plain clash of the last argument spares the search for values that meet the first.
	for _, arg := range args {
		if other := s.clash(arg); other != nil {
			return why.union(other.why), false
		}
	}
	for _, arg := range args {
		blame, ok = s.assert(arg, why)
		if !ok {
			return blame, false
		}
	}
	return nil, true
}

// clash returns a test on the trail whose patterns plainly exclude those of f, or nil. Most conflicts are of this
// kind, and need no search for a value.
func (s *Space) clash(f F) *assertion {
	if !s.isMatch(f) {
		return nil
	}
	n := s.node(f)
	for _, at := range n.v.literals {
		other := &s.trail[at]
		if other.f != f && s.isMatch(other.f) && s.exclusive(f, other.f) {
			return other
		}
	}
	return nil
}

// isMatch reports whether a formula says that some value matches patterns, or that none does.
func (s *Space) isMatch(f F) bool {
	n := s.node(f)
	return n.isAtom() && n.test.Op == rule.OpMatch && !n.test.Invert
}

// exclusive reports whether two such formulas about one variable plainly cannot both hold.
func (s *Space) exclusive(f, g F) bool {
	ofF := s.node(f).test.Patterns
	ofG := s.node(g).test.Patterns
	s.steps -= len(ofF) * len(ofG)
	switch {
	case f.negated() && g.negated():
		return false
	case f.negated():
		return glob.Covers(ofF, ofG)
	case g.negated():
		return glob.Covers(ofG, ofF)
	}
	return !s.node(f).v.Multi && glob.Apart(ofF, ofG)
}

// undo cuts the trail back. The candidate request still meets what is left.
func (s *Space) undo(length int) {
	for _, a := range s.trail[length:] {
		*s.place(a.f) = 0
		n := s.node(a.f)
		switch {
		case n.isAtom():
			n.v.literals = dropLast(n.v.literals)
			if n.other != nil {
				n.other.literals = dropLast(n.other.literals)
			}
		case a.f.negated():
			s.disjunctions = dropLast(s.disjunctions)
		case n.wide != nil:
			s.deferred = dropLast(s.deferred)
		}
	}
	s.trail = s.trail[:length]
}

func dropLast(places []int32) []int32 { return places[:len(places)-1] }
