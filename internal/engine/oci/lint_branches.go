package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// lintBranches looks at the alternatives of a condition, and of those inside it.
func (w *clause) lintBranches(where *syntax.Condition, permissions rule.Permissions) {
	where.Walk(func(c *syntax.Condition) {
		var branches []*syntax.Condition
		switch {
		case c.Operator == syntax.Any && len(c.Members) > 1:
			branches = c.Members
		case c.Operator == syntax.In && len(c.Right) > 1:
			branches = []*syntax.Condition{c}
		}
		for _, branch := range branches {
			w.lintDeadBranch(branch, permissions)
		}
	})
	if where.Operator == syntax.Any {
		w.lintBucketOrAction(where)
	}
}

// lintDeadBranch reports an alternative that asks for what the statement never gives. A
// condition only narrows the verb. If all of it is dead, so is the statement, which is reported apart.
func (w *clause) lintDeadBranch(branch *syntax.Condition, permissions rule.Permissions) {
	if !lists(branch) || !namesAction(branch.Variable()) {
		return
	}
	for _, v := range branch.Right {
		op := w.catalog.Operation(v.Text)
		isPermission := w.catalog.byName[strings.ToUpper(v.Text)] != nil
		if op == nil || isPermission != (branch.Variable() == checkedPermission.Name) {
			continue
		}
		needs := w.catalog.needs[op.Name]
		gives := func(n need) bool {
			return permissions.Has(n.index) || (n.alternative != nil && permissions.Has(n.alternative.index))
		}
		if len(needs) > 0 && !slices.ContainsFunc(needs, gives) {
			w.report(codeDeadBranch,
				"%s never gives %s, so the test for it grants nothing. A condition only narrows the verb and the type.",
				w.Action(), op.Name)
		}
	}
}

// lintBucketOrAction reports any over a test of the bucket and a test of the action, where all was probably meant.
func (w *clause) lintBucketOrAction(c *syntax.Condition) {
	bucket := slices.IndexFunc(c.Members, func(m *syntax.Condition) bool { return lists(m) && m.Variable() == bucketName })
	action := slices.IndexFunc(c.Members, func(m *syntax.Condition) bool {
		// An operation that has no bucket cannot be granted in any other way.
		reachesBuckets := !lists(m) || slices.ContainsFunc(m.Right, w.catalog.actsOnBuckets)
		return namesAction(m.Variable()) && reachesBuckets
	})
	if bucket >= 0 && action >= 0 {
		w.report(codeAnyBucket,
			"Under any, %s holds on every bucket, and %s holds for every action. Use all to have both.",
			c.Members[action], c.Members[bucket])
	}
}

// actsOnBuckets reports whether a value may be an operation or a permission for the contents or settings of a bucket.
func (c *catalog) actsOnBuckets(v syntax.Value) bool {
	op := c.Operation(v.Text)
	return op == nil || (op.Target != rule.OnAccount && op.Name != "BUCKET_INSPECT")
}

// lintUnusable reports a listed permission that the condition keeps from every operation.
func (w *clause) lintUnusable(condition *rule.Expr) {
	var unusable []string
	anyUsable := false
	for _, written := range w.Permissions {
		p := w.catalog.byName[strings.ToUpper(written)]
		switch {
		case p == nil || p.onKey():
			// It may serve another service.
		case w.catalog.usable(w.catalog.setOf(p.name), condition):
			anyUsable = true
		default:
			unusable = append(unusable, p.name)
		}
	}
	if anyUsable && unusable != nil && !w.namesOtherOperations() {
		w.report(codeDeadBranch,
			"No request for %s meets the condition, so that is not granted. Grant it in a statement of its own.",
			input.Join(unusable, "or"))
	}
}

// lintAlwaysTrue reports tests of one variable with != under any, of which one always holds.
func (w *clause) lintAlwaysTrue(c *syntax.Condition) {
	first := map[string]*syntax.Condition{}
	for _, member := range c.Members {
		if member.Pending || member.Operator != syntax.NotEqual || member.Right[0].Kind == syntax.Variable {
			continue
		}
		name := member.Variable()
		if o := lookup(name); o != nil && o[0].v.Multi {
			continue // it may have both values
		}
		earlier := first[name]
		if earlier == nil {
			first[name] = member
		} else if disjoint(patternFor(name, earlier.Right[0]), patternFor(name, member.Right[0])) {
			w.report(codeAlwaysTrue,
				"any {%s, %s} is always true, since every value differs from one of the two. Use all.", earlier, member)
			return
		}
	}
}

// disjoint reports whether a short search shows that no text matches both patterns.
func disjoint(a, b glob.Pattern) bool {
	steps := 100_000
	spend := func(n int) bool {
		steps -= n
		return steps > 0
	}
	_, _, found := glob.Find([]glob.Constraint{glob.Must(a), glob.Must(b)}, spend)
	return !found && steps > 0
}
