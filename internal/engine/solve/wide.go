package solve

import (
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// narrow is the most arguments of a conjunction that the search reads one by one. A policy set of 4,000 statements
// gives conjunctions of 4,000, and reading those at every step would make the search quadratic.
var narrow = 16

// scansBeforeIndex is how often a wide conjunction is read whole before it gets an index. Many are read only once.
const scansBeforeIndex = 3

// wide is what a conjunction of many arguments remembers.
type wide struct {
	variables []*Variable
	// assigned holds the results of Assign, by the values that it gave to those variables.
	assigned map[string]F

	// scans counts how often all arguments were evaluated, and splits how often all were tried as ways.
	scans, splits int
	// index holds the negation of each argument, and so finds those that may fail.
	index *rule.Index
	room  []int32
}

// suspects returns the places of a wide conjunction's arguments that may fail for the candidate request, in order.
// The next call for that node overwrites them.
func (s *Space) suspects(n *node) []int32 {
	w := n.wide
	w.scans++
	if w.scans > scansBeforeIndex {
		w.room = s.indexOf(n).Candidates(w.room, s.candidateValue)
	} else if w.room == nil {
		w.room = make([]int32, len(n.args))
		for i := range w.room {
			w.room[i] = int32(i)
		}
	}
	s.Spend(1 + len(w.room))
	return w.room
}

// openWays takes the node of a disjunction. It returns the arguments but for those whose ways a pinned variable rules
// out, and the choices that pinned those variables. Once the caller is ann, the statements for others need no trying.
func (s *Space) openWays(n *node) (args []F, pinning levels) {
	if n.wide == nil {
		return n.args, nil
	}
	n.wide.splits++
	if n.wide.splits <= scansBeforeIndex {
		return n.args, nil
	}
	places := s.indexOf(n).Candidates(nil, func(v *rule.Var) (*rule.Value, bool) {
		pin := s.pin(s.variables[v.Name])
		if pin == nil {
			return &anyValue, false
		}
		pinning = pinning.union(pin.why)
		return s.candidateValue(v)
	})
	s.Spend(1 + len(places))
	for _, i := range places {
		args = append(args, n.args[i])
	}
	return args, pinning
}

var anyValue = rule.Value{State: rule.LeftOut}

// pin returns a test on the trail that leaves a variable no value but the one it has, or nil. The value may still
// change its letter case, which an index ignores.
func (s *Space) pin(v *Variable) *assertion {
	for _, at := range v.literals {
		a := &s.trail[at]
		test := s.node(a.f).test
		isAbsence := a.f.negated() && test.Op == rule.OpPresent
		isName := !a.f.negated() && !v.Multi && s.isMatch(a.f) && isOneText(test.Patterns)
		if isAbsence || isName {
			return a
		}
	}
	return nil
}

func isOneText(patterns []glob.Pattern) bool {
	_, whole := patterns[0].Head()
	return whole && len(patterns) == 1
}

func (s *Space) indexOf(n *node) *rule.Index {
	if n.wide.index == nil {
		failures := make([]*rule.Expr, len(n.args))
		for i, arg := range n.args {
			failures[i] = s.skeleton(arg.Not())
		}
		n.wide.index = rule.NewIndex(failures)
	}
	return n.wide.index
}

func (s *Space) candidateValue(v *rule.Var) (value *rule.Value, invented bool) {
	s.Spend(1)
	return &s.variables[v.Name].value, false
}

// skeleton turns a formula back into an expression, which is what an index reads.
func (s *Space) skeleton(f F) *rule.Expr {
	if f.negated() {
		return rule.Not(s.skeleton(f.plain()))
	}
	n := s.node(f)
	switch {
	case n.skeleton != nil:
	case n.isAtom() && n.test.Var == n.v.Var:
		n.skeleton = n.test
	case n.isAtom():
		n.skeleton = new(*n.test)
		n.skeleton.Var = n.v.Var
	default:
		s.Spend(len(n.args))
		n.skeleton = rule.And(s.skeletonsOf(n)...)
	}
	return n.skeleton
}

func (s *Space) skeletonsOf(n *node) []*rule.Expr {
	if len(n.args) > mostIndexed {
		return []*rule.Expr{rule.PendingPart()} // which an index takes to be unknown
	}
	args := make([]*rule.Expr, len(n.args))
	for i, arg := range n.args {
		args[i] = s.skeleton(arg)
	}
	return args
}

// mostIndexed bounds the conjunctions that an index looks into. A larger one, such as "the caller is none of the
// stack's 1,000 users", may be shared by every statement, and would be read again for each.
const mostIndexed = 64
