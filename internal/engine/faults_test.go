package engine_test

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

var unmended = flag.Bool("unmended", false, "also run the faults that are listed as not yet mended")

func TestFaults(t *testing.T) {
	skipped := strings.Fields(testkit.File(t, "testdata", "faults", "unmended.txt"))
	for _, c := range table.Load(t, testkit.Path("testdata", "faults", "cases.json")) {
		name := c.Member("name").Text
		t.Run(name, func(t *testing.T) {
			if slices.Contains(skipped, name) && !*unmended {
				t.Skip("not yet mended")
			}
			for _, problem := range table.Check(c) {
				t.Error(problem)
			}
		})
	}
}
