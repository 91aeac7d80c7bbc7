package oci

import (
	"cmp"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
)

// lintLimits counts the policies of the tenancy, and the statements along each path from the root.
func (c *compiler) lintLimits() {
	const mostPolicies, mostStatements = 100, 500
	policies := 0
	attached := map[string]int{}
	for _, p := range c.policies {
		if p.bare || p.home.pending {
			continue
		}
		policies++
		if policies == mostPolicies+1 {
			c.Report(finding.NearLimit, p.at, "This is the 101st policy; a tenancy holds 100 unless its limit is raised.")
		}
		key := ""
		before := attached[key]
		for _, l := range p.home.levels {
			key += glob.Folded(cmp.Or(l.name, l.id)) + ":"
			before += attached[key]
		}
		attached[key] += len(p.statements)
		if before <= mostStatements && before+len(p.statements) > mostStatements {
			c.Report(finding.CloudLimit, p.at,
				"With this policy, more than %d statements lie on the path from the root to its compartment, "+
					"which OCI refuses.", mostStatements)
		}
	}
}
