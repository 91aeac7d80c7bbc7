package ibm

import (
	"slices"
	"strings"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file holds what IBM's API refuses.

const (
	maxMembers = 10 // values of a test, and conditions of a group
	maxLevels  = 2
	maxLength  = 1000

	attributePattern = "attribute-based-condition:resource:literal-and-wildcard"
	weeklyPattern    = "time-based-conditions:weekly"
)

var patternNames = []string{attributePattern, "time-based-conditions:once", weeklyPattern + ":all-day", weeklyPattern + ":custom-hours"}

func (c *compiler) validate(p *policy) {
	onResource := stringOperators
	if p.version1 {
		onResource = []string{stringEquals, stringMatch}
	}
	c.validateAttributes(p.subject, "the subject", []string{stringEquals, stringExists})
	c.validateAttributes(p.resource, "the resource", onResource)
	c.validateAttributes(p.tags, "a tag", []string{stringEquals, stringMatch})
	c.validateSubject(p)
	c.validateScope(p)
	if p.rule != nil {
		c.validateGroup(p.rule, 1)
	}
	c.validatePattern(p)
}

func (c *compiler) validateAttributes(attributes []condition, where string, operators []string) {
	seen := map[string]bool{}
	for i := range attributes {
		a := &attributes[i]
		if seen[a.key.S] && where != "a tag" {
			c.Report(codeRepeatedAttribute, a.at, "%s appears twice in %s; keep one.", a.key.S, where)
		}
		seen[a.key.S] = true
		if !c.checkTest(a, stringOperators) {
			a.pending = true
		} else if !slices.Contains(operators, a.operator.S) {
			c.Report(finding.Malformed, a.operator.At, "In %s of this policy the operator must be %s, not %s.", where, input.Join(operators, "or"), a.operator.S)
		}
	}
}

// checkTest reports a test whose operator or number of values makes no sense.
func (c *compiler) checkTest(t *condition, operators []string) bool {
	failures, anyOf := c.Failures(), strings.HasSuffix(t.operator.S, "AnyOf")
	switch {
	case !t.operator.Set:
		c.Missing(t.operator.At)
	case !slices.Contains(operators, t.operator.S):
		c.UnknownName(t.operator, "operator for "+t.name(), operators)
	case len(t.values) == 0:
		c.Missing(t.at.Get("value"))
	case len(t.values) > 1 && !anyOf:
		c.Report(finding.InvalidValue, t.at.Get("value"), "%s takes one value, not %d. Use an AnyOf operator, or several conditions.", t.operator.S, len(t.values))
	case t.operator.S == stringExists && t.values[0].Known() && t.values[0].S != "true" && t.values[0].S != "false":
		c.Report(finding.InvalidValue, t.values[0].At, `stringExists takes "true" or "false", not %q.`, t.values[0].S)
	case t.list && !anyOf:
		c.Report(finding.Malformed, t.at.Get("value"), "%s takes a value, not a list; remove the brackets.", t.operator.S)
	case len(t.values) > maxMembers:
		c.Report(finding.CloudLimit, t.at.Get("value"), "%s has %d values; IBM accepts %d. Spread them over several conditions.", t.operator.S, len(t.values), maxMembers)
	}
	return c.Failures() == failures
}

func (c *compiler) validateScope(p *policy) {
	if p.pendingScope {
		return
	}
	at := p.at.Get("resources")
	if len(p.resource) > 0 {
		at = p.resource[0].at
	}
	has := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return p.find(key) != nil })
	}
	if !has("accountId") && !p.ownAccount {
		c.Report(codeMissingAccount, at, "The resource has no accountId, which the API requires.")
	}
	if !has("serviceType", "serviceName", "resourceGroupId", "service_group_id") && p.find("resourceType").literal() != "resource-group" {
		c.Report(codeMissingScope, at, "The resource also needs a service name, service type, resource group or service group. For buckets, name the service %q.", service)
	}
	for _, key := range []string{"serviceType", "service_group_id"} {
		if a, name := p.find(key), p.find("serviceName"); a != nil && name != nil && !a.waits() && !name.waits() {
			c.Report(finding.Malformed, a.at, "serviceName and %s exclude each other; keep one.", key)
		}
	}
}

