package oci

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// lintGrant looks at what a statement gives or takes, under its compiled condition.
func (w *clause) lintGrant(permissions rule.Permissions, condition *rule.Expr) {
	// mayCover says whether the statement can match for an operation's first permission.
	mayCover := func(operation string) rule.Truth {
		if !permissions.Has(w.catalog.needs[operation][0].index) {
			return rule.No
		}
		return inAnyRequest(condition, w.catalog.frameOf(operation))
	}
	if w.Deny {
		if mayCover("DeleteObject") != rule.No && mayCover("DeleteObjectVersion") == rule.No {
			w.deleteDenies = append(w.deleteDenies, w.statement)
		}
		return
	}
	w.lintOpenToAll(permissions, condition)
	if w.Where == nil {
		return
	}
	w.lintBranches(w.Where, permissions)
	w.lintUnusable(condition)

	erases := mayCover("DeleteObjectVersion")
	withholdsOnlyDelete := w.Verb == "manage" && mayCover("DeleteObject") == rule.No && mayCover("GetObject") != rule.No
	meantToErase := strings.Contains(strings.ToUpper(w.Where.String()), "VERSION")
	if withholdsOnlyDelete && !meantToErase && (erases == rule.Yes || erases == rule.Maybe) {
		w.report(codeVersionDelete, "This withholds deleting objects but keeps OBJECT_VERSION_DELETE, "+
			"which erases versions for good. Exclude that too.")
	}
}

// inAnyRequest evaluates a condition in a frame, with all of the request left out.
func inAnyRequest(condition *rule.Expr, f *rule.Frame) rule.Truth {
	ev := rule.Evaluator{Env: rule.Env{Mode: rule.Everything}}
	return ev.Eval(condition, f)
}

// usable reports whether a condition may hold in some operation that needs one of the permissions.
func (c *catalog) usable(permissions rule.Permissions, condition *rule.Expr) bool {
	return slices.ContainsFunc(c.Checks(poolsOf[syntax.Allow].allow), func(check *rule.Check) bool {
		return permissions.Has(check.Permission) && inAnyRequest(condition, check.Frame) != rule.No
	})
}

// lintOpenToAll reports a statement that lets everyone who is signed in change storage.
func (w *clause) lintOpenToAll(permissions rule.Permissions, condition *rule.Expr) {
	ofAnyTenancy := w.Kind == syntax.Allow || w.Origin.AnyTenancy
	if !w.Subject.Everyone() || w.Pending.Subject || !ofAnyTenancy || restrictsCaller(w.Where) {
		return
	}
	if w.catalog.usable(permissions.Common(w.catalog.changes), condition) {
		w.report(finding.PublicWrite,
			"%s is every user, instance and resource, and this lets them all change storage. "+
				"Name a group, or add a condition on the caller.", w.Subject.Kind)
	}
}

// restrictsCaller reports whether a condition may keep some callers out.
func restrictsCaller(c *syntax.Condition) bool {
	switch {
	case c == nil:
		return false
	case c.Pending:
		return true
	case c.Operator == syntax.Any:
		return !slices.ContainsFunc(c.Members, func(member *syntax.Condition) bool { return !restrictsCaller(member) })
	case c.IsGroup():
		return slices.ContainsFunc(c.Members, restrictsCaller)
	}
	return slices.ContainsFunc(slices.Concat(c.Left, c.Right), func(v syntax.Value) bool {
		name := strings.ToLower(v.Text)
		sameForAll := namesAction(name) || name == regionKey.Name || strings.HasPrefix(name, timestamp)
		return v.Kind == syntax.Variable && strings.HasPrefix(name, "request.") && !sameForAll
	})
}

func namesAction(variable string) bool {
	return variable == checkedPermission.Name || variable == operation.Name
}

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
		return namesAction(m.Variable()) && !(lists(m) && !slices.ContainsFunc(m.Right, w.catalog.actsOnBuckets))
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

// lintDeleteDenies reports the denies of OBJECT_DELETE, unless some statement denies erasing versions.
func (c *compiler) lintDeleteDenies() {
	const erase = "DeleteObjectVersion"
	permission := c.catalog.needs[erase][0].index
	frame := c.catalog.frameOf(erase)
	for _, s := range c.statements {
		if s.Pool.Deny && s.Permissions.Has(permission) && inAnyRequest(s.When, frame) != rule.No {
			return
		}
	}
	for _, s := range c.deleteDenies {
		c.Report(codeVersionDelete, s.at,
			"This denies deleting objects but not OBJECT_VERSION_DELETE, which erases versions for good. Deny that too.")
	}
}

// lintLimits counts the policies of the tenancy, and the statements along each path from the root.
func (c *compiler) lintLimits() {
	const mostPolicies, mostStatements = 100, 500
	policies := 0
	attached := map[string]int{}
	for _, p := range c.policies {
		if p.bare || p.home.pending {
			continue
		}
		policies++
		if policies == mostPolicies+1 {
			c.Report(finding.NearLimit, p.at, "This is the 101st policy; a tenancy holds 100 unless its limit is raised.")
		}
		key := ""
		before := attached[key]
		for _, l := range p.home.levels {
			key += glob.Folded(cmp.Or(l.name, l.id)) + ":"
			before += attached[key]
		}
		attached[key] += len(p.statements)
		if before <= mostStatements && before+len(p.statements) > mostStatements {
			c.Report(finding.CloudLimit, p.at,
				"With this policy, more than %d statements lie on the path from the root to its compartment, "+
					"which OCI refuses.", mostStatements)
		}
	}
}
