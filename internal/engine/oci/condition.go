package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// clause compiles the conditions of one statement.
type clause struct {
	*compiler
	s       *statement
	caveats []string
	// ours means that the statement is about storage or its keys. The variables of
	// other statements are not checked.
	ours bool
}

var (
	absentTagDiffers = rule.Doubt("The tag is absent, and Oracle's pages differ on whether != then holds; it is taken not to.")
	denyFailsOpen    = rule.Doubt("A deny tests a variable that this request does not have. The comparison is taken to be false, so the deny does not apply.")
	rootName         = rule.Unsettled("The statement tests the compartment's name, and that of the root is the tenancy's, which is not known.")
)

func (w *clause) compile(c *condition) *rule.Expr {
	switch {
	case c == nil:
		return rule.True
	case c.pending:
		return rule.PendingPart()
	case c.group():
		members := make([]*rule.Expr, len(c.members))
		for i, member := range c.members {
			members[i] = w.compile(member)
		}
		if c.operator == "all" {
			return rule.And(members...)
		}
		w.lintAny(c)
		return rule.Or(members...)
	}
	w.lintValues(c)
	if !w.ours {
		return rule.True
	}
	left, right := c.left, c.right
	if left[0].kind != variable || len(left) > 1 {
		left, right = right, left
	}
	if left[0].kind != variable || len(left) > 1 {
		w.Report(finding.Unsupported, w.s.at, "In %s, one side must be a single variable.", c)
		return rule.PendingPart()
	}
	name := strings.ToLower(left[0].text)
	o := w.resolve(left[0].text)
	if strings.HasPrefix(name, timestamp) || slices.Contains([]string{"before", "after", "between"}, c.operator) {
		return w.timeTest(c, name).Noted(rule.Condition, c.String(), vars.Time)
	}
	test := w.test(c.operator, name, o, right).Noted(rule.Condition, c.String(), o.shown(name)...)
	if name == "target.object.name" && !w.s.deny {
		test.Hinted("listings and bucket operations have no object name; grant those in a statement without one")
	}
	return test
}

// shown lists the variables whose values explain a test.
func (o operand) shown(name string) []*rule.Var {
	if name == compartmentName {
		return []*rule.Var{home.path}
	}
	if len(o) == 0 {
		return nil
	}
	return []*rule.Var{o[0].v}
}

func (w *clause) resolve(name string) operand {
	lower := strings.ToLower(name)
	w.readsID, w.readsRegion = w.readsID || lower == home.id.Name, w.readsRegion || lower == regionKey.Name
	if o := lookup(name); o != nil {
		if _, tag := cutTag(name); tag != "" && !strings.Contains(strings.Trim(tag, "."), ".") {
			w.Report(finding.InvalidValue, w.s.at, "%s names no key. A tag variable ends in the tag's namespace and key, as in %s.Key.", name, name)
		}
		return o
	}
	known := slices.Clone(variableNames)
	if _, tag, found := strings.Cut(lower, ".tag"); found {
		for _, prefix := range tagPrefixes[:5] {
			known = append(known, prefix+name[len(name)-len(tag)+strings.IndexByte(tag, '.')+1:])
		}
	}
	meant, near := input.Misspelt(name, known...)
	switch ofStorage := strings.HasPrefix(lower, "target.bucket") || strings.HasPrefix(lower, "target.object."); {
	// Other services have short names that are close to one another's by chance.
	case near && !slices.Contains([]string{"target.key.id", "target.vault.id", "request.ad", "request.vcn.id"}, meant), ofStorage, strings.HasPrefix(lower, timestamp):
		w.UnknownName(input.Text{S: name, At: w.s.at}, "variable", known)
		return nil
	case strings.HasPrefix(lower, "target."):
		w.others[lower] = stated(name, false)
		return operand{{onKey, w.others[lower]}}.only(strings.HasPrefix(lower, "target.key.") || strings.HasPrefix(lower, "target.vault."))
	}
	// The list of general variables is open.
	w.others[lower] = stated(name, true)
	return operand{{byCaller, w.others[lower]}}
}

// only returns the operand, or one that never applies.
func (o operand) only(applies bool) operand {
	if applies {
		return o
	}
	return nil
}

func (v value) pattern() glob.Pattern {
	if v.kind == pattern {
		return glob.Stars(strings.ReplaceAll(v.text, `\/`, "/")).Fold()
	}
	return glob.Stars(v.text).Fold()
}

