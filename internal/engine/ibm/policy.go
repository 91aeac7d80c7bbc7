package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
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

// policy is a policy as the API receives it, however it was written.
type policy struct {
	at                      *input.Node
	name                    string
	authorization           bool
	pattern                 input.Text
	subject, resource, tags []condition
	roles                   []input.Text
	rule                    *condition
	// fromTerraform means that roles are display names, and that IBM's provider
	// fills in the account where ownAccount or ownSource says so.
	fromTerraform, ownAccount, ownSource bool
	// pendingScope means that a whole block of the subject or resource is unknown.
	pendingScope bool
	// version1 restricts the operators.
	version1 bool
	caveats  []string
}

// condition is an attribute, a test of a rule, or a group of tests.
type condition struct {
	at            *input.Node
	key, operator input.Text
	values        []input.Text
	// list means that the value is sent as an array.
	list    bool
	members []condition
	// pending means that the condition's form is unknown until apply, or unreadable.
	pending bool
}

func equals(key string, value input.Text) condition {
	return condition{at: value.At, key: input.Text{At: value.At}.Or(key), operator: input.Text{At: value.At}.Or(stringEquals), values: []input.Text{value}}
}

func constant(key, value string, at *input.Node) condition {
	return equals(key, input.Text{At: at}.Or(value))
}

func (p *policy) find(key string) *condition { return find(p.resource, key) }

func find(attributes []condition, key string) *condition {
	if i := slices.IndexFunc(attributes, func(a condition) bool { return a.key.S == key }); i >= 0 {
		return &attributes[i]
	}
	return nil
}

// literal returns the value of a test for one exact value, or "".
func (c *condition) literal() string {
	if c == nil || c.operator.S != stringEquals || len(c.values) != 1 {
		return ""
	}
	return c.values[0].S
}

// waits reports whether any part of a test is unknown until apply.
func (c *condition) waits() bool {
	return c.pending || slices.ContainsFunc(c.values, func(v input.Text) bool { return v.Pending })
}

// tests lists the tests of a rule.
func (c *condition) tests() []*condition {
	if c == nil {
		return nil
	}
	if len(c.members) == 0 {
		return []*condition{c}
	}
	var tests []*condition
	for i := range c.members {
		tests = append(tests, c.members[i].tests()...)
	}
	return tests
}

// name is a test's key without its wrapping.
func (c *condition) name() string {
	if !strings.HasPrefix(c.key.S, "{{") {
		return c.key.S
	}
	return strings.TrimSuffix(c.key.S[strings.LastIndexByte(c.key.S, '.')+1:], "}}")
}

func (c *condition) String() string {
	return c.name() + " " + c.operator.S + " " + input.Quoted(c.values...)
}

// canonical spells conditions so that their order does not show.
func canonical(conditions ...condition) string {
	spelt := make([]string, len(conditions))
	for i, c := range conditions {
		if spelt[i] = c.String() + "(" + canonical(c.members...) + ")"; c.pending {
			spelt[i] = input.PendingText
		}
	}
	slices.Sort(spelt)
	return strings.Join(spelt, ";")
}
