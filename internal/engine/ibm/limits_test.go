package ibm_test

import (
	"fmt"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

func TestAnAccountsLimits(t *testing.T) {
	for _, c := range []struct {
		name  string
		limit int
		// item has one verb, for a number that makes it unlike the others.
		item string
	}{
		{"policies", 4020, `{"iam_id":"IBMid-%d","roles":["Viewer"],"resources":[]}`},
		{"policies of one subject", 1000, `{"iam_id":"IBMid-1","roles":["Viewer"],"resources":[{"service":"service%d"}]}`},
		{"policies with tags", 500, `{"iam_id":"IBMid-%d","roles":["Viewer"],"resource_tags":[{"name":"a","value":"b"}]}`},
		{"custom roles", 40, `{"name":"R%[1]d","display_name":"R%[1]d","actions":["kms.action%[1]d"]}`},
	} {
		t.Run(c.name, func(t *testing.T) {
			var items []string
			for i := range c.limit + 2 {
				items = append(items, fmt.Sprintf(c.item, i))
			}
			set := engine.Read(input.Root("policies", testkit.JSON(t, testkit.List(items...))))
			found := set.QuickLint().Findings
			firstPast := fmt.Sprintf("policies[%d]", c.limit)
			if len(found) != 1 || found[0].Code != finding.NearLimit || found[0].Location != firstPast {
				t.Errorf("want possible_limit at %s alone, got %v", firstPast, found)
			}
		})
	}
}
