package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// The ways of passing a policy or an ACL, other than as a vendor's resource.
const (
	noForm       cloud.Form = ""
	roleNameForm cloud.Form = "role name"
	documentForm cloud.Form = "document"
	sessionForm  cloud.Form = "session policy"
	// roleForm is policy_obs_iam, or a role as the API or a data source lists it.
	roleForm cloud.Form = "role"
	// bucketForm is policy_obs_bucket, or an object with a bucket and its policy or ACL.
	bucketForm cloud.Form = "bucket"
	// listedBucketForm is one of the buckets that a data source lists.
	listedBucketForm cloud.Form = "listed bucket"
	// printedPolicyForm and roleListForm are what the command-line tools print.
	printedPolicyForm cloud.Form = "printed policy"
	roleListForm      cloud.Form = "role list"
)

func formOf(n *input.Node) cloud.Form {
	switch {
	case n.Kind == input.String && isRoleName(n.Text):
		return roleNameForm
	case n.Kind != input.Object:
		return noForm
	case n.Has("Statement"), hasVersion(n):
		return documentForm
	case n.Has("session_policy"):
		return sessionForm
	case cloud.Own(n) && n.Has("bucket"):
		return bucketForm
	case cloud.Own(n) && n.Has("policy"):
		return roleForm
	case hasText(n, "bucket") && n.Has("created_at") && n.Has("storage_class"):
		return listedBucketForm
	case isBucketForm(n):
		return bucketForm
	case isRoleForm(n):
		return roleForm
	case hasText(n, "Policy") && len(n.Keys) == 1:
		return printedPolicyForm
	case n.Member("roles").Kind == input.List && n.Has("links", "total_number"):
		return roleListForm
	}
	return noForm
}

// hasText reports whether one of the keys holds a single value, or may at apply.
func hasText(n *input.Node, keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return n.Get(key).Scalar() })
}

// hasVersion tells a document from a map that holds a policy under the key Version.
func hasVersion(n *input.Node) bool {
	version := n.Get("Version")
	return version.Scalar() && version.Kind != input.Pending && len(version.Text) <= len(s3Version)
}

func isRoleForm(n *input.Node) bool {
	if n.Has("statement") {
		return hasText(n, "display_layer", "display_name")
	}
	// Other clouds have resources with a name and blocks called policy.
	hasPolicy := n.Has("policy") && n.Member("policy").Kind != input.List
	return hasPolicy && hasText(n, "type", "description", "display_name", "name", "catalog")
}

var (
	// bucketContent lists the keys that give a bucket something, and bucketFormKeys all that the form takes.
	bucketContent  = slices.Concat([]string{"acl", "grants", "policy"}, aclBlocks)
	bucketFormKeys = slices.Concat([]string{"id", "region", "timeouts", "bucket", "key", "policy_format"}, bucketContent)
)

func isBucketForm(n *input.Node) bool {
	bucket := n.Get("bucket")
	// A map of policies may have one under the key bucket.
	mayBeMap := input.IsJSON(bucket.Text) || bucket.Kind == input.Pending && !n.Has(bucketContent...) && !n.Has("key")
	if !bucket.Scalar() || mayBeMap {
		return false
	}
	isTaken := func(key string) bool { return slices.Contains(bucketFormKeys, key) }
	others := slices.DeleteFunc(slices.Clone(n.Keys), isTaken)
	isSlip := func(key string) bool {
		_, near := input.Misspelt(key, bucketFormKeys...)
		return near
	}
	switch {
	case len(others) == 0:
		return true
	case schemas().Part(n.Value) != nil:
		// It is some attributes of a vendor's resource.
		return false
	}
	return n.Has(bucketContent...) || slices.ContainsFunc(others, isSlip)
}
