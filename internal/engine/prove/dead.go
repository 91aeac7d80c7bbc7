package prove

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// Dead reports the statements that can never match, and those that others make redundant or wholly override. at is
// where to report that the budget ran out.
func Dead(r *input.Reader, at *input.Node, p *rule.Program, budget int) {
	a, err := newAuditor(p, budget)
	if err != nil {
		r.Report(finding.Unfinished, at, "The search for dead statements could not start: %s.", err)
		return
	}
	// Backwards, so that of two statements that cover each other, the later one is reported.
	for _, s := range slices.Backward(p.Statements) {
		if s.Partial {
			continue
		}
		others, dead := a.audit(s)
		if a.Err() != nil {
			r.Report(finding.Unfinished, at, "%s", input.Sentence(unfinished(a.Err(), budget)))
			break
		}
		if dead {
			a.dead[s] = others
		}
	}
	for _, s := range p.Statements {
		if others, dead := a.dead[s]; dead {
			reportDead(r, s, others)
		}
	}
}

// auditor looks for statements that have no effect. It asks the solver for a request that a statement matches, and
// the index for another statement that decides that request too. It then asks for a request that the other does not
// match, and so on, until either of them has no answer.
type auditor struct {
	side
	// env is what the side translates for. bare translates for it too, but without the stack's facts.
	env  *rule.Env
	bare *solve.Translator
	// probe evaluates statements for the request that the solver has found, whose values are in found.
	probe *rule.Evaluator
	found map[string]*rule.Value
	// dead holds the statements that have no effect, with the others that cover each.
	dead map[*rule.Statement][]*rule.Statement
}

func newAuditor(p *rule.Program, budget int) (*auditor, error) {
	s, ev, err := everything(solve.NewSpace(budget), p)
	a := &auditor{
		side:  s,
		env:   &ev.Env,
		bare:  s.Translate(ev),
		probe: &rule.Evaluator{Program: p, Env: ev.Env},
		found: map[string]*rule.Value{},
		dead:  map[*rule.Statement][]*rule.Statement{},
	}
	a.probe.Env.Fill = a.value
	return a, err
}

// value returns what the request that was found has for a variable.
func (a *auditor) value(v *rule.Var) *rule.Value {
	if a.found[v.Name] == nil {
		a.found[v.Name] = new(solve.Default(v, v.Optional))
	}
	return a.found[v.Name]
}

// audit reports whether other statements cover every request that s matches, and which.
func (a *auditor) audit(s *rule.Statement) (others []*rule.Statement, dead bool) {
	for _, c := range a.program.Checks(s.Pool) {
		if !s.Permissions.Has(c.Permission) {
			continue
		}
		if a.env.HasFacts() && a.plainlyAlive(s, c) {
			return nil, false
		}
		others, dead = a.cover(s, c, others)
		if !dead {
			return nil, false
		}
	}
	return others, dead
}

// plainlyAlive seeks a request for a statement with no regard to the stack, and reports whether the statement alone
// decides it in the stack too. Most do, which spares them a formula with a case for each of a thousand buckets.
func (a *auditor) plainlyAlive(s *rule.Statement, c *rule.Check) bool {
	var found bool
	a.env.WithoutFacts(func() { found = a.findRequest(a.bare, a.bare.Statement(s, c)) })
	return found && a.probe.Eval(s.When, c.Frame) == rule.Yes && a.covering(s, c) == nil
}

// cover adds statements to others until they decide every request that s matches for one check, if it can.
func (a *auditor) cover(s *rule.Statement, c *rule.Check, others []*rule.Statement) (_ []*rule.Statement, ok bool) {
	uncovered := a.Statement(s, c)
	// Those that covered it for one check mostly do for the next.
	for _, other := range others {
		if other.Permissions.Has(c.Permission) {
			uncovered = a.And(uncovered, a.Statement(other, c).Not())
		}
	}
	for a.findRequest(a.Translator, uncovered) {
		other := a.covering(s, c)
		if other == nil {
			return nil, false
		}
		others = append(others, other)
		uncovered = a.And(uncovered, a.Statement(other, c).Not())
	}
	return others, true
}

// findRequest reports whether some request meets a formula, and hands it to the probe.
func (a *auditor) findRequest(t *solve.Translator, f solve.F) bool {
	goal := a.And(f, t.Facts(a.Variables(f)))
	if !a.Solve(goal) {
		return false
	}
	clear(a.found)
	for _, v := range a.Variables(goal) {
		a.found[v.Name] = v.Value()
	}
	return true
}

// covering returns a statement, other than s and not dead itself, that decides the probe's request, or nil.
func (a *auditor) covering(s *rule.Statement, c *rule.Check) *rule.Statement {
	const costOfAStatement = 10
	for _, pool := range append(slices.Clip(s.Pool.OverriddenBy), s.Pool) {
		check := *c
		check.Pool = pool
		for _, other := range a.probe.Candidates(&check) {
			if _, dead := a.dead[other]; dead || other == s {
				continue
			}
			if a.Spend(costOfAStatement) && a.probe.Eval(other.When, c.Frame) == rule.Yes {
				return other
			}
		}
	}
	return nil
}
