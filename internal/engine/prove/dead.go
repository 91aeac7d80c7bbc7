package prove

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// auditor looks for statements that have no effect.
type auditor struct {
	side
	// probe decides the other statements for the request that the search holds.
	probe  *rule.Evaluator
	values map[string]*rule.Value
	dead   map[*rule.Statement]bool
}

// Dead reports the statements that can never match, and those that others make
// redundant or wholly override. at is where to report that the budget ran out.
func Dead(r *input.Reader, at *input.Node, p *rule.Program, budget int) {
	s, ev, err := everything(solve.NewSpace(budget), p)
	if err != nil {
		r.Report(finding.Unfinished, at, "The search for dead statements could not start: %s.", err)
		return
	}
	a := &auditor{side: s, probe: &rule.Evaluator{Program: p, Env: ev.Env}, values: map[string]*rule.Value{}, dead: map[*rule.Statement]bool{}}
	a.probe.Env.Fill = a.value
	type verdict struct {
		*rule.Statement
		others []*rule.Statement
	}
	// Of two statements that cover each other, the later one is reported.
	var verdicts []verdict
	for _, statement := range slices.Backward(p.Statements) {
		if statement.Partial {
			continue
		}
		others, dead := a.audit(statement)
		if a.Err() != nil {
			r.Report(finding.Unfinished, at, "%s", input.Sentence(unfinished(a.Err(), budget)))
			break
		}
		if a.dead[statement] = dead; dead {
			verdicts = append(verdicts, verdict{statement, others})
		}
	}
	for _, v := range slices.Backward(verdicts) {
		report(r, v.Statement, v.others)
	}
}

func report(r *input.Reader, s *rule.Statement, others []*rule.Statement) {
	const shown = 5
	var names []string
	for _, other := range others[:min(len(others), shown)] {
		names = append(names, input.Text{S: other.At.Location()}.Or(other.Policy).S+" ("+other.Label+")")
	}
	if len(others) > shown {
		names = append(names, input.Plural(len(others)-shown, "other"))
	}
	switch {
	case len(others) == 0:
		r.Report(finding.NeverMatches, s.At, "No request can match this statement (%s): its actions, resources and conditions exclude one another.", s.Label)
	case !slices.ContainsFunc(others, func(other *rule.Statement) bool { return other.Pool == s.Pool }):
		r.Report(finding.Overridden, s.At, "Every request that this statement (%s) allows is denied by %s.", s.Label, input.Join(names, "or"))
	default:
		r.Report(finding.Redundant, s.At, "This statement (%s) changes nothing: every request that it matches is already decided by %s.", s.Label, input.Join(names, "or"))
	}
}

func (a *auditor) value(v *rule.Var) *rule.Value {
	if a.values[v.Name] == nil {
		a.values[v.Name] = new(solve.Default(v, v.Optional))
	}
	return a.values[v.Name]
}

// audit reports whether other statements cover every request that s matches, and which.
func (a *auditor) audit(s *rule.Statement) (others []*rule.Statement, dead bool) {
	for _, c := range a.program.Checks(s.Pool) {
		if !s.Permissions.Has(c.Permission) {
			continue
		}
		dead = true
		uncovered := a.Statement(s, c)
		// Those that covered it for one check mostly do for the next.
		for _, other := range others {
			if other.Permissions.Has(c.Permission) {
				uncovered = a.And(uncovered, a.Statement(other, c).Not())
			}
		}
		for {
			goal := a.And(uncovered, a.Facts(a.Variables(uncovered)))
			if !a.Solve(goal) {
				break
			}
			other := a.covering(s, c, goal)
			if other == nil {
				return nil, false
			}
			others, uncovered = append(others, other), a.And(uncovered, a.Statement(other, c).Not())
		}
	}
	return others, dead
}

// covering returns another statement that decides the request which the search has just found.
func (a *auditor) covering(s *rule.Statement, c *rule.Check, goal solve.F) *rule.Statement {
	clear(a.values)
	for _, v := range a.Variables(goal) {
		a.values[v.Name] = v.Value()
	}
	for _, pool := range append(slices.Clone(s.Pool.OverriddenBy), s.Pool) {
		check := *c
		check.Pool = pool
		for _, other := range a.probe.Candidates(&check) {
			if a.Spend(10) && other != s && !a.dead[other] && a.probe.Eval(other.When, c.Frame) == rule.Yes {
				return other
			}
		}
	}
	return nil
}
