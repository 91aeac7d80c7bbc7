package oci_test

import (
	"os"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

// The corpus is other people's data, and is not part of the repository.
func TestStatementsFromPublicLandingZonesAreRead(t *testing.T) {
	t.Parallel()
	corpus, err := os.ReadFile(testkit.Corpus())
	if err != nil {
		t.Skipf("there is no corpus: %v", err)
	}
	eachAlone := strings.Split(strings.TrimSpace(string(corpus)), "\n")
	for i, text := range append(eachAlone, string(corpus)) {
		report := engine.Read(input.Root("policies", input.Str(text))).Lint()
		for _, f := range report.Findings {
			if f.Code.Level != finding.Warning || f.Code == finding.Unfinished {
				t.Errorf("item %d: %v", i+1, f)
			}
		}
	}
}
