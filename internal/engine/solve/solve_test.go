package solve

import (
	"errors"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// domain is a variable and values that stand for all that the tests tell apart.
type domain struct {
	v      *rule.Var
	values []rule.Value
}

func textDomain(name string, multi, optional bool) domain {
	d, letters := domain{v: &rule.Var{Name: name, Multi: multi, Optional: optional}}, []string{"a", "b", "ab", "c"}
	for set := range 1 << len(letters) {
		var values []string
		for i, letter := range letters {
			if set>>i&1 == 1 {
				values = append(values, letter)
			}
		}
		if len(values) == 1 || len(values) > 1 && multi || len(values) == 0 && optional {
			d.values = append(d.values, rule.Strs(values))
		}
	}
	return d
}

func randomFormula(r *rand.Rand, depth int, atom func() *rule.Expr) *rule.Expr {
	if depth == 0 || r.IntN(5) == 0 {
		if r.IntN(2) == 0 {
			return rule.Not(atom())
		}
		return atom()
	}
	args := make([]*rule.Expr, 2+r.IntN(3))
	for i := range args {
		args[i] = randomFormula(r, depth-1, atom)
	}
	if depth%2 == 1 {
		return rule.And(args...)
	}
	return rule.Or(args...)
}

func someAssignment(ev *rule.Evaluator, e *rule.Expr, domains []domain) bool {
	if truth := ev.Eval(e, nil); truth <= rule.Yes || len(domains) == 0 {
		return truth == rule.Yes
	}
	defer ev.Env.Set(domains[0].v, rule.Value{})
	for _, value := range domains[0].values {
		if ev.Env.Set(domains[0].v, value); someAssignment(ev, e, domains[1:]) {
			return true
		}
	}
	return false
}

// crossCheck holds that what Solve finds is a solution, and that it finds one
// whenever enumeration does.
func crossCheck(t *testing.T, r *rand.Rand, rounds int, domains []domain, atom func() *rule.Expr) {
	t.Helper()
	outcomes := map[bool]int{}
	for round := range rounds {
		e := randomFormula(r, 1+2*r.IntN(2), atom)
		ev := &rule.Evaluator{Program: &rule.Program{Catalog: &rule.Catalog{}}}
		tr := NewSpace(1 << 30).Translate(ev)
		f := tr.Formula(e)
		solved := tr.Solve(f)
		if outcomes[solved]++; tr.Err() != nil {
			t.Fatal(tr.Err())
		}
		if !solved {
			if someAssignment(ev, e, domains) {
				t.Fatalf("round %d: a solution was missed", round)
			}
			continue
		}
		tr.Polish()
		ev.Env.Fill = func(v *rule.Var) *rule.Value { return new(Default(v, v.Optional)) }
		for _, v := range tr.Variables(f) {
			if ev.Env.Set(v.Var, *v.Value()); !v.Multi && len(v.Value().List) > 1 {
				t.Fatalf("round %d: %s has several values", round, v.Name)
			}
		}
		if ev.Eval(e, nil) != rule.Yes {
			t.Fatalf("round %d: the solution is none", round)
		}
	}
	if min(outcomes[true], outcomes[false]) < rounds/20 {
		t.Errorf("the formulas are too one-sided to show much: %v", outcomes)
	}
}

func TestTextsAndRelations(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	domains := []domain{textDomain("x", false, false), textDomain("y", false, true), textDomain("s", true, true), textDomain("t", true, true)}
	crossCheck(t, r, 6000, domains, func() *rule.Expr {
		v, other := domains[r.IntN(4)].v, domains[r.IntN(4)].v
		pattern := glob.Stars([]string{"a", "b", "a*", "*b", "ab"}[r.IntN(5)])
		return []*rule.Expr{rule.Present(v), rule.Match(v, pattern), rule.Match(v, pattern), rule.Mismatch(v, pattern), rule.Intersects(v, other), rule.Subset(v, other)}[r.IntN(6)]
	})
}

func TestPartsOfOneInstant(t *testing.T) {
	r, start := rand.New(rand.NewPCG(2, 2)), time.Date(2030, 1, 20, 0, 0, 0, 0, time.UTC).Unix()
	when := domain{v: &rule.Var{Name: "time", Kind: rule.Time, Bounds: []rule.Span{rule.Between(start, start+60*rule.Day-1)}, Examples: []string{"2030-02-01T00:00:00Z"}}}
	for quarter := range int64(60 * 4) {
		when.values = append(when.values, rule.Value{State: rule.Known, Point: rule.Int(start + quarter*rule.Day/4)})
	}
	crossCheck(t, r, 3000, []domain{when}, func() *rule.Expr {
		from := r.Int64N(60) * rule.Day
		day, month := 27+r.Int64N(5), 1+r.Int64N(3)
		return []*rule.Expr{
			rule.Within(when.v, rule.Whole, rule.Between(start+from, start+from+r.Int64N(20)*rule.Day-1)),
			rule.Within(when.v, rule.SecondOfWeek, rule.Weekly(from, from+2*rule.Day-1)...),
			rule.Within(when.v, rule.SecondOfWeek, rule.Daily(-rule.Day/4, rule.Day/4-1)...),
			rule.Within(when.v, rule.DayOfMonth, rule.Between(day, day)),
			rule.Within(when.v, rule.Month, rule.Between(month, month)),
		}[r.IntN(5)]
	})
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
