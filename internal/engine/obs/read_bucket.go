package obs

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// bucket is what a vendor's resource or data source says of a bucket, besides its policy and ACL.
type bucket struct {
	item cloud.Item
	name input.Text
	// kms holds if its default encryption is SSE-KMS, with the key keyID.
	kms   *rule.Expr
	keyID input.Text
	// unread means that it comes from a data source, which has neither its policy nor its ACL.
	unread bool
}

// object is the same for an object.
type object struct {
	item   cloud.Item
	bucket input.Text
	key    input.Text
	kms    *rule.Expr
	unread bool
}

type kmsKey struct {
	item cloud.Item
	// Both id and keyID refer to it.
	id       input.Text
	keyID    input.Text
	disabled *rule.Expr
}

// bucketPolicy is a policy in the one place that a bucket has for it.
type bucketPolicy struct {
	*policy
	slot *slot
}

func (r *stackReader) readBucket(item cloud.Item) {
	b := r.addBucket(item)
	// A resource always has an acl, if only the default. Without one, these are a data source's attributes.
	b.unread = !item.Has("acl") && item.Kind != input.Pending
	if !b.unread {
		r.addACL(item, b.name, input.Text{}, inline)
	}
	r.addInlinePolicy(b)
}

func (r *stackReader) readBucketData(item cloud.Item) { r.addBucket(item).unread = true }

func (r *stackReader) addBucket(item cloud.Item) *bucket {
	b := &bucket{item: item, name: r.bucketName(item)}
	r.readEncryption(b)
	r.caveats = append(r.caveats, item.Caveats...)
	r.buckets = append(r.buckets, b)
	return b
}

// readEncryption reads Open Telekom Cloud's block, or else Huawei's arguments.
func (r *stackReader) readEncryption(b *bucket) {
	blocks := r.listed(b.item, "server_side_encryption")
	if len(blocks) > 0 {
		b.kms = textIs(r.Given(blocks[0].Get("algorithm")), "kms")
		b.keyID = r.Given(blocks[0].Get("kms_key_id"))
		return
	}
	b.kms = r.flag(b.item.Get("encryption"))
	if b.kms == rule.False {
		return
	}
	// The one other algorithm is SSE-OBS.
	withOwnKeys := textIs(r.Given(b.item.Get("sse_algorithm")), "AES256")
	b.kms = rule.And(b.kms, rule.Not(withOwnKeys))
	b.keyID = r.Given(b.item.Get("kms_key_id"))
}

// bucketName reads the bucket that an item is about.
func (r *stackReader) bucketName(item cloud.Item) input.Text {
	name := r.Given(item.Get("bucket"))
	prefix := item.Member("bucket_prefix")
	switch {
	case name.Pending && name.Prefix == "":
		name.Prefix = prefix.Text
	case !name.Set && prefix.Kind != input.Null && item.Member("id").Text != "":
		// The provider makes the name up from the prefix, and keeps it as the id.
		name = r.Given(item.Get("id"))
	case !name.Set:
		r.Missing(name.At)
		name = pendingText(name.At)
	}
	return name
}

// addInlinePolicy keeps a place for a bucket's own policy. That is read only if no
// policy resource replaces it, since it may be a mere mirror of one.
func (r *stackReader) addInlinePolicy(b *bucket) {
	if b.item.Type.Attributes["policy"] != nil && !b.item.Get("policy").Empty() && !isFiller(b.item, "policy") {
		place := &slot{item: b.item, bucket: b.name, written: inline}
		r.bucketPolicies = append(r.bucketPolicies, &bucketPolicy{slot: place})
	}
}

func (r *stackReader) readBucketPolicy(item cloud.Item) {
	if !r.addBucketPolicy(item) {
		r.Missing(item.Get("policy"))
	}
}

// addBucketPolicy reads the policy of an item that names its bucket, and reports whether it has one.
func (r *stackReader) addBucketPolicy(item cloud.Item) bool {
	p := r.bucketPolicyOf(item)
	if p == nil {
		return false
	}
	if !cloud.Own(item.Node) || !item.Get("bucket").Empty() {
		p.bucket = r.bucketName(item)
	}
	r.bucketPolicies = append(r.bucketPolicies, &bucketPolicy{p, &slot{item: item, written: separate}})
	return true
}

