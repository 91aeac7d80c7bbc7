package ibm

import (
	"slices"
	"strings"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file holds what IBM's API refuses in a subject and a resource. validate_rule.go has the rest.

const (
	// maxMembers bounds the values of a test, and the conditions of a group.
	maxMembers   = 10
	maxLength    = 1000
	maxTagLength = 128
)

func (c *compiler) validate(p *policy) {
	onResource := stringOperators
	if p.version1 {
		onResource = []string{stringEquals, stringMatch}
	}
	c.validateAttributes(p.subject, "the subject", []string{stringEquals, stringExists})
	c.validateRepeats(p.subject, "the subject")
	c.validateAttributes(p.resource, "the resource", onResource)
	c.validateRepeats(p.resource, "the resource")
	c.validateAttributes(p.tags, "a tag", []string{stringEquals, stringMatch})
	if !p.pendingScope && p.isWritten() {
		c.validateSubject(p)
		c.validateScope(p)
	}
	if p.rule != nil {
		c.validateGroup(p.rule, 1)
	}
	c.validatePattern(p)
}

func (c *compiler) validateAttributes(list attributes, where string, operators []string) {
	for _, a := range list {
		c.checkTest(a, stringOperators)
		if a.unread == nil && !slices.Contains(operators, a.operator.S) {
			c.Report(finding.Malformed, a.operator.At,
				"In %s of this policy the operator must be %s, not %s.", where, input.Join(operators, "or"), a.operator.S)
		}
	}
}

func (c *compiler) validateRepeats(list attributes, where string) {
	for _, a := range list {
		if list.find(a.key.S) != a {
			c.Report(codeRepeatedAttribute, a.at, "%s appears twice in %s; keep one.", a.key.S, where)
		}
	}
}

// checkTest reports a test whose operator or number of values makes no sense, and marks it as unread.
func (c *compiler) checkTest(t *condition, operators []string) {
	failures := c.Failures()
	value := t.at.Get("value")
	isNoBoolean := func(v input.Text) bool { return v.Known() && v.S != "true" && v.S != "false" }
	isOfOtherKeys := slices.Contains(stringOperators, t.operator.S) || timeKeyOf(t.operator.S) != ""
	switch {
	case !t.operator.Set:
		c.Missing(t.operator.At)
	case !slices.Contains(operators, t.operator.S) && isOfOtherKeys:
		c.UnknownName(t.operator, "operator for "+t.name(), operators)
	case !slices.Contains(operators, t.operator.S):
		t.unread = c.unfamiliar(t.operator, "operator for "+t.name(), operators)
	case len(t.values) == 0:
		c.Missing(value)
	case len(t.values) > 1 && !t.isAnyOf():
		c.Report(finding.InvalidValue, value,
			"%s takes one value, not %d. Use an AnyOf operator, or several conditions.", t.operator.S, len(t.values))
	case t.operator.S == stringExists && isNoBoolean(t.values[0]):
		c.Report(finding.InvalidValue, t.values[0].At, `stringExists takes "true" or "false", not %q.`, t.values[0].S)
	case t.isList && !t.isAnyOf():
		c.Report(finding.Malformed, value, "%s takes a value, not a list; remove the brackets.", t.operator.S)
	case len(t.values) > maxMembers:
		c.Report(finding.CloudLimit, value,
			"%s has %d values; IBM accepts %d. Spread them over several conditions.", t.operator.S, len(t.values), maxMembers)
	}
	if c.Failures() > failures {
		t.unread = rule.PendingPart()
	}
}

func (c *compiler) validateSubject(p *policy) {
	switch {
	case len(p.subject) == 0:
		c.Report(finding.InvalidValue, p.at, "The policy has no subject attribute.")
	case !p.authorization:
	case !p.subject.has(serviceKey, resourceGroupKey):
		c.Report(codeMissingScope, p.subject[0].at, "The source of an authorization needs serviceName or resourceGroupId.")
	case !p.subject.has(accountKey) && !p.ownSource:
		c.Report(codeMissingAccount, p.subject[0].at,
			"The source of an authorization needs accountId; IBM's provider adds none to subject_attributes.")
	}
}

func (c *compiler) validateScope(p *policy) {
	at := p.at.Get("resources")
	if len(p.resource) > 0 {
		at = p.resource[0].at
	}
	if !p.resource.has(accountKey) && !p.ownAccount {
		c.Report(codeMissingAccount, at, "The resource has no accountId, which the API requires.")
	}
	hasScope := p.resource.has(serviceTypeKey, serviceKey, resourceGroupKey, serviceGroupKey)
	kind := p.resource.find(resourceTypeKey)
	if !hasScope && (kind == nil || !kind.admits(resourceGroupType)) {
		c.Report(codeMissingScope, at, "The resource also needs a service name, service type, resource group or "+
			"service group. For buckets, name the service %q.", storageService)
	}
	service := p.resource.find(serviceKey)
	for _, key := range []string{serviceTypeKey, serviceGroupKey} {
		if a := p.resource.find(key); a != nil && service != nil && !a.isPending() && !service.isPending() {
			c.Report(finding.Malformed, a.at, "serviceName and %s exclude each other; keep one.", key)
		}
	}
}

// validateValues reports what is wrong with names and IDs. No answer rests on their form unless the request
// names them too, so this adds no caveat.
func (c *compiler) validateValues(p *policy) {
	for _, a := range p.attributes() {
		for _, v := range a.values {
			if length := utf8.RuneCountInString(v.S); v.Known() && (length == 0 || length > maxLength) {
				c.Report(finding.CloudLimit, v.At,
					"The value of %s has %d characters; IBM accepts 1 to %d.", a.key.S, length, maxLength)
			}
		}
	}
	for _, tag := range p.tags {
		if length := utf8.RuneCountInString(tag.key.S + ":" + tag.literal()); length > maxTagLength {
			c.Report(finding.CloudLimit, tag.at, "This tag has %d characters; IBM accepts %d.", length, maxTagLength)
		}
	}
	if group := p.subject.find(groupKey); group.literal() != "" {
		c.validateGroupID(group.values[0], p.mocked)
	}
}

func (c *compiler) validateGroupID(id input.Text, mocked bool) {
	mayBeMockedID := mocked && cloud.LooksMocked(id.S) && c.stack.groups.byName[id.S] == nil
	switch {
	case strings.EqualFold(strings.ReplaceAll(id.S, " ", ""), "PublicAccess"):
		c.Report(codeGroupName, id.At,
			"%q is the group's name; its ID is %q. That group opens the bucket to anyone.", id.S, publicAccess)
	case !isGroupID(id.S) && !mayBeMockedID:
		c.Report(codeGroupName, id.At,
			"%q is not an access group's ID, which starts with %q. Use the group's id attribute.", id.S, groupPrefix)
	}
}
