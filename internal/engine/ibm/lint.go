package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// The lint files report what IBM accepts, though the author probably meant something else.

// An account's limits.
const (
	maxPolicies          = 4020
	maxPoliciesOfSubject = 1000
	maxPoliciesWithTags  = 500
)

// lintPolicy checks one policy. conditions is its compiled rule.
func (c *compiler) lintPolicy(p *policy, g *grant, conditions *rule.Expr) {
	if p.isWritten() {
		c.validateValues(p)
		c.lintAttributes(p)
		c.lintScope(p)
		c.lintRenderedRoles(p)
	}
	if !p.resource.reachStorage() {
		return
	}
	if p.rule != nil {
		c.lintRule(p)
		c.lintBranches(p, g, conditions)
	}
	if p.isPublic() {
		c.lintPublicRoles(p)
	}
}

func (c *compiler) lintPublicRoles(p *policy) {
	for _, name := range p.roles {
		switch found := c.roles.find(p, name); {
		case found == nil:
		case found.isAdministrator():
			c.Report(codePublicAdmin, name.At,
				"One IBM page says that Administrator lets anyone list and read. Use Content Reader or Object Reader.")
		case !found.actions.Common(theCatalog().changing).Empty():
			c.Report(finding.PublicWrite, name.At,
				"The Public Access group is everybody, signed in or not, and %q lets them change data or settings.",
				found.display)
		}
	}
}

// lintRenderedRoles reports the role CRNs in policy_ibm's json that may not be the real ones.
func (c *compiler) lintRenderedRoles(p *policy) {
	if p.origin != fromOwn || p.pendingScope || p.resource.find(serviceKey).isPending() {
		return
	}
	for _, name := range p.roles {
		isRefused := c.roles.find(p, name) == nil && p.resource.reachStorage()
		crn := c.roles.crnFor(p, name.S)
		if crn.doubt != "" && !crn.pending && !name.Pending && !isRefused {
			c.Report(codeRoleCRN, name.At, "json gives the role %q the CRN %q. %s", name.S, crn.text, crn.doubt)
		}
	}
}

// lintSet reports duplicates, and an account's limits.
func (c *compiler) lintSet() {
	c.lintLimits()
	c.lintDuplicates()
	for _, m := range c.stack.members {
		if m.group.Known() && !isDataSource(m.item) {
			c.validateGroupID(m.group, m.item.Mocked())
		}
	}
}

func (c *compiler) lintLimits() {
	ofSubject := map[string]int{}
	tagged := 0
	for i, p := range c.policies {
		subject := canonical(p.subject...)
		ofSubject[subject]++
		isFirstPast := i == maxPolicies || ofSubject[subject] == maxPoliciesOfSubject+1 && !isPendingText(subject)
		if len(p.tags) > 0 {
			tagged++
			isFirstPast = isFirstPast || tagged == maxPoliciesWithTags+1
		}
		if isFirstPast {
			c.Report(finding.NearLimit, p.at,
				"An account holds 4,020 policies, 1,000 for one subject and 500 with tags; this policy is past one of those.")
		}
	}
}

func isPendingText(text string) bool { return strings.Contains(text, input.PendingText) }

func (c *compiler) lintDuplicates() {
	first := map[string]*policy{}
	for _, p := range c.policies {
		parts := []string{canonical(p.subject...), canonical(p.resource...), canonical(p.tags...), canonical(p.rule)}
		target := strings.Join(parts, "\n")
		if p.pendingScope || !p.isWritten() || isPendingText(target+p.roleSet()) {
			continue
		}
		switch earlier := first[target]; {
		case earlier == nil:
			first[target] = p
		case earlier.roleSet() == p.roleSet():
			c.Report(codeDuplicate, p.at,
				"%s has the same subject, resource, rule and roles, so IBM answers 409. Keep one.", earlier.name)
		default:
			c.Report(codeSameTarget, p.at,
				"%s has the same subject, resource and rule, and IBM may answer 409. Merge their roles.", earlier.name)
		}
	}
}

// roleSet spells a policy's roles alike, in any order, whether they are given by name or by CRN.
func (p *policy) roleSet() string {
	var names []string
	for _, name := range p.roles {
		if name.Pending {
			return input.PendingText
		}
		names = append(names, strings.ReplaceAll(afterLast(name.S, ":"), " ", ""))
	}
	slices.Sort(names)
	return strings.Join(slices.Compact(names), ",")
}
