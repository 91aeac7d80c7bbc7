package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// comparison is a test with one variable on its left.
type comparison struct {
	operator syntax.Operator
	// name is the variable's, in lower case.
	name string
	left operand
	// On the right stand values, and other variables.
	values []syntax.Value
	others []operand
	// otherNames has the names of others, in lower case.
	otherNames []string
}

// shown lists the variables whose values explain the outcome.
func (c comparison) shown() []*rule.Var {
	switch {
	case c.name == compartmentName:
		return []*rule.Var{home.path}
	case len(c.left) == 0:
		return nil
	}
	return []*rule.Var{c.left[0].v}
}

func (c comparison) present() *rule.Expr {
	switch c.name {
	case compartmentName:
		return rule.True
	case groupsName:
		return rule.Or(c.left.test(rule.Present), rule.Present(inUnnamedGroup))
	}
	return c.left.test(rule.Present)
}

// compare compiles a comparison. Of a variable that does not apply, each is false, even with !=.
func (w *clause) compare(c comparison) *rule.Expr {
	var test *rule.Expr
	switch c.operator {
	case syntax.Exists:
		return c.present()
	case syntax.NotExists:
		return rule.Not(c.present())
	case syntax.SetsEqual:
		test = w.setsEqual(c)
	case syntax.Equal, syntax.SetsIntersect:
		test = rule.Or(w.matchesValue(c), w.sharesValue(c))
	case syntax.In:
		test = rule.Or(w.matchesValue(c), c.relates(nested))
	default:
		test = w.differs(c)
	}
	if !w.Deny {
		return test
	}
	return rule.Or(test, rule.And(denyFailsOpen, rule.Not(c.left.test(applies))))
}

// applies holds if a request has the variable, or has said that it lacks one which requests may have.
func applies(v *rule.Var) *rule.Expr {
	return rule.Or(rule.Present(v), rule.Const(v.Optional && !v.AbsentByDefault))
}

// differs compiles != and not in.
func (w *clause) differs(c comparison) *rule.Expr {
	parts := []*rule.Expr{c.present(), rule.Not(w.matchesValue(c)), rule.Not(c.relates(nested))}
	for _, other := range c.others {
		parts = append(parts, other.test(rule.Present))
	}
	test := rule.And(parts...)
	if strings.Contains(c.name, ".tag.") {
		return rule.Or(test, rule.And(c.left.test(rule.Lacks), absentTagDiffers))
	}
	return test
}

// matchesValue holds if the variable matches one of the values.
func (w *clause) matchesValue(c comparison) *rule.Expr {
	var patterns []glob.Pattern
	var tests []*rule.Expr
	for _, v := range c.values {
		if test := w.identifierTest(c.name, v.Text); test != nil {
			tests = append(tests, test)
			continue
		}
		patterns = append(patterns, patternFor(c.name, v))
		tests = append(tests, w.mayMatch(c, v))
	}
	if c.name == compartmentName {
		return compartmentNameMatches(patterns)
	}
	matches := c.left.test(func(v *rule.Var) *rule.Expr { return rule.Match(v, patterns...) })
	byHolder := w.byHolder(c.name, func(value string) *rule.Expr { return rule.Const(glob.MatchAny(patterns, value)) })
	return rule.Or(append(tests, matches, byHolder)...)
}

var rangeMayHold = rule.Unsettled("Oracle no longer documents how " + ipAddress + " is compared with a range.")

// mayMatch is unsettled where the variable may match a value although their texts differ.
func (w *clause) mayMatch(c comparison, v syntax.Value) *rule.Expr {
	switch {
	case c.name == ipAddress && strings.Contains(v.Text, "/"):
		return rule.And(c.present(), rangeMayHold)
	case c.name == groupsName, c.name == dynamicGroupsName:
		return w.mayBeInGroup(normalGroup(v.Unescaped()), c.name == dynamicGroupsName)
	}
	return rule.False
}

// sharesValue holds if the variable has a value that one of the other variables has too.
func (w *clause) sharesValue(c comparison) *rule.Expr {
	tests := []*rule.Expr{c.relates(rule.Intersects)}
	for i, other := range c.others {
		otherHas := func(value string) *rule.Expr { return w.hasValue(c.otherNames[i], other, value) }
		tests = append(tests, w.byHolder(c.name, otherHas), w.byHolder(c.otherNames[i], c.left.has))
	}
	return rule.Or(tests...)
}

// hasValue holds if a variable has a value, as the request or the stack gives it.
func (w *clause) hasValue(name string, o operand, value string) *rule.Expr {
	isIt := func(held string) *rule.Expr { return rule.Const(strings.EqualFold(held, value)) }
	return rule.Or(o.has(value), w.byHolder(name, isIt))
}

// identifierTest returns the test for an ID of a compartment or a group that the set
// knows by name, and otherwise nil.
func (w *clause) identifierTest(name, id string) *rule.Expr {
	switch name {
	case "request.groups.id":
		if w.groupWithID(id, false) != nil {
			return rule.And(isUser, w.inGroupWithID(id, false))
		}
	case "request.dynamicgroup.id":
		if w.groupWithID(id, true) != nil {
			return rule.And(isResource, w.inGroupWithID(id, true))
		}
	case home.id.Name:
		if !w.isID(id) || strings.Contains(id, "*") || w.tree.isTenancy(id) {
			return nil
		}
		switch a := w.tree.atID(id); {
		case a.pending:
			return rule.PendingPart()
		case a.rooted():
			return exactlyAt(a.names())
		}
		w.noteID(id)
	}
	return nil
}

// patternFor returns a value of a variable as a pattern. A star is a wildcard in quotes too.
func patternFor(name string, v syntax.Value) glob.Pattern {
	text := v.Unescaped()
	if name == groupsName || name == dynamicGroupsName {
		text = normalGroup(text)
	}
	return glob.Stars(text).Fold()
}

// relates holds if the variable stands in a relation to one of the other variables.
func (c comparison) relates(relation func(a, b *rule.Var) *rule.Expr) *rule.Expr {
	var tests []*rule.Expr
	for _, other := range c.others {
		tests = append(tests, c.left.test(func(a *rule.Var) *rule.Expr {
			return other.test(func(b *rule.Var) *rule.Expr { return relation(a, b) })
		}))
	}
	return rule.Or(tests...)
}

// nested holds if both variables have values, and one's are among the other's.
func nested(a, b *rule.Var) *rule.Expr {
	return rule.And(rule.Present(a), rule.Present(b), rule.Or(rule.Subset(a, b), rule.Subset(b, a)))
}

// sameValues holds if both variables have values, and the same ones.
func sameValues(a, b *rule.Var) *rule.Expr {
	return rule.And(rule.Present(a), rule.Subset(a, b), rule.Subset(b, a))
}

func (w *clause) setsEqual(c comparison) *rule.Expr {
	if len(c.others) > 0 && len(c.others)+len(c.values) > 1 {
		return w.unreadable(finding.Unsupported,
			"sets-equal is supported between a variable and values, or between two variables.")
	}
	if len(c.others) > 0 {
		return c.relates(sameValues)
	}
	var patterns []glob.Pattern
	for _, v := range c.values {
		patterns = append(patterns, patternFor(c.name, v))
	}
	return c.left.test(func(v *rule.Var) *rule.Expr {
		parts := []*rule.Expr{rule.Not(rule.Mismatch(v, patterns...))}
		for _, pattern := range patterns {
			parts = append(parts, rule.Match(v, pattern))
		}
		return rule.And(parts...)
	})
}
