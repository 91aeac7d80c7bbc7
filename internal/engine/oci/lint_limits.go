package oci

import (
	"cmp"
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
)

const (
	mostPolicies = 100
	// mostOnPath is the most statements on the way from the root to any compartment.
	mostOnPath = 500
)

// lintLimits counts the policies of the tenancy, and the statements along each path from the root.
func (c *compiler) lintLimits() {
	isUnplaced := func(p *policy) bool { return p.bare || p.home.pending }
	policies := slices.DeleteFunc(slices.Clone(c.policies), isUnplaced)
	if len(policies) > mostPolicies {
		c.Report(finding.NearLimit, policies[mostPolicies].at,
			"This is the 101st policy; a tenancy holds 100 unless its limit is raised.")
	}
	// From the root down, so that all that lies above a policy is counted before it.
	slices.SortStableFunc(policies, func(a, b *policy) int { return len(a.home.levels) - len(b.home.levels) })
	attached := map[string]int{}
	for _, p := range policies {
		path := ""
		before := attached[path]
		for _, l := range p.home.levels {
			path += glob.Folded(cmp.Or(l.name, l.id)) + ":"
			before += attached[path]
		}
		attached[path] += len(p.statements)
		if before <= mostOnPath && before+len(p.statements) > mostOnPath {
			c.Report(finding.CloudLimit, p.at,
				"With this policy, more than %d statements lie on the path from the root to its compartment, "+
					"which OCI refuses.", mostOnPath)
		}
	}
}
