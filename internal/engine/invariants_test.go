package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
	"terraform-provider-policy/internal/testkit/world"
)

// A check that does not run looks like one that passes. So two things hold of every function, whatever its input:
// known arguments give a known result or an error, and what is known of a result at plan is the same at apply.

// question is a call of one of the provider's functions.
type question struct {
	function string
	args     []input.Value
}

func (q question) String() string { return q.function + world.Show(input.ListOf(q.args...)) }

// answer returns the result. It names the question in a panic, which would otherwise be hard to repeat.
func (q question) answer() (input.Value, error) {
	defer func() {
		if problem := recover(); problem != nil {
			panic(fmt.Sprintf("%v\nin %s", problem, q))
		}
	}()
	return table.Call(q.function, q.args...)
}

// with returns the question with one of its arguments changed. That is mostly the first.
func (q question) with(r *rand.Rand, change func(*rand.Rand, input.Value) input.Value) question {
	i := testkit.Pick(r, 0, r.IntN(len(q.args)))
	q.args = slices.Clone(q.args)
	q.args[i] = change(r, q.args[i])
	return q
}

// checkKnown holds that known arguments give a known result or an error.
func checkKnown(t *testing.T, q question) {
	t.Helper()
	if !input.ListOf(q.args...).Known() {
		return
	}
	result, err := q.answer()
	if err == nil && !result.Known() {
		t.Fatalf("%s\ngives %s", q, world.Show(result))
	}
}

// isBeyondAPlan reports whether some policies have one of the mistakes that, as the manual says, a plan takes a
// pending value not to make. An OBS bucket policy is taken to name its own bucket, and a pending identifier
// of IBM's to be well formed, and not to contradict the arguments beside it.
func isBeyondAPlan(policies input.Value) bool {
	set := read(policies)
	if set.Err() != nil {
		return true // they are refused, and what lint says of the rest may then differ
	}
	return slices.ContainsFunc(set.QuickLint().Findings, func(f finding.Finding) bool {
		return set.Cloud() == "IBM" || strings.Contains(f.Message, "Policy has invalid resource")
	})
}

// hasPendingTargetType finds the argument of an IBM authorization that every first plan shows as pending, and
// that the manual therefore takes to be unset.
func hasPendingTargetType(v input.Value) bool {
	return v.Member("target_resource_type").Kind == input.Pending
}

// tally counts the plans that were answered at least in part, and lists those that were refused.
type tally struct {
	answered int
	refusals []string
}

// checkPlans holds some blurred forms of a question against its answer at apply.
func (sum *tally) checkPlans(t *testing.T, r *rand.Rand, applied question, plans int) {
	t.Helper()
	want, err := applied.answer()
	if err != nil || !input.ListOf(applied.args...).Known() {
		return // an error stops the apply, whatever the plan said
	}
	for range plans {
		planned := applied.with(r, world.Blur)
		if r.IntN(3) == 0 {
			planned = planned.with(r, world.Blur)
		}
		if slices.ContainsFunc(world.Parts(input.ListOf(planned.args...)), hasPendingTargetType) {
			continue
		}
		got, err := planned.answer()
		switch {
		case err != nil:
			sum.refusals = append(sum.refusals, fmt.Sprintf("%v\nin %s", err, planned))
		case !world.Refines(got, want):
			t.Fatalf("at plan it gives %s\nat apply it gives %s\nplanned: %s\napplied: %s",
				world.Show(got), want.JSON(), planned, applied)
		case got.Kind != input.Pending:
			sum.answered++
		}
	}
}

// checkPlansOfAnyInput is checkPlans for policies that may be ambiguous or mistaken, which a plan may refuse.
func checkPlansOfAnyInput(t *testing.T, r *rand.Rand, applied question, plans int) {
	t.Helper()
	sets := applied.args[:1]
	if applied.function == "compare" {
		sets = applied.args
	}
	if !slices.ContainsFunc(sets, isBeyondAPlan) {
		new(tally).checkPlans(t, r, applied, plans)
	}
}

