package ibm

import (
	"slices"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file holds what IBM's API refuses in a rule and its pattern.

const maxLevels = 2

// The patterns, which tell the API what kind of rule it has.
const (
	attributePattern = "attribute-based-condition:resource:literal-and-wildcard"
	oncePattern      = "time-based-conditions:once"
	// weeklyPattern stands in IBM's prose, but in none of its tables.
	weeklyPattern = "time-based-conditions:weekly"
	allDayPattern = weeklyPattern + ":all-day"
	hoursPattern  = weeklyPattern + ":custom-hours"
)

var patternNames = []string{attributePattern, oncePattern, allDayPattern, hoursPattern}

func (c *compiler) validateGroup(g *condition, level int) {
	for _, v := range g.values {
		if length := utf8.RuneCountInString(v.S); length > maxLength {
			c.Report(finding.CloudLimit, v.At, "This value has %d characters; IBM accepts %d.", length, maxLength)
		}
	}
	if len(g.members) > maxMembers {
		c.Report(finding.CloudLimit, g.at, "This group has %d conditions; IBM accepts %d. Merge some with an AnyOf "+
			"operator, or split the policy.", len(g.members), maxMembers)
	}
	if g.isGroup() && level == maxLevels+1 {
		c.Report(finding.CloudLimit, g.at, "Groups nest at most %d levels deep; an inner group holds only tests.", maxLevels)
	}
	for _, member := range g.members {
		c.validateGroup(member, level+1)
	}
}

// fittingPattern returns the pattern that IBM's examples give such tests, or "" if none has them all.
func fittingPattern(tests []*condition) string {
	has := func(name string) bool {
		return slices.ContainsFunc(tests, func(t *condition) bool { return t.name() == name })
	}
	switch {
	case has(dateTimeKey) && (has(clockKey) || has(dayKey)):
		return ""
	case has(dateTimeKey):
		return oncePattern
	case has(clockKey):
		return hoursPattern
	case has(dayKey):
		return allDayPattern
	}
	return attributePattern
}

func (c *compiler) validatePattern(p *policy) {
	tests := p.rule.tests()
	fitting := fittingPattern(tests)
	hasPendingForm := slices.ContainsFunc(tests, func(t *condition) bool { return t.pendingForm })
	mayHaveNoRule := p.rule == nil || p.at.Member("rule_conditions").Kind == input.Pending
	switch pattern := p.pattern; {
	case fitting == "":
		c.Report(finding.Malformed, p.rule.at,
			"One-time and weekly conditions cannot share a policy. Write a policy for each.")
	case pattern.Pending, !pattern.Set && mayHaveNoRule:
	case !pattern.Set && hasPendingForm:
		c.Report(finding.Malformed, pattern.At, "A rule needs a pattern. Set pattern = %s.", input.PendingText)
	case !pattern.Set:
		c.Report(finding.Malformed, pattern.At, "A rule needs a pattern. Set pattern = %q.", fitting)
	case pattern.S != weeklyPattern && !slices.Contains(patternNames, pattern.S):
		c.Report(finding.Malformed, pattern.At, "Unknown pattern %q.%s", pattern.S, input.Hint(pattern.S, patternNames))
	case p.rule == nil:
		c.Report(finding.SuspectValue, pattern.At,
			"The policy has a pattern but no conditions, so it grants its roles without any.")
	case pattern.S != fitting && !mixesTimeAndObjects(tests) && !hasPendingForm:
		c.Report(finding.Unsettled, pattern.At,
			"IBM's examples use the pattern %q for such conditions, and it may refuse this one.", fitting)
	}
}
