package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file compiles a policy's rule, and its tests of the path, the prefix and the delimiter.

// How the keys of a rule start and end.
const (
	resourceKeyStart    = "{{resource.attributes."
	environmentKeyStart = "{{environment.attributes."
	keyEnd              = "}}"
)

var (
	objectKeys = wrapped(resourceKeyStart, pathKey, prefixKey, delimiterKey)
	timeKeys   = wrapped(environmentKeyStart, dateTimeKey, clockKey, dayKey)
	ruleKeys   = slices.Concat(objectKeys, timeKeys)
)

func wrapped(start string, names ...string) []string {
	var keys []string
	for _, name := range names {
		keys = append(keys, start+name+keyEnd)
	}
	return keys
}

func (c *compiler) ruleTest(p *policy) *rule.Expr {
	if p.rule == nil {
		return rule.True
	}
	return c.conditionTest(p, p.rule)
}

func (c *compiler) conditionTest(p *policy, t *condition) *rule.Expr {
	switch {
	case t.isGroup():
		return c.groupOfConditions(p, t)
	case t.pendingForm:
		return rule.PendingPart()
	case t.onTime():
		return c.timeTest(p, t)
	case slices.Contains(objectKeys, t.key.S):
		c.checkTest(t, stringOperators)
		return objectTest(t, t.matches)
	}
	return c.unfamiliarKey(p, t)
}

func (c *compiler) groupOfConditions(p *policy, g *condition) *rule.Expr {
	var members []*rule.Expr
	for _, member := range g.members {
		members = append(members, c.conditionTest(p, member))
	}
	switch {
	case g.pendingForm:
		return rule.Either(rule.And(overMidnight(g.members, members)...), rule.Or(members...), rule.PendingPart())
	case g.operator.S == "or":
		return rule.Or(members...)
	case g.operator.S == "and":
		return rule.And(overMidnight(g.members, members)...)
	case g.operator.S != "":
		c.UnknownName(g.operator, "group operator", []string{"and", "or"})
	case len(members) > 1:
		c.Report(finding.InvalidValue, g.operator.At,
			`%s must be "and" or "or" when there are several conditions.`, g.operator.At.Key)
	}
	return members[0]
}

// unfamiliarKey reports a key that is not in the catalogue. Only its last part is held against the known keys,
// since all of them start alike.
func (c *compiler) unfamiliarKey(p *policy, t *condition) *rule.Expr {
	isOfResource := strings.HasPrefix(t.key.S, resourceKeyStart)
	wellFormed := (isOfResource || strings.HasPrefix(t.key.S, environmentKeyStart)) && strings.HasSuffix(t.key.S, keyEnd)
	service := p.resource.find(serviceKey)
	switch {
	case !wellFormed || !isOfResource:
	case !p.resource.reachStorage():
		return unknownMeaning(t.key, "condition key") // other services are not checked
	case p.pendingScope, service.isPending():
		return rule.PendingPart() // it may be another service's
	}
	name := strings.Trim(afterLast(t.key.S, "."), "{}")
	for _, key := range ruleKeys {
		if _, near := input.Misspelt(name, strings.TrimSuffix(afterLast(key, "."), keyEnd)); near {
			c.Report(finding.UnknownName, t.key.At, "Unknown condition key %q. Did you mean %q?", t.key.S, key)
			return rule.PendingPart()
		}
	}
	if !wellFormed {
		c.UnknownName(t.key, "condition key", ruleKeys)
		return rule.PendingPart()
	}
	return c.notInCatalogue(t.key, "condition key").Noted(rule.Condition, t.String())
}

var objectVars = map[string]*rule.Var{pathKey: vars.Key, prefixKey: vars.Prefix, delimiterKey: vars.Delimiter}

// onObjects reports whether a test reads the path, the prefix or the delimiter.
func (c *condition) onObjects() bool { return objectVars[c.name()] != nil }

func (c *condition) onTime() bool { return slices.Contains(timeKeys, c.key.S) }

var omittedIsEmpty = rule.Assume("IBM does not say whether a listing without a prefix or a delimiter has an empty " +
	"one or none; it is taken to have an empty one.")

// objectTest tests the path, the prefix or the delimiter. matches compares a variable with the test's values.
func objectTest(t *condition, matches func(*rule.Var) *rule.Expr) *rule.Expr {
	v := objectVars[t.name()]
	// omitted holds for a listing that does not send the parameter.
	omitted := rule.False
	if v != vars.Key {
		omitted = rule.And(rule.Present(isListing), rule.Lacks(v))
	}
	switch {
	case t.unread != nil:
		return t.unread.Noted(rule.Condition, t.String(), v)
	case t.operator.S == stringExists:
		present := rule.Or(rule.Present(v), rule.And(omitted, omittedIsEmpty))
		return t.exists(present).Noted(2*rule.Condition, t.String(), v)
	}

	sent := matches(v)
	if t.isPending() {
		sent = rule.And(rule.Present(v), sent)
	}
	// IBM's own examples match such a listing with "", so that much is settled.
	matchesOmitted := rule.False
	switch {
	case slices.ContainsFunc(t.values, func(value input.Text) bool { return value.Known() && value.S == "" }):
		matchesOmitted = rule.True
	case glob.MatchAny(t.patterns(), ""):
		matchesOmitted = omittedIsEmpty
	}
	matchesOmitted = rule.OrPending(matchesOmitted, slices.Contains(t.pendingStarts(), ""))
	return rule.Or(sent, rule.And(omitted, matchesOmitted)).Noted(rule.Condition, t.String(), v)
}

const timeWithObjects = "No pattern combines time with path, prefix or delimiter, " +
	"so IBM will probably refuse this policy."

// formCaveats says which doubtful forms a policy's conditions take.
func (p *policy) formCaveats() []string {
	var caveats []string
	tests := p.rule.tests()
	if len(tests) == 1 && tests[0].onObjects() || slices.ContainsFunc(p.resource, (*condition).onObjects) {
		caveats = append(caveats,
			"IBM's pages differ on how a single condition is written; this form is taken to be accepted.")
	}
	if slices.ContainsFunc(tests, (*condition).isLoneAnyOf) {
		caveats = append(caveats,
			"An AnyOf operator with a value that is not a list is probably refused; it is read as a list of one.")
	}
	if mixesTimeAndObjects(tests) {
		caveats = append(caveats, timeWithObjects)
	}
	return caveats
}

func (c *condition) isLoneAnyOf() bool {
	return c.isAnyOf() && !c.isList && len(c.values) == 1 && c.at.Member("value").Kind != input.Pending
}

func mixesTimeAndObjects(tests []*condition) bool {
	return slices.ContainsFunc(tests, (*condition).onObjects) && slices.ContainsFunc(tests, (*condition).onTime)
}
