package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// ruleVariables lists the variables of matching rules, bar tags. A request that
// describes a resource gives them in its context.
var ruleVariables = []string{
	"instance.id", "instance.compartment.id", "resource.id", "resource.type", "resource.compartment.id",
}

func isRuleVariable(name string) bool {
	name = strings.ToLower(name)
	return slices.Contains(ruleVariables, name) || strings.HasPrefix(name, "tag.")
}

func (c *compiler) ruleVariable(name string) *rule.Var {
	v := stated(name)
	v.AbsentByDefault = true
	c.others[v.Name] = v
	return v
}

// compileMatchingRules lets a dynamic group take in the resources that its rule
// describes, so that a change to the rule is a change to access.
func (c *compiler) compileMatchingRules() {
	for _, g := range c.groups {
		if g.dynamic {
			g.matches = rule.And(rule.Lacks(rulesIgnored), c.matchingRule(g))
		}
	}
}

func (c *compiler) matchingRule(g *group) *rule.Expr {
	var described []*rule.Expr
	for _, name := range ruleVariables {
		described = append(described, rule.Present(c.ruleVariable(name)))
	}
	isDescribed := rule.Or(described...)
	written := c.Given(g.Get("matching_rule"))
	if written.Pending {
		return rule.And(isDescribed, rule.PendingPart())
	}
	if !written.Set {
		// An identity domain's data source has the rule only if it asks for it.
		return rule.And(isDescribed, rule.Unsettled("The matching rule of "+g.label()+" is not given."))
	}
	parsed, problem := syntax.ParseMatchingRule(written.S, c.stack)
	if problem == nil && isPlainRule(parsed) {
		return c.ruleTest(parsed)
	}
	c.Report(finding.Unfamiliar, written.At,
		"This matching rule is not understood. The group's members are those whose principal.groups names it.")
	return rule.And(isDescribed, rule.Unsettled("The matching rule "+written.S+" is not understood."))
}

// isPlainRule reports whether a rule has only the forms that Oracle documents.
func isPlainRule(c *syntax.Condition) bool {
	if c.IsGroup() {
		joined := c.Operator != syntax.Braces || len(c.Members) == 1
		return joined && every(c.Members, isPlainRule)
	}
	compares := (c.Operator == syntax.Equal || c.Operator == syntax.NotEqual) && c.Right[0].Kind == syntax.Quoted
	return isRuleVariable(c.Variable()) && (compares || c.Operator == syntax.Exists)
}

func (c *compiler) ruleTest(condition *syntax.Condition) *rule.Expr {
	var members []*rule.Expr
	for _, member := range condition.Members {
		members = append(members, c.ruleTest(member))
	}
	switch condition.Operator {
	case syntax.Any:
		return rule.Or(members...)
	case syntax.All, syntax.Braces:
		return rule.And(members...)
	default:
	}
	v := c.ruleVariable(condition.Left[0].Text)
	switch condition.Operator {
	case syntax.Equal:
		return rule.Is(v, condition.Right[0].Text)
	case syntax.NotEqual:
		return rule.And(rule.Present(v), rule.Not(rule.Is(v, condition.Right[0].Text)))
	default:
		return rule.Present(v)
	}
}

// every reports whether all items meet a test.
func every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}
