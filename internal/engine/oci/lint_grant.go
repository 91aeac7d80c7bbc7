package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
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

// restrictsCaller reports whether a condition may keep most callers out.
func restrictsCaller(c *syntax.Condition) bool {
	switch {
	case c == nil:
		return false
	case c.Pending:
		return true
	case c.Operator == syntax.Any:
		return every(c.Members, restrictsCaller)
	case c.IsGroup():
		return slices.ContainsFunc(c.Members, restrictsCaller)
	case c.Operator == syntax.NotEqual, c.Operator == syntax.NotIn:
		return false // it keeps out a few, and lets in all the rest
	case c.Variable() == principalType.Name && listsValue(c, "user"):
		return false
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
