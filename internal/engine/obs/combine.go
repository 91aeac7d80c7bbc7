package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// combiner writes how IAM policies, the bucket policy and ACLs decide together.
type combiner struct {
	*catalog
	hasIAM, hasSession bool
}

var (
	isAnonymous = rule.Is(vars.Type, "anonymous")
	isAccount   = rule.Is(vars.Type, "account")
	isService   = rule.Is(vars.Type, "service")
	// isMember holds for the callers that have IAM policies.
	isMember    = rule.Is(vars.Type, "user", "agency", "federated")
	sameAccount = rule.Intersects(callerAccount, account)

	ownerByDefault = rule.And(isAccount, sameAccount).Noted(0, "The caller is not the bucket's account.").Hinted(
		"The account that owns a bucket needs no grant.")
	likeUsers = rule.Or(rule.Is(vars.Type, "user"), rule.Assume(
		"The vendor does not say how policies combine for agencies and federated users; they are treated as users of their account."))
	denyBindsOwner = rule.Or(rule.Not(isAccount), rule.Not(sameAccount), rule.Assume(
		"No source exempts the bucket's own account from a Deny, so it is applied."))
	foreignIAM = rule.Or(cloud.On(foreignAllows), rule.And(rule.Lacks(foreignAllows), rule.Doubt(
		"The caller belongs to another account, whose IAM policies are not given; they are taken not to allow this. Pass them, or set foreign_iam_allows.")))
	encrypted  = cloud.On(managedKey)
	keyAllows  = rule.Assume("The KMS key's own permissions were not evaluated; an OBS allow does not cover them.")
	publicHelp = rule.Doubt("ACLs are said not to govern the owning account's own users, so the ACL that allows this is not counted.")
)

// need is one action of an operation.
type need struct {
	*action
	permission int
	frame      *rule.Frame
	purpose    string
	aside      bool
}

func (c combiner) need(name string) need {
	i := c.index[strings.ToLower(name)]
	a := &c.actions[i]
	return need{action: a, permission: i, frame: new(vars.Frame(a.target).With(actionName, rule.Str(a.name)))}
}

func (n need) in(pool *rule.Pool) *rule.Expr {
	if n.iamOnly() && (pool == bucketAllow || pool == bucketDeny || pool == aclGrant) {
		return rule.False
	}
	return rule.Matched(&rule.Check{Pool: pool, Permission: n.permission, Frame: n.frame, For: n.purpose, Aside: n.aside})
}

func (c combiner) denied(n need) *rule.Expr {
	own := n.in(iamDeny)
	if c.hasSession {
		own = rule.Or(own, n.in(sessionDeny))
	}
	return rule.Or(rule.And(own, isMember), rule.And(n.in(bucketDeny), denyBindsOwner))
}

// granted is what allows an action for each kind of caller, Deny aside.
func (c combiner) granted(n need) *rule.Expr {
	iam, policy, acl := n.in(iamAllow), n.in(bucketAllow), n.in(aclGrant)
	// An object belongs to the account that uploaded it.
	owned, reachable, uploader := rule.True, rule.True, rule.False
	if n.kind == "object" && !slices.Contains([]string{"PutObject", "DeleteObject", "DeleteObjectVersion", "AbortMultipartUpload", "ListMultipartUploadParts"}, n.name) {
		const foreignObject = "The object belongs to another account, which must grant access in the object's ACL."
		owned = rule.Intersects(objectOwner, account)
		reachable = rule.Or(owned, rule.Doubt("The vendor does not say whether the bucket's policies reach an object that another account uploaded; they are taken not to.")).Noted(0, foreignObject)
		uploader = rule.And(rule.Const(inObjectACL(n.name)), rule.Not(owned),
			rule.Intersects(objectOwner, callerAccount).Noted(0, foreignObject).Hinted("The account that uploaded an object controls it."))
	}
	shared := rule.Or(rule.And(policy, reachable), acl, uploader)
	unencrypted, unencryptedInPublic := rule.True, rule.True
	if n.kind == "object" {
		const text = "Grants to other accounts do not apply to objects that are encrypted with SSE-KMS."
		unencrypted = rule.Not(encrypted).Noted(0, text)
		unencryptedInPublic = rule.Or(rule.Not(encrypted), rule.Doubt("The vendor excludes SSE-KMS objects from grants to other accounts; anonymous callers are taken to be excluded too.")).Noted(0, text)
	}
	ownIAM, limit := iam, rule.True
	if !c.hasIAM {
		ownIAM = rule.Or(iam, foreignIAM)
	}
	if c.hasSession {
		limit = n.in(sessionAllow)
	}
	insider := rule.Or(rule.And(rule.Or(iam, policy), reachable), rule.And(rule.Not(owned), iam, acl), rule.And(publicHelp, acl))
	return rule.Or(
		rule.And(isAnonymous, shared, unencryptedInPublic),
		rule.And(isMember, rule.Or(rule.And(rule.Not(sameAccount), shared, ownIAM, unencrypted), rule.And(sameAccount, insider)), limit, likeUsers),
		rule.And(isAccount, rule.Or(rule.And(rule.Not(sameAccount), shared, unencrypted), rule.And(sameAccount, rule.Or(rule.And(ownerByDefault, reachable), acl)))),
		rule.And(isService, shared),
	)
}

