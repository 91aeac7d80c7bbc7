package solve

import (
	"math/rand/v2"
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine/rule"
)

var caveats = []string{"p", "q", "r"}

func randomTestOrReading(r *rand.Rand) *rule.Expr {
	return pick(r, randomTextTest(r), rule.Unsettled(pick(r, caveats...)))
}

// withReadings returns an expression in which the readings of some caveats hold, and the others do not.
func withReadings(e *rule.Expr, holding []string) *rule.Expr {
	if e.Op == rule.OpReading {
		return rule.Const(slices.Contains(holding, e.Reading.Caveat))
	}
	settled := *e
	settled.Args = nil
	for _, arg := range e.Args {
		settled.Args = append(settled.Args, withReadings(arg, holding))
	}
	return &settled
}

var everySetOfCaveats = [][]string{{}, {"p"}, {"q"}, {"r"}, {"p", "q"}, {"p", "r"}, {"q", "r"}, caveats}

func equivalent(tr *Translator, f, g F) bool {
	return !tr.Solve(tr.And(f, g.Not())) && !tr.Solve(tr.And(g, f.Not()))
}

func TestAssignAndQuantifiers(t *testing.T) {
	check := func(t *testing.T) {
		repeat(t, 400, func(r *rand.Rand) bool {
			tr := newTranslator()
			e := randomFormula(r, 3, randomTestOrReading)
			f := tr.Formula(e)
			var cases []F
			for _, holding := range everySetOfCaveats {
				sides := map[*Variable]bool{}
				for _, v := range slices.DeleteFunc(tr.Variables(f), func(v *Variable) bool { return !Open(v) }) {
					sides[v] = slices.Contains(holding, v.Reading.Caveat)
				}
				want := tr.Formula(withReadings(e, holding))
				if !equivalent(tr, tr.Assign(f, sides), want) {
					t.Fatalf("Assign is wrong for %v", holding)
				}
				cases = append(cases, want)
			}
			if !equivalent(tr, tr.Exists(f, Open), tr.Or(cases...)) || !equivalent(tr, tr.ForAll(f, Open), tr.And(cases...)) {
				t.Fatal("a quantifier is wrong")
			}
			if tr.Exists(f, IsPending) != f {
				t.Fatal("readings that were not picked are gone")
			}
			return tr.Solve(tr.And(cases...))
		})
	}
	t.Run("narrow", check)
	widenEverything(t)
	t.Run("wide", check)
}

func TestTwinFreesOnlyThePickedVariables(t *testing.T) {
	tr := newTranslator()
	f := tr.Formula(rule.And(rule.Is(&rule.Var{Name: "x"}, "a"), rule.Is(&rule.Var{Name: "y"}, "a")))
	for picked, want := range map[string]bool{"x": true, "z": false} {
		twin := tr.Twin(f.Not(), func(v *Variable) bool { return v.Name == picked })
		if got := tr.Solve(tr.And(f, twin)); got != want {
			t.Errorf("with a twin of %s, got %v", picked, got)
		}
	}
}

func TestFactorKeepsTheMeaningOfBothSides(t *testing.T) {
	widenEverything(t)
	repeat(t, 300, func(r *rand.Rand) bool {
		tr := newTranslator()
		var wider, narrower []F
		for _, e := range randomStatements(r) {
			f := tr.Formula(e)
			wider = append(wider, f)
			narrower = append(narrower, pick(r, f, tr.And(f, tr.Formula(randomTextTest(r)))))
		}
		narrower = append(narrower, tr.Formula(randomFormula(r, 1, randomTextTest)))
		less := tr.factor(narrower, wider)
		more := tr.factor(wider, narrower)
		if !equivalent(tr, less, tr.Or(narrower...)) || !equivalent(tr, more, tr.Or(wider...)) {
			t.Fatal("a side has changed")
		}
		return tr.Solve(tr.And(less, more.Not()))
	})
}

func TestPieceOfPolicyDiffersInEachCheck(t *testing.T) {
	pool := &rule.Pool{}
	p := &rule.Program{Catalog: &rule.Catalog{Pools: []*rule.Pool{pool}}, Pending: true}
	p.Statements = []*rule.Statement{{Pool: pool, Permissions: rule.Every, When: rule.PendingPart()}}
	tr := NewSpace(1000).Translate(&rule.Evaluator{Program: p.Seal()})
	first := rule.Matched(&rule.Check{Pool: pool, Frame: &rule.Frame{}})
	second := rule.Matched(&rule.Check{Pool: pool, Frame: &rule.Frame{}})
	if !tr.Possible(tr.Formula(rule.And(first, rule.Not(second)))) {
		t.Error("two checks share a piece")
	}
	if tr.Possible(tr.Formula(rule.And(first, rule.Not(first)))) {
		t.Error("one check has two pieces")
	}
}

func TestLemmasHoldInEveryRequest(t *testing.T) {
	x := &rule.Var{Name: "x"}
	y := &rule.Var{Name: "y"}
	for given, want := range map[rule.State]bool{rule.Unset: false, rule.Pending: true} {
		tr := newTranslator()
		tr.ev.Env.Set(x, rule.Value{State: given})
		tr.ev.Program.Lemmas = []rule.Lemma{{On: x, Holds: rule.Implies(rule.Is(x, "a"), rule.Is(y, "a"))}}
		tr.ev.Program.Ties = []rule.Lemma{{On: y, Holds: rule.Not(rule.Is(y, "a"))}}
		if got := tr.Possible(tr.Formula(rule.Is(x, "a"))); got != want {
			t.Errorf("with x in state %v, got %v", given, got)
		}
	}
}
