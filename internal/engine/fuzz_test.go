package engine_test

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
	"terraform-provider-policy/internal/testkit/world"
)

// fuzzPolicies asks every kind of question about texts that start from a cloud's cases.
func fuzzPolicies(f *testing.F, cloud string) {
	f.Helper()
	for _, c := range testkit.Cases(f, cloud)[:40] {
		policies := c.Member("policies")
		if cloud == "oci" {
			f.Add(strings.Join(testkit.Texts(policies), "\n"))
		} else {
			f.Add(policies.JSON())
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		policies := input.Str(text)
		checkUnreadable(t, policies)
		for _, q := range questionsAbout(t, world.Rand(t), table.Sample{Policies: policies}) {
			checkKnown(t, q)
		}
		comparison, err := table.Call("compare", policies, policies)
		if err == nil && comparison.Member("relation").Text != "equal" {
			t.Fatalf("the policies differ from themselves: %s", comparison.JSON())
		}
	})
}

func FuzzIBM(f *testing.F) { fuzzPolicies(f, "ibm") }

func FuzzOBS(f *testing.F) { fuzzPolicies(f, "obs") }

func FuzzOCI(f *testing.F) { fuzzPolicies(f, "oci") }

func decode(text string) (*input.Node, error) {
	r := &input.Reader{}
	n := r.Decode(input.Root("", input.Str(text)))
	return n, r.Err()
}

// isPlainJSON reports whether a text has nothing on which the parser is meant to differ from encoding/json.
func isPlainJSON(text string) bool {
	brackets := strings.Count(text, "[") + strings.Count(text, "{")
	return utf8.ValidString(text) && !strings.HasPrefix(text, "\ufeff") && brackets < input.MaxDepth
}

// FuzzJSON holds the parser to encoding/json.
func FuzzJSON(f *testing.F) {
	for _, text := range []string{`{"a":[1,-2.5e3,true,null,"\u00e9\n"],"a":{}}`, `[1,]`, `{"a":01}`, `"\`, `[[[]]] x`} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := decode(text)
		if !isPlainJSON(text) {
			return
		}
		valid := json.Valid([]byte(text))
		if valid != (err == nil) {
			t.Fatalf("encoding/json says valid: %t, but got %v", valid, err)
		}
		if !valid {
			return
		}
		again, err := decode(n.JSON())
		if err != nil || again.Digest() != n.Digest() {
			t.Fatalf("%s is not read back as itself: %v", n.JSON(), err)
		}
	})
}

// FuzzRequest reads a text as a request, and as a claim, against a set of each world.
func FuzzRequest(f *testing.F) {
	r := world.Rand(f)
	var sets []input.Value
	for _, w := range world.All {
		sets = append(sets, testkit.JSON(f, w.Policies(r, 10)))
		f.Add(testkit.Pick(r, w.Requests()...))
		f.Add(w.Claim(r))
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := decode(text)
		if err != nil {
			return
		}
		for _, policies := range sets {
			checkKnown(t, question{"decide", []input.Value{policies, *n.Value}})
			checkKnown(t, question{"prove", []input.Value{policies, *n.Value}})
		}
	})
}
