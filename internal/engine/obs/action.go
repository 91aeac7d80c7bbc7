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
	set  rule.Permissions
	when *rule.Expr
	// each holds the actions of each value, and elsewhere says that some belong to other services.
	each      []rule.Permissions
	elsewhere bool
}

func (c *compiler) actionsOf(p *policy, s *statement) selection {
	sel := selection{when: rule.True, each: make([]rule.Permissions, len(s.actions.values))}
	pending := false
	for i, value := range s.actions.values {
		switch {
		case value.Pending:
			pending = true
		case p.iam():
			sel.each[i] = c.iamAction(p, value)
			sel.elsewhere = sel.elsewhere || !strings.HasPrefix(strings.ToLower(value.S), "obs:")
		default:
			sel.each[i] = c.bucketAction(p, s, value)
		}
		sel.set = sel.set.Union(sel.each[i])
	}
	switch {
	case s.actions.negated:
		sel.set = c.matching("*").Without(sel.set)
		sel.when = rule.Perhaps(pending)
	case pending:
		sel.set, sel.when = rule.Every, rule.Or(rule.Is(actionName, c.namesIn(sel.set)...), rule.PendingPart())
	}
	return sel
}

func (c *compiler) iamAction(p *policy, value input.Text) (set rule.Permissions) {
	parts := strings.Split(c.trimmed(value), ":")
	last := parts[len(parts)-1]
	meant := c.behind(last)
	service := glob.Stars(parts[0]).Fold()
	switch ours := service.Match("obs"); {
	case len(parts) == 1 && last == "*":
		return c.matching("*")
	case len(parts) > 1 && !ours && (meant == nil || parts[0] != "s3" && parts[1] != meant.kind):
		return set // another service's
	case len(parts) == 2 && ours && last == "*":
		if p.version.S != "1.0" {
			c.Report(finding.Malformed, value.At, "An action is service:type:operation. Write %q.", value.S+":*")
		}
		return c.matching("*")
	case len(parts) == 3 && ours:
		kind := glob.Stars(parts[1]).Fold()
		for name, kinds := range map[string]rule.Permissions{"bucket": c.onBuckets, "object": c.onObjects} {
			if kind.Match(name) {
				set = set.Union(c.matching(last).Common(kinds))
			}
		}
		if !set.Empty() || !strings.EqualFold(parts[0], "obs") {
			return set
		}
	}
	var known []string
	for i := range c.actions {
		known = append(known, c.actions[i].iamName())
	}
	hint := input.Hint(value.S, known)
	if meant != nil {
		hint = ` Did you mean "` + meant.iamName() + `"?`
	}
	c.Report(finding.UnknownName, value.At, "Unknown OBS action %q.%s The actions of other services are not checked.", value.S, hint)
	return set
}

func (c *compiler) bucketAction(p *policy, s *statement, value input.Text) rule.Permissions {
	name := c.trimmed(value)
	prefix := map[string]string{formatS3: "s3:"}[p.format]
	lower := strings.ToLower(name)
	switch {
	case strings.HasPrefix(lower, "s3:"):
		name = name[len("s3:"):]
		c.expectFormat(p, formatS3, value, name)
	case strings.HasPrefix(lower, "obs:") && strings.Count(name, ":") == 2:
		c.Report(finding.Unsettled, value.At, "Every JSON sample of a bucket policy names actions without their IAM prefix. Write %q.", prefix+name[strings.LastIndexByte(name, ':')+1:])
		s.caveats = append(s.caveats, "The bucket policy names an action as IAM does; OBS is taken to accept that.")
		return c.iamAction(p, value)
	case name != "*":
		c.expectFormat(p, formatOBS, value, prefix+name)
	}
	set, meant := c.matching(name), c.behind(name)
	switch {
	case set.Empty() && meant != nil:
		c.Report(finding.UnknownName, value.At, "%q is an API operation, not an action. It needs %q.", value.S, prefix+meant.name)
	case set.Empty():
		c.Report(finding.UnknownName, value.At, "Unknown OBS action %q.%s", value.S, input.Hint(name, c.names))
	case meant != nil && meant.iamOnly():
		c.Report(codePartialFit, value.At, "Only IAM decides %s; it does nothing in a bucket policy.", meant.name)
	case meant != nil && p.format == formatS3 && !slices.Contains(meant.in, formatS3):
		c.Report(finding.Unsettled, value.At, "The S3 format does not document %s, and OBS may refuse it. The OBS format has it.", meant.name)
		s.caveats = append(s.caveats, "The S3 format does not document "+meant.name+"; OBS is taken to accept it.")
	}
	return set.Without(c.iamOnly)
}

// trimmed returns a name without the padding that one of the vendor's samples has.
func (c *compiler) trimmed(value input.Text) string {
	name := strings.Trim(value.S, " \t\r\n")
	if name != value.S {
		c.Report(finding.SuspectValue, value.At, "%q has padding. It is read without, but OBS may not do the same; remove it.", value.S)
	}
	return name
}

// expectFormat reports an element of a bucket policy that is in the other format.
func (c *compiler) expectFormat(p *policy, has string, value input.Text, instead string) {
	if p.format != "" && p.format != has {
		c.Report(codeMixedFormat, value.At, "%q is in the %s format, but the policy is in the %s format. Write %q, or change policy_format.",
			value.S, strings.ToUpper(has), strings.ToUpper(p.format), instead)
	}
}

// settleFormat gives a bucket policy the format of its first element that shows one.
func (p *policy) settleFormat() {
	for i := 0; p.format == "" && i < len(p.statements); i++ {
		s := &p.statements[i]
		for _, value := range slices.Concat(s.actions.values, s.resources.values) {
			switch name := strings.ToLower(strings.TrimSpace(value.S)); {
			case name == "*" || name == "" || p.format != "":
			case strings.HasPrefix(name, "s3:") || strings.HasPrefix(name, "arn:"):
				p.format = formatS3
			default:
				p.format = formatOBS
			}
		}
	}
}
