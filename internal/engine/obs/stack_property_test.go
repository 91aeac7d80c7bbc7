package obs_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

const generatedStacks = 40

func eachStack(t *testing.T, run func(m model, random *rand.Rand)) {
	t.Helper()
	for seed := range uint64(generatedStacks) {
		random := rand.New(rand.NewPCG(seed, 1))
		run(newModel(random), random)
		if t.Failed() {
			t.Fatalf("the seed is %d", seed)
		}
	}
}

func call(t *testing.T, function string, args ...input.Value) input.Value {
	t.Helper()
	result, err := table.Call(function, args...)
	if err != nil {
		t.Fatalf("%s: %v\n%s", function, err, input.ListOf(args...).JSON())
	}
	return result
}

func requestsOf(t *testing.T, questions []question) input.Value {
	t.Helper()
	requests := input.ListOf()
	for _, q := range questions {
		requests.Items = append(requests.Items, testkit.JSON(t, q.request()))
	}
	return requests
}

func TestStacksDecideAsTheirModel(t *testing.T) {
	questions := allQuestions()
	requests := requestsOf(t, questions)
	eachStack(t, func(m model, _ *rand.Rand) {
		results := call(t, "decide_all", m.resources(t), requests)
		for i, q := range questions {
			got := results.Items[i]
			allowed := m.allows(q)
			if (got.Member("allowed").Text == "true") != allowed || (got.Member("denied").Text == "true") == allowed {
				t.Errorf("%+v: want allowed to be %t, got %s\n%+v", q, allowed, got.Member("reason").Text, m)
			}
		}
	})
}

func TestNoChangeOfAStackIsMissed(t *testing.T) {
	questions := allQuestions()
	eachStack(t, func(before model, random *rand.Rand) {
		after := before.changed(random)
		relation := call(t, "compare", before.resources(t), after.resources(t)).Member("relation").Text
		gains := slices.ContainsFunc(questions, func(q question) bool { return !before.allows(q) && after.allows(q) })
		loses := slices.ContainsFunc(questions, func(q question) bool { return before.allows(q) && !after.allows(q) })
		missesGain := gains && relation != "wider" && relation != "incomparable"
		missesLoss := loses && relation != "narrower" && relation != "incomparable"
		if missesGain || missesLoss || before == after && relation != "equal" {
			t.Errorf("got %s, though gains is %t and loses is %t\n%+v\n%+v", relation, gains, loses, before, after)
		}
	})
}

func TestWhatAPlanKnowsOfAStackHoldsAtApply(t *testing.T) {
	requests := requestsOf(t, allQuestions())
	eachStack(t, func(m model, random *rand.Rand) {
		applied := m.resources(t)
		planned := blanked(applied, random)
		early := call(t, "decide_all", planned, requests)
		late := call(t, "decide_all", applied, requests)
		for i, request := range requests.Items {
			for _, part := range []string{"decision", "allowed", "denied"} {
				checkStays(t, part, early.Items[i], late.Items[i], request)
			}
		}
		expect := testkit.Pick(random, "allow", "deny")
		claim := testkit.JSON(t, `{"actions": ["DeleteBucket"], "bucket": "b", "expect": "`+expect+`",
			"principal": {"name": "ann"}}`)
		checkStays(t, "holds", call(t, "prove", planned, claim), call(t, "prove", applied, claim), claim)
		if t.Failed() {
			t.Logf("With null for what is pending, the plan has %s", planned.JSON())
		}
	})
}

// checkStays compares one part of the results at plan and at apply.
func checkStays(t *testing.T, part string, early, late, question input.Value) {
	t.Helper()
	before := input.Root("", early).Get(part)
	after := late.Member(part)
	if before.Kind != input.Pending && before.Text != after.Text {
		t.Errorf("%s: %s is %s at plan, but %s at apply", question.JSON(), part, before.Text, after.Text)
	}
}

// blanked makes some of the resources' attributes pending.
func blanked(resources input.Value, random *rand.Rand) input.Value {
	const oneIn = 12
	resources.Items = slices.Clone(resources.Items)
	for i := range resources.Items {
		attributes := slices.Clone(resources.Items[i].Items)
		for j := range attributes {
			if random.IntN(oneIn) == 0 {
				attributes[j] = input.Value{Kind: input.Pending}
			}
		}
		resources.Items[i].Items = attributes
	}
	return resources
}
