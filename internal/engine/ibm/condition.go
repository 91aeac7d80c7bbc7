package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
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

// patterns returns the known values of a string test as patterns.
func (c *condition) patterns() []glob.Pattern {
	var list []glob.Pattern
	for _, value := range c.values {
		switch {
		case value.Pending:
		case c.takesPatterns():
			list = append(list, glob.Escaped(value.S))
		default:
			list = append(list, glob.Literal(value.S))
		}
	}
	return list
}

// pendingStarts returns, for each pending value, how every text starts that it could turn out to match.
func (c *condition) pendingStarts() []string {
	if c.pendingForm {
		return []string{""}
	}
	var starts []string
	for _, value := range c.values {
		if !value.Pending {
			continue
		}
		start := value.Prefix
		if special := strings.IndexAny(start, "*?{"); special >= 0 {
			start = start[:special]
		}
		starts = append(starts, start)
	}
	return starts
}

// noValue stands, in admits, for an attribute that the request lacks.
const noValue = ""

// admits reports whether an attribute's test can hold for a value. A test that is nil holds for all.
func (c *condition) admits(value string) bool {
	switch {
	case c == nil, c.unread != nil:
		return true
	case c.isPending() && (c.operator.S == stringExists || value == noValue):
		return true // IBM's provider drops an attribute whose value turns out empty
	case c.operator.S == stringExists:
		return c.isAbsence() == (value == noValue)
	case value == noValue:
		return false
	case c.mayBePattern():
		return glob.MatchAny([]glob.Pattern{glob.Escaped(c.literal())}, value)
	case c.literal() != "":
		return c.literal() == value
	}
	startsIt := func(start string) bool { return strings.HasPrefix(value, start) }
	return glob.MatchAny(c.patterns(), value) || slices.ContainsFunc(c.pendingStarts(), startsIt)
}

// matches holds where a variable meets a string test.
func (c *condition) matches(v *rule.Var) *rule.Expr {
	switch {
	case c.unread != nil:
		return c.unread
	case c.operator.S == stringExists:
		return c.exists(rule.Present(v))
	}
	isTag := v.Family != nil // IBM keeps tags in lower case
	match := func(patterns ...glob.Pattern) *rule.Expr {
		for i := 0; isTag && i < len(patterns); i++ {
			patterns[i] = patterns[i].Fold()
		}
		return rule.Match(v, patterns...)
	}
	ways := []*rule.Expr{match(c.patterns()...)}
	for _, start := range c.pendingStarts() {
		if start == "" {
			ways = append(ways, rule.PendingPart())
		} else {
			ways = append(ways, rule.And(match(glob.Escaped(start+"*")), rule.PendingPart()))
		}
	}
	return rule.Or(ways...)
}

// exists holds where a stringExists test does, given where the attribute is present.
func (c *condition) exists(present *rule.Expr) *rule.Expr {
	switch {
	case c.isPending():
		return rule.PendingPart()
	case c.isAbsence():
		return rule.Not(present)
	}
	return present
}

// attributeMatches is matches for an attribute, whose value may be a pattern or one that nothing has.
func (c *condition) attributeMatches(v *rule.Var) *rule.Expr {
	switch {
	case c.flaw != "":
		return rule.False
	case c.mayBePattern():
		return rule.And(rule.Match(v, glob.Escaped(c.literal())), c.certainty())
	}
	return c.matches(v)
}

// certainty says how sure it is that an attribute holds for a value that it admits.
func (c *condition) certainty() *rule.Expr {
	switch {
	case c.unread != nil:
		return c.unread
	case c.isPending():
		return rule.PendingPart()
	case !c.mayBePattern():
		return rule.True
	case c.hiddenOperator:
		return rule.Unsettled("The data source does not show whether " + c.name() + " " +
			input.Quoted(c.values...) + " is a wildcard pattern.")
	}
	return rule.Unsettled("IBM does not say whether a lone * for " + c.name() + " is a wildcard under stringEquals.")
}
