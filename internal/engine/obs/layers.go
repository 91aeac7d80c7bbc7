package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/rule"
)

// The pools of statements.
var (
	iamDeny     = &rule.Pool{ID: 0, Deny: true}
	bucketDeny  = &rule.Pool{ID: 1, Deny: true}
	sessionDeny = &rule.Pool{ID: 2, Deny: true}

	iamAllow     = &rule.Pool{ID: 3, Name: "the caller's own IAM", OverriddenBy: []*rule.Pool{iamDeny}}
	bucketAllow  = &rule.Pool{ID: 4, Name: "the bucket policy", OverriddenBy: []*rule.Pool{bucketDeny}}
	sessionAllow = &rule.Pool{ID: 5, Name: "the session policy", OverriddenBy: []*rule.Pool{sessionDeny}}
	aclGrant     = &rule.Pool{ID: 6, Name: "the ACL"}

	// scpDeny holds what service control policies refuse.
	scpDeny = &rule.Pool{ID: 7, Deny: true}
	// guardDeny holds what Block Public Access, a disabled user or a disabled key refuses.
	guardDeny = &rule.Pool{ID: 8, Deny: true}
	// ignoredGrant holds the public ACL grants that Block Public Access ignores.
	ignoredGrant = &rule.Pool{ID: 9, Deny: true}
	// kmsData grants nothing: it matches the objects that the stack encrypts with SSE-KMS.
	kmsData = &rule.Pool{ID: 10}

	pools = []*rule.Pool{
		iamDeny, bucketDeny, sessionDeny, iamAllow, bucketAllow, sessionAllow, aclGrant,
		scpDeny, guardDeny, ignoredGrant, kmsData,
	}
)

// need is one action that an operation requires.
type need struct {
	*action
	frame   *rule.Frame
	purpose string
	// aside keeps the need out of explanations.
	aside bool
}

func needOf(name string) need {
	a := theCatalog().action(name)
	frame := vars.Frame(a.target()).With(actionName, rule.Str(a.name))
	return need{action: a, frame: &frame}
}

// in holds if a statement of the pool matches for the need.
func (n need) in(pool *rule.Pool) *rule.Expr {
	ofBucket := pool == bucketAllow || pool == bucketDeny || pool == aclGrant
	if ofBucket && n.iamOnly() {
		return rule.False
	}
	return rule.Matched(&rule.Check{Pool: pool, Permission: n.permission, Frame: n.frame, For: n.purpose, Aside: n.aside})
}

type layer = cloud.Layer[need]

// The layers that must all agree. Every set has the first three.
var (
	grantLayer   = layer{Name: "grants", Admits: need.admittedByGrants}
	iamLayer     = layer{Name: "IAM", Refuses: need.refusedByIAM}
	bucketLayer  = layer{Name: "bucket policy", Refuses: need.refusedByBucket}
	sessionLayer = layer{Name: "session", Admits: need.admittedBySession, Refuses: need.refusedBySession}
	scpLayer     = layer{Name: "SCPs", Refuses: func(n need) *rule.Expr { return n.in(scpDeny) }}
	guardLayer   = layer{Name: "guards", Refuses: func(n need) *rule.Expr { return n.in(guardDeny) }}
	ignoreLayer  = layer{Name: "ignored ACLs", Refuses: need.refusedAsIgnored}
)

// layers lists the layers that the compiled statements call for.
func (c *compiler) layers() cloud.Layers[need] {
	uses := func(pools ...*rule.Pool) bool {
		return slices.ContainsFunc(c.statements, func(s *rule.Statement) bool { return slices.Contains(pools, s.Pool) })
	}
	layers := cloud.Layers[need]{grantLayer, iamLayer, bucketLayer}
	if uses(sessionAllow, sessionDeny) {
		layers = append(layers, sessionLayer)
	}
	if uses(scpDeny) {
		layers = append(layers, scpLayer)
	}
	if uses(guardDeny) {
		layers = append(layers, guardLayer)
	}
	if uses(ignoredGrant) {
		layers = append(layers, ignoreLayer)
	}
	return layers
}