// validateValues reports what is wrong with names and IDs. No answer rests on
// their form unless the request names them too, so this adds no caveat.
func (c *compiler) validateValues(p *policy) {
	for _, a := range slices.Concat(p.subject, p.resource, p.tags) {
		for _, v := range a.values {
			if n := utf8.RuneCountInString(v.S); v.Known() && (n == 0 || n > maxLength) {
				c.Report(finding.CloudLimit, v.At, "The value of %s has %d characters; IBM accepts 1 to %d.", a.key.S, n, maxLength)
			}
		}
	}
	for _, t := range p.tags {
		if n := utf8.RuneCountInString(t.key.S + ":" + t.literal()); n > 128 {
			c.Report(finding.CloudLimit, t.at, "This tag has %d characters; IBM accepts 128.", n)
		}
	}
	group := find(p.subject, "access_group_id")
	if name := group.literal(); strings.EqualFold(strings.ReplaceAll(name, " ", ""), "PublicAccess") {
		c.Report(codeGroupName, group.values[0].At, "%q is the group's name; its ID is %q. That group opens the bucket to anyone.", name, publicAccess)
	} else if name != "" && !isGroupID(name) {
		c.Report(codeGroupName, group.values[0].At, "%q is not an access group's ID, which starts with %q. Use the group's id attribute.", name, groupPrefix)
	}
}

func (c *compiler) validateGroup(g *condition, level int) {
	for _, v := range g.values {
		if n := utf8.RuneCountInString(v.S); n > maxLength {
			c.Report(finding.CloudLimit, v.At, "This value has %d characters; IBM accepts %d.", n, maxLength)
		}
	}
	if len(g.members) > maxMembers {
		c.Report(finding.CloudLimit, g.at, "This group has %d conditions; IBM accepts %d. Merge some with an AnyOf operator, or split the policy.", len(g.members), maxMembers)
	}
	if len(g.members) > 0 && level == maxLevels+1 {
		c.Report(finding.CloudLimit, g.at, "Groups nest at most %d levels deep; an inner group holds only tests.", maxLevels)
	}
	for i := range g.members {
		c.validateGroup(&g.members[i], level+1)
	}
}

func (c *compiler) validatePattern(p *policy) {
	tests := p.rule.tests()
	named := func(name string) bool {
		return slices.ContainsFunc(tests, func(t *condition) bool { return t.name() == name })
	}
	fitting := attributePattern
	switch {
	case named("current_date_time") && (named("current_time") || named("day_of_week")):
		c.Report(finding.Malformed, p.rule.at, "One-time and weekly conditions cannot share a policy. Write a policy for each.")
		return
	case named("current_date_time"):
		fitting = patternNames[1]
	case named("current_time"):
		fitting = patternNames[3]
	case named("day_of_week"):
		fitting = patternNames[2]
	}
	switch pattern := p.pattern; {
	case pattern.Pending:
	case !pattern.Set && p.rule != nil && p.at.Member("rule_conditions").Kind != input.Pending:
		c.Report(finding.Malformed, pattern.At, "A rule needs a pattern. Set pattern = %q.", fitting)
	case !pattern.Set:
	case pattern.S != weeklyPattern && !slices.Contains(patternNames, pattern.S):
		c.Report(finding.Malformed, pattern.At, "Unknown pattern %q.%s", pattern.S, input.Hint(pattern.S, patternNames))
	case p.rule == nil:
		c.Report(finding.SuspectValue, pattern.At, "The policy has a pattern but no conditions, so it grants its roles without any.")
	case pattern.S != fitting && !mixesTimeAndObjects(tests) && !slices.ContainsFunc(tests, func(t *condition) bool { return t.pending }):
		c.Report(finding.Unsettled, pattern.At, "IBM's examples use the pattern %q for such conditions, and it may refuse this one.", fitting)
	}
}
