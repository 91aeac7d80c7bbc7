package oci

import (
	"regexp"
	"strings"
	"unicode"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
)

// readBlock reads a statement block of policy_oci.
func (r *reader) readBlock(n *input.Node) statement {
	readable := r.Object(n,
		"effect", "subject", "verb", "resource_type", "permissions", "location", "rule_operator", "rule_conditions")
	if !readable {
		return pendingStatement(n)
	}
	s := &syntax.Statement{Kind: syntax.Allow}
	effect := r.OneOf(r.Text(n.Get("effect")), "effect", "allow", "deny")
	s.Deny = effect.S == "deny"
	s.Pending.Whole = effect.Pending
	s.Subject, s.Pending.Subject = argument(r, r.Required(n.Get("subject")), syntax.ParseSubject)
	s.Location, s.Pending.Location = argument(r, r.Required(n.Get("location")), syntax.ParseLocation)
	r.readAction(s, n)

	blocks := cloud.ReadConditions(r.Reader, n.Get("rule_conditions"))
	operator := r.Given(n.Get("rule_operator"))
	if len(blocks) > 1 {
		s.Where = r.readConditionGroup(operator, blocks)
	} else if len(blocks) == 1 {
		s.Where = r.readCondition(blocks[0])
	}
	s.Text = s.String()
	return statement{Statement: s, at: n}
}

// argument parses one argument of a block. One that cannot be read counts as pending.
func argument[T any](
	r *reader, text input.Text, parse func(string, syntax.IDs) (T, *syntax.Problem),
) (part T, pending bool) {
	if !text.Known() {
		return part, true
	}
	part, problem := parse(text.S, r.stack)
	if problem != nil {
		r.Report(problem.Code, text.At, "In %q, %s", text.S, problem.Message)
	}
	return part, problem != nil
}

func (r *reader) readAction(s *syntax.Statement, n *input.Node) {
	verb := r.OneOf(r.Text(n.Get("verb")), "verb", syntax.Verbs...)
	resourceType := r.Text(n.Get("resource_type"))
	permissions := r.Texts(n.Get("permissions"))

	pending := verb.Pending || resourceType.Pending || n.Member("permissions").Kind == input.Pending
	byVerb := verb.Set && resourceType.Set && len(permissions) == 0
	byPermissions := !verb.Set && !resourceType.Set && len(permissions) > 0
	if !pending && !byVerb && !byPermissions {
		r.Report(finding.InvalidValue, verb.At, "Give either verb and resource_type, or permissions.")
		pending = true
	}
	s.Verb = verb.S
	if resourceType.Set {
		name, typePending := argument(r, resourceType, syntax.ParseResourceType)
		s.ResourceType = name
		pending = pending || typePending
	}
	for _, text := range permissions {
		name, namePending := argument(r, text, syntax.ParsePermission)
		s.Permissions = append(s.Permissions, name)
		pending = pending || namePending
	}
	s.Pending.Action = pending
}

func (r *reader) readConditionGroup(operator input.Text, blocks []cloud.Condition) *syntax.Condition {
	if !operator.Set {
		r.Report(finding.InvalidValue, operator.At,
			`rule_operator must be "all" or "any" when there are several conditions.`)
	}
	operator = r.OneOf(operator, "group operator", "all", "any", "and", "or")
	c := &syntax.Condition{Operator: syntax.All, Pending: !operator.Known()}
	if operator.S == "any" || operator.S == "or" {
		c.Operator = syntax.Any
	}
	for _, block := range blocks {
		c.Members = append(c.Members, r.readCondition(block))
	}
	return c
}

var blockOperators = []string{
	"=", "!=", "in", "not in", "before", "after", "between", "exists", "not exists", "sets-intersect", "sets-equal",
}

// valueCounts has the operators that take a fixed number of values. The others take one or more.
var valueCounts = map[syntax.Operator]int{
	syntax.Exists: 0, syntax.NotExists: 0, syntax.Before: 1, syntax.After: 1, syntax.Between: 2,
}

func (r *reader) readCondition(block cloud.Condition) *syntax.Condition {
	if block.Pending {
		return &syntax.Condition{Pending: true}
	}
	if len(block.Members) > 0 {
		if block.Test() {
			r.Report(finding.InvalidValue, block.At,
				"A block with conditions is a group, and has no key or value. Move them into a conditions block.")
		}
		return r.readConditionGroup(block.Operator, block.Members)
	}
	operator := r.OneOf(block.Operator, "operator", blockOperators...)
	key, keyPending := argument(r, block.Key, syntax.ParseVariable)
	c := &syntax.Condition{Operator: syntax.Operator(operator.S), Left: []syntax.Value{key}}
	c.Pending = keyPending || operator.Pending
	for _, text := range block.Values {
		c.Right = append(c.Right, r.readValue(text))
		c.Pending = c.Pending || text.Pending
	}
	if !c.Pending && !r.checkValueCount(c, block.At.Get("value")) {
		c.Pending = true
	}
	// OCI compares with several values only in a list.
	if len(c.Right) > 1 && c.Operator == syntax.Equal {
		c.Operator = syntax.In
	}
	if len(c.Right) > 1 && c.Operator == syntax.NotEqual {
		c.Operator = syntax.NotIn
	}
	return c
}

// plainPattern is a value that a block takes for a pattern.
var plainPattern = regexp.MustCompile(`^/(?:[\w.*-]|\\/)*\*(?:[\w.*-]|\\/)*/$`)

func (r *reader) readValue(text input.Text) syntax.Value {
	if plainPattern.MatchString(text.S) {
		return syntax.Value{Kind: syntax.Pattern, Text: text.S[1 : len(text.S)-1]}
	}
	if strings.Contains(text.S, "'") || strings.ContainsFunc(text.S, unicode.IsControl) {
		r.Report(finding.InvalidValue, text.At,
			"OCI has no way to write a single quote or a control character in a value. Put * in its place.")
	}
	return syntax.Value{Kind: syntax.Quoted, Text: text.S}
}

// checkValueCount reports whether a test has as many values as its operator takes.
func (r *reader) checkValueCount(c *syntax.Condition, at *input.Node) bool {
	want, fixed := valueCounts[c.Operator]
	if !fixed {
		want = max(1, len(c.Right))
	}
	if len(c.Right) != want {
		r.Report(finding.InvalidValue, at, "%s takes %s, not %d.", c.Operator, input.Plural(want, "value"), len(c.Right))
	}
	return len(c.Right) == want
}
