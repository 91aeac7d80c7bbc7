package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

const (
	resourceKey    = "{{resource.attributes."
	environmentKey = "{{environment.attributes."
)

var ruleKeys = []string{
	resourceKey + "path}}", resourceKey + "prefix}}", resourceKey + "delimiter}}",
	environmentKey + "current_date_time}}", environmentKey + "current_time}}", environmentKey + "day_of_week}}",
}

// condition compiles a policy's rule.
func (c *compiler) condition(p *policy, reaches bool) *rule.Expr {
	if p.rule == nil {
		return rule.True
	}
	return c.group(p, p.rule, reaches)
}

func (c *compiler) group(p *policy, g *condition, reaches bool) *rule.Expr {
	if len(g.members) == 0 {
		return c.ruleTest(p, g, reaches)
	}
	members := make([]*rule.Expr, len(g.members))
	for i := range g.members {
		members[i] = c.group(p, &g.members[i], reaches)
	}
	switch {
	case g.pending:
		return rule.Either(rule.And(members...), rule.Or(members...), rule.PendingPart())
	case g.operator.S == "or":
		return rule.Or(members...)
	case g.operator.S == "and":
		return rule.And(overMidnight(g.members, members)...)
	case g.operator.S != "":
		c.UnknownName(g.operator, "group operator", []string{"and", "or"})
	case len(members) > 1:
		c.Report(finding.InvalidValue, g.operator.At, `%s must be "and" or "or" when there are several conditions.`, g.operator.At.Key)
	}
	return members[0]
}

func (c *compiler) ruleTest(p *policy, t *condition, reaches bool) *rule.Expr {
	foreignKey := strings.HasPrefix(t.key.S, resourceKey) && strings.HasSuffix(t.key.S, "}}")
	switch {
	case t.pending:
		return rule.PendingPart()
	case slices.Contains(ruleKeys[3:], t.key.S):
		return c.timeTest(p, t)
	case slices.Contains(ruleKeys, t.key.S):
		if !c.checkTest(t, stringOperators) {
			return rule.PendingPart()
		}
		return c.objectTest(t)
	case foreignKey && (!reaches || p.pendingScope):
		return rule.PendingPart() // an attribute of another service
	}
	name := t.key.S[strings.LastIndexByte(t.key.S, '.')+1:]
	if same := slices.IndexFunc(ruleKeys, func(key string) bool { return strings.HasSuffix(key, "."+strings.Trim(name, "{}")+"}}") }); same >= 0 {
		c.Report(finding.UnknownName, t.key.At, "Unknown condition key %q. Did you mean %q?", t.key.S, ruleKeys[same])
	} else {
		c.UnknownName(t.key, "condition key", ruleKeys)
	}
	return rule.PendingPart()
}

// ruleCaveats says which doubtful forms a policy's conditions take.
func ruleCaveats(p *policy) []string {
	var caveats []string
	tests := p.rule.tests()
	if len(tests) == 1 && tests[0].onObjects() || slices.ContainsFunc(p.resource, func(a condition) bool { return a.onObjects() }) {
		caveats = append(caveats, "IBM's pages differ on how a single condition is written; this form is taken to be accepted.")
	}
	if slices.ContainsFunc(tests, (*condition).loneAnyOf) {
		caveats = append(caveats, "An AnyOf operator with a value that is not a list is probably refused; it is read as a list of one.")
	}
	if mixesTimeAndObjects(tests) {
		caveats = append(caveats, "No pattern combines time with path, prefix or delimiter, so IBM will probably refuse this policy.")
	}
	return caveats
}

func (c *condition) loneAnyOf() bool {
	return strings.HasSuffix(c.operator.S, "AnyOf") && !c.list && len(c.values) == 1 && c.at.Member("value").Kind != input.Pending
}

func mixesTimeAndObjects(tests []*condition) bool {
	return slices.ContainsFunc(tests, (*condition).onObjects) && slices.ContainsFunc(tests, (*condition).onTime)
}

func (c *condition) onTime() bool { return slices.Contains(ruleKeys[3:], c.key.S) }
