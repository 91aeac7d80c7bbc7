package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file finds the policies and ACLs in each kind of value.

func (c *compiler) read(n *input.Node) {
	switch formOf(n) {
	case systemName:
		c.systemPermission(n, systemRow(n.Text))
	case document:
		c.addDocument(n, n)
	case session:
		if c.Object(n, "session_policy") {
			c.readSession(n)
		}
	case role:
		c.add(func() *policy { return readRole(c.Reader, n) })
	case bucketed:
		c.readBucket(n)
	case wrapped:
		c.unwrap(n)
	case version5:
		refuseVersion5(c.Reader, n.Get("policy_document"))
	case foreign:
		if !c.Pending(n) {
			c.Report(finding.InvalidValue, n, "This is not an OBS policy.")
		}
		c.statements, c.unknown = append(c.statements, cloud.Anything(n, iamAllow, iamDeny, bucketAllow, bucketDeny, aclGrant)...), true
	}
}

func (c *compiler) unwrap(n *input.Node) {
	if n.Has("Policy") {
		c.addDocument(n, c.Decode(n.Get("Policy")))
	} else if c.Object(n, "roles", "links", "total_number") {
		cloud.NextPage(c.Reader, n.Get("links").Get("next"))
		for _, item := range c.List(n.Get("roles")) {
			c.read(item)
		}
	}
}

func (c *compiler) addDocument(at, n *input.Node) {
	// Without its version or any of its statements, it may be either kind of policy.
	shown := slices.ContainsFunc(c.List(n.Get("Statement")), func(s *input.Node) bool { return s.Kind != input.Pending })
	if !shown && n.Get("Version").Kind == input.Pending {
		c.read(&input.Node{Value: &input.Value{Kind: input.Pending}, Parent: at, Key: "Statement"})
		return
	}
	c.add(func() *policy {
		p := &policy{at: at, name: cloud.Name(at)}
		if looksLikeIAM(n) {
			p.format = formatIAM
		}
		p.readJSON(c.Reader, n)
		return p
	})
}

func (c *compiler) readSession(n *input.Node) {
	c.add(func() *policy {
		p, value := &policy{at: n, name: cloud.Name(n), format: formatIAM, session: true}, n.Get("session_policy")
		if formOf(value) == role {
			p = readRole(c.Reader, value)
			p.session = true
		} else {
			p.readJSON(c.Reader, value)
		}
		return p
	})
}

// readRole reads policy_obs_iam, a vendor's role resource, or a role as the API lists it.
func readRole(r *input.Reader, n *input.Node) *policy {
	p := &policy{at: n, name: cloud.Name(n, "display_name", "name"), format: formatIAM, custom: !n.Has("links", "catalog") || n.Has("statement")}
	if cloud.Own(n) {
		r.Object(n, cloud.OwnKeys("statement", "policy", "json")...)
	} else {
		r.Resource(n, "id", "name", "display_name", "description", "description_cn", "type", "display_layer", "policy", "statement",
			"references", "catalog", "domain_id", "links", "flag", "created_time", "updated_time", "timeouts", "region")
	}
	if kind := n.Get("type"); p.custom && kind.Kind == input.String && kind.Text != "AX" && kind.Text != "XA" {
		r.Report(finding.Malformed, kind, `A custom policy's type is "AX" (global services, such as OBS) or "XA" (project services).`)
	}
	if n.Has("display_layer") {
		p.vendor = "otc"
	} else if n.Has("references") {
		p.vendor = "huawei"
	}
	if !p.readEither(r, n) {
		r.Report(finding.InvalidValue, n.Get("policy"), "Give the policy as statement blocks, or as JSON text in policy.")
	}
	return p
}

// readEither reads statement blocks or policy text, and reports whether there was either.
func (p *policy) readEither(r *input.Reader, n *input.Node) bool {
	blocks, text := n.Get("statement"), n.Get("policy")
	switch {
	case !blocks.Empty() && !text.Empty() && blocks.Kind != input.Pending && text.Kind != input.Pending:
		r.Report(finding.InvalidValue, text, "Give either statement blocks or policy, not both.")
	case !text.Empty() && len(blocks.Items) == 0:
		p.readJSON(r, text)
	case !blocks.Empty():
		p.readBlocks(r, blocks)
	default:
		return false
	}
	return true
}

