package oci

import (
	"regexp"
	"strings"
	"unicode"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// readBlock reads a statement block. Each argument is parsed by itself, to its
// end, so that no name or value can reach into the rest of the statement.
func readBlock(r *input.Reader, n *input.Node) *statement {
	s := &statement{at: n, kind: allow}
	if !r.Object(n, "effect", "subject", "verb", "resource_type", "permissions", "location", "rule_operator", "rule_conditions") {
		s.pending.whole = true
		return s
	}
	effect := r.OneOf(r.Text(n.Get("effect")), "effect", allow, "deny")
	s.deny, s.pending.whole = effect.S == "deny", effect.Pending
	s.pending.subject = !fragment(r, r.Required(n.Get("subject")), func(p *parser) { s.subject = p.subject() })
	s.pending.location = !fragment(r, r.Required(n.Get("location")), func(p *parser) { s.location = p.location() })
	s.readAction(r, n)
	blocks := cloud.ReadConditions(r, n.Get("rule_conditions"))
	if operator := r.Given(n.Get("rule_operator")); len(blocks) > 1 {
		s.where = readGroup(r, operator, blocks)
	} else if len(blocks) == 1 {
		s.where = readCondition(r, blocks[0])
	}
	s.text = s.String()
	return s
}

// fragment parses one argument, and reports whether it could.
func fragment(r *input.Reader, text input.Text, read func(*parser)) bool {
	if !text.Known() {
		return false
	}
	p := &parser{scanner: newScanner(text.S)}
	if read(p); !p.done() {
		p.expected("the end of the argument", "Put a name with spaces or punctuation in single quotes.")
	}
	if p.code != nil {
		r.Report(p.code, text.At, "In %q, %s", text.S, p.problem)
	}
	return p.code == nil
}

func (s *statement) readAction(r *input.Reader, n *input.Node) {
	verb, kind, permissions := r.OneOf(r.Text(n.Get("verb")), "verb", verbs...), r.Text(n.Get("resource_type")), r.Texts(n.Get("permissions"))
	pending := verb.Pending || kind.Pending || n.Member("permissions").Kind == input.Pending
	if s.pending.action = pending; !pending && (verb.Set != kind.Set || verb.Set == (len(permissions) > 0)) {
		r.Report(finding.InvalidValue, verb.At, "Give either verb and resource_type, or permissions.")
		s.pending.action = true
	}
	if s.verb = verb.S; kind.Set && !fragment(r, kind, func(p *parser) {
		if p.keyword(verbs...) != "" {
			p.expected("a resource type, not a verb")
		}
		s.resourceType = p.requireWord("a resource type")
	}) {
		s.pending.action = true
	}
	for _, permission := range permissions {
		if !fragment(r, permission, func(p *parser) { s.permissions = append(s.permissions, p.requireWord("a permission")) }) {
			s.pending.action = true
		}
	}
}

func readGroup(r *input.Reader, operator input.Text, blocks []cloud.Condition) *condition {
	if !operator.Set {
		r.Report(finding.InvalidValue, operator.At, `rule_operator must be "all" or "any" when there are several conditions.`)
	}
	operator = r.OneOf(operator, "group operator", "all", "any", "and", "or")
	c := &condition{operator: "all", pending: !operator.Known()}
	if operator.S == "any" || operator.S == "or" {
		c.operator = "any"
	}
	for _, b := range blocks {
		c.members = append(c.members, readCondition(r, b))
	}
	return c
}

// counts gives the least and the most values of each operator; -1 means no limit.
var counts = map[string][2]int{
	"=": {1, -1}, "!=": {1, -1}, "in": {1, -1}, "not in": {1, -1}, "sets-intersect": {1, -1}, "sets-equal": {1, -1},
	"before": {1, 1}, "after": {1, 1}, "between": {2, 2}, "exists": {0, 0}, "not exists": {0, 0},
}

// plainPattern is a value that a block takes for a pattern.
var plainPattern = regexp.MustCompile(`^/(?:[\w.*-]|\\/)*\*(?:[\w.*-]|\\/)*/$`)

func readCondition(r *input.Reader, b cloud.Condition) *condition {
	if b.Pending {
		return &condition{pending: true}
	}
	if len(b.Members) > 0 {
		if b.Test() {
			r.Report(finding.InvalidValue, b.At, "A block with conditions is a group, and has no key or value. Move them into a conditions block.")
		}
		return readGroup(r, b.Operator, b.Members)
	}
	operator := r.OneOf(b.Operator, "operator", "=", "!=", "in", "not in", "before", "after", "between", "exists", "not exists", "sets-intersect", "sets-equal")
	c := &condition{operator: operator.S}
	c.pending = !fragment(r, b.Key, func(p *parser) { c.left = []value{p.variable()} }) || operator.Pending
	for _, v := range b.Values {
		switch c.pending = c.pending || v.Pending; {
		case strings.ContainsFunc(v.S, func(c rune) bool { return c == '\'' || unicode.IsControl(c) }):
			r.Report(finding.InvalidValue, v.At, "OCI has no way to write a single quote or a control character in a value. Put * in its place.")
		case plainPattern.MatchString(v.S):
			c.right = append(c.right, value{pattern, v.S[1 : len(v.S)-1]})
			continue
		}
		c.right = append(c.right, value{quoted, v.S})
	}
	if n, count := len(c.right), counts[c.operator]; !c.pending && (n < count[0] || count[1] >= 0 && n > count[1]) {
		r.Report(finding.InvalidValue, b.At.Get("value"), "%s takes %s, not %d.", c.operator, input.Plural(count[0], "value"), n)
		c.pending = true
	}
	if several := map[string]string{"=": "in", "!=": "not in"}[c.operator]; several != "" && len(c.right) > 1 {
		c.operator = several
	}
	return c
}
