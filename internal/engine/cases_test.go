package engine_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

func eachCase(t *testing.T, test func(t *testing.T, cloud string, c input.Value)) {
	t.Helper()
	for _, cloud := range testkit.Clouds {
		for _, c := range testkit.Cases(t, cloud) {
			t.Run(cloud+"/"+c.Member("name").Text, func(t *testing.T) { test(t, cloud, c) })
		}
	}
}

func TestVendorCases(t *testing.T) {
	eachCase(t, func(t *testing.T, _ string, c input.Value) {
		result := ask(t, read(c.Member("policies")), c.Member("request"))
		if got, want := result.Member("decision").Text, c.Member("expect").Text; got != want {
			t.Errorf("got %s, want %s: %s\n%s", got, want, c.Member("why").Text, result.Member("reason").Text)
		}
	})
}

// A claim has no defaults, so the fields that a case leaves to them are filled in.
func claimAbout(req input.Value, cloud string) input.Value {
	claim := without(req, "key")
	if key := req.Member("key"); key.Kind == input.String {
		claim = claim.With("key", input.Str(glob.Escape(key.Text)))
	}
	defaults := input.Value{}.With("customer_managed_key", input.Boolean(false)).With("changes_tier", input.Boolean(false)).With("locks_rule", input.Boolean(false)).
		With("foreign_iam_allows", input.Boolean(false)).With("object_owner", req.Member("account")).With("key_compartment", req.Member("compartment"))
	if action := req.Member("action").Text; strings.HasPrefix(action, "List") && action != "ListBuckets" && action != "ListAllMyBuckets" && cloud != "oci" && req.Member("key").Kind == input.Null {
		defaults = defaults.With("prefix", input.Str("")).With("delimiter", input.Str(""))
	}
	for i, key := range defaults.Keys {
		if claim.Member(key).Kind == input.Null {
			claim = claim.With(key, defaults.Items[i])
		}
	}
	lacks := input.Value{Kind: input.Object}
	for _, key := range []string{"Referer", "x-obs-acl", "max-keys"} {
		if cloud == "obs" && !strings.Contains(req.Member("context").JSON(), key) {
			lacks = lacks.With(key, input.ListOf())
		}
	}
	return claim.With("context_lists", lacks)
}

func TestVendorCasesAgreeWithClaims(t *testing.T) {
	eachCase(t, func(t *testing.T, cloud string, c input.Value) {
		s, claim := read(c.Member("policies")), claimAbout(c.Member("request"), cloud)
		for _, expect := range []string{"allow", "deny"} {
			answer, err := s.Prove(input.Root("claim", claim.With("expect", input.Str(expect))))
			if want := strings.HasSuffix(c.Member("expect").Text, expect); err != nil || (answer.Miss == "") != want {
				t.Errorf("the claim %s should hold: %v, but: %v %s", expect, want, err, answer.Miss)
			}
		}
	})
}

// behaviour returns the cases of a file in testdata/behaviour, whose format testdata/README.md gives.
func behaviour(t testing.TB, name string) []input.Value {
	t.Helper()
	return testkit.JSON(t, testkit.File(t, "testdata", "behaviour", name+".json")).Items
}

// behaviours returns the cases about reading policies and deciding requests.
func behaviours(t testing.TB) []input.Value {
	t.Helper()
	var all []input.Value
	for _, name := range append([]string{"input"}, testkit.Clouds...) {
		all = append(all, behaviour(t, name)...)
	}
	return all
}

func TestBehaviour(t *testing.T) {
	for _, group := range behaviours(t) {
		t.Run(group.Member("name").Text, func(t *testing.T) {
			s := read(group.Member("policies"))
			_, err := s.Program()
			checkError(t, err, group.Member("error").Text)
			var codes []string
			for _, f := range findings(t, s) {
				codes = append(codes, f.Code.Name)
			}
			if want := testkit.Texts(group.Member("findings")); !slices.Equal(codes, want) {
				t.Errorf("findings: got %v, want %v\n%v", codes, want, findings(t, s))
			}
			for _, c := range group.Member("requests").Items {
				checkRequest(t, s, c)
			}
		})
	}
}

func checkError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func checkRequest(t *testing.T, s *engine.Set, c input.Value) {
	t.Helper()
	answer, err := s.Decide(input.Root("request", c.Member("request")))
	if checkError(t, err, c.Member("error").Text); err != nil {
		return
	}
	result := answer.Value
	mentions := func(texts []string, part string) bool {
		return slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, part) })
	}
	caveats, wanted := testkit.Texts(result.Member("caveats")), testkit.Texts(c.Member("caveats"))
	ok := result.Member("decision").Text == c.Member("expect").Text && len(caveats) == len(wanted) &&
		slices.Equal(testkit.Texts(result.Member("missing_context")), testkit.Texts(c.Member("missing")))
	for _, part := range wanted {
		ok = ok && mentions(caveats, part)
	}
	for _, part := range testkit.Texts(c.Member("reason")) {
		ok = ok && strings.Contains(result.Member("reason").Text, part)
	}
	if !ok {
		t.Errorf("want %s\n got %s", c.JSON(), result.JSON())
	}
}

func TestEveryCodeHasACase(t *testing.T) {
	// These two need generated input, and have tests of their own.
	covered := []string{finding.TooLarge.Name, finding.Unfinished.Name}
	for _, group := range behaviours(t) {
		covered = append(covered, testkit.Texts(group.Member("findings"))...)
	}
	for _, code := range finding.Codes {
		if !slices.Contains(covered, code.Name) {
			t.Errorf("no case gives %s", code.Name)
		}
	}
}
