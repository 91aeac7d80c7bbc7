package review

import (
	"slices"

	"terraform-provider-policy/internal/engine/access"
)

// listNewTrust lists each agency with access that the plan lets someone else act as. The engine takes an agency as
// one principal, whoever is behind it, so no line shows that change.
func (c *cloudReview) listNewTrust(summary access.Summary) {
	for _, m := range c.index.changed {
		argument := m.ChangedTrust()
		if argument == "" {
			continue
		}
		label := "agency " + m.New[0].Member("name").Text
		hasAccess := slices.ContainsFunc(summary.Grants, func(g access.Grant) bool { return g.Principal.Label == label })
		if hasAccess {
			c.giveUp(m.Address, "%s changes. Whoever the %s now trusts gains all that it can do.", argument, label)
		}
	}
}