// checkUnreadable holds that lint has an error for policies on which no other function will answer.
func checkUnreadable(t *testing.T, policies input.Value) {
	t.Helper()
	unreadable := read(policies).Err()
	if unreadable == nil || !policies.Known() {
		return
	}
	isError := func(f input.Value) bool { return f.Member("severity").Text == "error" }
	if !slices.ContainsFunc(call(t, "lint", policies).Items, isError) {
		t.Fatalf("lint has no error for %s\nbut reading gives %v", policies.JSON(), unreadable)
	}
}

// questionsAbout returns calls of the functions, with one of the sample's own questions if it has any.
func questionsAbout(t testing.TB, r *rand.Rand, s table.Sample) []question {
	t.Helper()
	requests := s.Requests
	if requests == nil {
		requests = testkit.JSON(t, `[{"action":"PutObject","principal":{}}]`).Items
	}
	claims := s.Claims
	if claims == nil {
		claims = testkit.JSON(t, `[{"expect":"deny","actions":["DeleteObject"]}]`).Items
	}
	questions := []question{
		{"decide", []input.Value{s.Policies, testkit.Pick(r, requests...)}},
		{"decide_all", []input.Value{s.Policies, input.ListOf(testkit.Pick(r, requests...))}},
		{"lint", []input.Value{s.Policies}},
		{"prove", []input.Value{s.Policies, testkit.Pick(r, claims...)}},
		{"matrix", []input.Value{s.Policies, testkit.JSON(t, `{"actions":["GetObject"]}`)}},
	}
	// A comparison costs far more than all of these together.
	if r.IntN(25) == 0 {
		questions = append(questions, question{"compare", []input.Value{s.Policies, s.Policies}})
	}
	return questions
}

func TestDamagedInputGetsAnAnswerOrAnError(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, s table.Sample) {
		r := world.Rand(t)
		donors := world.Parts(s.Policies)
		damage := func(r *rand.Rand, v input.Value) input.Value { return world.Damage(r, v, donors) }
		for range world.Rounds(1) {
			for _, q := range questionsAbout(t, r, s) {
				damaged := q.with(r, damage)
				checkKnown(t, damaged)
				checkUnreadable(t, damaged.args[0])
				checkPlansOfAnyInput(t, r, damaged, 1)
			}
		}
	})
}

func TestPlansOfEveryCaseHoldAtApply(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, s table.Sample) {
		r := world.Rand(t)
		for range world.Rounds(1) {
			for _, q := range questionsAbout(t, r, s) {
				checkPlansOfAnyInput(t, r, q, 1)
			}
		}
	})
}

func TestPlansOfRandomSetsHoldAtApply(t *testing.T) {
	world.InEach(t, func(t *testing.T, w world.Run) {
		var sum tally
		for round := range world.Rounds(30) {
			before, after := w.Change(w.Rand)
			policies := testkit.JSON(t, after)
			check := func(plans int, function string, args ...input.Value) {
				sum.checkPlans(t, w.Rand, question{function, args}, plans)
			}
			for range 4 {
				check(3, "decide", policies, testkit.Pick(w.Rand, w.Every...).Value())
			}
			check(1, "lint", policies)
			check(3, "prove", policies, testkit.JSON(t, w.Claim(w.Rand)))
			if round%10 == 0 {
				check(1, "compare", testkit.JSON(t, before), policies)
			}
		}
		// A provider that answered nothing at plan, or refused everything, would keep the rule too.
		if sum.answered < world.Rounds(100) {
			t.Errorf("only %d questions were answered at plan", sum.answered)
		}
		if len(sum.refusals) > 0 {
			t.Errorf("%d sound questions were refused at plan, such as: %s", len(sum.refusals), sum.refusals[0])
		}
	})
}
