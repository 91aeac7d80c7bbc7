package engine_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

func eachCase(t *testing.T, test func(t *testing.T, cloud string, c input.Value)) {
	t.Helper()
	for _, cloud := range testkit.Clouds {
		for _, c := range testkit.Cases(t, cloud) {
			t.Run(cloud+"/"+c.Member("name").Text, func(t *testing.T) { test(t, cloud, c) })
		}
	}
}

func TestInput(t *testing.T) { table.Run(t, testkit.Path("testdata", "behaviour", "input.json")) }

func TestProofs(t *testing.T) { table.Run(t, testkit.Path("testdata", "behaviour", "proofs.json")) }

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
	for _, key := range []string{"Referer", "x-obs-acl", "max-keys", "versionId"} {
		if (cloud == "obs" || key == "versionId") && !strings.Contains(req.Member("context").JSON(), key) {
			lacks = lacks.With(key, input.ListOf())
		}
	}
	return claim.With("context_lists", lacks)
}

func TestVendorCasesAgreeWithClaims(t *testing.T) {
	eachCase(t, func(t *testing.T, cloud string, c input.Value) {
		s, claim := read(c.Member("policies")), claimAbout(c.Member("request"), cloud)
		for _, expect := range []string{"allow", "deny"} {
			answer, err := ask.Prove(s, input.Root("claim", claim.With("expect", input.Str(expect))))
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

// Each package tests its own findings, so this only looks for each code in the tests and their cases.
func TestEveryCodeHasACase(t *testing.T) {
	var tests strings.Builder
	for _, folder := range []string{"internal", "testdata"} {
		err := filepath.WalkDir(testkit.Path(folder), func(path string, entry fs.DirEntry, err error) error {
			isCases := strings.Contains(path, "testdata") && strings.HasSuffix(path, ".json")
			if err != nil || !isCases && !strings.HasSuffix(path, "_test.go") {
				return err
			}
			text, err := os.ReadFile(path)
			tests.Write(text)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	// These two need generated input, and their tests name them as Go does.
	generated := []*finding.Code{finding.TooLarge, finding.Unfinished}
	for _, code := range finding.Codes {
		if !slices.Contains(generated, code) && !strings.Contains(tests.String(), code.Name+`"`) {
			t.Errorf("no case gives %s", code.Name)
		}
	}
}
