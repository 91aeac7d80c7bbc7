package syntax

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// reserved lists the words that would not be read back as a name.
var reserved = slices.Concat(Openers,
	[]string{"to", "in", "of", "id", "where", "group", "dynamic-group", "service", "tenancy", "compartment"})

// quoteName writes a name so that it is read back as that name.
func quoteName(name string) string {
	isWord := name != "" && !strings.ContainsFunc(name, func(c rune) bool { return !isWordRune(c) })
	isName := func(word string) bool { return len(word) == len(name) && strings.EqualFold(word, name) }
	if isWord && !IsOCID(name) && !slices.ContainsFunc(reserved, isName) {
		return name
	}
	return "'" + name + "'"
}

func (n Name) String() string {
	if n.Domain == "" {
		return quoteName(n.Name)
	}
	return "'" + n.Domain + "'/'" + n.Name + "'"
}

func (s Subject) String() string {
	parts := make([]string, 0, 4)
	for _, name := range s.Names {
		parts = append(parts, name.String())
	}
	for _, id := range s.IDs {
		parts = append(parts, "id "+id)
	}
	separator := ", "
	if s.Kind == Resource {
		separator = " "
	}
	return strings.TrimSpace(string(s.Kind) + " " + strings.Join(parts, separator))
}

// String writes a location in the policy's own tenancy.
func (l Location) String() string {
	if l.ID != "" {
		return "compartment id " + l.ID
	}
	if len(l.Path) == 0 {
		return "tenancy"
	}
	names := make([]string, 0, 8)
	for _, name := range l.Path {
		names = append(names, quoteName(name))
	}
	return "compartment " + strings.Join(names, ":")
}

func (v Value) String() string {
	switch v.Kind {
	case Pattern:
		return "/" + v.Text + "/"
	case Variable:
		return v.Text
	default:
		return "'" + v.Text + "'"
	}
}

func writeList(values []Value) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = v.String()
	}
	return "(" + strings.Join(items, ", ") + ")"
}

func writeSet(values []Value) string {
	if len(values) == 1 && values[0].Kind == Variable {
		return values[0].Text
	}
	return writeList(values)
}

func (c *Condition) String() string {
	if c.Pending {
		return input.PendingText
	}
	operator := string(c.Operator)
	if c.IsGroup() {
		members := make([]string, len(c.Members))
		for i, member := range c.Members {
			members[i] = member.String()
		}
		return strings.TrimSpace(operator + " {" + strings.Join(members, ", ") + "}")
	}
	left := c.Left[0].Text
	switch c.Operator {
	case Exists:
		return left
	case NotExists:
		return "not " + left
	case In, NotIn:
		return left + " " + operator + " " + writeList(c.Right)
	case Between:
		return left + " between " + c.Right[0].String() + " and " + c.Right[1].String()
	case SetsIntersect, SetsEqual:
		return operator + "(" + writeSet(c.Left) + ", " + writeSet(c.Right) + ")"
	default:
		return left + " " + operator + " " + c.Right[0].String()
	}
}

// Action writes the verb and the type, or the permissions.
func (s *Statement) Action() string {
	switch {
	case s.Pending.Action:
		return input.PendingText
	case s.Permissions != nil:
		return "{" + strings.Join(s.Permissions, ", ") + "}"
	default:
		return s.Verb + " " + s.ResourceType
	}
}

// String writes an allow or a deny in the policy's own tenancy.
func (s *Statement) String() string {
	effect := "Allow"
	if s.Deny {
		effect = "Deny"
	}
	subject := s.Subject.String()
	if s.Pending.Subject {
		subject = input.PendingText
	}
	location := s.Location.String()
	if s.Pending.Location {
		location = input.PendingText
	}
	text := effect + " " + subject + " to " + s.Action() + " in " + location
	if s.Where != nil {
		text += " where " + s.Where.String()
	}
	return text
}
