package solve

import "slices"

// Assign gives values to readings or pieces of policy.
func (s *Space) Assign(f F, values map[*Variable]bool) F {
	if len(values) == 0 || !s.node(f).hasFlag {
		return f
	}
	a := assigner{Space: s, values: values, done: map[F]F{}}
	return a.assign(f)
}

type assigner struct {
	*Space
	values map[*Variable]bool
	done   map[F]F
}

func (a *assigner) assign(f F) F {
	n := a.node(f)
	switch {
	case !n.hasFlag:
		return f
	case f.negated():
		return a.assign(f.plain()).Not()
	case n.isAtom():
		if holds, given := a.values[n.v]; given {
			return constant(holds)
		}
		return f
	case n.wide != nil:
		return a.assignWide(f, n.wide)
	}
	result, found := a.done[f]
	if !found {
		result = a.mapArguments(f, a.assign)
		a.done[f] = result
	}
	return result
}

// assignWide keeps its results for later calls, since every operation asks about the same statements.
func (a *assigner) assignWide(f F, w *wide) F {
	a.Spend(len(w.variables))
	key := make([]byte, len(w.variables))
	for i, v := range w.variables {
		switch holds, given := a.values[v]; {
		case !given:
			key[i] = '?'
		case holds:
			key[i] = 'T'
		default:
			key[i] = 'F'
		}
	}
	result, found := w.assigned[string(key)]
	if !found {
		result = a.mapArguments(f, a.assign)
		remember(&w.assigned, string(key), result)
	}
	return result
}

// mapArguments returns a conjunction with each of its arguments replaced.
func (s *Space) mapArguments(f F, replace func(F) F) F {
	args := slices.Clone(s.node(f).args)
	for i, arg := range args {
		args[i] = replace(arg)
	}
	return s.And(args...)
}

// Twin returns the formula with fresh variables in place of those that pick selects.
func (s *Space) Twin(f F, pick func(*Variable) bool) F {
	t := twinner{Space: s, pick: pick, done: map[F]F{True: True}}
	return t.twin(f)
}

type twinner struct {
	*Space
	pick func(*Variable) bool
	done map[F]F
}

func (t *twinner) twin(f F) F {
	if f.negated() {
		return t.twin(f.plain()).Not()
	}
	result, found := t.done[f]
	if found {
		return result
	}
	if n := t.node(f); n.isAtom() {
		result = t.atom(n.test, t.twinOf(n.v), t.twinOf(n.other))
	} else {
		result = t.mapArguments(f, t.twin)
	}
	t.done[f] = result
	return result
}

// twinOf returns what takes the place of a variable, which may be nil.
func (t *twinner) twinOf(v *Variable) *Variable {
	if v == nil || !t.pick(v) {
		return v
	}
	renamed := *v.Var
	renamed.Name += "\x00twin"
	return t.variable(renamed.Name, Variable{Var: &renamed, optional: v.optional})
}
