package engine_test

import (
	"slices"
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit"
)

func TestIndexAgreesWithScan(t *testing.T) {
	inEveryWorld(t, func(t *testing.T, w world) {
		for range 100 {
			policies := w.Policies(w.Rand, 30)
			p := program(t, readJSON(t, policies))
			for range 200 {
				req := *testkit.Pick(w.Rand, w.requests...)
				if w.IntN(3) == 0 {
					req.Remove(testkit.Pick(w.Rand, request.Bucket, request.Key, field("compartment"), request.PrincipalID))
				}
				type outcome struct {
					allow, deny       rule.Truth
					allowing, denying *rule.Statement
				}
				run := func(scan bool) outcome {
					ev := &rule.Evaluator{Program: p, Scan: scan}
					op, err := decide.Bind(ev, &req)
					if err != nil {
						t.Fatal(err)
					}
					allow, deny := ev.Eval(op.Allow, nil), ev.Eval(op.Deny, nil)
					return outcome{allow, deny, ev.Allowing, ev.Denying}
				}
				if indexed, scanned := run(false), run(true); indexed != scanned {
					t.Fatalf("%s: the index gives %v, a scan %v\n%s", &req, indexed, scanned, policies)
				}
			}
		}
	})
}

// A decision with a field left out is the decision for every value of it, and an
// undetermined one names the field.
func TestLeftOutFieldsAreDecidedExactly(t *testing.T) {
	fields := []request.Field{request.Bucket, request.Key, request.Time, field("compartment"), field("object_exists"), field("region")}
	inEveryWorld(t, func(t *testing.T, w world) {
		undetermined := 0
		for range 1500 {
			policies := w.Policies(w.Rand, 6)
			p, req, f := program(t, readJSON(t, policies)), *testkit.Pick(w.Rand, w.requests...), testkit.Pick(w.Rand, fields...)
			if !req.Has(f) {
				continue
			}
			ranks, tried := map[int]bool{}, map[request.Value]bool{{}: true}
			for _, other := range w.requests {
				if filled := req; !tried[other.Get(f)] {
					filled.Put(f, other.Get(f))
					tried[other.Get(f)] = true
					ranks[rank(verdict(t, p, &filled))] = true
				}
			}
			req.Remove(f)
			result, err := decide.Decide(p, &req)
			switch fast := verdict(t, p, &req); {
			case err != nil, fast != result.Decision:
				t.Fatalf("%s: %s with a reason, %s without, %v\n%s", &req, result.Decision, fast, err, policies)
			case result.Decision != decide.Undetermined && (len(ranks) > 1 || !ranks[rank(result.Decision)] || len(result.Missing) > 0):
				t.Fatalf("%s: %s, but not for every %s\n%s", &req, result.Decision, f, policies)
			case len(ranks) > 1 && !slices.Contains(result.Missing, f.String()):
				t.Fatalf("%s: missing %v, without %s\n%s", &req, result.Missing, f, policies)
			case len(ranks) > 1:
				undetermined++
			}
		}
		if undetermined < 10 {
			t.Errorf("only %d requests were undetermined", undetermined)
		}
	})
}

// blur returns a value with some of its parts unknown.
func (w world) blur(v input.Value, oneIn int) input.Value {
	if w.IntN(oneIn) == 0 {
		return input.Value{Kind: input.Pending}
	}
	v.Items = slices.Clone(v.Items)
	for i := range v.Items {
		v.Items[i] = w.blur(v.Items[i], oneIn)
	}
	return v
}

// refines reports whether all that is known of early is the same in late.
func refines(early, late input.Value) bool {
	if early.Kind == input.Pending {
		return true
	}
	return early.Kind == late.Kind && early.Text == late.Text && slices.EqualFunc(early.Items, late.Items, refines)
}

// Any policies and request are a way of filling in their blurred form, so over
// many rounds this tries many fillings for each place that can be unknown.
func TestWhatIsKnownAtPlanHoldsAtApply(t *testing.T) {
	inEveryWorld(t, func(t *testing.T, w world) {
		answered := 0
		for round := range 6000 {
			policies, req := testkit.JSON(t, w.Policies(w.Rand, 3)), testkit.Pick(w.Rand, w.requests...).Value()
			if w.Cloud == "ibm" && w.IntN(2) == 0 {
				req = without(req, "principal", "instance")
			}
			early, earlyRequest := w.blur(policies, 25), w.blur(req, 30)
			planned, applied := read(early), read(policies)
			got, want := resultOf(t, planned, earlyRequest), resultOf(t, applied, req)
			if !refines(got, want) {
				t.Fatalf("at plan: %s\nat apply: %s\npolicies: %s\nblurred: %s\nrequest: %s\nblurred: %s", got.JSON(), want.JSON(), policies.JSON(), early.JSON(), req.JSON(), earlyRequest.JSON())
			}
			if got.Kind != input.Pending && (!early.Known() || !earlyRequest.Known()) {
				answered++
			}
			if !refines(ask.Findings(planned.Lint()), ask.Findings(applied.Lint())) {
				t.Fatalf("lint differs at apply\npolicies: %s\nblurred: %s", policies.JSON(), early.JSON())
			}
			if round%10 != 0 {
				continue
			}
			claim := testkit.JSON(t, w.claim())
			earlyClaim := w.blur(claim, 30)
			proof, err := ask.Prove(planned, input.Root("claim", earlyClaim))
			final, finalErr := ask.Prove(applied, input.Root("claim", claim))
			if finalErr == nil && (err != nil || !refines(proof.Value, final.Value)) {
				t.Fatalf("at plan: %s %v\nat apply: %s\npolicies: %s\nblurred: %s\nclaim: %s\nblurred: %s", proof.Value.JSON(), err, final.Value.JSON(), policies.JSON(), early.JSON(), claim.JSON(), earlyClaim.JSON())
			}
		}
		if answered < 500 {
			t.Errorf("only %d requests with unknowns were answered", answered)
		}
	})
}

func field(name string) request.Field {
	f, _ := request.Named(name)
	return f
}
