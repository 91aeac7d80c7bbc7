package oci

import "terraform-provider-policy/internal/engine/finding"

// Codes of OCI.
var (
	codeOutside = finding.Declare("oci_outside_attachment", finding.Unreadable,
		"Location is outside the policy's compartment",
		"A policy names only its own compartment and those below it, by a path that starts at a child.")
	codeService = finding.Declare("oci_unknown_service", finding.Refused, "No such service",
		"The storage service is `objectstorage-<region identifier>`, such as `objectstorage-us-ashburn-1`.")
	codeAlwaysTrue = finding.Declare("oci_any_not_equal", finding.Warning, "any of several != is always true",
		"Every value differs from one of two others. Use `all`.")
	codeVersionDelete = finding.Declare("oci_version_delete", finding.Warning, "A no-delete grant can erase versions",
		"OBJECT_DELETE is withheld but OBJECT_VERSION_DELETE is not, and it erases data for good. Withhold both.")
	codeDeprecated = finding.Declare("oci_deprecated_variable", finding.Warning, "Deprecated variable",
		"Replace `request.ipv4.ipaddress` and `request.vcn.id` with a network source.")
	codeDoubleQuotes = finding.Declare("oci_double_quotes", finding.Warning, "Value in double quotes",
		"Oracle's syntax has single quotes, though one of its pages shows double. The value is read as if in single quotes.")
	codeRegionKey = finding.Declare("oci_region_key", finding.Warning, "request.region takes the short key",
		"`request.region` is the three-letter key, such as `iad`, never `us-ashburn-1`.")
	codeDeadBranch = finding.Declare("oci_dead_branch", finding.Warning, "Part of a statement grants nothing",
		"The condition asks for a permission or an operation that the verb never gives, or keeps a listed "+
			"permission from every request. Raise the verb, or grant it in a statement of its own.")
	codeAnyBucket = finding.Declare("oci_any_bucket_or_action", finding.Warning, "any joins a bucket to an action",
		"Under `any`, the action is granted on every bucket, and every action on that bucket. Use `all`.")
)

// codeOtherSyntax is a syntax error in a statement that is plainly about another
// service. It is an error to lint, but it stops no answer about storage.
var codeOtherSyntax = &finding.Code{
	Name: finding.Syntax.Name, Level: finding.Refused, Title: finding.Syntax.Title, Help: finding.Syntax.Help,
}
