// Package table runs cases that are kept as JSON against the engine, from any package's external test.
//
// A file is a list of cases, and each case runs as a subtest under its name. Its keys tell its format:
// a call of a function, a request from a vendor's documents, a claim, a comparison, or policies with
// their findings and requests. testdata/README.md describes each. The string "?" is a pending value.
package table

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

// Finding is one thing that lint reports.
type Finding struct {
	Code     string
	Location string
	Message  string
}

// Load returns the cases of the files that match a pattern, such as "testdata/*.json".
func Load(t testing.TB, pattern string) []input.Value {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no file matches %s: %v", pattern, err)
	}
	var cases []input.Value
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		cases = append(cases, testkit.JSON(t, string(text)).Items...)
	}
	return cases
}

// Run runs the cases of the files that match a pattern.
func Run(t *testing.T, pattern string) {
	t.Helper()
	for _, c := range Load(t, pattern) {
		t.Run(c.Member("name").Text, func(t *testing.T) {
			for _, problem := range Check(c) {
				t.Error(problem)
			}
		})
	}
}

// Check runs one case, and returns all that is wrong with its results.
func Check(c input.Value) []string {
	var p problems
	switch {
	case has(c, "function"):
		p.checkCall(c)
	case has(c, "claim"):
		p.checkClaim(c)
	case has(c, "before"):
		p.checkComparison(c)
	case has(c, "request"):
		p.checkVendorCase(c)
	default:
		p.checkGroup(c)
	}
	return p
}

func has(c input.Value, key string) bool { return slices.Contains(c.Keys, key) }

// texts returns a list's strings, or a lone string as a list of one.
func texts(v input.Value) []string {
	if v.Kind == input.String {
		return []string{v.Text}
	}
	return testkit.Texts(v)
}

// allText joins every string in a value.
func allText(v input.Value) string {
	parts := []string{v.Text}
	for _, item := range v.Items {
		parts = append(parts, allText(item))
	}
	return strings.Join(parts, "\n")
}
