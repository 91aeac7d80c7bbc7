package decide_test

import (
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/world"
)

// evaluation is all that the evaluator says of a request.
type evaluation struct {
	allow, deny rule.Truth
	// matches counts the statements that may match, over the checks of the operation.
	matches int
}

func evaluate(t *testing.T, ev *rule.Evaluator, req *request.Request) evaluation {
	t.Helper()
	op, err := decide.Bind(ev, req)
	if err != nil {
		t.Fatal(err)
	}
	e := evaluation{allow: ev.Eval(op.Allow, nil), deny: ev.Eval(op.Deny, nil)}
	op.Allow.Walk(func(part *rule.Expr) {
		if part.Op != rule.OpCheck {
			return
		}
		for _, s := range ev.Candidates(part.Check) {
			if ev.Eval(s.When, part.Check.Frame) != rule.No {
				e.matches++
			}
		}
	})
	return e
}

// anyField returns one of the fields that a request gives, other than its action and its caller.
func anyField(w world.Run, req *request.Request) request.Field {
	var fields []request.Field
	for _, name := range []string{"bucket", "key", "time", "compartment", "object_exists", "region"} {
		f, _ := request.Named(name)
		if req.Has(f) {
			fields = append(fields, f)
		}
	}
	if len(fields) == 0 {
		return request.Time
	}
	return testkit.Pick(w.Rand, fields...)
}

func TestIndexAgreesWithScan(t *testing.T) {
	world.InEach(t, func(t *testing.T, w world.Run) {
		for range world.Rounds(20) {
			policies := w.Policies(w.Rand, 30)
			p := world.Program(t, policies)
			for range 100 {
				req := w.AnyRequest()
				if w.IntN(3) == 0 {
					req.Remove(anyField(w, &req))
				}
				indexed := evaluate(t, &rule.Evaluator{Program: p}, &req)
				scanned := evaluate(t, &rule.Evaluator{Program: p, Scan: true}, &req)
				if indexed != scanned {
					t.Fatalf("%s: the index gives %v, a scan %v\n%s", &req, indexed, scanned, policies)
				}
			}
		}
	})
}

// verdictOf returns a request's decision, with both kinds of deny as one.
func verdictOf(t *testing.T, p *rule.Program, req *request.Request) decide.Decision {
	t.Helper()
	decision, err := decide.Verdict(p, req)
	if err != nil {
		t.Fatalf("%s: %v", req, err)
	}
	if decision.Denied() {
		return decide.ImplicitDeny
	}
	return decision
}

// valuesOf lists the values that a world's requests have for each field.
func valuesOf(w world.Run) map[request.Field][]request.Value {
	values := map[request.Field][]request.Value{}
	for _, req := range w.Every {
		for f, value := range req.Values {
			if !slices.Contains(values[f], value) {
				values[f] = append(values[f], value)
			}
		}
	}
	return values
}

// A decision with a field left out is the decision for every value of it, and an undetermined one names the field.
func TestLeftOutFieldsAreDecidedExactly(t *testing.T) {
	world.InEach(t, func(t *testing.T, w world.Run) {
		values := valuesOf(w)
		mattered := 0
		for range world.Rounds(60) {
			policies := w.Policies(w.Rand, 6)
			p := world.Program(t, policies)
			for range 10 {
				req := w.AnyRequest()
				f := anyField(w, &req)
				verdicts := map[decide.Decision]bool{}
				for _, value := range values[f] {
					req.Put(f, value)
					verdicts[verdictOf(t, p, &req)] = true
				}
				req.Remove(f)
				result, err := decide.Decide(p, &req)
				quick, _ := decide.Verdict(p, &req)
				decided := result.Decision != decide.Undetermined
				switch {
				case err != nil, quick != result.Decision:
					t.Fatalf("%s: %s with a reason, %s without, %v\n%s", &req, result.Decision, quick, err, policies)
				case len(verdicts) == 0:
				case decided && (len(verdicts) > 1 || !verdicts[verdictOf(t, p, &req)] || len(result.Missing) > 0):
					t.Fatalf("%s: %s, but not for every %s\n%s", &req, result.Decision, f, policies)
				case len(verdicts) > 1 && !slices.Contains(result.Missing, f.String()):
					t.Fatalf("%s: missing %v, without %s\n%s", &req, result.Missing, f, policies)
				case len(verdicts) > 1:
					mattered++
				}
			}
		}
		if mattered < 5 {
			t.Errorf("the field mattered in only %d requests", mattered)
		}
	})
}
