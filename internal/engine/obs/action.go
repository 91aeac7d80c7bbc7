package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// selection is what a statement's Action or NotAction covers.
type selection struct {
	set rule.Permissions
	// when narrows the set, if some of the values are pending.
	when *rule.Expr
	// each holds the actions of each value.
	each []rule.Permissions
	// beyondCatalog means that the statement also covers actions that are not modelled.
	beyondCatalog bool
}

func (c *statementCompiler) selectActions() selection {
	actions := c.statement.actions
	selected := selection{when: rule.True, beyondCatalog: actions.negated && c.policy.iam()}
	for _, value := range actions.values {
		set := c.actionsOf(value)
		selected.each = append(selected.each, set)
		selected.set = selected.set.Union(set)
		ofOtherService := c.policy.iam() && !strings.HasPrefix(strings.ToLower(value.S), "obs:")
		if value.Known() && (ofOtherService || set.Empty()) {
			selected.beyondCatalog = true
		}
	}
	switch {
	case actions.negated:
		selected.set = c.every.Without(selected.set)
		selected.when = rule.Perhaps(actions.pending())
	case actions.pending():
		selected.when = rule.Or(rule.Is(actionName, c.namesIn(selected.set)...), rule.PendingPart())
		selected.set = c.every
	}
	return selected
}

func (c *statementCompiler) actionsOf(value input.Text) rule.Permissions {
	switch {
	case value.Pending:
		return rule.Permissions{}
	case c.policy.iam():
		return c.iamActions(value)
	}
	return c.bucketActions(value)
}

// iamActions reads service:type:operation, where each part may be a pattern.
func (c *statementCompiler) iamActions(value input.Text) rule.Permissions {
	name := c.trimmed(value)
	if name == "*" {
		return c.every
	}
	if verb, found := strings.CutPrefix(name, "::"); found {
		// The API prints the "*:*:Get*" of preset roles so.
		name = "*:*:" + verb + "*"
	}
	parts := strings.Split(name, ":")
	service := parts[0]
	operation := parts[len(parts)-1]
	switch {
	case len(parts) == 1:
		// No service is named.
	case !matchesInAnyCase(service, "obs"):
		// An OBS action under another service's name is a slip.
		meant := c.behind(operation)
		if meant == nil || service != "s3" && parts[1] != meant.resourceType {
			return rule.Permissions{}
		}
	case len(parts) == 2 && operation == "*":
		if c.policy.version.S == customVersion {
			c.Report(finding.Malformed, value.At, "An action is service:type:operation. Write %q.", value.S+":*")
		}
		return c.every
	case len(parts) == 3:
		set := c.matchingOperation(operation).Common(c.ofTypes(parts[1]))
		if !set.Empty() || !strings.EqualFold(service, "obs") {
			return set
		}
		if !c.isSlip(operation) {
			c.reportNewAction(value)
			return set
		}
	}
	c.reportIAMSlip(value, operation)
	return rule.Permissions{}
}

func matchesInAnyCase(text, name string) bool {
	pattern := glob.Stars(text).Fold()
	return pattern.Match(name)
}

// matchingOperation reads the last part of an action. Only version 5.0 has the wildcard ?.
func (c *statementCompiler) matchingOperation(text string) rule.Permissions {
	if c.policy.identity() && strings.Contains(text, "?") {
		return c.matchingPattern(glob.Wild(text))
	}
	return c.matching(text)
}

// ofTypes returns the actions on the resource types that a pattern matches.
func (c *catalog) ofTypes(text string) rule.Permissions {
	var set rule.Permissions
	if matchesInAnyCase(text, bucketType) {
		set = set.Union(c.onBuckets)
	}
	if matchesInAnyCase(text, objectType) {
		set = set.Union(c.onObjects)
	}
	return set
}

// isSlip tells a mistake from an action that the vendor may have added since the catalogue was made.
func (c *catalog) isSlip(name string) bool {
	stem := strings.Trim(name, "*")
	notLetter := func(char rune) bool { return !strings.ContainsRune(letters, char) }
	if stem == "" || strings.ContainsFunc(stem, notLetter) || c.behind(name) != nil {
		return true
	}
	if stem != name {
		return c.isNearPart(stem)
	}
	_, near := input.Misspelt(name, c.names...)
	return near
}

