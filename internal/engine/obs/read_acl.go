package obs

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// Grantees that are not an account's ID.
const (
	anonymous     = "anonymous"
	authenticated = "authenticated"
	logDelivery   = "log-delivery"
	bucketOwner   = "bucket-owner"
)

// The permissions of an ACL.
const (
	readRight   = "READ"
	writeRight  = "WRITE"
	readACL     = "READ_ACP"
	writeACL    = "WRITE_ACP"
	fullControl = "FULL_CONTROL"
)

// acl is the grants on a bucket or, if its slot has a key, on an object.
type acl struct {
	*slot
	grants  []grant
	refusal []string
}

func (a *acl) onObject() bool { return a.key.Set }

// grant gives one permission. A grantee or a permission that is "" is pending.
type grant struct {
	at         *input.Node
	grantee    string
	permission string
	// delivered means that a grant on a bucket applies to its objects too.
	delivered bool
	canned    bool
}

// cannedACL is what the name of a canned ACL stands for.
type cannedACL struct {
	// only is the one type of resource that can have it, if there is one.
	only   string
	grants []grant
}

var (
	anyoneReads          = grant{grantee: anonymous, permission: readRight}
	anyoneReadsDelivered = grant{grantee: anonymous, permission: readRight, delivered: true}
	anyoneWrites         = grant{grantee: anonymous, permission: writeRight}
)

var cannedACLs = map[string]cannedACL{
	"private":                     {},
	"public-read":                 {grants: []grant{anyoneReads}},
	"public-read-write":           {grants: []grant{anyoneReads, anyoneWrites}},
	"public-read-delivered":       {only: bucketType, grants: []grant{anyoneReadsDelivered}},
	"public-read-write-delivered": {only: bucketType, grants: []grant{anyoneReadsDelivered, anyoneWrites}},
	"authenticated-read":          {grants: []grant{{grantee: authenticated, permission: readRight}}},
	"bucket-owner-read":           {only: objectType, grants: []grant{{grantee: bucketOwner, permission: readRight}}},
	"bucket-owner-full-control":   {only: objectType, grants: []grant{{grantee: bucketOwner, permission: fullControl}}},
	"log-delivery-write": {only: bucketType, grants: []grant{
		{grantee: logDelivery, permission: writeRight},
		{grantee: logDelivery, permission: readACL},
	}},
}

// aclBlocks lists the blocks of the vendors' ACL resources.
var aclBlocks = []string{"owner_permission", "public_permission", "account_permission", "log_delivery_user_permission"}

// aclReader reads the grants on one type of resource.
type aclReader struct {
	*input.Reader
	resourceType string
}

func (r *stackReader) addACL(item cloud.Item, bucket, key input.Text, written writtenAs) {
	refusals := cloud.Refusals(r.Reader, cloudName)
	a := &acl{slot: &slot{item: item, bucket: bucket, key: key, written: written}}
	reader := aclReader{r.Reader, bucketType}
	if a.onObject() {
		reader.resourceType = objectType
	}
	a.grants = slices.Concat(
		reader.cannedGrants(item.Get("acl")),
		reader.listedGrants(item.Get("grants")),
		reader.blockGrants(item.Get("public_permission"), anonymous),
		reader.blockGrants(item.Get("account_permission"), ""),
		reader.blockGrants(item.Get("log_delivery_user_permission"), logDelivery),
	)
	if len(a.grants) > maxGrants {
		r.Report(finding.CloudLimit, item.Node, "This ACL has %d grants; OBS accepts %d.", len(a.grants), maxGrants)
	}
	a.content = func() string { return contentOf(a.grants) }
	a.refusal = refusals(item.Label("name"))
	r.acls = append(r.acls, a)
}

// contentOf spells grants out, or is "" if one is pending.
func contentOf(grants []grant) string {
	spelt := []string{"ACL"}
	for _, g := range grants {
		if g.grantee == "" || g.permission == "" {
			return ""
		}
		spelt = append(spelt, fmt.Sprint(g.grantee, " ", g.permission, " ", g.delivered))
	}
	slices.Sort(spelt)
	return strings.Join(spelt, "\n")
}

func (r aclReader) cannedGrants(n *input.Node) []grant {
	name := r.OneOf(r.Given(n), "canned ACL", slices.Sorted(maps.Keys(cannedACLs))...)
	if name.Pending {
		return []grant{{at: n}}
	}
	canned := cannedACLs[name.S]
	if canned.only != "" && canned.only != r.resourceType {
		r.Report(finding.InvalidValue, n, "%s is an ACL for %ss, not for %ss.", name.S, canned.only, r.resourceType)
	}
	var grants []grant
	for _, g := range canned.grants {
		// An object has no WRITE.
		if g.permission != writeRight || r.resourceType == bucketType {
			g.at = n
			g.canned = true
			grants = append(grants, g)
		}
	}
	return grants
}

func (r aclReader) listedGrants(list *input.Node) []grant {
	var grants []grant
	for _, n := range r.List(list) {
		grants = append(grants, r.listedGrant(n))
	}
	return grants
}

func (r aclReader) listedGrant(n *input.Node) grant {
	g := grant{at: n}
	if !r.Object(n, "grantee", "permission", "delivered") {
		return g
	}
	g.grantee = r.grantee(n.Get("grantee"))
	g.permission = r.permission(n.Get("permission"))
	delivered := r.Flag(n.Get("delivered"))
	g.delivered = delivered.S == "true"
	if delivered.Pending {
		g.permission = ""
	}
	deliverable := r.resourceType == bucketType && (g.permission == readRight || g.permission == fullControl)
	if g.delivered && g.permission != "" && !deliverable {
		r.Report(finding.InvalidValue, n.Get("delivered"), "Only READ and FULL_CONTROL on a bucket can be delivered "+
			"to its objects.")
	}
	return g
}

func (r aclReader) permission(n *input.Node) string {
	names := []string{readRight, readACL, writeRight, writeACL, fullControl}
	if r.resourceType == objectType {
		names = []string{readRight, readACL, writeACL, fullControl}
	}
	return r.OneOf(r.Required(n), "permission", names...).S
}

// grantee reads an account's ID or one of the groups.
func (r aclReader) grantee(n *input.Node) string {
	name := r.Required(n)
	groups := []string{anonymous, authenticated, logDelivery, bucketOwner}
	_, near := input.Misspelt(name.S, append(groups, "everyone", "AllUsers", "public")...)
	if near || name.S == "" || strings.ContainsAny(name.S, "/:*") {
		name = r.OneOf(name, "grantee (an account's ID, or a group)", groups...)
	}
	return name.S
}

// blockGrants reads blocks of a vendor's ACL resource. They are for a group, or else name an account.
func (r aclReader) blockGrants(blocks *input.Node, group string) []grant {
	lists := []string{"access_to_bucket", "access_to_object", "access_to_acl"}
	var grants []grant
	for _, block := range r.List(blocks) {
		if block.Kind == input.Null {
			continue
		}
		if !r.Resource(block, append(lists, "account_id")...) {
			grants = append(grants, grant{at: block, grantee: group})
			continue
		}
		grantee := group
		if group == "" {
			grantee = r.Required(block.Get("account_id")).S
		}
		for _, list := range lists {
			for _, n := range r.List(block.Get(list)) {
				grants = append(grants, grant{at: n, grantee: grantee, permission: r.permission(n)})
			}
		}
	}
	return grants
}
