package solve

import "terraform-provider-policy/internal/engine/rule"

// atoms calls visit once for each test of a formula and each polarity that it has there.
func (s *Space) atoms(f F, visit func(F)) {
	seen := map[F]bool{}
	var walk func(F)
	walk = func(f F) {
		if seen[f] {
			return
		}
		seen[f] = true
		n := s.node(f)
		if n.test != nil {
			visit(f)
		}
		for _, arg := range n.args {
			walk(arg ^ f&1)
		}
	}
	walk(f)
	s.Spend(len(seen))
}

// Variables lists the variables of the formulas, in order of appearance.
func (s *Space) Variables(formulas ...F) []*Variable {
	var list []*Variable
	seen := map[*Variable]bool{nil: true}
	for _, f := range formulas {
		s.atoms(f, func(atom F) {
			for _, v := range [...]*Variable{s.node(atom).v, s.node(atom).other} {
				if !seen[v] {
					seen[v], list = true, append(list, v)
				}
			}
		})
	}
	return list
}

// rewrite replaces each test of a formula.
func (s *Space) rewrite(f F, replace func(atom F) F) F {
	done := map[F]F{True: True}
	var walk func(F) F
	walk = func(f F) F {
		plain := f &^ 1
		result, found := done[plain]
		if !found {
			if n := s.node(f); n.test != nil {
				result = replace(plain)
			} else {
				args := make([]F, len(n.args))
				for i, arg := range n.args {
					args[i] = walk(arg)
				}
				result = s.And(args...)
			}
			done[plain] = result
		}
		return result ^ f&1
	}
	return walk(f)
}

// Assign gives values to readings or pieces of policy.
func (s *Space) Assign(f F, values map[*Variable]bool) F {
	if len(values) == 0 {
		return f
	}
	return s.rewrite(f, func(atom F) F {
		switch holds, assigned := values[s.node(atom).v]; {
		case !assigned:
			return atom
		case holds:
			return True
		}
		return False
	})
}

// Exists holds where f does for some values of the readings and pieces of policy
// that pick selects.
func (s *Space) Exists(f F, pick func(*Variable) bool) F {
	for s.err == nil {
		helpful := map[*Variable]bool{}
		var mixed []*Variable
		s.atoms(f, func(atom F) {
			if v := s.node(atom).v; (v.Reading != nil || v.Piece) && pick(v) {
				if _, seen := helpful[v]; seen {
					mixed = append(mixed, v)
				}
				helpful[v] = !atom.negated()
			}
		})
		for _, v := range mixed {
			delete(helpful, v)
		}
		if f = s.Assign(f, helpful); len(mixed) == 0 {
			break
		}
		f = s.Or(s.Assign(f, map[*Variable]bool{mixed[0]: true}), s.Assign(f, map[*Variable]bool{mixed[0]: false}))
	}
	return f
}

// ForAll holds where f does for all such values.
func (s *Space) ForAll(f F, pick func(*Variable) bool) F { return s.Exists(f.Not(), pick).Not() }

// Twin returns the formula with fresh variables in place of those that pick selects.
func (s *Space) Twin(f F, pick func(*Variable) bool) F {
	twin := func(v *Variable) *Variable {
		if v == nil || !pick(v) {
			return v
		}
		renamed := *v.Var
		renamed.Name += "\x00twin"
		return s.variable(renamed.Name, Variable{Var: &renamed, optional: v.optional})
	}
	return s.rewrite(f, func(atom F) F {
		n := s.node(atom)
		return s.atom(n.test, twin(n.v), twin(n.other))
	})
}

// Open selects the readings that have no preferred side.
func Open(v *Variable) bool { return v.Reading != nil && v.Reading.Open }

// IsPending selects what is unknown until apply.
func IsPending(v *Variable) bool { return v.Pending }

// Value is the variable's value in the request that the latest search found.
func (v *Variable) Value() *rule.Value { return &v.value }