// isNearPart reports whether the letters of a pattern are nearly the start or the end of an action.
func (c *catalog) isNearPart(stem string) bool {
	var parts []string
	for _, name := range c.names {
		length := min(len(name), len(stem))
		parts = append(parts, name[:length], name[len(name)-length:])
	}
	// Two slips, since swapping two letters counts as that.
	_, distance := input.Nearest(stem, parts)
	return distance <= 2
}

func (c *statementCompiler) reportIAMSlip(value input.Text, operation string) {
	var known []string
	for _, a := range c.actions {
		known = append(known, a.iamName())
	}
	hint := input.Hint(value.S, known)
	if meant := c.behind(operation); meant != nil {
		hint = ` Did you mean "` + meant.iamName() + `"?`
	}
	c.Report(finding.UnknownName, value.At, "Unknown OBS action %q.%s The actions of other services are not checked.",
		value.S, hint)
}

func (c *statementCompiler) reportNewAction(value input.Text) {
	c.Report(finding.Unfamiliar, value.At, "The action %q is not in the catalogue, and the cloud refuses one that it "+
		"does not know. It has no bearing on the catalogue's actions, and no proof covers it.", value.S)
	if !slices.Contains(c.unlistedActions, value.S) {
		c.unlistedActions = append(c.unlistedActions, value.S)
	}
}

// bucketActions reads an action of a bucket policy, which has no prefix or s3:.
func (c *statementCompiler) bucketActions(value input.Text) rule.Permissions {
	name := c.trimmed(value)
	lower := strings.ToLower(name)
	prefix := ""
	if c.policy.format == formatS3 {
		prefix = "s3:"
	}
	switch {
	case strings.HasPrefix(lower, "s3:"):
		name = name[len("s3:"):]
		c.expectFormat(formatS3, value, name)
	case strings.HasPrefix(lower, "obs:") && strings.Count(name, ":") == 2:
		operation := name[strings.LastIndexByte(name, ':')+1:]
		c.Report(finding.Unsettled, value.At, "Every JSON sample of a bucket policy names actions without their IAM "+
			"prefix. Write %q.", prefix+operation)
		c.statement.addCaveat("The bucket policy names an action as IAM does; OBS is taken to accept that.")
		return c.iamActions(value)
	case name != "*":
		c.expectFormat(formatOBS, value, prefix+name)
	}
	set := c.matching(name)
	meant := c.behind(name)
	switch {
	case set.Empty() && meant != nil:
		c.Report(finding.UnknownName, value.At, "%q is an API operation, not an action. It needs %q.",
			value.S, prefix+meant.name)
	case set.Empty() && c.isSlip(name):
		c.Report(finding.UnknownName, value.At, "Unknown OBS action %q.%s", value.S, input.Hint(name, c.names))
	case set.Empty():
		c.reportNewAction(value)
	case meant == nil:
		// It is a pattern.
	case meant.iamOnly():
		c.Report(codePartialFit, value.At, "Only IAM decides %s; it does nothing in a bucket policy.", meant.name)
	case c.policy.format == formatS3 && !meant.documentedIn(formatS3):
		c.Report(finding.Unsettled, value.At, "The S3 format does not document %s, and OBS may refuse it. "+
			"The OBS format has it.", meant.name)
		c.statement.addCaveat("The S3 format does not document %s; OBS is taken to accept it.", meant.name)
	}
	return set.Without(c.iamOnly)
}

// trimmed returns a name without the padding that one of the vendor's samples has.
func (c *statementCompiler) trimmed(value input.Text) string {
	name := strings.Trim(value.S, " \t\r\n")
	if name != value.S {
		c.Report(finding.SuspectValue, value.At, "%q has padding. It is read without, but OBS may not do the same; "+
			"remove it.", value.S)
	}
	return name
}
