package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// The kinds of statement. A deny is one of the first three, inverted.
const (
	allow   = "allow"
	endorse = "endorse"
	admit   = "admit"
	define  = "define"
)

var verbs = []string{"inspect", "read", "use", "manage"}

// statement is a parsed statement. Keywords are in lower case.
type statement struct {
	// text is the statement as written, on one line.
	text string
	at   *input.Node
	kind string
	deny bool

	subject subject
	// origin is the tenancy that an admit statement lets in.
	origin             location
	verb, resourceType string
	permissions        []string
	location           location
	where              *condition
	// A define statement has alias and ocid, and its kind in subject.
	alias, ocid string
	// pending marks the parts of a block that are unknown until apply.
	pending struct{ whole, subject, action, location bool }
}

type subject struct {
	kind  string // group, dynamic-group, service, any-user, any-group or resource
	names []name
	ids   []string
}

type name struct{ domain, name string }

// location is the tenancy if it is empty.
type location struct {
	path []string
	id   string
	// A location in another tenancy has an alias for it, or is in any.
	tenancy    string
	anyTenancy bool
}

// condition is a group under any or all, or a test.
type condition struct {
	operator string
	members  []*condition
	// left is one variable, except in a set function.
	left, right []value
	pending     bool
}

type valueKind uint8

const (
	quoted valueKind = iota
	doubleQuoted
	pattern
	variable
)

type value struct {
	kind valueKind
	// text is a pattern without its outer slashes, but with its escapes.
	text string
}

func (c *condition) group() bool { return c.operator == "any" || c.operator == "all" }

// walk visits the condition and all that it holds.
func (c *condition) walk(visit func(*condition)) {
	if c == nil {
		return
	}
	visit(c)
	for _, member := range c.members {
		member.walk(visit)
	}
}

var keywords = []string{"to", "in", "of", "id", "where", "group", "dynamic-group", "service", "tenancy", "compartment", allow, "deny", endorse, admit, define}

// quote writes a name so that it is read back as that name.
func quote(s string) string {
	if s == "" || strings.ContainsFunc(s, func(c rune) bool { return !wordRune(c) }) || isOCID(s) || slices.Contains(keywords, strings.ToLower(s)) {
		return "'" + s + "'"
	}
	return s
}

func (n name) String() string {
	if n.domain == "" {
		return quote(n.name)
	}
	return "'" + n.domain + "'/'" + n.name + "'"
}

func (s subject) String() string {
	var parts []string
	for _, n := range s.names {
		parts = append(parts, n.String())
	}
	for _, id := range s.ids {
		parts = append(parts, "id "+id)
	}
	if s.kind == "resource" {
		return s.kind + " " + strings.Join(parts, " ")
	}
	return strings.TrimSpace(s.kind + " " + strings.Join(parts, ", "))
}

func (l location) String() string {
	parts := make([]string, len(l.path))
	for i, part := range l.path {
		parts[i] = quote(part)
	}
	switch {
	case l.id != "":
		return "compartment id " + l.id
	case len(parts) > 0:
		return "compartment " + strings.Join(parts, ":")
	}
	return "tenancy"
}

func (v value) String() string {
	switch v.kind {
	case pattern:
		return "/" + v.text + "/"
	case variable:
		return v.text
	case quoted, doubleQuoted:
	}
	return "'" + v.text + "'"
}

func list(values []value) string {
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = v.String()
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

func set(values []value) string {
	if len(values) == 1 && values[0].kind == variable {
		return values[0].text
	}
	return list(values)
}

func (c *condition) String() string {
	switch {
	case c.pending:
		return input.PendingText
	case c.group():
		parts := make([]string, len(c.members))
		for i, member := range c.members {
			parts[i] = member.String()
		}
		return c.operator + " {" + strings.Join(parts, ", ") + "}"
	}
	switch left := c.left[0].text; c.operator {
	case "exists":
		return left
	case "not exists":
		return "not " + left
	case "in", "not in":
		return left + " " + c.operator + " " + list(c.right)
	case "between":
		return left + " between " + c.right[0].String() + " and " + c.right[1].String()
	case "sets-intersect", "sets-equal":
		return c.operator + "(" + set(c.left) + ", " + set(c.right) + ")"
	default:
		return left + " " + c.operator + " " + c.right[0].String()
	}
}

// action is the verb and type, or the permissions.
func (s *statement) action() string {
	if s.permissions != nil {
		return "{" + strings.Join(s.permissions, ", ") + "}"
	}
	return s.verb + " " + s.resourceType
}

// String renders an allow or a deny in the policy's own tenancy.
func (s *statement) String() string {
	part := func(pending bool, text string) string {
		if pending {
			return input.PendingText
		}
		return text
	}
	text := "Allow "
	if s.deny {
		text = "Deny "
	}
	text += part(s.pending.subject, s.subject.String()) + " to " + part(s.pending.action, s.action()) + " in " + part(s.pending.location, s.location.String())
	if s.where != nil {
		text += " where " + s.where.String()
	}
	return text
}
