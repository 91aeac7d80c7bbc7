package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

var (
	absentTagDiffers = rule.Doubt(
		"The tag is absent, and Oracle's pages differ on whether != then holds; it is taken not to.")
	denyFailsOpen = rule.Doubt("A deny tests a variable that this request does not have. " +
		"The comparison is taken to be false, so the deny does not apply.")
	rootName = rule.Unsettled(
		"The statement tests the compartment's name, and that of the root is the tenancy's, which is not known.")
	bracesMeanAny = rule.Unsettled("Braces hold several conditions, but say neither all nor any.")
)

// condition compiles a where clause, which may be nil, or a part of one.
func (w *clause) condition(c *syntax.Condition) *rule.Expr {
	switch {
	case c == nil:
		return rule.True
	case c.Pending:
		return rule.PendingPart()
	case c.IsGroup():
		return w.conditionGroup(c)
	}
	w.lintTest(c)
	if !w.ours {
		return rule.True
	}
	return w.test(c)
}

func (w *clause) conditionGroup(c *syntax.Condition) *rule.Expr {
	members := make([]*rule.Expr, len(c.Members))
	for i, member := range c.Members {
		members[i] = w.condition(member)
	}
	switch {
	case c.Operator == syntax.Any:
		w.lintAlwaysTrue(c)
		return rule.Or(members...)
	case c.Operator == syntax.All || len(members) == 1:
		return rule.And(members...)
	}
	return rule.Either(rule.And(members...), rule.Or(members...), bracesMeanAny)
}

func isOneVariable(side []syntax.Value) bool {
	return len(side) == 1 && side[0].Kind == syntax.Variable
}

func (w *clause) test(c *syntax.Condition) *rule.Expr {
	// A set function may have its variable on either side.
	if !isOneVariable(c.Left) && isOneVariable(c.Right) {
		c = &syntax.Condition{Operator: c.Operator, Left: c.Right, Right: c.Left}
	}
	if !isOneVariable(c.Left) {
		return w.unreadable(finding.Unsupported, "In %s, one side must be a single variable.", c)
	}
	name := c.Variable()
	if _, isTime := timeParts[name]; isTime {
		return w.timeTest(c, name).Noted(rule.Condition, c.String(), vars.Time)
	}
	left, familiar := w.resolve(c.Left[0].Text)
	if !familiar {
		return unfamiliarTest(c)
	}
	if comparesTimes(c.Operator) {
		return w.unreadable(finding.InvalidValue,
			"%s compares times, and %s is not one. Use %s.", c.Operator, c.Left[0].Text, timestamp)
	}
	compared := comparison{operator: c.Operator, name: name, left: left}
	for _, v := range c.Right {
		if v.Kind != syntax.Variable {
			compared.values = append(compared.values, v)
			continue
		}
		if _, isTime := timeParts[strings.ToLower(v.Text)]; isTime {
			return w.unreadable(finding.Unsupported, "A time cannot be compared with another variable.")
		}
		other, familiar := w.resolve(v.Text)
		if !familiar {
			return unfamiliarTest(c)
		}
		compared.others = append(compared.others, other)
		compared.otherNames = append(compared.otherNames, strings.ToLower(v.Text))
	}
	test := w.compare(compared).Noted(rule.Condition, c.String(), compared.shown()...)
	if name == objectName && !w.Deny {
		test.Hinted("listings and bucket operations have no object name; grant those in a statement without one")
	}
	return test
}

func unfamiliarTest(c *syntax.Condition) *rule.Expr {
	text := c.String()
	unsettled := rule.Unsettled("The condition " + text + " has a variable that is not in the catalogue.")
	return unsettled.Noted(rule.Condition, text)
}
