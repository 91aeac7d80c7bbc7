package obs

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

//go:embed actions.tsv
var actionsTable string

type action struct {
	name, kind string // kind is "bucket" or "object"
	class      rule.Class
	target     rule.Target
	in         []string
	operations []string
	keys       []string
}

func (a *action) iamName() string { return "obs:" + a.kind + ":" + a.name }

// iamOnly reports whether only IAM can grant the action.
func (a *action) iamOnly() bool { return !slices.Contains(a.in, formatOBS) }

type catalog struct {
	actions []action
	index   map[string]int // by name in lower case
	names   []string
	// Sets of actions.
	onBuckets, onObjects, changes, iamOnly rule.Permissions
	// variants holds the operations for each of hasIAM and hasSession.
	variants [2][2]func() *rule.Catalog
}

var (
	iamDeny      = &rule.Pool{ID: 0, Deny: true}
	bucketDeny   = &rule.Pool{ID: 1, Deny: true}
	sessionDeny  = &rule.Pool{ID: 2, Deny: true}
	iamAllow     = &rule.Pool{ID: 3, Name: "the caller's own IAM", OverriddenBy: []*rule.Pool{iamDeny}}
	bucketAllow  = &rule.Pool{ID: 4, Name: "the bucket policy", OverriddenBy: []*rule.Pool{bucketDeny}}
	sessionAllow = &rule.Pool{ID: 5, Name: "the session policy", OverriddenBy: []*rule.Pool{sessionDeny}}
	aclGrant     = &rule.Pool{ID: 6, Name: "the ACL"}

	pools = []*rule.Pool{iamDeny, bucketDeny, sessionDeny, iamAllow, bucketAllow, sessionAllow, aclGrant}
)

var theCatalog = sync.OnceValue(func() *catalog {
	c := &catalog{index: map[string]int{}}
	for i, row := range cloud.Rows(actionsTable) {
		a := action{name: row[0], kind: row[1], class: rule.Class(row[2]), in: cloud.Items(row[3]), operations: cloud.Items(row[4]), keys: cloud.Items(row[5])}
		switch {
		case a.kind == "object":
			a.target = rule.OnObject
			c.onObjects.Add(i)
		case strings.HasPrefix(a.name, "ListBucket"):
			a.target = rule.OnListing
		case a.name != "ListAllMyBuckets":
			a.target = rule.OnBucket
		}
		if a.kind == "bucket" {
			c.onBuckets.Add(i)
		}
		if a.class != rule.Read && a.class != rule.List {
			c.changes.Add(i)
		}
		if a.iamOnly() {
			c.iamOnly.Add(i)
		}
		c.actions, c.names, c.index[strings.ToLower(a.name)] = append(c.actions, a), append(c.names, a.name), i
	}
	for iam := range c.variants {
		for session := range c.variants[iam] {
			c.variants[iam][session] = sync.OnceValue(func() *rule.Catalog {
				variant := vars.Catalog
				variant.Pools, variant.Permissions = pools, c.names
				return variant.Define(combiner{c, iam == 1, session == 1}.operations())
			})
		}
	}
	return c
})

// matching returns the actions whose names match one of the patterns, in any case.
func (c *catalog) matching(patterns ...string) rule.Permissions {
	var set rule.Permissions
	for _, text := range patterns {
		if i, found := c.index[strings.ToLower(text)]; found {
			set.Add(i)
			continue
		}
		pattern := glob.Stars(text).Fold()
		for i, name := range c.names {
			if pattern.Match(name) {
				set.Add(i)
			}
		}
	}
	return set
}

// namesIn lists the actions of a set.
func (c *catalog) namesIn(set rule.Permissions) []string {
	var names []string
	for i, name := range c.names {
		if set.Has(i) {
			names = append(names, name)
		}
	}
	return names
}

// behind returns the action that a name stands for, which may be an API operation's.
func (c *catalog) behind(name string) *action {
	for i := range c.actions {
		if a := &c.actions[i]; strings.EqualFold(a.name, name) || slices.Contains(a.operations, name) {
			return a
		}
	}
	return nil
}
