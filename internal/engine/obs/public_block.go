package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// setting is one of the four switches of Block Public Access, by its argument.
type setting string

const (
	// blockPublicACLs refuses the requests that set a public ACL.
	blockPublicACLs setting = "block_public_acls"
	// ignorePublicACLs voids the public grants that ACLs have.
	ignorePublicACLs setting = "ignore_public_acls"
	// blockPublicPolicy refuses to set a public bucket policy.
	blockPublicPolicy setting = "block_public_policy"
	// restrictPublicBuckets keeps all outsiders but services out while the bucket policy is public.
	restrictPublicBuckets setting = "restrict_public_buckets"
)

// publicPolicy says that the policy which a PutBucketPolicy sets is public. A request gives it in its
// context, though no condition can test it.
var publicPolicy = cloud.ContextKey("PublicPolicy", cloud.Switch())

// publicBlock is a bucket's Block Public Access.
type publicBlock struct {
	item   cloud.Item
	bucket input.Text
	// on holds, for each setting, the condition that it is on: true, false or pending.
	on map[setting]*rule.Expr
}

func (r *stackReader) readPublicBlock(item cloud.Item) {
	block := &publicBlock{item: item, bucket: r.bucketName(item), on: map[setting]*rule.Expr{}}
	for _, s := range []setting{blockPublicACLs, ignorePublicACLs, blockPublicPolicy, restrictPublicBuckets} {
		block.on[s] = r.flag(item.Get(string(s)))
	}
	r.caveats = append(r.caveats, item.Caveats...)
	r.publicBlocks = append(r.publicBlocks, block)
}

// appliesTo is the condition, true, false or pending, that a setting is on for a bucket.
func (b *publicBlock) appliesTo(bucket input.Text, s setting) *rule.Expr {
	return rule.And(sameText(b.bucket, bucket), b.on[s])
}

// blocking is appliesTo for all of the stack's blocks.
func (s *stack) blocking(bucket input.Text, which setting) *rule.Expr {
	var ways []*rule.Expr
	for _, block := range s.publicBlocks {
		ways = append(ways, block.appliesTo(bucket, which))
	}
	return rule.Or(ways...)
}

// refusal is the statement with which a setting refuses requests.
func (b *publicBlock) refusal(s setting, actions rule.Permissions) rule.Statement {
	name := b.item.Address
	if name == "" {
		name = "Block Public Access on " + b.bucket.String()
	}
	return rule.Statement{Policy: name, Label: string(s), At: b.item.Get(string(s)), Permissions: actions}
}

func (c *compiler) compilePublicBlock(b *publicBlock) {
	setsPublicACL := rule.Is(aclKey.variable, publicCannedACLs()...).
		Noted(rule.Condition, "it blocks public ACLs", aclKey.variable)
	aclSetters := c.withKey(aclKey).Without(c.iamOnly)
	c.addIn(guardDeny, b.refusal(blockPublicACLs, aclSetters),
		rule.And(onBucket(b.bucket), b.on[blockPublicACLs], setsPublicACL))

	setsPublicPolicy := cloud.On(publicPolicy).Noted(rule.Condition, "it blocks public policies", publicPolicy)
	c.addIn(guardDeny, b.refusal(blockPublicPolicy, c.matching("PutBucketPolicy")),
		rule.And(onBucket(b.bucket), b.on[blockPublicPolicy], setsPublicPolicy))

	outsider := rule.And(otherAccount, rule.Not(isService)).
		Noted(rule.Condition, "the bucket policy is public, which leaves only the bucket's account and services")
	c.addIn(guardDeny, b.refusal(restrictPublicBuckets, c.every.Without(c.iamOnly)),
		rule.And(onBucket(b.bucket), b.on[restrictPublicBuckets], c.hasPublicPolicy(b.bucket), outsider))
}

func publicCannedACLs() []string {
	var names []string
	for name, canned := range cannedACLs {
		if slices.ContainsFunc(canned.grants, func(g grant) bool { return g.isPublic() == rule.True }) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// hasPublicPolicy holds if the policy of a bucket is public.
func (c *compiler) hasPublicPolicy(bucket input.Text) *rule.Expr {
	var ways []*rule.Expr
	for _, bp := range c.stack.bucketPolicies {
		if bp.policy == nil {
			continue
		}
		// A policy that shows no one bucket is taken to be every bucket's.
		belongs := rule.True
		if own := bp.ownBucket(); own.Pending || own.S != "" {
			belongs = sameText(own, bucket)
		}
		if belongs != rule.False {
			ways = append(ways, rule.And(belongs, bp.slot.inForce, bp.isPublic()))
		}
	}
	return rule.Or(ways...)
}

func (p *policy) isPublic() *rule.Expr {
	switch p.audience() {
	case public:
		return rule.True
	case pendingAudience:
		return rule.PendingPart()
	case perhapsPublic:
		return rule.Unsettled("The vendor's rules do not settle whether Block Public Access counts " + p.name +
			" as public.")
	case confined:
	}
	return rule.False
}

const blockedAdvice = "Block Public Access is on for this bucket, so OBS refuses this public %s if that is applied " +
	"first. Remove one of them."

// applyPublicBlocks voids a grant's statement where public ACLs are ignored, and
// reports whether they surely are.
func (c *compiler) applyPublicBlocks(a *acl, g grant, s *rule.Statement) bool {
	granted := s.When
	for _, block := range c.stack.publicBlocks {
		ignored := rule.And(g.isPublic(), block.appliesTo(a.bucket, ignorePublicACLs))
		c.addIn(ignoredGrant, block.refusal(ignorePublicACLs, s.Permissions), rule.And(granted, ignored))
		s.When = rule.And(s.When, rule.Not(ignored))
	}
	if rule.And(g.isPublic(), c.stack.blocking(a.bucket, blockPublicACLs)) == rule.True {
		c.Report(codeBlocked, g.at, blockedAdvice, "ACL")
		s.Caveats = append(slices.Clone(s.Caveats), blockedCaveat(blockPublicACLs, "ACL"))
	}
	return s.When == rule.False
}

// lintBlockedPolicy reports a public policy on a bucket that refuses them.
func (c *compiler) lintBlockedPolicy(bp *bucketPolicy, statements []*rule.Statement) {
	if c.stack.blocking(bp.ownBucket(), blockPublicPolicy) != rule.True || bp.audience() != public {
		return
	}
	c.Report(codeBlocked, bp.at, blockedAdvice, "policy")
	for _, s := range statements {
		s.Caveats = append(s.Caveats, blockedCaveat(blockPublicPolicy, "policy"))
	}
}

func blockedCaveat(s setting, what string) string {
	return string(s) + " refuses a new public " + what + " but leaves an existing one; this one is taken to be in place."
}
