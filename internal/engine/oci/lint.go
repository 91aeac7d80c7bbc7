package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// lintAny reports tests of one variable with != under any, of which one always holds.
func (w *clause) lintAny(c *condition) {
	first := map[string]*condition{}
	for _, member := range c.members {
		if member.operator != "!=" || member.pending || member.right[0].kind == variable {
			continue
		}
		name := strings.ToLower(member.left[0].text)
		earlier := first[name]
		if o := lookup(name); earlier == nil || o != nil && o[0].v.Multi {
			first[name] = member
			continue
		}
		both := []glob.Constraint{glob.Must(earlier.right[0].pattern()), glob.Must(member.right[0].pattern())}
		steps := 100_000
		if _, _, found := glob.Find(both, func(n int) bool { steps -= n; return steps > 0 }); !found && steps > 0 {
			w.Report(codeAlwaysTrue, w.s.at, "any {%s, %s} is always true, since every value differs from one of the two. Use all.", earlier, member)
			return
		}
	}
}

// lintValues looks at the variables and values of one test.
func (w *clause) lintValues(c *condition) {
	name := strings.ToLower(c.left[0].text)
	if name == "request.ipv4.ipaddress" || name == "request.vcn.id" {
		w.Report(codeDeprecated, w.s.at, "%s is deprecated. Create a network source, and test request.networkSource.name.", c.left[0].text)
	}
	for _, v := range slices.Concat(c.left, c.right) {
		if v.kind == variable {
			continue
		}
		if v.kind == doubleQuoted {
			w.Report(codeDoubleQuotes, w.s.at, "Oracle's syntax has single quotes, and OCI may refuse \"%s\". Write %s.", v.text, v)
			w.caveats = append(w.caveats, "A value in double quotes is read as one in single quotes; OCI may refuse it.")
		}
		if info, found := regions[strings.ToLower(v.text)]; name == regionKey.Name && found && !strings.EqualFold(v.text, info.key) {
			w.Report(codeRegionKey, w.s.at, "request.region is the three-letter key, so it is never %s. Write '%s'.", v, info.key)
		}
		if w.ours {
			w.lintValue(name, v)
		}
	}
}

func (w *clause) lintValue(name string, v value) {
	w.Inspect(v.text, w.s.at)
	if strings.Contains(strings.Trim(v.text, "*"), "*") {
		w.Report(finding.Unsettled, w.s.at, "Oracle documents * only at the ends of a value. In %s it is read as a wildcard too.", v)
		w.caveats = append(w.caveats, "A * inside a value is read as a wildcard; Oracle documents one only at the ends.")
	}
	if v.kind == pattern && strings.Contains(strings.ReplaceAll(v.text, `\/`, ""), "/") {
		w.Report(finding.Unsettled, w.s.at, `The pattern %s has a slash that is not escaped, which OCI may refuse. Write \/, or use quotes.`, v)
		w.caveats = append(w.caveats, "A pattern has a slash that is not escaped; it is read as an ordinary slash.")
	}
	var meant string
	switch upper := strings.ToUpper(v.text); {
	case strings.Contains(v.text, "*"):
	case name == permission.Name && !slices.Contains(w.Permissions, upper) && w.misspeltPermission(upper):
		meant, _ = input.Nearest(v.text, w.Permissions)
	case name == operation.Name && w.s.resourceType != "all-resources":
		if op := w.Operation(v.text); op != nil && !op.Secondary && !strings.EqualFold(op.Name, v.text) {
			meant = op.Name
		} else if nearest, near := input.Misspelt(v.text, w.Catalog.Names()...); op == nil && near {
			meant = nearest
		}
	}
	if meant != "" {
		w.Report(finding.SuspectValue, w.s.at, "%s is never %s. Did you mean '%s'?", name, v, meant)
	}
}

// namesOtherOperations reports whether the statement tests for an operation that
// the catalogue lacks, and so may match requests outside the model.
func (w *clause) namesOtherOperations() bool {
	other := false
	w.s.where.walk(func(c *condition) {
		if len(c.left) > 0 && strings.EqualFold(c.left[0].text, operation.Name) {
			other = other || slices.ContainsFunc(c.right, func(v value) bool { return w.Operation(v.text) == nil })
		}
	})
	return other
}

// lint looks at what a statement gives, under its compiled condition.
func (w *clause) lint(permissions rule.Permissions, where *rule.Expr) {
	s := w.s
	if s.pending.action {
		return
	}
	covers := func(name, needs string) rule.Truth {
		if !permissions.Has(w.index[needs]) {
			return rule.No
		}
		ev := rule.Evaluator{Env: rule.Env{Mode: rule.Everything}}
		return ev.Eval(where, w.frames[name])
	}
	if s.where == nil && !s.deny {
		if s.subject.kind == "any-user" && (s.kind == allow || s.origin.anyTenancy) && !permissions.Common(w.changes).Empty() {
			w.Report(finding.PublicWrite, s.at, "any-user is every user, instance, resource and service, and this lets them all change storage. Name a group, or add a condition.")
		}
		return
	}
	deletes, erases := covers("DeleteObject", "OBJECT_DELETE"), covers("DeleteObjectVersion", "OBJECT_VERSION_DELETE")
	switch {
	case s.deny && deletes != rule.No && erases == rule.No:
		w.noDelete = append(w.noDelete, s)
	case !s.deny && s.verb == "manage" && deletes == rule.No && erases != rule.No && erases != rule.MaybePending && covers("GetObject", "OBJECT_READ") != rule.No &&
		!strings.Contains(strings.ToUpper(s.where.String()), "VERSION"):
		w.Report(codeVersionDelete, s.at, "This withholds deleting objects but keeps OBJECT_VERSION_DELETE, which erases versions for good. Exclude that too.")
	}
}

func (c *compiler) lintSet(policies []*policy) {
	deniesVersions := slices.ContainsFunc(c.statements, func(s *rule.Statement) bool {
		return s.Pool.Deny && s.Permissions.Has(c.index["OBJECT_VERSION_DELETE"]) &&
			(&rule.Evaluator{Env: rule.Env{Mode: rule.Everything}}).Eval(s.When, c.frames["DeleteObjectVersion"]) != rule.No
	})
	for _, s := range c.noDelete {
		if !deniesVersions {
			c.Report(codeVersionDelete, s.at, "This denies deleting objects but not OBJECT_VERSION_DELETE, which erases versions for good. Deny that too.")
		}
	}
	// Statements count along each path from the root.
	attached, count := map[string]int{}, 0
	for _, p := range policies {
		if p.loose || p.path.Pending || p.id.Pending {
			continue
		}
		if count++; count == 101 {
			c.Report(finding.NearLimit, p.at, "This is the 101st policy; a tenancy holds 100 unless its limit is raised.")
		}
		names := split(glob.Folded(p.path.S + p.id.S))
		before := 0
		for depth := range len(names) + 1 {
			before += attached[strings.Join(names[:depth], ":")]
		}
		if attached[strings.Join(names, ":")] += len(p.statements); before <= 500 && before+len(p.statements) > 500 {
			c.Report(finding.CloudLimit, p.at, "With this policy, more than 500 statements lie on the path from the root to its compartment, which OCI refuses.")
		}
	}
}
