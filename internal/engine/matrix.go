package engine

import (
	"slices"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Axes is the principals, actions and targets of a matrix.
type Axes struct {
	Principals []rule.Example
	Actions    []string
	Targets    []rule.Example
}

// Cells is the number of decisions in the matrix.
func (a Axes) Cells() int { return len(a.Principals) * len(a.Actions) * len(a.Targets) }

// Matrix holds a decision for each principal, action and target.
type Matrix struct {
	Axes
	decisions map[cell]decide.Decision
}

type cell struct{ principal, action, target int }

// At returns the decision at three indexes into the axes.
func (m *Matrix) At(principal, action, target int) decide.Decision {
	return m.decisions[cell{principal, action, target}]
}

// Matrix decides every action on every target for every principal. It is nil if the policies are pending.
func (s *Set) Matrix(axes Axes) (*Matrix, error) {
	if s.program == nil || s.pending {
		return nil, s.err
	}
	m := &Matrix{Axes: axes, decisions: make(map[cell]decide.Decision, axes.Cells())}
	for p, principal := range axes.Principals {
		for t, target := range axes.Targets {
			req := *target.Request
			req.TakePrincipal(principal.Request)
			for a, action := range axes.Actions {
				req.Set(request.Action, action)
				decision, err := decide.Verdict(s.program, &req)
				if err != nil {
					return nil, err
				}
				m.decisions[cell{p, a, t}] = decision
			}
		}
	}
	return m, nil
}

// NamedAxes returns the principals, actions and targets that the policies name. A list of
// principals or targets that is longer than rule.MaxExamples is incomplete.
func (s *Set) NamedAxes() Axes {
	if s.program == nil {
		return Axes{}
	}
	return Axes{Principals: s.program.Callers, Actions: s.namedActions(), Targets: s.program.Targets}
}

// namedActions lists the operations whose main permission some statement has, bar
// copies and renames, which need a source.
func (s *Set) namedActions() []string {
	var named rule.Permissions
	for _, statement := range s.program.Statements {
		// A statement with every permission is the cloud's own, or stands for one that is not known. It names nothing.
		if statement.Permissions != rule.Every {
			named = named.Union(statement.Permissions)
		}
	}
	var names []string
	for _, op := range prove.Operations(&input.Reader{}, s.program, nil) {
		main := firstCheck(op.Allow)
		if main != nil && named.Has(main.Permission) && op.Source == nil {
			names = append(names, op.As)
		}
	}
	return names
}

func firstCheck(formula *rule.Expr) *rule.Check {
	var first *rule.Check
	formula.Walk(func(e *rule.Expr) {
		if first == nil {
			first = e.Check
		}
	})
	return first
}

// Actions returns the actions that names, globs and classes select, each once and in the order of the selectors.
func (s *Set) Actions(r *input.Reader, selectors []input.Text) []string {
	if s.program == nil {
		return nil
	}
	var names []string
	for _, selector := range selectors {
		for _, op := range prove.Operations(r, s.program, []input.Text{selector}) {
			if !slices.Contains(names, op.As) {
				names = append(names, op.As)
			}
		}
	}
	return names
}
