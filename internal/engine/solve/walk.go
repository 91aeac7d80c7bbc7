package solve

// A walk through formulas visits each node once. It takes a new number, with which it marks the nodes.

func (s *Space) startWalk() int32 {
	s.walks++
	return s.walks
}

// firstVisit marks a formula, and reports whether the walk had not reached it before.
func (s *Space) firstVisit(f F, walk int32) bool {
	mark := &s.node(f).visited[f.sign()]
	if *mark == walk {
		return false
	}
	*mark = walk
	s.steps--
	return true
}

// Variables lists the variables of the formulas, in order of appearance.
func (s *Space) Variables(formulas ...F) []*Variable {
	var list []*Variable
	walk := s.startWalk()
	for _, f := range formulas {
		list = s.appendVariables(list, f, walk)
	}
	s.Spend(len(list))
	return list
}

func (s *Space) appendVariables(list []*Variable, f F, walk int32) []*Variable {
	if !s.firstVisit(f.plain(), walk) {
		return list
	}
	n := s.node(f)
	switch {
	case n.isAtom():
		return appendUnlisted(list, walk, n.v, n.other)
	case n.wide != nil:
		return appendUnlisted(list, walk, n.wide.variables...)
	}
	for _, arg := range n.args {
		list = s.appendVariables(list, arg, walk)
	}
	return list
}

func appendUnlisted(list []*Variable, walk int32, variables ...*Variable) []*Variable {
	for _, v := range variables {
		if v != nil && v.visited != walk {
			v.visited = walk
			if list == nil {
				list = make([]*Variable, 0, 8) // which is enough for most statements
			}
			list = append(list, v)
		}
	}
	return list
}