var listingIsHead = rule.Doubt("Open Telekom Cloud credits ListBucket, which is granted, with bucket metadata; " +
	"HeadBucket is required here.")

// usingKey lists the actions that use the KMS key of the data.
var usingKey = []string{"GetObject", "GetObjectVersion", "PutObject"}

func (n need) admittedByGrants() *rule.Expr {
	granted := n.granted()
	switch {
	case n.name == "HeadBucket":
		listing := need{action: theCatalog().action("ListBucket"), frame: n.frame, aside: true}
		return rule.Or(granted, rule.And(listingIsHead, listing.granted()))
	case n.name == "PutEncryptionConfiguration":
		return rule.And(granted, keyAllows)
	case n.name == "CreateBucket", slices.Contains(usingKey, n.name):
		return rule.And(granted, rule.Implies(n.usesKMS(), keyAllows))
	}
	return granted
}

// refusedByIAM: the set's IAM policies are not a partner's once foreign_iam_allows speaks for it.
func (n need) refusedByIAM() *rule.Expr {
	callersOwn := rule.Or(sameAccount, rule.And(rule.Lacks(foreignAllows), iamIsPartners))
	return rule.And(n.in(iamDeny), isMember, callersOwn)
}

func (n need) refusedByBucket() *rule.Expr {
	return rule.And(n.in(bucketDeny), rule.Or(rule.Not(isAccount), otherAccount, denyBindsOwner))
}

// admittedBySession: temporary credentials get what both their user and their session policy allow.
func (n need) admittedBySession() *rule.Expr { return rule.Implies(isMember, n.in(sessionAllow)) }

func (n need) refusedBySession() *rule.Expr { return rule.And(n.in(sessionDeny), isMember) }

// refusedAsIgnored: ignoring a public ACL refuses only the outsiders who have no other way in.
func (n need) refusedAsIgnored() *rule.Expr {
	return rule.And(n.in(ignoredGrant), otherAccount, rule.Not(n.granted()))
}

var catalogs = cloud.Catalogs[need]{Build: func(layers cloud.Layers[need]) *rule.Catalog {
	built := vars.Catalog
	built.Pools = pools
	built.Permissions = theCatalog().names
	return built.Define(operations(layers))
}}

// operations lists what a request can ask for: each action, and the copies.
func operations(layers cloud.Layers[need]) []*rule.Operation {
	var list []*rule.Operation
	for _, a := range theCatalog().actions {
		needs := []need{needOf(a.name)}
		if strings.HasSuffix(a.name, "VersionTagging") {
			// The tagging API asks for the plain action too.
			needs = append(needs, needOf(unversioned(a.name)))
		}
		op := newOperation(a.name, layers, needs...)
		op.Aliases = append(slices.Clone(a.operations), a.iamName(), "s3:"+a.name)
		list = append(list, op)
	}
	list = append(list, copyOperation("", layers), copyOperation("Version", layers))

	byName := map[string]*rule.Operation{}
	for _, op := range list {
		byName[op.Name] = op
	}
	for _, op := range list {
		if plain := byName[unversioned(op.Name)]; plain != op {
			plain.Versioned = op
		}
	}
	return list
}

func unversioned(name string) string { return strings.Replace(name, "ObjectVersion", "Object", 1) }

func newOperation(name string, layers cloud.Layers[need], needs ...need) *rule.Operation {
	op := &rule.Operation{Name: name, Class: needs[0].class, Target: needs[0].target()}
	op.Allow, op.Deny = layers.Decide(needs...)
	return op
}

// copyOperation writes the target and reads the source.
func copyOperation(suffix string, layers cloud.Layers[need]) *rule.Operation {
	target := needOf("PutObject")
	target.frame = new(target.frame.With(copying, rule.Str("true")))
	source := needOf("GetObject" + suffix)
	source.frame = new(vars.Source(*source.frame))
	source.purpose = "on the source"

	op := newOperation("CopyObject"+suffix, layers, target, source)
	op.Aliases = []string{"UploadPartCopy" + suffix}
	op.Source = cloud.CopySource
	op.Uses = []string{target.name, source.name}
	return op
}
