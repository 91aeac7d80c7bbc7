package obs

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Grantees that are not an account's ID.
const (
	anonymous     = "anonymous"
	authenticated = "authenticated"
	logDelivery   = "log-delivery"
	bucketOwner   = "bucket-owner"
)

const fullControl = "FULL_CONTROL"

// What each permission allows.
var (
	onBucketACL = map[string][]string{
		"READ":      {"HeadBucket", "ListBucket", "ListBucketVersions", "ListBucketMultipartUploads"},
		"WRITE":     {"PutObject", "DeleteObject", "DeleteObjectVersion"},
		"READ_ACP":  {"GetBucketAcl"},
		"WRITE_ACP": {"PutBucketAcl"},
	}
	onObjectACL = map[string][]string{
		"READ":      {"GetObject", "GetObjectVersion"},
		"READ_ACP":  {"GetObjectAcl", "GetObjectVersionAcl"},
		"WRITE_ACP": {"PutObjectAcl", "PutObjectVersionAcl"},
	}
)

// inObjectACL reports whether full control of an object includes an action.
func inObjectACL(action string) bool {
	for _, actions := range onObjectACL {
		if slices.Contains(actions, action) {
			return true
		}
	}
	return false
}

type grant struct {
	at                  *input.Node
	grantee, permission string
	delivered, canned   bool
	pending             bool
}

// canned lists the grants of each canned ACL, and what it can be set on.
var canned = map[string]struct {
	on     string
	grants []grant
}{
	"private":                     {"bucket object", nil},
	"public-read":                 {"bucket object", []grant{{grantee: anonymous, permission: "READ"}}},
	"public-read-write":           {"bucket object", []grant{{grantee: anonymous, permission: "READ"}, {grantee: anonymous, permission: "WRITE"}}},
	"public-read-delivered":       {"bucket", []grant{{grantee: anonymous, permission: "READ", delivered: true}}},
	"public-read-write-delivered": {"bucket", []grant{{grantee: anonymous, permission: "READ", delivered: true}, {grantee: anonymous, permission: "WRITE"}}},
	"authenticated-read":          {"bucket object", []grant{{grantee: authenticated, permission: "READ"}}},
	"bucket-owner-read":           {"object", []grant{{grantee: bucketOwner, permission: "READ"}}},
	"bucket-owner-full-control":   {"object", []grant{{grantee: bucketOwner, permission: fullControl}}},
	"log-delivery-write":          {"bucket", []grant{{grantee: logDelivery, permission: "WRITE"}, {grantee: logDelivery, permission: "READ_ACP"}}},
}

// readACL compiles the ACL of a value that names its bucket, and reports whether it has one.
func (c *compiler) readACL(n *input.Node, bucket input.Text) bool {
	if n.Get("acl").Empty() && n.Get("grants").Kind == input.Null && !n.Has(aclBlocks...) {
		return false
	}
	refusals := cloud.Refusals(c.Reader, cloudName)
	key := c.Given(n.Get("key"))
	grants := slices.Concat(c.cannedGrants(n.Get("acl"), key.Set), c.listedGrants(n.Get("grants"), key.Set), c.blockGrants(n))
	if wholeBucket(n) && c.separate[slot{bucket: bucket.S}] {
		if len(grants) > 0 {
			c.Report(codeReplaced, n.Get("acl"), "The bucket's ACL resource replaces this ACL, which is not counted. Keep one of them.")
		}
		return true
	}
	if len(grants) > 100 {
		c.Report(finding.CloudLimit, n, "This ACL has %d grants; OBS accepts 100.", len(grants))
	}
	target := onBucket(bucket).Noted(rule.Place, "the bucket "+input.Quoted(bucket), vars.Bucket)
	if key.Set {
		named := rule.PendingPart()
		if key.Known() {
			named = rule.Is(vars.Key, key.S)
		}
		target = rule.And(target, named.Noted(rule.Condition, "the key "+input.Quoted(key), vars.Key))
	}
	caveats := refusals(cloud.Name(n, "name"))
	for _, g := range grants {
		s := c.compileGrant(g, key.Set)
		s.Policy, s.When, s.Caveats = cloud.Name(n, "name"), rule.And(target, s.When), caveats
		c.statements = append(c.statements, s)
		c.lintGrant(g, s, bucket)
	}
	c.named.Target(cloud.Fields{request.Bucket: bucket.S, request.Key: key.Or("*").S})
	return true
}

func (c *compiler) cannedGrants(n *input.Node, object bool) []grant {
	name := c.OneOf(c.Given(n), "canned ACL", slices.Sorted(maps.Keys(canned))...)
	if name.Pending {
		return []grant{{at: n, pending: true}}
	}
	acl, on := canned[name.S], pick(object, "object", "bucket")
	if name.Set && !strings.Contains(acl.on, on) {
		c.Report(finding.InvalidValue, n, "%s is an ACL for %ss, not for %ss.", name.S, acl.on, on)
	}
	grants := slices.DeleteFunc(slices.Clone(acl.grants), func(g grant) bool { return object && g.permission == "WRITE" })
	for i := range grants {
		grants[i].at, grants[i].canned = n, true
	}
	return grants
}

