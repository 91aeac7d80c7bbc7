package engine_test

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

// exercise asks every kind of question, and holds that lint and the others agree
// on whether the policies can be read.
func exercise(t *testing.T, policies input.Value) {
	t.Helper()
	s := read(policies)
	_, unreadable := s.Program()
	if errors := strings.Count(ask.Findings(s.Lint()).JSON(), `"severity":"error"`); unreadable != nil && errors == 0 && !s.Lint().Pending {
		t.Fatalf("lint has no error for %v", unreadable)
	}
	for _, text := range []string{`{"action":"PutObject","principal":{}}`, `{"action":"ListObjects","bucket":"b","prefix":"a","principal":{"name":"ana","groups":["Team"]}}`} {
		if _, err := ask.Decide(s, input.Root("request", testkit.JSON(t, text))); (err != nil) != (unreadable != nil) {
			t.Fatalf("reading gave %v, but deciding gave %v", unreadable, err)
		}
	}
	_, _ = ask.Prove(s, input.Root("claim", testkit.JSON(t, `{"expect":"deny","actions":["@delete"]}`)))
	_, _ = ask.Matrix(s, input.Root("", testkit.JSON(t, `{"actions":["GetObject"]}`)))
	if answer, err := ask.Compare(s, read(policies), "equal"); err == nil && answer.Miss != "" {
		t.Fatalf("the policies differ from themselves: %s", answer.Miss)
	}
}

// damage returns a value with one of its parts removed, or replaced by another.
func damage(r *rand.Rand, v input.Value, donors []input.Value) input.Value {
	if len(v.Items) == 0 || r.IntN(6) == 0 {
		return testkit.Pick(r, input.Value{}, input.Value{Kind: input.Pending}, input.Str(""), input.Str("*"), input.Boolean(true), input.ListOf(), input.ListOf(v, v),
			input.Value{Kind: input.Object}, input.Str(v.Text[:r.IntN(len(v.Text)+1)]), testkit.Pick(r, donors...), testkit.Pick(r, donors...))
	}
	i := r.IntN(len(v.Items))
	if v.Items = slices.Clone(v.Items); v.Kind == input.Object && r.IntN(6) == 0 {
		return without(v, v.Keys[i])
	}
	v.Items[i] = damage(r, v.Items[i], donors)
	return v
}

func TestDamagedPoliciesNeverPanic(t *testing.T) {
	t.Parallel()
	r, groups := rand.New(rand.NewPCG(*seed, 0)), behaviours(t)
	var donors []input.Value
	var collect func(input.Value)
	collect = func(v input.Value) {
		donors = append(donors, v)
		for _, item := range v.Items {
			collect(item)
		}
	}
	for _, group := range groups {
		collect(group.Member("policies"))
	}
	var policies input.Value
	defer func() {
		if problem := recover(); problem != nil {
			t.Log(policies.JSON())
			panic(problem)
		}
	}()
	for range 20_000 {
		policies = testkit.Pick(r, groups...).Member("policies")
		for range 1 + r.IntN(2) {
			policies = damage(r, policies, donors)
		}
		exercise(t, policies)
	}
}

func seedWith(f *testing.F, cloud string) {
	f.Helper()
	for _, group := range behaviour(f, cloud) {
		if policies := group.Member("policies"); cloud == "oci" && policies.Items[0].Kind == input.String {
			f.Add(strings.Join(testkit.Texts(policies), "\n"))
		} else {
			f.Add(policies.JSON())
		}
	}
}

func fuzzText(t *testing.T, text string) { exercise(t, input.Str(text)) }

func FuzzIBM(f *testing.F) {
	seedWith(f, "ibm")
	f.Fuzz(fuzzText)
}

func FuzzOBS(f *testing.F) {
	seedWith(f, "obs")
	f.Fuzz(fuzzText)
}

func FuzzOCI(f *testing.F) {
	seedWith(f, "oci")
	f.Fuzz(fuzzText)
}

// FuzzJSON holds the parser to encoding/json.
func FuzzJSON(f *testing.F) {
	for _, text := range []string{`{"a":[1,-2.5e3,true,null,"\u00e9\n"],"a":{}}`, `[1,]`, `{"a":01}`, `"\`, `[[[]]] x`} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r := &input.Reader{}
		n := r.Decode(input.Root("", input.Str(text)))
		if !utf8.ValidString(text) || strings.HasPrefix(text, "\ufeff") || strings.Count(text, "[")+strings.Count(text, "{") >= input.MaxDepth {
			return
		}
		if (r.Err() == nil) != json.Valid([]byte(text)) {
			t.Fatalf("encoding/json says valid: %v, but got %v", json.Valid([]byte(text)), r.Err())
		}
		if r.Err() == nil && r.Decode(input.Root("", input.Str(n.JSON()))).Digest() != n.Digest() {
			t.Fatalf("%s is not read back as itself", n.JSON())
		}
	})
}

// FuzzRequest reads a text as a request, and as a claim, against each cloud.
func FuzzRequest(f *testing.F) {
	var sets []*engine.Set
	for _, w := range testkit.Worlds {
		sets = append(sets, readJSON(f, w.Policies(rand.New(rand.NewPCG(1, 1)), 20)))
		requests := w.Requests()
		f.Add(requests[len(requests)/3])
	}
	f.Add(`{"expect":"deny","actions":["@write","Get*"],"key":"a?*","compartment":"X:*","except":[{"principal":{"groups":["G"]},"time":"2030-01-01T00:00:00Z"}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		n := new(input.Reader).Decode(input.Root("", input.Str(text)))
		for _, s := range sets {
			if answer, err := ask.Decide(s, n); err == nil && n.Known() && !answer.Value.Known() {
				t.Fatal("a known request has an unknown answer")
			}
			if answer, err := ask.Prove(s, n); err == nil && n.Known() && !answer.Value.Known() {
				t.Fatal("a known claim has an unknown answer")
			}
		}
	})
}