// bucketPolicyOf returns the policy of an item that names its bucket, or nil.
func (r *stackReader) bucketPolicyOf(item cloud.Item) *policy {
	if item.Get("policy").Empty() && item.Get("statement").Empty() {
		return nil
	}
	p := &policy{at: item.Node, name: item.Label("name"), sender: senderOf(item), caveats: item.Caveats}
	p.format = r.formatOf(item)
	r.readPolicy(p, func(reader policyReader) { reader.readEither(item.Node) })
	return p
}

func senderOf(item cloud.Item) sender {
	switch {
	case cloud.Own(item.Node):
		return ownResource
	case item.Type == nil && item.Has("display_layer"):
		return telekomProvider
	case item.Type == nil && item.Has("references"):
		return huaweiProvider
	case item.Type == nil, item.Type.Data():
		return unknownSender
	case strings.HasPrefix(item.Type.Name, huawei):
		return huaweiProvider
	}
	return telekomProvider
}

// formatOf returns the format in which an item's bucket policy is sent.
func (r *stackReader) formatOf(item cloud.Item) format {
	if senderOf(item) == telekomProvider {
		if strings.HasPrefix(item.Type.Name, telekom+"s3_") {
			return formatS3
		}
		return formatOBS
	}
	given := r.Given(item.Get("policy_format"))
	switch {
	case given.Pending:
		return formatOpen
	case given.Set && item.Type == nil:
		return format(r.OneOf(given, "policy format", string(formatOBS), string(formatS3)).S)
	case given.S == string(formatOBS), !given.Set && !item.Get("statement").Empty():
		return formatOBS
	case !given.Set:
		return formatOpen
	case given.S != string(formatS3):
		r.Report(finding.SuspectValue, given.At, `Huawei's provider takes %q, like anything but "obs", for the S3 `+
			"format.", given.S)
	}
	return formatS3
}

func (r *stackReader) readBucketForm(item cloud.Item) {
	if cloud.Own(item.Node) {
		r.Object(item.Node, cloud.OwnKeys("bucket", "acl", "policy", "policy_format", "statement", "json")...)
	} else {
		r.Resource(item.Node, bucketFormKeys...)
	}
	hasACL := true
	switch {
	case item.Has(aclBlocks...):
		r.readACLResource(item)
	case !item.Get("acl").Empty(), item.Member("grants").Kind != input.Null:
		r.addACL(item, r.bucketName(item), r.Given(item.Get("key")), added)
	default:
		hasACL = false
	}
	hasPolicy := r.addBucketPolicy(item)
	if !hasACL && !hasPolicy {
		r.Report(finding.InvalidValue, item.Node, "This names a bucket but gives nothing for it. Add a policy, "+
			"statement blocks, an acl or grants.")
	}
}

func (r *stackReader) readACLResource(item cloud.Item) {
	var key input.Text
	// An item that is pending as a whole has every attribute, so its type must tell.
	if item.Type == nil || item.Type.Attributes["key"] != nil {
		key = r.Given(item.Get("key"))
	}
	r.addACL(item, r.bucketName(item), key, separate)
}

func (r *stackReader) readObject(item cloud.Item) {
	o := r.addObject(item)
	inS3 := textIs(r.Given(item.Get("server_side_encryption")), "aws:kms")
	o.kms = rule.Or(r.flag(item.Get("encryption")), inS3)
	r.addACL(item, o.bucket, o.key, inline)
}

func (r *stackReader) readObjectData(item cloud.Item) { r.addObject(item).unread = true }

func (r *stackReader) addObject(item cloud.Item) *object {
	o := &object{item: item, bucket: r.bucketName(item), key: r.Required(item.Get("key")), kms: rule.False}
	r.objects = append(r.objects, o)
	return o
}

func (r *stackReader) readKey(item cloud.Item) {
	disabled := r.isDisabled(item.Get("is_enabled"))
	if disabled != rule.False {
		key := kmsKey{item: item, id: r.Given(item.Get("id")), keyID: r.Given(item.Get("key_id")), disabled: disabled}
		r.keys = append(r.keys, key)
	}
}

// isDisabled reads an attribute that is true unless it is set to false.
func (r *stackReader) isDisabled(enabled *input.Node) *rule.Expr {
	if enabled.Empty() {
		return rule.False
	}
	return rule.Not(r.flag(enabled))
}
