package rule_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path"
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
	"terraform-provider-policy/internal/testkit/toy"
)

func init() { engine.Clouds = append(engine.Clouds, toy.Cloud) }

func TestFactCases(t *testing.T) {
	table.Run(t, testkit.Path("internal", "testkit", "toy", "testdata", "*.json"))
}

// toyStack is a stack of the toy cloud, which the test decides by itself.
type toyStack struct {
	policies []map[string]string
	zones    map[string]string   // by bucket
	groups   map[string][]string // by user
}

// toyRequest has every value that a toy policy can test.
type toyRequest struct {
	bucket, zone, user string
	groups             []string
}

// Each list ends with a value that no stack names.
var (
	toyBuckets = []string{"b1", "b2", "bx", "x"}
	toyZones   = []string{"north", "south", "x"}
	toyUsers   = []string{"ann", "bob", "x"}
	toyGroups  = [][]string{{}, {"dev"}, {"ops"}, {"dev", "ops"}}
)

func randomToyStack(r *rand.Rand) toyStack {
	s := toyStack{zones: map[string]string{}, groups: map[string][]string{}}
	for range 1 + r.IntN(3) {
		s.policies = append(s.policies, map[string]string{
			"toy":   testkit.Pick(r, "allow", "allow", "deny"),
			"on":    testkit.Pick(r, "", "", "b1", "b*"),
			"zone":  testkit.Pick(r, "", "north", "south"),
			"user":  testkit.Pick(r, "", "", "ann"),
			"group": testkit.Pick(r, "", "dev", "ops"),
		})
	}
	s.drawFacts(r)
	return s
}

func (s toyStack) drawFacts(r *rand.Rand) {
	for _, bucket := range toyBuckets[:2] {
		if r.IntN(2) == 0 {
			s.zones[bucket] = testkit.Pick(r, toyZones[:2]...)
		}
	}
	for _, user := range toyUsers[:2] {
		if r.IntN(2) == 0 {
			s.groups[user] = testkit.Pick(r, toyGroups...)
		}
	}
}

func (s toyStack) value(t *testing.T) input.Value {
	type resource struct {
		Name   string    `json:"name,omitempty"`
		Zone   string    `json:"zone,omitempty"`
		Login  string    `json:"login,omitempty"`
		Groups *[]string `json:"groups,omitempty"`
	}
	resources := map[string]resource{}
	for bucket, zone := range s.zones {
		resources["toy_bucket."+bucket] = resource{Name: bucket, Zone: zone}
	}
	for user, groups := range s.groups {
		resources["toy_user."+user] = resource{Login: user, Groups: &groups}
	}
	return input.ListOf(asValue(t, s.policies), asValue(t, resources))
}

func asValue[T any](t *testing.T, v T) input.Value {
	text, err := json.Marshal(v)
	if err != nil {
		t.Fatal(err)
	}
	return testkit.JSON(t, string(text))
}

func (s toyStack) allows(req toyRequest) bool {
	if zone, listed := s.zones[req.bucket]; listed {
		req.zone = zone
	}
	if groups, listed := s.groups[req.user]; listed {
		req.groups = groups
	}
	fits := func(pattern, text string) bool {
		matches, _ := path.Match(pattern, text)
		return pattern == "" || matches
	}
	effects := map[string]bool{}
	for _, p := range s.policies {
		inGroup := p["group"] == "" || slices.Contains(req.groups, p["group"])
		if inGroup && fits(p["on"], req.bucket) && fits(p["zone"], req.zone) && fits(p["user"], req.user) {
			effects[p["toy"]] = true
		}
	}
	return effects["allow"] && !effects["deny"]
}

func everyToyRequest(yield func(toyRequest) bool) {
	for _, bucket := range toyBuckets {
		for _, zone := range toyZones {
			for _, user := range toyUsers {
				for _, groups := range toyGroups {
					if !yield(toyRequest{bucket, zone, user, groups}) {
						return
					}
				}
			}
		}
	}
}

func TestQuestionsAboutFactsAgreeWithEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		s := randomToyStack(r)
		bucket := testkit.Pick(r, "", "b1", "b2", "x")
		user := testkit.Pick(r, "", "ann", "bob", "x")
		outcomes := map[bool]bool{}
		for req := range everyToyRequest {
			if (bucket == "" || req.bucket == bucket) && (user == "" || req.user == user) {
				outcomes[s.allows(req)] = true
			}
		}
		question := input.Value{}.With("action", input.Str("GetObject"))
		if bucket != "" {
			question = question.With("bucket", input.Str(bucket))
		}
		if user != "" {
			question = question.With("principal", input.Value{}.With("name", input.Str(user)))
		}
		want := fmt.Sprint(!outcomes[false], !outcomes[true])

		decision := call(t, "decide", s.value(t), question)
		if got := decision.Member("allowed").Text + " " + decision.Member("denied").Text; got != want {
			t.Fatalf("%s on %v: allowed and denied are %s, want %s", question.JSON(), s, got, want)
		}
		allAllowed := call(t, "prove", s.value(t), question.With("expect", input.Str("allow")))
		allDenied := call(t, "prove", s.value(t), question.With("expect", input.Str("deny")))
		if got := allAllowed.Member("holds").Text + " " + allDenied.Member("holds").Text; got != want {
			t.Fatalf("%s on %v: the claims hold %s, want %s", question.JSON(), s, got, want)
		}
		example := allDenied.Member("counterexample")
		if outcomes[true] && call(t, "decide", s.value(t), example).Member("allowed").Text != "true" {
			t.Fatalf("%v does not allow %s", s, example.JSON())
		}
	}
}

func TestComparisonsOfFactsAgreeWithEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	relations := map[[2]bool]string{
		{false, false}: "equal", {true, false}: "wider", {false, true}: "narrower", {true, true}: "incomparable",
	}
	for range 400 {
		before := randomToyStack(r)
		after := randomToyStack(r)
		if r.IntN(4) > 0 {
			after.policies = before.policies
		}
		got := call(t, "compare", before.value(t), after.value(t)).Member("relation").Text

		var gains, loses bool
		for req := range everyToyRequest {
			// A bucket that one side lacks lies where the other says, and a user whom it lacks is in no group.
			for _, s := range []toyStack{before, after} {
				if zone, listed := s.zones[req.bucket]; listed {
					req.zone = zone
				}
				if _, listed := s.groups[req.user]; listed {
					req.groups = nil
				}
			}
			gains = gains || after.allows(req) && !before.allows(req)
			loses = loses || before.allows(req) && !after.allows(req)
		}
		if want := relations[[2]bool{gains, loses}]; got != want {
			t.Fatalf("from %v to %v is %s, want %s", before, after, got, want)
		}
	}
}

func call(t *testing.T, function string, args ...input.Value) input.Value {
	t.Helper()
	result, err := table.Call(function, args...)
	if err != nil {
		t.Fatalf("%s(%s, %s): %v", function, args[0].JSON(), args[1].JSON(), err)
	}
	return result
}
