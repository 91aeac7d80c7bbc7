package ibm_test

import (
	"fmt"
	"slices"
	"testing"

	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/world"
)

func TestDecisionsAgreeWithTheModel(t *testing.T) {
	r := world.Rand(t)
	requests := modelRequests()
	var texts []string
	for _, q := range requests {
		texts = append(texts, q.String())
	}
	for range world.Rounds(40) {
		m := randomModel(r)
		for i, result := range call(t, "decide_all", m.String(), testkit.List(texts...)).Items {
			want := "denied"
			if m.allows(requests[i]) {
				want = "allowed"
			}
			if result.Member(want).Text != "true" {
				t.Fatalf("want %s: %s\nin %s", want, result.Member("reason").Text, m)
			}
		}
	}
}

func TestProofsAgreeWithTheModel(t *testing.T) {
	r := world.Rand(t)
	for range world.Rounds(40) {
		m := randomModel(r)
		q := testkit.Pick(r, modelRequests()...)
		claim := fmt.Sprintf(`{"expect":"deny","actions":[%q],"principal":{"name":%q},"bucket":%q}`,
			q.action, q.user, q.bucket)
		broken := slices.ContainsFunc(modelRequests(), func(other modelRequest) bool {
			return other.user == q.user && other.action == q.action && other.bucket == q.bucket && m.allows(other)
		})
		proof := call(t, "prove", m.String(), claim)
		if holds := proof.Member("holds").Text == "true"; holds == broken {
			t.Fatalf("%s: %s\nin %s", claim, proof.Member("reason").Text, m)
		}
	}
}

// A comparison also ranges over callers and buckets that the model lacks, so it may see more, but never less.
func TestComparisonsSeeEveryChangeOfTheModel(t *testing.T) {
	r := world.Rand(t)
	for range world.Rounds(15) {
		before := randomModel(r)
		after := randomModel(r)
		after.grants = before.grants
		gains := func(from, to model) bool {
			return slices.ContainsFunc(modelRequests(), func(q modelRequest) bool { return to.allows(q) && !from.allows(q) })
		}
		comparison := call(t, "compare", before.String(), after.String())
		missesGain := gains(before, after) && len(comparison.Member("gained").Items) == 0
		missesLoss := gains(after, before) && len(comparison.Member("lost").Items) == 0
		if missesGain || missesLoss {
			t.Fatalf("%s\nbefore %s\nafter %s", comparison.Member("reason").Text, before, after)
		}
	}
}
