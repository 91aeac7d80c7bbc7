package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file compares the values of a string test: with one text, or with a variable.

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
