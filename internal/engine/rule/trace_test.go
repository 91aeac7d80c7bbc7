package rule

import (
	"math/rand/v2"
	"testing"
)

func TestTraceAgreesWithTheEvaluator(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	var trace Trace
	opened := 0
	for round := range 500 {
		p := randomProgram(r, 2).Seal()
		shared := Or(randomCondition(r, 2), Matched(randomCheck(r)))
		op := &Operation{Allow: If(shared, randomCondition(r, 3), Doubt("b")), Deny: Not(shared)}
		ev := evaluator(p, randomValues(r))
		trace.Start(ev, op)

		var check func(*Step)
		check = func(s *Step) {
			if got := trace.Truth(s); got != ev.Eval(s.Expr, nil) {
				t.Fatalf("round %d: got %v for a step", round, got)
			}
			for _, part := range s.Parts {
				check(part)
			}
		}
		check(trace.Allow)
		check(trace.Deny)

		open := trace.Open(trace.Allow)
		ev.Env.Doubting = true
		certain := ev.Eval(op.Allow, nil)
		ev.Env.Doubting = false
		if certain.Settled() != (open == True || open == False) || ev.Eval(open, nil) != ev.Eval(op.Allow, nil) {
			t.Fatalf("round %d: what is open differs from the whole", round)
		}
		if !certain.Settled() {
			opened++
		}
	}
	if opened < 50 || opened > 450 {
		t.Errorf("%d of 500 operations are open, which is too one-sided", opened)
	}
}
