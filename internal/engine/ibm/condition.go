package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// The string operators.
const (
	stringEquals      = "stringEquals"
	stringMatch       = "stringMatch"
	stringExists      = "stringExists"
	stringEqualsAnyOf = "stringEqualsAnyOf"
	stringMatchAnyOf  = "stringMatchAnyOf"
)

var stringOperators = []string{stringEquals, stringMatch, stringExists, stringEqualsAnyOf, stringMatchAnyOf}

// condition is an attribute, a test of a rule, or a group of tests.
type condition struct {
	at            *input.Node
	key, operator input.Text
	values        []input.Text
	// isList means that the value is sent as an array.
	isList  bool
	members []*condition

	// pendingForm means that the key or the operator is pending, or cannot be read.
	pendingForm bool
	// mayBeUnset means that the value is pending because IBM's provider computes it where it is not set.
	mayBeUnset bool
	// hiddenOperator means that a data source shows the value, but not whether it is a pattern.
	hiddenOperator bool

	// unread stands for a test whose operator is unfamiliar, or that has been reported as unreadable.
	unread *rule.Expr
	// refersTo is the resource of the set that the value identifies, if there is one. mayRefer means that
	// there may be one at apply.
	refersTo *identity
	mayRefer bool
	// flaw says why no real request has the value, if none does.
	flaw string
}

func equals(key string, value input.Text) *condition {
	return &condition{
		at:       value.At,
		key:      known(key, value.At),
		operator: known(stringEquals, value.At),
		values:   []input.Text{value},
	}
}

func known(text string, at *input.Node) input.Text { return input.Text{S: text, Set: true, At: at} }

func pendingAt(at *input.Node) input.Text { return input.Text{Set: true, Pending: true, At: at} }

// literal returns the value of a test for one exact value, or "".
func (c *condition) literal() string {
	if c == nil || c.operator.S != stringEquals || len(c.values) != 1 {
		return ""
	}
	return c.values[0].S
}

// isPending reports whether any part of a test is pending.
func (c *condition) isPending() bool {
	if c == nil {
		return false
	}
	return c.pendingForm || slices.ContainsFunc(c.values, func(v input.Text) bool { return v.Pending })
}

// holdsCRN reports whether the one exact value is a CRN, or is known to start as one.
func (c *condition) holdsCRN() bool {
	return c.operator.S == stringEquals && len(c.values) == 1 && isCRN(c.values[0].S+c.values[0].Prefix)
}

func (c *condition) isFlawed() bool { return c.flaw != "" }

func (c *condition) isGroup() bool { return len(c.members) > 0 }

func (c *condition) isAnyOf() bool { return strings.HasSuffix(c.operator.S, "AnyOf") }

func (c *condition) takesPatterns() bool {
	return c.operator.S == stringMatch || c.operator.S == stringMatchAnyOf
}

func (c *condition) isExact() bool {
	return c.operator.S == stringEquals || c.operator.S == stringEqualsAnyOf
}

// isAbsence reports whether a test is "stringExists false".
func (c *condition) isAbsence() bool {
	return c.operator.S == stringExists && len(c.values) == 1 && c.values[0].S == "false"
}

// mayBePattern reports whether an attribute's value under stringEquals may be a pattern all the same.
// IBM documents a lone "*" as one for some services, and a data source shows every operator as stringEquals.
func (c *condition) mayBePattern() bool {
	value := c.literal()
	return value == "*" || c.hiddenOperator && strings.ContainsAny(value, "*?")
}

// tests lists the tests of a rule, which may be nil.
func (c *condition) tests() []*condition {
	switch {
	case c == nil:
		return nil
	case !c.isGroup():
		return []*condition{c}
	}
	var tests []*condition
	for _, member := range c.members {
		tests = append(tests, member.tests()...)
	}
	return tests
}

// name is a test's key without its wrapping: "path" for "{{resource.attributes.path}}".
func (c *condition) name() string {
	if !strings.HasPrefix(c.key.S, "{{") {
		return c.key.S
	}
	return strings.TrimSuffix(afterLast(c.key.S, "."), "}}")
}

// afterLast returns what follows the last separator in a text, or all of the text if it has none.
func afterLast(text, separator string) string {
	at := strings.LastIndex(text, separator)
	if at < 0 {
		return text
	}
	return text[at+len(separator):]
}

func (c *condition) String() string {
	return c.name() + " " + c.operator.S + " " + input.Quoted(c.values...)
}

// spelt is an attribute's value, or the name of the resource that it identifies.
func (c *condition) spelt() string {
	switch {
	case c.refersTo != nil:
		return "of " + c.refersTo.String()
	case c.mayRefer && c.literal() != "":
		return input.PendingText
	case c.flaw != "":
		return input.Quoted(c.values...) + ", which is " + c.flaw
	}
	return input.Quoted(c.values...)
}

// described completes "needs ..." for an attribute.
func (c *condition) described() string {
	if c.refersTo != nil {
		return c.refersTo.String()
	}
	return c.name() + " " + c.operator.S + " " + c.spelt()
}
