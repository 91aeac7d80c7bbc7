package rule

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine/glob"
)

func TestIndexLeavesOutOnlyStatementsThatFail(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var leftOut, kept int
	for round := range 150 {
		p := randomProgram(r, pick(r, 3, 20, 120))
		if round%3 == 0 {
			p.MadeUp = []MadeUp{{Value: "a1", Invented: "a1"}}
		}
		p.Seal()
		for range 30 {
			ev := evaluator(p, randomValues(r))
			check := randomCheck(r)
			candidates := ev.Candidates(check)
			var inOrder []*Statement
			for _, s := range p.Statements {
				switch {
				case !s.Permissions.Has(read):
				case slices.Contains(candidates, s):
					inOrder = append(inOrder, s)
					kept++
				case ev.Eval(s.When, check.Frame) != No:
					t.Fatalf("round %d: statement %s may match, and is no candidate", round, s.Label)
				default:
					leftOut++
				}
			}
			if !slices.Equal(candidates, inOrder) {
				t.Fatalf("round %d: the candidates are out of order, repeated, or without the permission", round)
			}
		}
	}
	if leftOut < kept/2 {
		t.Errorf("the index left out %d statements and kept %d, which shows too little", leftOut, kept)
	}
}

func TestIndexTellsApartStatementsOfEveryShape(t *testing.T) {
	like := func(format string, i int) *Expr { return keyLike(fmt.Sprintf(format, i)) }
	for name, part := range map[string]func(i int) *Expr{
		"prefix":       func(i int) *Expr { return like("t%d/*", i) },
		"suffix":       func(i int) *Expr { return like("*-%d.csv", i) },
		"infix":        func(i int) *Expr { return like("*/x%d/*", i) },
		"both ends":    func(i int) *Expr { return like("t7/*-%d.csv", i) },
		"alternatives": func(i int) *Expr { return Or(like("t%d/*", i), like("u%d/*", i)) },
		"or absent":    func(i int) *Expr { return Or(Lacks(objectKey), like("t%d/*", i)) },
		"negated":      func(i int) *Expr { return Not(Or(Not(like("t%d/*", i)), Present(referer))) },
		"two keys":     func(i int) *Expr { return And(like("t%d/*", i%20), like("*/x%d/*", 7+i/20)) },
	} {
		var statements []*Statement
		for i := range 400 {
			statements = append(statements, allow(fmt.Sprint(i), inGroup("dev"), inBucket("logs"), part(i)))
		}
		given := values{groups: Str("DEV"), bucket: Str("logs"), objectKey: Str("t7/x7/a-7.csv")}
		got := evaluator(newProgram(statements...).Seal(), given).Candidates(&Check{Pool: allows})
		if len(got) != 1 || got[0].Label != "7" {
			t.Errorf("%s: got %d candidates, want statement 7 alone", name, len(got))
		}
	}
}

func TestIndexUsesTheValuesThatAreGiven(t *testing.T) {
	var statements []*Statement
	for i := range 100 {
		statements = append(statements, allow("", inGroup(fmt.Sprint("g", i%10)), keyLike(fmt.Sprint("t", i, "/*"))))
	}
	p := newProgram(statements...).Seal()
	if got := evaluator(p, values{groups: Str("g3")}).Candidates(&Check{Pool: allows}); len(got) != 10 {
		t.Errorf("with the key left out, got %d candidates, want the group's 10", len(got))
	}
	scanning := evaluator(p, values{groups: Str("g3")})
	scanning.Scan = true
	if got := scanning.Candidates(&Check{Pool: allows}); len(got) != 100 {
		t.Errorf("a scan has %d candidates, want all 100", len(got))
	}
}

func TestPatternStaysACandidateForAMadeUpValue(t *testing.T) {
	var statements []*Statement
	for i := range 10 {
		statements = append(statements, allow("name", Is(bucket, fmt.Sprint("logs-", i))))
	}
	statements = append(statements, allow("pattern", Match(bucket, glob.Stars("logs-a*"))))
	p := newProgram(statements...)
	p.MadeUp = []MadeUp{{Value: "q7xk", Invented: "q7xk"}}
	p.Seal()

	for name, want := range map[string]Truth{"logs-q7xk": MaybePending, "logs-other": No} {
		ev := evaluator(p, values{bucket: Str(name)})
		if got := ev.Check(&Check{Pool: allows}); got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
		if got := ev.Candidates(&Check{Pool: allows}); len(got) > 1 {
			t.Errorf("%s has %d candidates, though no other name can be it", name, len(got))
		}
	}
}
