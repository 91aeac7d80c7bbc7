package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/rule"
)

// This file names each way into a bucket, Deny aside. The vendor's "Differences
// Between OBS Permissions Control Methods" has one for each kind of caller.

const (
	foreignObject = "The object belongs to another account, which must grant access in the object's ACL."
	kmsObject     = "Grants to other accounts do not apply to objects that are encrypted with SSE-KMS."
)

var (
	// sameAccount holds for the callers of the bucket's own account.
	sameAccount = rule.And(rule.Intersects(callerAccount, account), rule.Or(rule.Lacks(accountGuessed), rule.Assume(
		"The request gives no account, so the bucket is taken to belong to the caller's. If it does not, set account.")))
	otherAccount = rule.Not(sameAccount)
	// ownObject holds unless another account uploaded the object.
	ownObject = rule.Intersects(objectOwner, account)

	likeUsers = rule.Or(isUser, rule.Assume("The vendor does not say how bucket policies and ACLs apply to agencies "+
		"and federated users; they are treated as users of their account."))
	aclHelpsOwnUsers = rule.Doubt("ACLs are said not to govern the owning account's own users, so the ACL that " +
		"allows this is not counted.")
	policiesReachForeignObjects = rule.Doubt("The vendor does not say whether the bucket's policies reach an object " +
		"that another account uploaded; they are taken not to.")
	anyoneReadsKMS = rule.Doubt("The vendor excludes SSE-KMS objects from grants to other accounts; anonymous " +
		"callers are taken to be excluded too.")
	iamIsPartners = rule.Assume("The caller belongs to another account, and the IAM policies that are given are " +
		"taken to be its own. If they are not, set foreign_iam_allows.")
	partnerAllowsAnyway = rule.Doubt("The caller belongs to another account, and no IAM policy that is given allows " +
		"it this; its own are taken not to. Pass them, or set foreign_iam_allows.")
)

// granted holds if there is a way in for the caller.
func (n need) granted() *rule.Expr {
	return rule.Or(n.asAnonymous(), n.asPartnersUser(), n.asOwnUser(), n.asPartner(), n.asOwner(), n.asService())
}

// asAnonymous: what is shared with everyone.
func (n need) asAnonymous() *rule.Expr {
	readable := rule.Or(rule.Not(n.kmsObject()), anyoneReadsKMS).Noted(0, kmsObject)
	return rule.And(isAnonymous, n.shared(), readable)
}

// asPartnersUser: both accounts must agree, even where the bucket is public.
func (n need) asPartnersUser() *rule.Expr {
	// foreign_iam_allows speaks for the caller's account, whatever IAM policies the set holds.
	fromPolicies := rule.Or(rule.And(n.in(iamAllow), iamIsPartners), partnerAllowsAnyway)
	ownIAM := rule.Or(cloud.On(foreignAllows), rule.And(rule.Lacks(foreignAllows), fromPolicies), n.refusedByPartner())
	return rule.And(isMember, otherAccount, n.shared(), ownIAM, n.crossesAccounts(), likeUsers)
}

// refusedByPartner never holds. It gives the reason where the request itself denies the partner's consent.
func (n need) refusedByPartner() *rule.Expr {
	const why = "The caller's own account does not allow this: foreign_iam_allows is false."
	return rule.And(rule.Is(foreignAllows, "false"), rule.False.Noted(0, why))
}

// asOwnUser: IAM or the bucket policy is enough.
func (n need) asOwnUser() *rule.Expr {
	byPolicy := rule.And(rule.Or(n.in(iamAllow), rule.And(n.in(bucketAllow), likeUsers)), n.withinPolicies())
	// For another account's object, this account is the partner.
	byObjectACL := rule.And(n.onForeignObject(), n.in(iamAllow), n.in(aclGrant))
	byBucketACL := rule.And(aclHelpsOwnUsers, n.in(aclGrant))
	return rule.And(isMember, sameAccount, rule.Or(byPolicy, byObjectACL, byBucketACL))
}

// asPartner: an account itself has no IAM policies to satisfy.
func (n need) asPartner() *rule.Expr {
	return rule.And(isAccount, otherAccount, n.shared(), n.crossesAccounts())
}

// asOwner: the bucket's account needs no grant, except on what others uploaded.
func (n need) asOwner() *rule.Expr {
	byDefault := rule.And(isAccount, sameAccount).
		Noted(0, "The caller is not the bucket's account.").
		Hinted("The account that owns a bucket needs no grant.")
	return rule.And(isAccount, sameAccount, rule.Or(rule.And(byDefault, n.withinPolicies()), n.in(aclGrant)))
}

// asService: inventories and log delivery write with what is shared with them.
func (n need) asService() *rule.Expr { return rule.And(isService, n.shared()) }

// shared holds if the bucket's side lets an outsider in.
func (n need) shared() *rule.Expr {
	return rule.Or(rule.And(n.in(bucketAllow), n.withinPolicies()), n.in(aclGrant), n.asUploader())
}

// asUploader: the account that uploaded an object has full control of it.
func (n need) asUploader() *rule.Expr {
	if !slices.Contains(objectRights.actions(fullControl), n.name) {
		return rule.False
	}
	uploader := rule.Intersects(objectOwner, callerAccount).
		Noted(0, foreignObject).
		Hinted("The account that uploaded an object controls it.")
	return rule.And(n.onForeignObject(), uploader)
}

// bucketsOwnSay lists the actions on objects that the bucket's owner decides, whoever uploaded them.
var bucketsOwnSay = []string{
	"PutObject", "DeleteObject", "DeleteObjectVersion", "AbortMultipartUpload", "ListMultipartUploadParts",
}

// onForeignObject holds if the object's uploader has the say, and is another account.
func (n need) onForeignObject() *rule.Expr {
	if n.resourceType != objectType || slices.Contains(bucketsOwnSay, n.name) {
		return rule.False
	}
	return rule.Not(ownObject)
}

// withinPolicies holds if the policies of the bucket's account reach the target.
func (n need) withinPolicies() *rule.Expr {
	return rule.Or(rule.Not(n.onForeignObject()), policiesReachForeignObjects).Noted(0, foreignObject)
}

// crossesAccounts holds if a grant to another account can reach the target.
func (n need) crossesAccounts() *rule.Expr { return rule.Not(n.kmsObject()).Noted(0, kmsObject) }

func (n need) kmsObject() *rule.Expr {
	if n.resourceType != objectType {
		return rule.False
	}
	return n.usesKMS()
}

// usesKMS holds if the request says, or the stack shows, that the data is encrypted with SSE-KMS.
func (n need) usesKMS() *rule.Expr {
	n.aside = true
	return rule.Or(cloud.On(managedKey), n.in(kmsData))
}
