package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// lintRule checks the form and the values of a rule.
func (c *compiler) lintRule(p *policy) {
	tests := p.rule.tests()
	if len(tests) > maxMembers && len(p.rule.members) <= maxMembers {
		c.Report(finding.NearLimit, p.rule.at,
			"The rule has %d tests in all. IBM allows %d conditions, and does not say how nested ones count.",
			len(tests), maxMembers)
	}
	if mixesTimeAndObjects(tests) {
		c.Report(finding.Unsettled, p.rule.at, timeWithObjects)
	}
	for _, g := range append([]*condition{p.rule}, p.rule.members...) {
		if w, found := windowOf(g.members); found && g.operator.S == "and" && w.crossesMidnight(g.members) {
			c.Report(finding.Unsettled, g.members[w.end].at, "This window crosses midnight, which IBM does not "+
				"document; answers are undetermined. Write a policy for each side.")
		}
	}
	for _, t := range tests {
		c.lintTest(t)
	}
}

func (c *compiler) lintTest(t *condition) {
	if t.isLoneAnyOf() {
		c.Report(finding.Unsettled, t.operator.At,
			"IBM's provider sends one value as a scalar, which %s probably refuses. Use the operator for one value.",
			t.operator.S)
	}
	if t.isExact() {
		cloud.Wildcards(c.Reader, t.values, t.operator.S, strings.Replace(t.operator.S, "Equals", "Match", 1))
	}
	for _, v := range t.values {
		matchesObjects := func(other input.Text) bool { return other.Pending || strings.HasPrefix(other.S, v.S+"*") }
		switch {
		case t.name() == pathKey && strings.HasSuffix(v.S, "/") && !slices.ContainsFunc(t.values, matchesObjects):
			c.Report(codeFolderPath, v.At,
				"The path %q matches only the folder's marker object. For its objects, match %q.", v.S, v.S+"*")
		case t.name() == pathKey && strings.HasPrefix(v.S, "/"):
			c.Report(finding.SuspectValue, v.At,
				"The path %q starts with a slash, which is compared too, and keys seldom have one. Remove it.", v.S)
		}
	}
}

// lintBranches looks at what a rule that is meant for some keys lets through, and what it shuts out.
func (c *compiler) lintBranches(p *policy, g *grant, conditions *rule.Expr) {
	picksKeys := func(t *condition) bool { return t.onObjects() && t.operator.S != stringExists }
	if !slices.ContainsFunc(p.rule.tests(), picksKeys) || isPendingText(g.String()) {
		return
	}
	actsOnObjects := !g.actions().Common(theCatalog().onPath).Empty()
	at := p.rule.at
	for _, branch := range p.rule.absenceBranches() {
		at = branch.at
		if actsOnObjects && branch.holdsForEveryObject() {
			c.Report(codeOpenBranch, at, "No object request has a prefix or a delimiter, so this branch grants %q on "+
				`every object in the bucket. Join it by "and" with path stringExists false.`, g)
		}
	}

	outcome := func(short string) rule.Truth {
		anyRequest := rule.Evaluator{Env: rule.Env{Mode: rule.Everything}}
		return anyRequest.Eval(conditions, theCatalog().action(short).frame)
	}
	const deleteBucket = "bucket.delete_bucket"
	if actions := g.actions(); actions.Has(theCatalog().action(deleteBucket).index) && outcome(deleteBucket) == rule.Yes {
		c.Report(codeBucketDelete, at, "The rule limits %q to some keys, yet this branch grants every action without "+
			"attributes: deleting the bucket, bulk delete and lifecycle rules among them. Drop the branch, or use a "+
			"custom role.", g)
	}
	if actsOnObjects && c.Failures() == 0 && outcome("object.get") == rule.No && !c.hasPathFor(p) {
		c.Report(codeNoPath, p.rule.at, "No object request has a prefix or a delimiter, so this rule lets %q list, "+
			`but never read or write an object. If that is not meant, add a branch that tests the path, under "or".`, g)
	}
}

// hasPathFor reports whether some policy for the same subject may test the path. People often pair one for
// listings with one for objects.
func (c *compiler) hasPathFor(p *policy) bool {
	if c.subjectsWithPath == nil {
		c.subjectsWithPath = map[string]bool{}
		mayTestPath := func(t *condition) bool { return t.name() == pathKey || t.pendingForm }
		for _, other := range c.policies {
			if slices.ContainsFunc(slices.Concat(other.rule.tests(), other.resource), mayTestPath) {
				c.subjectsWithPath[canonical(other.subject...)] = true
			}
		}
	}
	subject := canonical(p.subject...)
	mayBeAnyone := isPendingText(subject) && len(c.subjectsWithPath) > 0
	return c.subjectsWithPath[subject] || mayBeAnyone || len(c.pendingItems) > 0
}

// absenceBranches lists the alternatives of a rule that only test for absence.
func (c *condition) absenceBranches() []*condition {
	if c.operator.S != "or" {
		return nil
	}
	var branches []*condition
	for _, member := range c.members {
		if !slices.ContainsFunc(member.tests(), func(t *condition) bool { return !t.isAbsence() }) {
			branches = append(branches, member)
		}
	}
	return branches
}

// holdsForEveryObject reports whether a branch of absences can hold though there is a path.
func (c *condition) holdsForEveryObject() bool {
	isPath := func(t *condition) bool { return t.name() == pathKey }
	if c.operator.S == "or" {
		return slices.ContainsFunc(c.tests(), func(t *condition) bool { return !isPath(t) })
	}
	return !slices.ContainsFunc(c.tests(), isPath) && !c.pendingForm
}
