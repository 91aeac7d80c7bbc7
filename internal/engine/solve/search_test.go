package solve

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

func TestTextsAndRelations(t *testing.T) {
	repeat(t, 4000, func(r *rand.Rand) bool {
		tr := newTranslator()
		e := randomFormula(r, pick(r, 1, 3), randomTextTest)
		return crossCheck(t, tr, tr.Formula(e), e, textDomains)
	})
}

func TestComparisonsWithAKnownSide(t *testing.T) {
	repeat(t, 2000, func(r *rand.Rand) bool {
		tr := newTranslator()
		known := pick(r, textDomains...)
		tr.ev.Env.Set(known.v, pick(r, known.values...))
		e := randomFormula(r, 1, randomTextTest)
		return crossCheck(t, tr, tr.Formula(e), e, textDomains)
	})
}

func TestWideFormulasThatAreSolvedAgainAndAgain(t *testing.T) {
	widenEverything(t)
	var tr *Translator
	var statements *rule.Expr
	round := 0
	repeat(t, 3000, func(r *rand.Rand) bool {
		// A formula gets its index only once it has been used a few times.
		if round%30 == 0 {
			tr = newTranslator()
			statements = rule.Or(randomStatements(r)...)
		}
		round++
		e := rule.And(randomFormula(r, 1, randomTextTest), pick(r, statements, rule.Not(statements)))
		return crossCheck(t, tr, tr.Formula(e), e, textDomains)
	})
}

func randomStatements(r *rand.Rand) []*rule.Expr {
	statements := make([]*rule.Expr, 5+r.IntN(8))
	for i := range statements {
		v := pick(r, textDomains...).v
		subject := pick(r, rule.Is(v, pick(r, "a", "b", "ab")), rule.Is(v, "a"), rule.Lacks(v))
		statements[i] = rule.And(subject, randomFormula(r, 1, randomTextTest))
	}
	return statements
}

func TestPartsOfOneInstant(t *testing.T) {
	const days = 60
	start := time.Date(2030, 1, 20, 0, 0, 0, 0, time.UTC).Unix()
	when := domain{v: &rule.Var{
		Name:     "time",
		Kind:     rule.Time,
		Bounds:   []rule.Span{rule.Between(start, start+days*rule.Day-1)},
		Examples: []string{"2030-02-01T00:00:00Z"},
	}}
	for quarter := range int64(days * 4) {
		when.values = append(when.values, rule.Value{State: rule.Known, Point: rule.Int(start + quarter*rule.Day/4)})
	}
	test := func(r *rand.Rand) *rule.Expr {
		from := r.Int64N(days) * rule.Day
		day := 27 + r.Int64N(5)
		month := 1 + r.Int64N(3)
		return pick(r,
			rule.Within(when.v, rule.Whole, rule.Between(start+from, start+from+r.Int64N(20)*rule.Day-1)),
			rule.Within(when.v, rule.SecondOfWeek, rule.Weekly(from, from+2*rule.Day-1)...),
			rule.Within(when.v, rule.SecondOfWeek, rule.Daily(-rule.Day/4, rule.Day/4-1)...),
			rule.Within(when.v, rule.DayOfMonth, rule.Between(day, day)),
			rule.Within(when.v, rule.Month, rule.Between(month, month)))
	}
	repeat(t, 2000, func(r *rand.Rand) bool {
		tr := newTranslator()
		e := randomFormula(r, pick(r, 1, 3), test)
		return crossCheck(t, tr, tr.Formula(e), e, []domain{when})
	})
}

func TestNumberThatMayBeAbsent(t *testing.T) {
	size := domain{
		v:      &rule.Var{Name: "size", Kind: rule.Number, Optional: true, Examples: []string{"5"}},
		values: []rule.Value{rule.None()},
	}
	size.v.Bounds = []rule.Span{rule.Between(0, 9)}
	for n := range int64(10) {
		size.values = append(size.values, rule.Value{State: rule.Known, Point: rule.Int(n)})
	}
	test := func(r *rand.Rand) *rule.Expr {
		inRange := rule.Within(size.v, rule.Whole, rule.Between(r.Int64N(8)-2, 4+r.Int64N(8)))
		return pick(r, inRange, inRange, rule.Present(size.v))
	}
	repeat(t, 1000, func(r *rand.Rand) bool {
		tr := newTranslator()
		e := randomFormula(r, pick(r, 1, 3), test)
		return crossCheck(t, tr, tr.Formula(e), e, []domain{size})
	})
}

func TestStepsGrowWithTheStatementsAndNoFaster(t *testing.T) {
	user := &rule.Var{Name: "user"}
	key := &rule.Var{Name: "key"}
	anyOf := func(n int, v *rule.Var, format string) *rule.Expr {
		ways := make([]*rule.Expr, n)
		for i := range ways {
			ways[i] = rule.Match(v, glob.Stars(fmt.Sprintf(format, i)))
		}
		return rule.Or(ways...)
	}
	for name, impossible := range map[string]func(n int) *rule.Expr{
		"prefixes": func(n int) *rule.Expr { return rule.And(anyOf(n, key, "t%d/a*"), rule.Not(anyOf(n, key, "t%d/*"))) },
		"suffixes": func(n int) *rule.Expr { return rule.And(anyOf(n, key, "*a-%d.c"), rule.Not(anyOf(n, key, "*-%d.c"))) },
		"infixes":  func(n int) *rule.Expr { return rule.And(anyOf(n, key, "*/t%d/a*"), rule.Not(anyOf(n, key, "*/t%d/*"))) },
		"names":    func(n int) *rule.Expr { return rule.And(anyOf(n, user, "reader%d"), anyOf(n, user, "writer%d")) },
	} {
		const size = 2000
		tr := newTranslator()
		tr.steps = 200 * size
		if tr.Solve(tr.Formula(impossible(size))) || tr.Err() != nil {
			t.Errorf("%s: found a solution, or the error %v", name, tr.Err())
		}
	}
}

func TestBudgetEndsAHardSearch(t *testing.T) {
	// More pigeons than holes.
	const holes = 9
	var demands []*rule.Expr
	for pigeon := range holes + 1 {
		var places []*rule.Expr
		for hole := range holes {
			places = append(places, rule.Is(&rule.Var{Name: strconv.Itoa(hole)}, strconv.Itoa(pigeon)))
		}
		demands = append(demands, rule.Or(places...))
	}
	tr := NewSpace(50_000).Translate(&rule.Evaluator{})
	if tr.Solve(tr.Formula(rule.And(demands...))) || !errors.Is(tr.Err(), ErrBudget) {
		t.Fatalf("got %v, want the budget to run out", tr.Err())
	}
}

func TestTwoFixedCasesOfOneNameAreNotDecided(t *testing.T) {
	a := &rule.Var{Name: "a", Fold: true}
	b := &rule.Var{Name: "b", Fold: true}
	tr := newTranslator()
	e := rule.And(rule.Intersects(a, b), rule.Match(a, glob.Stars("X*")), rule.Match(b, glob.Stars("x*z")))
	if tr.Solve(tr.Formula(e)) || !errors.Is(tr.Err(), ErrInexact) {
		t.Fatalf("got %v, want no exact answer", tr.Err())
	}
}