func (c combiner) operation(name string, needs ...need) *rule.Operation {
	first := needs[0]
	var granted, denied []*rule.Expr
	for _, n := range needs {
		granted, denied = append(granted, c.granted(n)), append(denied, c.denied(n))
	}
	switch {
	case name == "HeadBucket":
		listing := c.need("ListBucket")
		listing.aside, listing.frame = true, first.frame
		granted[0] = rule.Or(granted[0], rule.And(rule.Doubt("Open Telekom Cloud credits ListBucket, which is granted, with bucket metadata; HeadBucket is required here."), c.granted(listing)))
	case name == "PutEncryptionConfiguration":
		granted = append(granted, keyAllows)
	case slices.Contains([]string{"GetObject", "GetObjectVersion", "PutObject", "CreateBucket"}, first.name):
		granted = append(granted, rule.Implies(encrypted, keyAllows))
	}
	deny := rule.Or(denied...)
	return &rule.Operation{Name: name, Class: first.class, Target: first.target, Deny: deny, Allow: rule.And(append(granted, rule.Not(deny))...)}
}

func (c combiner) operations() []*rule.Operation {
	var list []*rule.Operation
	byName := map[string]*rule.Operation{}
	for i := range c.actions {
		a := &c.actions[i]
		needs := []need{c.need(a.name)}
		if strings.HasSuffix(a.name, "VersionTagging") {
			needs = append(needs, c.need(strings.Replace(a.name, "Version", "", 1)))
		}
		op := c.operation(a.name, needs...)
		op.Aliases = append(slices.Clone(a.operations), a.iamName(), "s3:"+a.name)
		list, byName[a.name] = append(list, op), op
	}
	for _, suffix := range []string{"", "Version"} {
		target, source := c.need("PutObject"), c.need("GetObject"+suffix)
		target.frame = new(target.frame.With(copying, rule.Str("true")))
		source.frame, source.purpose = new(vars.Source(*source.frame)), "on the source"
		op := c.operation("CopyObject"+suffix, target, source)
		op.Aliases, op.Source, op.Uses = []string{"UploadPartCopy" + suffix}, cloud.CopySource, []string{target.name, source.name}
		list, byName[op.Name] = append(list, op), op
	}
	for _, op := range list {
		if plain := byName[strings.Replace(op.Name, "ObjectVersion", "Object", 1)]; plain != op {
			plain.Versioned = op
		}
	}
	return list
}

// lacking says, for each action, which side allows it and which does not.
func lacking(_ *request.Request, _ *rule.Operation, granted, missing []*rule.Check) []string {
	var lines []string
	for _, c := range missing {
		sides := func(checks []*rule.Check) (names []string) {
			for _, other := range checks {
				if other.Permission == c.Permission && other.For == c.For && !slices.Contains(names, other.Pool.Name) {
					names = append(names, other.Pool.Name)
				}
			}
			return names
		}
		allow, lack := sides(granted), sides(missing)
		line := "It needs " + strings.TrimSpace(theCatalog().names[c.Permission]+" "+c.For) + ": "
		switch {
		case len(allow) > 0:
			line += input.Join(allow, "and") + " " + agree(allow, "allows", "allow") + " this, " + input.Join(lack, "and") + " " + agree(lack, "does", "do") + " not."
		case len(lack) == 1:
			line += lack[0] + " does not allow this."
		default:
			line += "neither " + strings.Join(lack, " nor ") + " allows this."
		}
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}

func agree(subjects []string, singular, plural string) string {
	if len(subjects) == 1 {
		return singular
	}
	return plural
}
