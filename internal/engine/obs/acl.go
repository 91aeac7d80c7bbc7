package obs

import (
	"cmp"
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// rights holds the actions that each permission of an ACL allows.
type rights map[string][]string

var (
	bucketRights = rights{
		readRight:  {"HeadBucket", "ListBucket", "ListBucketVersions", "ListBucketMultipartUploads"},
		writeRight: {"PutObject", "DeleteObject", "DeleteObjectVersion"},
		readACL:    {"GetBucketAcl"},
		writeACL:   {"PutBucketAcl"},
	}
	objectRights = rights{
		readRight: {"GetObject", "GetObjectVersion"},
		readACL:   {"GetObjectAcl", "GetObjectVersionAcl"},
		writeACL:  {"PutObjectAcl", "PutObjectVersionAcl"},
	}
)

func (r rights) actions(permission string) []string {
	if permission == fullControl {
		return slices.Concat(r[readRight], r[writeRight], r[readACL], r[writeACL])
	}
	return r[permission]
}

// actions lists what a grant allows. One whose permission is pending may allow all that any can.
func (g grant) actions(onObject bool) []string {
	pending := g.permission == ""
	permission := cmp.Or(g.permission, fullControl)
	if onObject {
		return objectRights.actions(permission)
	}
	actions := slices.Clone(bucketRights.actions(permission))
	if g.delivered || pending {
		actions = append(actions, objectRights.actions(permission)...)
	}
	// The vendor lists this for the canned ACLs alone.
	if g.canned && permission == writeRight || pending {
		actions = append(actions, "AbortMultipartUpload")
	}
	return actions
}

// isPublic is the condition, true, false or pending, that a grant is to the public.
func (g grant) isPublic() *rule.Expr {
	if g.grantee == "" {
		return rule.PendingPart()
	}
	return rule.Const(g.grantee == anonymous || g.grantee == authenticated)
}

var writeDeletesVersions = rule.Implies(rule.Is(actionName, "DeleteObjectVersion"), rule.Assume(
	"The vendor's pages disagree on whether WRITE lets anyone but the owner delete versions; it is taken to."))

func (c *compiler) compileACL(a *acl) {
	if a.inForce == rule.False {
		return
	}
	reaches := rule.And(onTarget(a.bucket, a.key), a.inForce)
	for _, g := range a.grants {
		s := c.compileGrant(a, g)
		s.When = rule.And(reaches, s.When)
		c.statements = append(c.statements, s)
		ignored := c.applyPublicBlocks(a, g, s)
		if !ignored {
			c.lintGrant(a, g, s)
		}
	}
	c.addOwnersLimits(a, reaches)
	if len(a.grants) > 0 || a.written != inline {
		c.named.Target(cloud.Fields{request.Bucket: a.bucket.S, request.Key: a.key.Or("*").S})
	}
}

var aclLimitsOwner = rule.Doubt("The ACL's owner_permission leaves this out, and the vendor does not say what that " +
	"takes from the bucket's account; it is taken to keep full control.")

// addOwnersLimits stands for what an ACL may take from the bucket's own account, which always keeps
// its rights on the ACL itself.
func (c *compiler) addOwnersLimits(a *acl, reaches *rule.Expr) {
	// The provider fills in a block that is not set with the owner's full control.
	blocks := a.item.Member("owner_permission")
	if a.onObject() || len(blocks.Items) == 0 || !blocks.Known() {
		return
	}
	kept := blocks.Items[0].Member("access_to_bucket").Items
	for _, right := range []string{readRight, writeRight} {
		if slices.ContainsFunc(kept, func(v input.Value) bool { return v.Text == right }) {
			continue
		}
		limit := rule.Statement{
			Policy: a.item.Label(), Label: "owner_permission", At: a.item.Get("owner_permission"),
			Permissions: c.matching(bucketRights[right]...),
		}
		c.addIn(guardDeny, limit, rule.And(reaches, isAccount, sameAccount, aclLimitsOwner))
	}
}

func (c *compiler) compileGrant(a *acl, g grant) *rule.Statement {
	gives := cmp.Or(g.permission, input.PendingText)
	switch {
	case a.onObject():
		gives += " on the object"
	case g.delivered:
		gives += " on the bucket and its objects"
	default:
		gives += " on the bucket"
	}
	grantee := cmp.Or(g.grantee, input.PendingText)
	who := c.isGrantee(g.grantee).Noted(rule.Subject, "the grantee "+grantee, vars.Type, callerAccount)
	return &rule.Statement{
		Policy:      a.item.Label("name"),
		Label:       "ACL: " + gives + " for " + grantee,
		At:          g.at,
		Pool:        aclGrant,
		Permissions: c.matching(g.actions(a.onObject())...),
		Gives:       gives,
		When:        rule.And(who, writeDeletesVersions, rule.Perhaps(g.permission == "")),
		Caveats:     a.refusal,
		Partial:     true,
	}
}

func (c *compiler) isGrantee(grantee string) *rule.Expr {
	switch grantee {
	case "":
		return rule.PendingPart()
	case anonymous:
		c.introduce(principal{kind: everyone})
		return rule.True
	case authenticated:
		c.named.Caller("any other account", typeAccount, nil, cloud.Fields{request.PrincipalAccount: sampleID("0")})
		return isSignedIn
	case logDelivery:
		c.introduce(principal{kind: servicePrincipal, name: logDelivery})
		return rule.And(isService, rule.Is(callerName, logDelivery))
	case bucketOwner:
		return sameAccount
	}
	c.introduce(principal{kind: rootPrincipal, account: grantee})
	return rule.And(c.isAccount(callerAccount, grantee), isSignedIn)
}

// publicList is an ACL grant that lets anyone list a bucket.
type publicList struct {
	at     *input.Node
	bucket input.Text
}

func (c *compiler) lintGrant(a *acl, g grant, s *rule.Statement) {
	changes := c.namesIn(s.Permissions.Common(c.changes))
	switch {
	case g.permission == "" || g.isPublic() != rule.True:
	case len(changes) > 0:
		c.Report(finding.PublicWrite, g.at, "This ACL lets anyone %s. Grant that to named accounts.", summary(changes))
	case g.grantee == anonymous && g.permission == readRight && !a.onObject() && !g.delivered:
		c.publicLists = append(c.publicLists, publicList{at: g.at, bucket: a.bucket})
	}
}

// lintPublicLists reports buckets that anyone can list, though nothing lets them download.
func (c *compiler) lintPublicLists() {
	if len(c.publicLists) == 0 {
		return
	}
	get := needOf("GetObject")
	download := rule.Or(get.in(bucketAllow), get.in(aclGrant))
	program := (&rule.Program{Catalog: catalogs.For(c.layers()), Statements: c.statements}).Seal()
	for _, list := range c.publicLists {
		ev := rule.Evaluator{Program: program, Env: rule.Env{Mode: rule.Claim}}
		ev.Env.Set(vars.Type, rule.Str(typeAnonymous))
		if list.bucket.Known() {
			ev.Env.Set(vars.Bucket, rule.Str(list.bucket.S))
		}
		if ev.Eval(download, nil) == rule.No {
			c.Report(codeListOnly, list.at, "This ACL lets anyone list the object names, but anonymous GetObject is "+
				"denied: on a bucket, READ grants listing only. For public downloads, allow GetObject in the bucket "+
				"policy and make the ACL private.")
		}
	}
}
