package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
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

// comparison is a test with one variable on its left.
type comparison struct {
	operator syntax.Operator
	// name is the variable's, in lower case.
	name string
	left operand
	// On the right stand values, and other variables.
	values []syntax.Value
	others []operand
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
	}
	test := w.compare(compared).Noted(rule.Condition, c.String(), compared.shown()...)
	if name == objectName && !w.Deny {
		test.Hinted("listings and bucket operations have no object name; grant those in a statement without one")
	}
	return test
}

func unfamiliarTest(c *syntax.Condition) *rule.Expr {
	text := c.String()
	return rule.Unsettled("The condition "+text+" has a variable that is not in the catalogue.").Noted(rule.Condition, text)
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
	if c.name == compartmentName {
		return rule.True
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
		test = rule.Or(w.matchesValue(c), c.relates(rule.Intersects))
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
		} else {
			patterns = append(patterns, patternFor(c.name, v))
		}
	}
	if c.name == compartmentName {
		return compartmentNameMatches(patterns)
	}
	matches := c.left.test(func(v *rule.Var) *rule.Expr { return rule.Match(v, patterns...) })
	return rule.Or(append(tests, matches)...)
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
		if a := w.tree.atID(id); a.rooted() {
			return exactlyAt(a.names())
		}
		w.noteID(id)
	}
	return nil
}

// patternFor returns a value of a variable as a pattern. A star is a wildcard in quotes too.
func patternFor(name string, v syntax.Value) glob.Pattern {
	text := v.Unescaped()
	if name == "request.groups.name" || name == "request.dynamicgroup.name" {
		text = normalGroup(text)
	}
	return glob.Stars(text).Fold()
}

func compartmentNameMatches(patterns []glob.Pattern) *rule.Expr {
	if len(patterns) == 0 {
		return rule.False
	}
	var tests []*rule.Expr
	for _, pattern := range patterns {
		// No name holds what parts the levels of a place.
		if head, _ := pattern.Head(); !strings.ContainsAny(head, glob.Separators) {
			tests = append(tests, nameMatches(pattern))
		}
	}
	return rule.If(exactlyAt(nil), rootName, rule.Or(tests...))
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
