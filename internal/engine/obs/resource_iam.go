package obs

import (
	"regexp"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// iamParts are the parts of service:region:account:type:path.
type iamParts struct {
	service, region, account, resourceType, path string
}

func splitIAMResource(text string) (parts iamParts, whole bool) {
	const count = 5
	split := strings.SplitN(strings.TrimSpace(text), ":", count)
	if len(split) < count {
		return iamParts{}, false
	}
	return iamParts{service: split[0], region: split[1], account: split[2], resourceType: split[3], path: split[4]}, true
}

// agencyURIPrefix starts the resources of a statement that lets its holder switch to agencies.
const agencyURIPrefix = "/iam/agencies/"

var policyVariable = regexp.MustCompile(`\$\{[^}]*\}|\?`)

// iamResource reads a resource of an IAM policy.
func (c *statementCompiler) iamResource(value input.Text) coverage {
	if c.policy.identity() && policyVariable.MatchString(value.S) {
		const why = "Policy variables, and ? in a resource, are not worked out"
		c.Report(finding.Unfamiliar, value.At, "%s, so answers that depend on this resource are undetermined.", why)
		widest := c.iamResource(knownText(policyVariable.ReplaceAllString(value.S, "*"), value.At))
		widest.holds = rule.And(widest.holds, rule.Unsettled(why+", so it is not known what "+value.S+" covers."))
		return widest
	}
	if value.S == "*" {
		return c.path("*", c.every)
	}
	if strings.HasPrefix(value.S, agencyURIPrefix) {
		return coverage{holds: rule.False}
	}
	parts, whole := splitIAMResource(value.S)
	ours := matchesInAnyCase(parts.service, "obs")
	if !whole || parts.service == "arn" || ours && parts.path == "" {
		c.Report(finding.InvalidValue, value.At, `%q is not an IAM resource. Write "obs:*:*:bucket:NAME" or `+
			`"obs:*:*:object:BUCKET/KEY".`, value.S)
		return c.anywhere(unreadable())
	}
	if !ours {
		return coverage{holds: rule.False}
	}
	wanted := c.ofTypes(parts.resourceType)
	if wanted.Empty() && strings.EqualFold(parts.service, "obs") {
		c.UnknownName(knownText(parts.resourceType, value.At), "resource type", []string{bucketType, objectType})
	}
	if c.policy.identity() {
		// In version 1.1, the list of characters catches this.
		bucket, _, _ := strings.Cut(parts.path, "/")
		c.lintBucketName(value, bucket)
	}
	covered := c.path(parts.path, wanted)
	covered.holds = rule.And(covered.holds, c.location(value, parts))
	return covered
}

// location tests the region and the account of an IAM resource.
func (c *statementCompiler) location(value input.Text, parts iamParts) *rule.Expr {
	// Version 5.0 leaves the region of a global service empty.
	if (parts.region == "" || parts.account == "") && !c.policy.identity() {
		c.Report(finding.Unsettled, value.At, "An empty region or account is read as *, but IAM may refuse it. Write *.")
		c.statement.addCaveat("A resource has an empty region or account, which is read as *.")
	}
	var tests []*rule.Expr
	if !isEverything(parts.region) {
		c.Report(finding.Unsettled, value.At, "OBS is a global service, and its pages say to write * for the region.")
		c.statement.addCaveat("A resource names a region, though OBS is a global service; it is compared with the " +
			"bucket's.")
		c.testsRegion = true
		tests = append(tests, rule.Match(region, glob.Stars(parts.region)))
	}
	switch {
	case isEverything(parts.account):
	case strings.Contains(parts.account, "*"):
		tests = append(tests, rule.Match(account, glob.Stars(parts.account)))
	default:
		tests = append(tests, c.isAccount(account, parts.account))
	}
	return rule.And(tests...)
}
