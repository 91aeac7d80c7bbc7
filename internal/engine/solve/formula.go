// Package solve decides whether some request meets a condition of the rule
// language, and finds one. It is exact, and counts its work against a budget.
//
// The search is a tableau: it holds a candidate request, and splits only on the
// disjunctions that the candidate breaks. Each variable's tests are kept
// consistent by a procedure for its kind of value.
package solve

import (
	"encoding/binary"
	"errors"
	"slices"

	"terraform-provider-policy/internal/engine/rule"
)

// Errors that end a search without an answer.
var (
	ErrBudget  = errors.New("the budget of work ran out")
	ErrInexact = errors.New("the answer depends on two variables that a policy compares in any letter case while the claim fixes the case of both, which cannot be decided exactly. Give one of them as a plain name")
)

// F is a formula of a Space. Equal formulas that were built alike are the same F.
type F int32

// The constants.
const (
	True  F = 0
	False F = 1
)

// Not negates the formula.
func (f F) Not() F { return f ^ 1 }

func (f F) negated() bool { return f&1 == 1 }

// node is a conjunction, or a test of variables.
type node struct {
	args     []F
	test     *rule.Expr
	v, other *Variable

	// The search's notes: the node's value as of an epoch, and for each
	// polarity its place on the trail, counted from 1.
	epoch    int
	value    bool
	asserted [2]int32
}

// Variable is an unknown of a formula: an attribute of the request, a reading,
// or a piece of policy that is unknown until apply.
type Variable struct {
	*rule.Var
	// Reading is set for a reading, which holds when the variable is present.
	Reading *rule.Reading
	// Pending means that Terraform will know the value at apply.
	Pending bool
	// Piece marks a piece of policy.
	Piece    bool
	optional bool

	value    rule.Value
	literals []int32 // places on the trail
}

// Space holds formulas and their variables. It is not safe for concurrent use.
type Space struct {
	nodes     []node
	byKey     map[string]F
	variables map[string]*Variable
	key       []byte
	sorted    []F
	steps     int
	err       error
	search
}

// NewSpace returns an empty space with a budget of steps.
func NewSpace(budget int) *Space {
	return &Space{nodes: make([]node, 1, 16), byKey: map[string]F{}, variables: map[string]*Variable{}, steps: budget}
}

// Err says why the space's answers, from some point on, mean nothing.
func (s *Space) Err() error { return s.err }

// Spend counts work, and reports whether the search may go on.
func (s *Space) Spend(steps int) bool {
	if s.steps -= steps; s.steps < 0 && s.err == nil {
		s.err = ErrBudget
	}
	return s.err == nil
}

func (s *Space) node(f F) *node { return &s.nodes[f>>1] }

func (s *Space) intern(n node) F {
	f, found := s.byKey[string(s.key)]
	if !found {
		f = F(len(s.nodes) << 1)
		s.byKey[string(s.key)], s.nodes = f, append(s.nodes, n)
	}
	return f
}

// And holds if all of args do. The search tries them in the order given.
func (s *Space) And(args ...F) F {
	if slices.Contains(args, False) {
		return False
	}
	var kept []F
	for _, arg := range args {
		if arg != True {
			kept = append(kept, arg)
		}
	}
	s.Spend(len(kept))
	s.sorted = append(s.sorted[:0], kept...)
	slices.Sort(s.sorted)
	switch s.sorted = slices.Compact(s.sorted); len(s.sorted) {
	case 0:
		return True
	case 1:
		return kept[0]
	}
	s.key = append(s.key[:0], '&')
	for i, arg := range s.sorted {
		if i > 0 && s.sorted[i-1] == arg.Not() {
			return False
		}
		s.key = binary.LittleEndian.AppendUint32(s.key, uint32(arg))
	}
	return s.intern(node{args: kept})
}

// Or holds if one of args does.
func (s *Space) Or(args ...F) F {
	negated := make([]F, len(args))
	for i, arg := range args {
		negated[i] = arg.Not()
	}
	return s.And(negated...).Not()
}

// variable returns the variable of that name, made from the template if it is new.
func (s *Space) variable(name string, template Variable) *Variable {
	v := s.variables[name]
	if v == nil {
		v = new(template)
		s.variables[name] = v
	}
	return v
}

func (s *Space) atom(test *rule.Expr, v, other *Variable) F {
	if v == other {
		return s.atom(rule.Present(v.Var), v, nil)
	}
	if test.Op == rule.OpPresent && !v.optional {
		return True
	}
	invert := byte(0)
	if test.Invert {
		invert = 1
	}
	s.key = append(append(append(s.key[:0], '?', byte(test.Op), byte(test.Part), invert), v.Name...), 0xFF)
	if other != nil {
		s.key = append(s.key, other.Name...)
	}
	for i := range test.Patterns {
		s.key = test.Patterns[i].AppendKey(s.key)
	}
	for _, span := range test.Spans {
		for _, word := range [...]uint64{span.From.Hi, span.From.Lo, span.To.Hi, span.To.Lo} {
			s.key = binary.LittleEndian.AppendUint64(s.key, word)
		}
	}
	s.Spend(1 + len(s.key)/16)
	return s.intern(node{test: test, v: v, other: other})
}

// flag returns the formula of a variable that is only true or false.
func (s *Space) flag(name string, template Variable) F {
	template.Var, template.optional = &rule.Var{Name: name, Optional: true, Choices: []string{"true"}}, true
	v := s.variable(name, template)
	return s.atom(rule.Present(v.Var), v, nil)
}
