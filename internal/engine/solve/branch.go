package solve

import "slices"

// complete changes the candidate request until it meets all of the trail. level names the next choice. If that
// cannot be done, it returns the choices to blame, so that the search jumps back over those that had no part.
func (s *Space) complete(level int32) (blame levels, ok bool) {
	start := len(s.trail)
	blame, ok = s.catchUp()
	if ok {
		blame, ok = s.branch(level)
	}
	if !ok {
		s.undo(start)
	}
	return blame, ok
}

// catchUp asserts the arguments of wide conjunctions that the candidate breaks, until it breaks no new one.
func (s *Space) catchUp() (blame levels, ok bool) {
	for s.err == nil {
		f, why, found := s.brokenArgument()
		if !found {
			return nil, true
		}
		blame, ok = s.assert(f, why)
		if !ok {
			return blame, false
		}
	}
	return nil, false
}

// brokenArgument returns an argument of a wide conjunction on the trail that the candidate breaks, and that is not on
// the trail itself.
func (s *Space) brokenArgument() (f F, why levels, found bool) {
	for _, at := range s.deferred {
		a := &s.trail[at]
		if s.holds(a.f) {
			continue
		}
		n := s.node(a.f)
		for _, i := range s.suspects(n) {
			if arg := n.args[i]; !s.isAsserted(arg) && !s.holds(arg) {
				return arg, a.why, true
			}
		}
	}
	return False, nil, false
}

// branch tries each way of a disjunction that the candidate breaks.
func (s *Space) branch(level int32) (blame levels, ok bool) {
	at, found := s.brokenDisjunction()
	if !found {
		return nil, true
	}
	s.trail[at].split = true
	blame, ok = s.tryWays(s.node(s.trail[at].f), s.trail[at].why, level)
	s.trail[at].split = false
	return blame, ok
}

// tryWays takes the node of a disjunction, whose arguments are the negations of its ways.
func (s *Space) tryWays(n *node, why levels, level int32) (blame levels, ok bool) {
	const costOfAChoice = 4
	args, pinning := s.openWays(n)
	blame = why.union(pinning)
	choice := levels{level}
	for _, arg := range args {
		if !s.Spend(costOfAChoice + len(blame)) {
			break
		}
		conflict, ok := s.tryWay(arg.Not(), choice)
		if ok {
			return nil, true
		}
		if !slices.Contains(conflict, level) {
			return conflict, false // this choice had no part in it, so no other way can help
		}
		earlier := slices.Clip(conflict[:len(conflict)-1])
		blame = blame.union(earlier)

		// This way is now known to be false, which spares the others its cases. In a wide disjunction, that would
		// only pile up tests which every later value has to be held against.
		if s.node(arg).isAtom() && n.wide == nil {
			conflict, ok = s.assert(arg, earlier)
			if !ok {
				return conflict, false
			}
		}
	}
	return blame, false
}

func (s *Space) tryWay(way F, choice levels) (blame levels, ok bool) {
	start := len(s.trail)
	blame, ok = s.assert(way, choice)
	if ok {
		blame, ok = s.complete(choice[0] + 1)
	}
	if !ok {
		s.undo(start)
	}
	return blame, ok
}

// brokenDisjunction returns the place of the disjunction with the fewest ways left, among those that the candidate
// does not meet.
func (s *Space) brokenDisjunction() (best int32, found bool) {
	fewest := 0
	s.steps -= len(s.disjunctions) / 2
	for _, at := range s.disjunctions {
		a := &s.trail[at]
		if a.split || s.holds(a.f) {
			continue
		}
		ways, pursued := s.waysLeft(s.node(a.f))
		switch {
		case pursued:
		case ways <= 1:
			return at, true
		case !found || ways < fewest:
			best = at
			fewest = ways
			found = true
		}
	}
	return best, found
}

// waysLeft counts the ways of a disjunction that the trail does not rule out. pursued means that one of them is on
// the trail, and is dealt with there.
func (s *Space) waysLeft(n *node) (ways int, pursued bool) {
	if n.wide != nil {
		return len(n.args), false
	}
	s.steps -= len(n.args)
	for _, arg := range n.args {
		if s.isAsserted(arg.Not()) {
			return 0, true
		}
		if !s.isAsserted(arg) {
			ways++
		}
	}
	return ways, false
}