// test compiles a test of a variable. Every comparison of a variable that does
// not apply is false, even with !=.
func (w *clause) test(operator, name string, o operand, right []value) *rule.Expr {
	present := o.present()
	if name == compartmentName {
		present = rule.True
	}
	var patterns []glob.Pattern
	var others []operand
	for _, v := range right {
		if v.kind != variable {
			patterns = append(patterns, w.literal(name, v))
			continue
		}
		if strings.HasPrefix(strings.ToLower(v.text), timestamp) {
			w.Report(finding.Unsupported, w.s.at, "A time cannot be compared with another variable.")
			return rule.PendingPart()
		}
		w.readsName = w.readsName || name == compartmentName || strings.EqualFold(v.text, compartmentName)
		others = append(others, w.resolve(v.text))
	}
	matches := o.test(func(v *rule.Var) *rule.Expr { return rule.Match(v, patterns...) })
	if name == compartmentName {
		matches = nameTest(patterns)
	}
	var test *rule.Expr
	switch operator {
	case "exists":
		return present
	case "not exists":
		return rule.Not(present)
	case "sets-equal":
		test = w.setsEqual(o, patterns, others)
	case "=", "sets-intersect":
		test = rule.Or(matches, related(o, others, rule.Intersects))
	case "in":
		test = rule.Or(matches, related(o, others, nested))
	default:
		parts := []*rule.Expr{present, rule.Not(matches), rule.Not(related(o, others, nested))}
		for _, other := range others {
			parts = append(parts, other.present())
		}
		if test = rule.And(parts...); strings.Contains(name, ".tag.") {
			test = rule.Or(test, rule.And(o.test(rule.Lacks), absentTagDiffers))
		}
	}
	if w.s.deny {
		test = rule.Or(test, rule.And(denyFailsOpen, rule.Not(o.test(func(v *rule.Var) *rule.Expr {
			return rule.Or(rule.Present(v), rule.Const(v.Optional && !v.AbsentByDefault))
		}))))
	}
	return test
}

// literal returns a value as a pattern, and notes what it says about compartments and groups.
func (w *clause) literal(name string, v value) glob.Pattern {
	switch {
	case name == home.id.Name && isOCID(v.text) && !strings.ContainsAny(v.text, "*:="):
		w.noteID(v.text)
	case name == "request.groups.name" || name == "request.dynamicgroup.name":
		v.text = normalGroup(v.text)
	}
	return v.pattern()
}

func nameTest(patterns []glob.Pattern) *rule.Expr {
	var tests []*rule.Expr
	for _, p := range patterns {
		if head, _ := p.Head(); !strings.ContainsAny(head, glob.Separators) {
			tests = append(tests, named(p))
		}
	}
	if len(patterns) == 0 {
		return rule.False
	}
	return rule.If(atRoot, rootName, rule.Or(tests...))
}

// nested holds if both variables have values, and one's are among the other's.
func nested(a, b *rule.Var) *rule.Expr {
	return rule.And(rule.Present(a), rule.Present(b), rule.Or(rule.Subset(a, b), rule.Subset(b, a)))
}

func related(o operand, others []operand, relation func(a, b *rule.Var) *rule.Expr) *rule.Expr {
	var tests []*rule.Expr
	for _, other := range others {
		tests = append(tests, o.test(func(a *rule.Var) *rule.Expr {
			return other.test(func(b *rule.Var) *rule.Expr { return relation(a, b) })
		}))
	}
	return rule.Or(tests...)
}

func (w *clause) setsEqual(o operand, patterns []glob.Pattern, others []operand) *rule.Expr {
	if len(others) == 0 {
		return o.test(func(v *rule.Var) *rule.Expr {
			each := []*rule.Expr{rule.Not(rule.Mismatch(v, patterns...))}
			for _, p := range patterns {
				each = append(each, rule.Match(v, p))
			}
			return rule.And(each...)
		})
	}
	if len(others)+len(patterns) > 1 {
		w.Report(finding.Unsupported, w.s.at, "sets-equal is supported between a variable and values, or between two variables.")
	}
	return related(o, others, func(a, b *rule.Var) *rule.Expr {
		return rule.And(rule.Present(a), rule.Subset(a, b), rule.Subset(b, a))
	})
}
