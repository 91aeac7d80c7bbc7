package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// hasValue holds if a variable has a value, which may be known only by its start.
func hasValue(v *rule.Var, value input.Text) *rule.Expr {
	switch {
	case !value.Pending:
		return rule.Is(v, value.S)
	case value.Prefix == "":
		return rule.PendingPart()
	}
	return rule.And(rule.Match(v, glob.Concat(glob.Literal(value.Prefix), glob.Any)), rule.PendingPart())
}

// onTarget holds for the requests on a bucket, or on one of its objects. Either may be unset.
func onTarget(bucket, key input.Text) *rule.Expr {
	var tests []*rule.Expr
	if bucket.Set {
		inBucket := hasValue(vars.Bucket, bucket)
		tests = append(tests, inBucket.Noted(rule.Place, "the bucket "+input.Quoted(bucket), vars.Bucket))
	}
	if key.Set {
		tests = append(tests, hasValue(vars.Key, key).Noted(rule.Condition, "the key "+input.Quoted(key), vars.Key))
	}
	return rule.And(tests...)
}

func onBucket(bucket input.Text) *rule.Expr { return onTarget(bucket, input.Text{}) }

// compileBuckets compiles the bucket's side: ACLs, policies and encryption.
func (c *compiler) compileBuckets() {
	for _, a := range c.stack.acls {
		c.compileACL(a)
	}
	for _, bp := range c.stack.bucketPolicies {
		if bp.policy != nil {
			c.compileBucketPolicy(bp)
		}
	}
	for _, b := range c.stack.buckets {
		c.named.Target(cloud.Fields{request.Bucket: b.name.S, request.Key: "*"})
		c.addKMSData(b.item, rule.And(onBucket(b.name), b.kms))
		c.addDisabledKeys(b)
	}
	for _, o := range c.stack.objects {
		c.addKMSData(o.item, rule.And(onTarget(o.bucket, o.key), o.kms))
	}
	c.addUnreadParts()
}

func (c *compiler) compileBucketPolicy(bp *bucketPolicy) {
	inForce := bp.slot.inForce
	statements := c.compilePolicy(bp.policy, placement{
		allow:    bucketAllow,
		deny:     bucketDeny,
		reaches:  rule.And(onBucket(bp.bucket), inForce),
		doubtful: inForce != rule.True,
	})
	if inForce != rule.False {
		c.statements = append(c.statements, statements...)
		c.lintBlockedPolicy(bp, statements)
	}
}

// addKMSData records that some objects are encrypted with SSE-KMS.
func (c *compiler) addKMSData(item cloud.Item, when *rule.Expr) {
	data := rule.Statement{Policy: item.Label("bucket"), Label: "SSE-KMS", At: item.Node, Permissions: c.onObjects}
	c.addIn(kmsData, data, when)
}

var underBucketsKey = rule.Assume("The object is taken to be encrypted with its bucket's key, which is disabled.")

// addDisabledKeys refuses to read or write a bucket's data while its key is disabled.
func (c *compiler) addDisabledKeys(b *bucket) {
	if !b.keyID.Set {
		return
	}
	for _, key := range c.stack.keys {
		isItsKey := rule.Or(sameText(b.keyID, key.id), sameText(b.keyID, key.keyID))
		disabled := rule.Statement{
			Policy: key.item.Label("key_alias"), Label: "the key is disabled", At: key.item.Get("is_enabled"),
			Permissions: c.matching(usingKey...),
		}
		c.addIn(guardDeny, disabled, rule.And(onBucket(b.name), b.kms, isItsKey, key.disabled, underBucketsKey))
	}
}

// addUnreadParts stands in for the policies and ACLs that data sources lack, and nothing else gives.
func (c *compiler) addUnreadParts() {
	hasPolicy := map[string]bool{}
	hasACL := map[target]bool{}
	for _, b := range c.stack.buckets {
		hasPolicy[b.name.S] = hasPolicy[b.name.S] || !b.unread
	}
	for _, bp := range c.stack.bucketPolicies {
		if bp.policy != nil {
			hasPolicy[bp.ownBucket().S] = true
		}
	}
	for _, a := range c.stack.acls {
		hasACL[a.target()] = true
	}
	for _, b := range c.stack.buckets {
		if b.unread && (b.name.Pending || !hasPolicy[b.name.S]) {
			c.addUnreadPolicy(b)
		}
		if b.unread && (b.name.Pending || !hasACL[target{bucket: b.name.S}]) {
			c.addUnreadACL(b.item, b.name, input.Text{})
		}
	}
	for _, o := range c.stack.objects {
		if o.unread && (o.bucket.Pending || o.key.Pending || !hasACL[target{o.bucket.S, o.key.S}]) {
			c.addUnreadACL(o.item, o.bucket, o.key)
		}
	}
}

func (c *compiler) addUnreadPolicy(b *bucket) {
	lacks := "A data source does not give the policy of the bucket " + b.name.String()
	const advice = " Pass it as { bucket, policy }."
	// For the account's own callers this is the usual case of a bucket whose policy is not passed.
	mayAllow := rule.If(sameAccount,
		rule.Doubt(lacks+"; it is taken not to allow this."+advice),
		rule.Unsettled(lacks+", which may let outsiders in."+advice))
	mayDeny := rule.Doubt(lacks + "; it is taken not to deny this." + advice)
	unread := rule.Statement{Policy: b.item.Label("bucket"), Label: "its policy", At: b.item.Node, Permissions: c.every}
	c.addIn(bucketAllow, unread, rule.And(onBucket(b.name), mayAllow))
	c.addIn(bucketDeny, unread, rule.And(onBucket(b.name), mayDeny))
}

func (c *compiler) addUnreadACL(item cloud.Item, bucket, key input.Text) {
	place := strings.TrimSuffix(bucket.String()+"/"+key.String(), "/")
	mayAllow := rule.Unsettled("A data source does not give the ACL of " + place + ", which may let outsiders in. " +
		"Pass it as an object with its bucket and acl.")
	ignored := c.stack.blocking(bucket, ignorePublicACLs)
	unread := rule.Statement{
		Policy: item.Label("bucket"), Label: "its ACL", At: item.Node, Permissions: c.matching(grant{}.actions(key.Set)...),
	}
	c.addIn(aclGrant, unread, rule.And(onTarget(bucket, key), rule.Not(rule.And(isAnonymous, ignored)), mayAllow))
}

// coveredBuckets lists the buckets of which the set says something. all means that it may be any.
func (s *stack) coveredBuckets() (names []string, all bool) {
	var texts []input.Text
	for _, b := range s.buckets {
		texts = append(texts, b.name)
	}
	for _, o := range s.objects {
		texts = append(texts, o.bucket)
	}
	for _, a := range s.acls {
		texts = append(texts, a.bucket)
	}
	for _, block := range s.publicBlocks {
		texts = append(texts, block.bucket)
	}
	for _, bp := range s.bucketPolicies {
		if bp.policy != nil {
			texts = append(texts, bp.ownBucket())
		}
	}
	names, pending := input.Strings(texts)
	all = pending || slices.Contains(names, "") || len(s.pendingItems) > 0
	slices.Sort(names)
	return slices.Compact(names), all
}
