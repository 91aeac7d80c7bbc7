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
	ErrInexact = errors.New("the answer depends on two variables that a policy compares in any letter case while " +
		"the claim fixes the case of both, which cannot be decided exactly. Give one of them as a plain name")
)

// F is a formula of a Space: the number of a node, with a lowest bit that negates it. Equal formulas that were built
// alike are the same F.
type F int32

// The constants. Node 0 is the conjunction of nothing.
const (
	True  F = 0
	False F = 1
)

// Not negates the formula.
func (f F) Not() F { return f ^ 1 }

// Constant reports whether the formula is True or False.
func (f F) Constant() bool { return f == True || f == False }

func (f F) negated() bool { return f&1 == 1 }

// sign is 1 for a negated formula, and otherwise 0. A node has some notes for each sign.
func (f F) sign() F { return f & 1 }

// plain returns the formula of the node itself.
func (f F) plain() F { return f &^ 1 }

func (f F) negatedIf(negate bool) F {
	if negate {
		return f.Not()
	}
	return f
}

func constant(holds bool) F { return False.negatedIf(holds) }

// node is a conjunction, or an atom: a test of variables. A disjunction is the negated conjunction of its negated ways.
type node struct {
	args []F
	wide *wide // set if there are many args

	test     *rule.Expr
	v, other *Variable

	// skeleton is what an index reads of it, once one has.
	skeleton *rule.Expr
	// hasFlag means that some atom in it is a reading or a piece of policy.
	hasFlag bool
	// unsolvable marks the node, and its negation, if a search has found that nothing meets it.
	unsolvable [2]bool

	// value is whether the node holds for the candidate request of that epoch.
	value bool
	epoch int
	// asserted holds the place on the trail of the node and of its negation, counted from 1.
	asserted [2]int32
	// visited holds the latest walk that has reached the node, and its negation.
	visited [2]int32
}

func (n *node) isAtom() bool { return n.test != nil }

// Variable is what a formula leaves open: an attribute of the request, a reading, or a piece of policy that is
// unknown until apply.
type Variable struct {
	*rule.Var
	// Reading is set for a reading, which holds when the variable is present.
	Reading *rule.Reading
	// Pending means that Terraform will know the value at apply.
	Pending bool
	// Piece marks a piece of policy.
	Piece    bool
	optional bool
	flag     F // the formula of a reading or a piece

	value rule.Value
	// searched is the latest value that it took a search to find. The same tests often come again.
	searched rule.Value
	literals []int32 // the places on the trail of its tests
	visited  int32   // the latest walk that has listed it
}

// Value is the variable's value in the request that the latest search found.
func (v *Variable) Value() *rule.Value { return &v.value }

// isFlag reports whether the variable is only true or false, and no part of the request.
func (v *Variable) isFlag() bool { return v.Reading != nil || v.Piece }

// Open selects the readings that have no preferred side.
func Open(v *Variable) bool { return v.Reading != nil && v.Reading.Open }

// IsPending selects what is unknown until apply.
func IsPending(v *Variable) bool { return v.Pending }

// Space holds formulas and their variables. It is not safe for concurrent use.
type Space struct {
	nodes     []node
	byKey     map[string]F
	variables map[string]*Variable
	// factored holds the results of factor.
	factored map[rivals]F
	// walks counts the walks through formulas, each of which marks nodes with its number.
	walks int32

	steps int
	err   error
	search

	// key and sorted are room for building a node.
	key    []byte
	sorted []F
}

// NewSpace returns an empty space with a budget of steps.
func NewSpace(budget int) *Space { return &Space{nodes: make([]node, 1), steps: budget} }

// Reset empties the space for reuse, with a new budget. The zero Space needs that too.
func (s *Space) Reset(budget int) {
	const small = 64 // nodes. The maps of a larger space take longer to clear than to make.
	if len(s.nodes) > small {
		*s = Space{}
	}
	clear(s.byKey)
	clear(s.variables)
	*s = Space{
		nodes: append(s.nodes[:0], node{}), byKey: s.byKey, variables: s.variables, key: s.key, steps: budget,
	}
}

// Err says why the space's answers, from some point on, mean nothing.
func (s *Space) Err() error { return s.err }

// Spend counts work, and reports whether the search may go on.
func (s *Space) Spend(steps int) bool {
	s.steps -= steps
	if s.steps < 0 && s.err == nil {
		s.err = ErrBudget
	}
	return s.err == nil
}

// node returns the node of a formula. The pointer goes stale when another formula is built.
func (s *Space) node(f F) *node { return &s.nodes[f>>1] }

// add returns the formula of a new node, whose key is in s.key.
func (s *Space) add(n node) F {
	f := F(len(s.nodes) << 1)
	remember(&s.byKey, string(s.key), f)
	s.nodes = append(s.nodes, n)
	return f
}

// And holds if all of args do. The search tries them in the order given.
func (s *Space) And(args ...F) F { return s.conjoin(args, false) }

// Or holds if one of args does.
func (s *Space) Or(args ...F) F { return s.conjoin(args, true).Not() }

// conjoin returns the conjunction of the arguments or, with negate set, of their negations.
func (s *Space) conjoin(args []F, negate bool) F {
	s.sorted = s.sorted[:0]
	for _, arg := range args {
		switch arg.negatedIf(negate) {
		case False:
			return False
		case True:
		default:
			s.sorted = append(s.sorted, arg.negatedIf(negate))
		}
	}
	s.Spend(len(s.sorted))
	slices.Sort(s.sorted)
	s.sorted = slices.Compact(s.sorted)
	switch len(s.sorted) {
	case 0:
		return True
	case 1:
		return s.sorted[0]
	}

	s.key = append(s.key[:0], '&')
	for i, arg := range s.sorted {
		if i > 0 && s.sorted[i-1] == arg.Not() {
			return False
		}
		s.key = binary.LittleEndian.AppendUint32(s.key, uint32(arg))
	}
	if f, found := s.byKey[string(s.key)]; found {
		return f
	}
	return s.add(s.conjunction(args, negate))
}

func (s *Space) conjunction(args []F, negate bool) node {
	n := node{args: make([]F, 0, len(args))}
	walk := s.startWalk()
	for _, arg := range args {
		if !arg.Constant() && s.firstVisit(arg, walk) {
			n.args = append(n.args, arg.negatedIf(negate))
			n.hasFlag = n.hasFlag || s.node(arg).hasFlag
		}
	}
	if len(n.args) > narrow {
		n.wide = &wide{variables: s.Variables(n.args...)}
	}
	return n
}

// remember adds to a map that is made on first use. Most spaces are small, and never need most of their maps.
func remember[K comparable, V any](memory *map[K]V, key K, value V) {
	if *memory == nil {
		*memory = map[K]V{}
	}
	(*memory)[key] = value
}
