package prove

import (
	"cmp"
	"slices"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// search seeks a counterexample to one claim.
type search struct {
	*coverage
	*solve.Translator

	counterexample *witness
	// covered lists the forms of which the claim covers some request.
	covered []form
	// aside lists the forms that bear only on the caveats.
	aside []form
	// unconfirmed is set when a request goes against the claim, but only for some pending values, or
	// only as the solver sees it.
	unconfirmed bool
}

// run prefers a request that is decided against the claim to one that is only undetermined.
func (s *search) run() {
	for _, f := range s.forms() {
		covered := s.Formula(f.covered)
		if !s.Possible(covered) {
			continue
		}
		if s.isAside(f) && !s.loose {
			s.aside = append(s.aside, f)
			continue
		}
		s.covered = append(s.covered, f)
		against := s.against(s.Translator, f)
		if !s.Possible(s.And(covered, against)) {
			continue
		}
		if s.loose {
			s.unconfirmed = true
			return
		}

		certainly := s.ForAll(against, everyFlag)
		if w := s.find(f, covered, certainly); w != nil {
			s.counterexample = s.preferGranted(w, f, covered, certainly)
			return
		}
		if s.counterexample == nil {
			underSomeReading := s.ForAll(s.Exists(against, solve.Open), solve.IsPending)
			// against itself brings in the values that matter only under other readings. The evaluator needs them.
			s.counterexample = s.find(f, covered, s.And(underSomeReading, against))
			s.unconfirmed = true
		}
	}
}

// preferGranted replaces a counterexample that only a rule of the cloud's own allows, such as that an owner
// needs no grant, by one that a statement allows, if there is one. That shows the user what to mend.
func (s *search) preferGranted(w *witness, f form, covered, against solve.F) *witness {
	result, err := decide.Explain(s.program, &w.Request)
	if err != nil || result.Decision != decide.Allow || len(result.Matched) > 0 {
		return w
	}
	var grants []solve.F
	f.Allow.Walk(func(e *rule.Expr) {
		if e.Op == rule.OpCheck && !e.Check.Pool.Deny && !e.Check.Aside {
			grants = append(grants, s.Formula(e))
		}
	})
	granted := s.ForAll(s.Or(grants...), everyFlag)
	return cmp.Or(s.find(f, covered, s.And(against, granted)), w)
}

// everyFlag selects every reading and every pending piece of policy.
func everyFlag(*solve.Variable) bool { return true }

// find returns a request that meets both formulas, if the evaluator agrees that it goes against the claim.
func (s *search) find(f form, covered, against solve.F) *witness {
	goal := s.And(covered, against)
	goal = s.And(goal, s.Facts(s.Variables(goal)))
	if !s.Solve(goal) {
		return nil
	}
	w := newWitness(s.Translator, s.program, f.asked, s.scope.base, goal)
	w.keep(s.Variables(covered))
	if f.namesVersion() {
		w.nameVersion(s.program)
	}
	// Where an exception tests the groups, others will do only if the claim still covers the request.
	found := w.Groups
	staysCovered := func(req request.Request) bool {
		sameGroups := req.Groups.State == found.State && slices.Equal(req.Groups.Values, found.Values)
		return sameGroups || !w.kept[request.Groups.String()] || s.covers(f, &req) == rule.Yes
	}
	isExample := func(req request.Request) bool { return s.goesAgainst(req) && staysCovered(req) }
	if !w.confirm(isExample) || s.mayLeave(f, &w.Request) {
		return nil
	}
	got := replay(s.program, w.Request)
	w.shorten(func(req request.Request) bool { return replay(s.program, req) == got && staysCovered(req) })
	return w
}

// goesAgainst reports whether the evaluator gives a request another decision than the claim does.
func (s *search) goesAgainst(req request.Request) bool {
	got := replay(s.program, req)
	return got != unclear && got != s.expected()
}

// expected is the level of every request, if the claim holds.
func (s *search) expected() level {
	if s.claim.Expect.S == expectAllow {
		return allowed
	}
	return denied
}

// mayLeave reports whether a request may turn out to lie outside the claim, as when an exception is for a
// group whose members are pending.
func (s *search) mayLeave(f form, req *request.Request) bool {
	if !s.program.MayChange() {
		return false
	}
	// The solver takes a pattern that turns on made-up characters to be able to match more than it can.
	covered := s.covers(f, req)
	return covered == rule.MaybePending || covered == rule.No
}

// covers says whether the claim covers a request of one form, which the evaluator has accepted.
func (s *search) covers(f form, req *request.Request) rule.Truth {
	ev := &rule.Evaluator{Program: s.program}
	if _, err := decide.Bind(ev, req); err != nil {
		return rule.MaybePending
	}
	return ev.Eval(f.covered, nil)
}
