package oci

import (
	"regexp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
)

// lintVariants reports the forms that Oracle publishes but does not document.
func (w *clause) lintVariants() {
	for _, variant := range w.Variants {
		w.report(finding.Unsettled,
			"Some of Oracle's examples have %s, but its syntax does not, and OCI may refuse it. Write %s.",
			variant.Form, variant.Instead)
		w.caveats = append(w.caveats, "The statement has "+variant.Form+", which OCI may refuse.")
	}
}

// lintTest looks at the variables and values of one test.
func (w *clause) lintTest(c *syntax.Condition) {
	name := c.Variable()
	if name == ipAddress || name == "request.vcn.id" {
		w.report(codeDeprecated,
			"%s is deprecated. Create a network source, and test request.networkSource.name.", c.Left[0].Text)
	}
	for _, v := range slices.Concat(c.Left, c.Right) {
		if v.Kind == syntax.Variable {
			continue
		}
		if v.Kind == syntax.DoubleQuoted {
			w.report(codeDoubleQuotes, `Oracle's syntax has single quotes, and OCI may refuse "%s". Write %s.`, v.Text, v)
			w.caveats = append(w.caveats, "A value in double quotes is read as one in single quotes; OCI may refuse it.")
		}
		if name == regionKey.Name {
			w.lintRegion(v)
		}
		if w.ours {
			w.lintSpelling(v)
			w.lintMeaning(name, v)
		}
	}
}

func (w *clause) lintRegion(v syntax.Value) {
	key := regionOf(v.Text).key
	if key != "" && !strings.EqualFold(v.Text, key) {
		w.report(codeRegionKey, "request.region is the three-letter key, so it is never %s. Write '%s'.", v, key)
	}
}

func (w *clause) lintSpelling(v syntax.Value) {
	w.Inspect(v.Text, w.at)
	if strings.Contains(strings.Trim(v.Text, "*"), "*") {
		w.report(finding.Unsettled, "Oracle documents * only at the ends of a value. In %s it is read as a wildcard too.", v)
		w.caveats = append(w.caveats, "A * inside a value is read as a wildcard; Oracle documents one only at the ends.")
	}
	if v.Kind == syntax.Pattern && strings.Count(v.Text, "/") > strings.Count(v.Text, `\/`) {
		w.report(finding.Unsettled,
			`The pattern %s has a slash that is not escaped, which OCI may refuse. Write \/, or use quotes.`, v)
		w.caveats = append(w.caveats, "A pattern has a slash that is not escaped; it is read as an ordinary slash.")
	}
}

var (
	// A bucket's name has letters, digits, hyphens, underscores and periods.
	bucketNameOrPattern = regexp.MustCompile(`^[\pL\pN_.*-]+$`)
	placeholder         = regexp.MustCompile(`<[\w -]+>`)
)

// lintMeaning reports a value that the variable never has.
func (w *clause) lintMeaning(name string, v syntax.Value) {
	// Inspect has reported the characters that editors leave.
	hasStray := strings.ContainsFunc(v.Text, func(c rune) bool { return input.Stray(c) != "" })
	switch meant := w.meantValue(name, v.Text); {
	case placeholder.MatchString(v.Text):
		w.report(finding.SuspectValue, "%s holds a placeholder that was not filled in. Write the value itself.", v)
	case v.Kind != syntax.Pattern && plainPattern.MatchString(v.Text):
		w.report(finding.SuspectValue, "In quotes, the slashes of %s are part of the value. Write %s.", v, v.Text)
	case name == operation.Name && w.catalog.byName[strings.ToUpper(v.Text)] != nil:
		w.report(finding.SuspectValue, "%s is never %s, which is a permission. Test %s.", name, v, checkedPermission.Name)
	case name == checkedPermission.Name && w.catalog.isOperation(v.Text):
		w.report(finding.SuspectValue, "%s is never %s, which is an operation. Test %s.", name, v, operation.Name)
	case name == bucketName && !hasStray && !bucketNameOrPattern.MatchString(v.Text):
		w.report(finding.SuspectValue,
			"%s is never %s, since a bucket's name has letters, digits, hyphens, underscores and periods. "+
				"For objects, test %s.", name, v, objectName)
	case meant != "":
		w.report(finding.SuspectValue, "%s is never %s. Did you mean '%s'?", name, v, meant)
	}
}

// meantValue returns the permission or the operation that a value is a slip for, or "".
func (w *clause) meantValue(name, value string) string {
	switch {
	case strings.Contains(value, "*"):
		return ""
	case name == checkedPermission.Name:
		return w.catalog.meantPermission(strings.ToUpper(value))
	case name == operation.Name && documentedType(w.ResourceType) != allResources:
		return w.catalog.meantOperation(value)
	}
	return ""
}

// isOperation reports whether a name is that of an operation, and not of a permission.
func (c *catalog) isOperation(name string) bool {
	return c.Operation(name) != nil && c.byName[strings.ToUpper(name)] == nil
}

func (c *catalog) meantPermission(name string) string {
	isOurs := c.misspellsPermission(name) || soundsLikeStorage(name)
	if c.byName[name] != nil || !isOurs {
		return ""
	}
	nearest, _ := input.Nearest(name, c.Permissions)
	return nearest
}

func (c *catalog) meantOperation(name string) string {
	op := c.Operation(name)
	if op == nil {
		if nearest, near := input.Misspelt(name, c.Names()...); near {
			return nearest
		}
		return ""
	}
	// The API does not know the aliases that Oracle's tables have for some operations.
	if op.Secondary || strings.EqualFold(op.Name, name) {
		return ""
	}
	return op.Name
}

// lintGroupName reports a name that is probably not that of the group which is meant.
func (w *clause) lintGroupName(name syntax.Name) {
	if !w.ours {
		return
	}
	if name.Domain == "" && strings.Contains(name.Name, "/") {
		w.report(finding.Unsettled,
			"%s has the domain and the group in one pair of quotes, which Oracle does not document. Write %s.",
			name, parseGroup(name.Name))
		w.caveats = append(w.caveats, "The name "+name.String()+" is read as a domain and a group.")
	}
	if meant := w.namesakeInOtherDomain(groupName(name), w.Subject.Kind == syntax.DynamicGroup); meant != nil {
		w.report(finding.SuspectValue,
			"This names the group %s, but the set's group of that name is in another identity domain. Did you mean %s?",
			fullGroupName(name), parseGroup(meant.name.S))
	}
}