func (c *compiler) permission(n *input.Node, object bool) input.Text {
	names := slices.Sorted(maps.Keys(pick(object, onObjectACL, onBucketACL)))
	return c.OneOf(c.Required(n), "permission", append(names, fullControl)...)
}

func (c *compiler) listedGrants(list *input.Node, object bool) []grant {
	var grants []grant
	for _, n := range c.List(list) {
		g := grant{at: n, pending: true}
		if c.Object(n, "grantee", "permission", "delivered") {
			grantee, permission, delivered := c.grantee(n.Get("grantee")), c.permission(n.Get("permission"), object), c.Flag(n.Get("delivered"))
			g = grant{at: n, grantee: grantee.S, permission: permission.S, delivered: delivered.S == "true", pending: permission.Pending || delivered.Pending}
		}
		if g.delivered && !g.pending && (object || g.permission != "READ" && g.permission != fullControl) {
			c.Report(finding.InvalidValue, n.Get("delivered"), "Only READ and FULL_CONTROL on a bucket can be delivered to its objects.")
		}
		grants = append(grants, g)
	}
	return grants
}

// grantee reads an account's ID or one of the groups. It is "" if it is unknown until apply.
func (c *compiler) grantee(n *input.Node) input.Text {
	name := c.Required(n)
	groups := []string{anonymous, authenticated, logDelivery, bucketOwner}
	_, near := input.Misspelt(name.S, append(groups, "everyone", "AllUsers", "public")...)
	if name.Known() && (near || name.S == "" || strings.ContainsAny(name.S, "/:*")) {
		return c.OneOf(name, "grantee (an account's ID, or a group)", groups...)
	}
	return name
}

// blockGrants reads the blocks of the vendors' ACL resources. The owner keeps
// control of the bucket whatever its own block says.
func (c *compiler) blockGrants(n *input.Node) []grant {
	var grants []grant
	for i, grantee := range []string{anonymous, "", logDelivery} {
		for _, block := range c.List(n.Get(aclBlocks[i+1])) {
			if block.Kind == input.Null {
				continue
			}
			if !c.Resource(block, "account_id", "access_to_bucket", "access_to_object", "access_to_acl") {
				grants = append(grants, grant{at: block, grantee: grantee, pending: true})
				continue
			}
			who := grantee
			if who == "" {
				who = c.Required(block.Get("account_id")).S
			}
			for _, list := range []string{"access_to_bucket", "access_to_object", "access_to_acl"} {
				for _, item := range c.List(block.Get(list)) {
					permission := c.permission(item, n.Has("key"))
					grants = append(grants, grant{at: item, grantee: who, permission: permission.S, pending: permission.Pending})
				}
			}
		}
	}
	return grants
}

var writeDeletesVersions = rule.Implies(rule.Is(actionName, "DeleteObjectVersion"), rule.Assume(
	"The vendor's pages disagree on whether WRITE lets anyone but the owner delete versions; it is taken to."))

func (c *compiler) compileGrant(g grant, object bool) *rule.Statement {
	var actions []string
	add := func(table map[string][]string) {
		for permission, allowed := range table {
			if permission == g.permission || g.permission == fullControl || g.pending {
				actions = append(actions, allowed...)
			}
		}
	}
	if !object {
		add(onBucketACL)
	}
	if object || g.delivered || g.pending {
		add(onObjectACL)
	}
	if g.permission == "WRITE" && g.canned || g.pending {
		actions = append(actions, "AbortMultipartUpload")
	}
	grantee := input.Text{S: g.grantee}.Or(input.PendingText).S
	gives := input.Text{S: g.permission}.Or(input.PendingText).S + " on the " + pick(object, "object", "bucket")
	if g.delivered {
		gives += " and its objects"
	}
	who := c.granteeTest(g.grantee).Noted(rule.Subject, "the grantee "+grantee, vars.Type, callerAccount)
	return &rule.Statement{
		Label: "ACL: " + gives + " for " + grantee, At: g.at, Pool: aclGrant, Permissions: c.matching(actions...), Gives: gives, Partial: true,
		When: rule.And(who, writeDeletesVersions, rule.Perhaps(g.pending)),
	}
}

func (c *compiler) granteeTest(grantee string) *rule.Expr {
	switch grantee {
	case "":
		return rule.PendingPart()
	case anonymous:
		c.named.Caller(anonymous, anonymous, nil, nil)
		return rule.True
	case authenticated:
		return rule.Or(isMember, isAccount)
	case logDelivery:
		return rule.And(isService, rule.Is(callerName, logDelivery))
	case bucketOwner:
		return sameAccount
	}
	c.introduce(principal{kind: "root", account: grantee})
	return rule.And(rule.Is(callerAccount, grantee), rule.Or(isMember, isAccount))
}