var (
	aclBlocks   = []string{"owner_permission", "public_permission", "account_permission", "log_delivery_user_permission"}
	publicBlock = []string{"block_public_acls", "ignore_public_acls", "block_public_policy", "restrict_public_buckets"}
)

// wholeBucket reports whether a value is a vendor's bucket, whose policy and ACL
// give way to resources of their own.
func wholeBucket(n *input.Node) bool {
	return n.Has("storage_class", "force_destroy", "bucket_domain_name", "versioning", "lifecycle_rule") && !n.Has("key")
}

// readBucketPolicy returns the policy of a value that names its bucket, or nil.
func readBucketPolicy(r *input.Reader, n *input.Node) *policy {
	p := &policy{at: n, name: cloud.Name(n, "name")}
	switch format := r.Given(n.Get("policy_format")); {
	case cloud.Own(n) && format.Set, !n.Has("id") && format.Set:
		p.format = r.OneOf(format, "policy format", formatOBS, formatS3).S
	case cloud.Own(n) && !n.Get("statement").Empty(), format.S == formatOBS:
		p.format = formatOBS
	case format.Known():
		// Huawei's provider takes anything but "obs" for the S3 format.
		if p.format = formatS3; format.S != formatS3 {
			r.Report(finding.SuspectValue, format.At, `Huawei's provider takes %q, like anything but "obs", for the S3 format.`, format.S)
		}
	}
	if n.Has("id") {
		p.vendor = pick(n.Has("policy_format"), "huawei", "otc")
	}
	if !p.readEither(r, n) {
		return nil
	}
	return p
}

func (c *compiler) readBucket(n *input.Node) {
	c.needsPrincipal = true
	switch {
	case cloud.Own(n):
		c.Object(n, cloud.OwnKeys("bucket", "acl", "policy", "policy_format", "statement", "json")...)
	case n.Has(publicBlock...):
		if slices.ContainsFunc(publicBlock, func(key string) bool { return n.Member(key).Text != "false" && n.Member(key).Kind != input.Null }) {
			c.Report(finding.Unsupported, n, "Block Public Access is not modelled. Leave it out of the policies; it can only take public grants away.")
		}
		return
	case !wholeBucket(n):
		c.Resource(n, append([]string{"id", "region", "timeouts", "bucket", "key", "acl", "grants", "policy", "policy_format"}, aclBlocks...)...)
	}
	bucket := c.Given(n.Get("bucket"))
	if !bucket.Set && (!cloud.Own(n) || !n.Get("acl").Empty()) {
		c.Missing(bucket.At)
	}
	hasACL := c.readACL(n, bucket)
	if c.replaced(n, bucket) {
		return
	}
	hasPolicy := c.add(func() *policy {
		p := readBucketPolicy(c.Reader, n)
		if p != nil {
			p.bucket = bucket
		}
		return p
	})
	if !hasACL && !hasPolicy && !wholeBucket(n) {
		c.Report(finding.InvalidValue, n, "This names a bucket but gives nothing for it. Add a policy, statement blocks, an acl or grants.")
	}
}

// replaced reports whether a bucket's own policy gives way to a policy resource.
// Until it is set, and afterwards, the bucket's attribute only mirrors that one.
func (c *compiler) replaced(n *input.Node, bucket input.Text) bool {
	replaced := wholeBucket(n) && c.separate[slot{bucket: bucket.S, policy: true}]
	if policy := n.Get("policy"); replaced && policy.Text != "" && n.Member("id").Text == "" {
		c.Report(codeReplaced, policy, "The bucket's policy resource replaces this policy, which is not counted. Keep one of them.")
	}
	return replaced
}

// slot is the place of one policy or ACL: each write replaces what was there.
type slot struct {
	bucket, key string
	policy      bool
}

// separateSlots returns the slots that a value other than a whole bucket fills.
func separateSlots(items []cloud.Item) map[slot]bool {
	filled := map[slot]bool{}
	for _, item := range items {
		n := item.Node
		if bucket := n.Member("bucket").Text; bucket != "" && !wholeBucket(n) {
			if !n.Get("policy").Empty() || !n.Get("statement").Empty() {
				filled[slot{bucket: bucket, policy: true}] = true
			}
			if n.Has(aclBlocks...) {
				filled[slot{bucket: bucket, key: n.Member("key").Text}] = true
			}
		}
	}
	return filled
}
