package engine_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
	"terraform-provider-policy/internal/testkit/world"
)

func TestInput(t *testing.T) { table.Run(t, testkit.Path("testdata", "behaviour", "input.json")) }

func TestFaults(t *testing.T) { table.Run(t, testkit.Path("testdata", "faults", "cases.json")) }

// expectedCodes lists the codes that a case file expects lint to find.
func expectedCodes(t *testing.T, path string) []string {
	t.Helper()
	var codes []string
	for _, c := range table.Load(t, path) {
		for _, part := range world.Parts(c.Member("findings")) {
			codes = append(codes, part.Text)
		}
		// Of several words, any one will do, so none of them is sure to be found.
		want := c.Member("want")
		if len(want.Items) == 1 {
			want = want.Items[0]
		}
		codes = append(codes, strings.TrimPrefix(want.Text, "finds:"))
	}
	return codes
}

// testSources returns the text of all tests in Go.
func testSources(t *testing.T) string {
	t.Helper()
	var sources strings.Builder
	err := filepath.WalkDir(testkit.Path("internal"), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, "_test.go") {
			return err
		}
		text, err := os.ReadFile(path)
		sources.Write(text)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return sources.String()
}

// A code that no table can give, since it needs generated input or Terraform, is spelt out in a test in Go.
func TestEveryCodeHasACase(t *testing.T) {
	var inTables []string
	for _, path := range table.Files(t) {
		inTables = append(inTables, expectedCodes(t, path)...)
	}
	sources := testSources(t)
	for _, code := range finding.Codes {
		if !slices.Contains(inTables, code.Name) && !strings.Contains(sources, input.Str(code.Name).JSON()) {
			t.Errorf("no case gives %s", code.Name)
		}
	}
}
