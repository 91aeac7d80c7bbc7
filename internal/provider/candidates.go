package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-policy/internal/source"
)

// choose settles a check that could be any of several blocks in the source, such as two that differ only in a
// user's new ID. If each of them would report the same, it does not matter which one this is.
func (r *checkResource) choose(c checker, seen *source.Check, remembered documents) *source.Check {
	if len(seen.Candidates) == 0 {
		return seen
	}
	reportOf := func(candidate *source.Check) diag.Diagnostics {
		var report diag.Diagnostics
		trial := c
		trial.Diagnostics = &report
		r.asSeen(trial, candidate).withoutStale(remembered).reportAll()
		return report
	}
	first := reportOf(seen.Candidates[0])
	for _, other := range seen.Candidates[1:] {
		if !first.Equal(reportOf(other)) {
			return seen
		}
	}
	return seen.Candidates[0]
}
