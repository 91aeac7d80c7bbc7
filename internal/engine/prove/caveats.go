package prove

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// addCaveats gives a proof that holds all that it rests on. The search has a budget of its own, so that
// it cannot cost the proof its answer.
func (c *coverage) addCaveats(proof *Proof, covered []form, budget int) {
	p := c.program
	t := c.translator(budget)
	t.AllReadings = true
	readings := newReliance(t.Space, t.Possible)
	for _, f := range covered {
		readings.add(t.And(t.Formula(f.covered), c.against(t, f)))
	}
	proof.Assume(p, readings.caveats()...)
	statementsMayChange := c.addStatementCaveats(proof, t, covered)
	proof.Assume(p, p.Caveats...)
	if c.claim.Expect.S == expectDeny {
		proof.Doubt(p, c.asRequest())
	}
	slipsMayChange := proof.SuspectSlips(p, c.claim.Request, c.scope.globs)
	for _, caveat := range c.idleSelectors() {
		proof.Suspect(caveat)
	}
	proof.Pending.Caveats = c.loose || readings.pending || statementsMayChange || slipsMayChange ||
		proof.HoldPendingText()
}

// asRequest returns the claim as a cloud's doubts take it: with any glob for its bucket, and with an action
// if it covers only those that it names.
func (c *coverage) asRequest() *request.Request {
	req := c.scope.base
	if !req.Has(request.Bucket) && c.claim.Request.Has(request.Bucket) {
		req.Put(request.Bucket, c.claim.Request.Get(request.Bucket))
	}
	isSelector := func(action input.Text) bool { return c.program.Operation(action.S) == nil }
	if len(c.claim.Actions) > 0 && !slices.ContainsFunc(c.claim.Actions, isSelector) {
		req.Set(request.Action, c.claim.Actions[0].S)
	}
	return &req
}

// addVersionCaveat says which actions of a claim of allow may be refused when they name a version.
func (s *search) addVersionCaveat(proof *Proof) {
	var actions []string
	for _, f := range s.aside {
		refused := s.And(s.Formula(f.covered), s.against(s.Translator, f))
		// Once the budget is gone, a caveat is given rather than left out.
		if !s.Possible(refused) && s.Err() == nil {
			continue
		}
		actions = append(actions, f.asked.As)
		if slices.ContainsFunc(s.Variables(refused), solve.IsPending) {
			proof.Pending.Caveats = true
		}
	}
	if len(actions) > 0 {
		proof.Assume(s.program, fmt.Sprintf("The proof leaves out requests for %s that name a version, which are not "+
			"all allowed. To say that the claim is not about them, give context_lists = { %s = [] }.",
			input.Join(actions, "or"), s.program.Version.FieldName()))
	}
}

// addStatementCaveats adds the caveats of the statements that bear on the claim, such as that the cloud
// would refuse one. It reports whether they may change at apply.
func (c *coverage) addStatementCaveats(proof *Proof, t *solve.Translator, covered []form) (mayChange bool) {
	p := c.program
	isNew := func(caveat string) bool { return !slices.Contains(proof.Caveats, caveat) }
	for _, s := range p.Statements {
		hasNew := slices.ContainsFunc(s.Caveats, isNew)
		mayGain := p.Pending && !mayChange && decide.MayGainCaveats(s)
		if !hasNew && !mayGain {
			continue
		}
		concerned := concern(t, s, covered)
		if concerned == solve.False {
			continue
		}
		proof.Assume(p, s.Caveats...)
		if mayGain || slices.ContainsFunc(t.Variables(concerned), solve.IsPending) {
			mayChange = true
		}
	}
	return mayChange
}

// concern returns a formula for some covered requests that need a permission of a statement, by its subject
// and in its place. It is False if there are none. Conditions do not count: a doubtful one may be what
// keeps the statement from matching.
func concern(t *solve.Translator, s *rule.Statement, covered []form) solve.F {
	outline := &rule.Statement{When: withoutConditions(s.When)}
	for _, f := range covered {
		for _, check := range checksFor(f.Operation, s) {
			concerned := t.And(t.Formula(f.covered), t.Statement(outline, check))
			if t.Possible(concerned) {
				return concerned
			}
		}
	}
	if t.Err() != nil {
		return solve.True // once the budget is gone, a caveat is given rather than left out
	}
	return solve.False
}

// checksFor lists the checks of an operation that a statement could meet.
func checksFor(op *rule.Operation, s *rule.Statement) []*rule.Check {
	var checks []*rule.Check
	op.Allow.Walk(func(e *rule.Expr) {
		c := e.Check
		if c != nil && c.Pool == s.Pool && s.Permissions.Has(c.Permission) && !slices.Contains(checks, c) {
			checks = append(checks, c)
		}
	})
	return checks
}

// withoutConditions keeps only the parts of a statement that say whom it is for, and where.
func withoutConditions(e *rule.Expr) *rule.Expr {
	if e.Note != nil && e.Note.Weight >= rule.Place {
		return e
	}
	if e.Op == rule.OpPending {
		return e // it may be a subject or a place
	}
	if e.Op != rule.OpAnd {
		return rule.True
	}
	var parts []*rule.Expr
	for _, arg := range e.Args {
		parts = append(parts, withoutConditions(arg))
	}
	return rule.And(parts...)
}
