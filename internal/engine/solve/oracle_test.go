package solve

import (
	"math/rand/v2"
	"testing"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// The oracle of these tests is enumeration: the evaluator tries every value of every variable.

// domain is a variable, with values that stand for all that the tests tell apart.
type domain struct {
	v      *rule.Var
	values []rule.Value
}

func textDomain(v *rule.Var) domain {
	words := []string{"a", "b", "ab", "c"}
	d := domain{v: v}
	for set := range 1 << len(words) {
		var values []string
		for i, word := range words {
			if set>>i&1 == 1 {
				values = append(values, word)
			}
		}
		if len(values) == 1 || len(values) > 1 && v.Multi || len(values) == 0 && v.Optional {
			d.values = append(d.values, rule.Strs(values))
		}
	}
	return d
}

var textDomains = []domain{
	textDomain(&rule.Var{Name: "one"}),
	textDomain(&rule.Var{Name: "optional", Optional: true}),
	textDomain(&rule.Var{Name: "set", Optional: true, Multi: true}),
	textDomain(&rule.Var{Name: "other set", Optional: true, Multi: true}),
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func randomTextTest(r *rand.Rand) *rule.Expr {
	v := pick(r, textDomains...).v
	other := pick(r, textDomains...).v
	pattern := func() glob.Pattern { return glob.Stars(pick(r, "a", "b", "a*", "*b", "ab")) }
	return pick(r,
		rule.Present(v), rule.Match(v, pattern()), rule.Match(v, pattern()), rule.Mismatch(v, pattern()),
		rule.Match(v, pattern(), pattern()), rule.Mismatch(v, pattern(), pattern()),
		rule.Intersects(v, other), rule.Subset(v, other))
}

// randomFormula has an And at each odd depth, and an Or at each even one.
func randomFormula(r *rand.Rand, depth int, test func(*rand.Rand) *rule.Expr) *rule.Expr {
	if depth == 0 || r.IntN(5) == 0 {
		e := test(r)
		return pick(r, e, rule.Not(e))
	}
	args := make([]*rule.Expr, 2+r.IntN(3))
	for i := range args {
		args[i] = randomFormula(r, depth-1, test)
	}
	if depth%2 == 1 {
		return rule.And(args...)
	}
	return rule.Or(args...)
}

func newTranslator() *Translator {
	return NewSpace(1 << 30).Translate(&rule.Evaluator{Program: &rule.Program{Catalog: &rule.Catalog{}}})
}

// enumerate reports whether some values of the domains meet an expression.
func enumerate(ev *rule.Evaluator, e *rule.Expr, domains []domain) bool {
	truth := ev.Eval(e, nil)
	if truth.Settled() || len(domains) == 0 {
		return truth == rule.Yes
	}
	d := domains[0]
	if ev.Env.Get(d.v).State != rule.Unset {
		return enumerate(ev, e, domains[1:])
	}
	defer ev.Env.Set(d.v, rule.Value{})
	for _, value := range d.values {
		ev.Env.Set(d.v, value)
		if enumerate(ev, e, domains[1:]) {
			return true
		}
	}
	return false
}

// crossCheck holds that what Solve finds for f meets e, and that it finds something whenever enumeration does.
func crossCheck(t *testing.T, tr *Translator, f F, e *rule.Expr, domains []domain) (solved bool) {
	t.Helper()
	solved = tr.Solve(f)
	if tr.Err() != nil {
		t.Fatal(tr.Err())
	}
	if !solved {
		if enumerate(tr.ev, e, domains) {
			t.Fatal("a solution was missed")
		}
		return false
	}
	tr.Polish()
	found := map[string]*rule.Value{}
	for _, v := range tr.Variables(f) {
		if !v.Multi && len(v.Value().List) > 1 {
			t.Fatalf("%s has several values", v.Name)
		}
		found[v.Name] = v.Value()
	}
	tr.ev.Env.Fill = func(v *rule.Var) *rule.Value {
		if found[v.Name] == nil {
			return new(Default(v, v.Optional))
		}
		return found[v.Name]
	}
	if tr.ev.Eval(e, nil) != rule.Yes {
		t.Fatal("the solution is none")
	}
	tr.ev.Env.Fill = nil
	return true
}

// repeat runs rounds that each report whether their formula had a solution. Both outcomes have to be common.
func repeat(t *testing.T, rounds int, round func(*rand.Rand) bool) {
	t.Helper()
	r := rand.New(rand.NewPCG(1, uint64(rounds)))
	outcomes := map[bool]int{}
	for range rounds {
		outcomes[round(r)]++
	}
	if min(outcomes[true], outcomes[false]) < rounds/20 {
		t.Errorf("the formulas are too one-sided to show much: %v", outcomes)
	}
}

// widenEverything makes every conjunction a wide one until the test ends, so that enumeration can check those too.
func widenEverything(t *testing.T) {
	usual := narrow
	narrow = 1
	t.Cleanup(func() { narrow = usual })
}
