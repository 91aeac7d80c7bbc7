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

// The resource types of OBS.
const (
	bucketType = "bucket"
	objectType = "object"
)

// action is what a policy allows or denies.
type action struct {
	name string
	// permission is the action's place in a rule.Permissions.
	permission   int
	resourceType string
	class        rule.Class
	// formats lists the kinds of policy that are documented to name the action.
	formats []string
	// operations lists the API operations that need it, besides its namesake.
	operations []string
	// keys lists the condition keys that only some actions have.
	keys []string
}

func (a *action) iamName() string { return "obs:" + a.resourceType + ":" + a.name }

func (a *action) documentedIn(f format) bool { return slices.Contains(a.formats, string(f)) }

// iamOnly reports whether only IAM can grant the action.
func (a *action) iamOnly() bool { return !a.documentedIn(formatOBS) }

func (a *action) target() rule.Target {
	switch {
	case a.resourceType == objectType:
		return rule.OnObject
	case strings.HasPrefix(a.name, "ListBucket"):
		return rule.OnListing
	case a.name == "ListAllMyBuckets":
		return rule.OnAccount
	}
	return rule.OnBucket
}

type catalog struct {
	actions []*action
	names   []string
	// byName has the names in lower case.
	byName map[string]*action

	every     rule.Permissions
	onBuckets rule.Permissions
	onObjects rule.Permissions
	// changes holds the actions that do more than read or list.
	changes rule.Permissions
	iamOnly rule.Permissions
}

var theCatalog = sync.OnceValue(func() *catalog {
	c := &catalog{byName: map[string]*action{}}
	for i, row := range cloud.Records(actionsTable) {
		c.add(&action{
			name:         row["action"],
			permission:   i,
			resourceType: row["target"],
			class:        rule.Class(row["class"]),
			formats:      cloud.Items(row["in"]),
			operations:   cloud.Items(row["operations"]),
			keys:         cloud.Items(row["keys"]),
		})
	}
	return c
})

func (c *catalog) add(a *action) {
	c.actions = append(c.actions, a)
	c.names = append(c.names, a.name)
	c.byName[strings.ToLower(a.name)] = a
	c.every.Add(a.permission)
	if a.resourceType == objectType {
		c.onObjects.Add(a.permission)
	} else {
		c.onBuckets.Add(a.permission)
	}
	if a.class != rule.Read && a.class != rule.List {
		c.changes.Add(a.permission)
	}
	if a.iamOnly() {
		c.iamOnly.Add(a.permission)
	}
}

// action returns the action of that name, in any case, or nil.
func (c *catalog) action(name string) *action { return c.byName[strings.ToLower(name)] }

// matching returns the actions whose names match one of the patterns, in any case.
func (c *catalog) matching(patterns ...string) rule.Permissions {
	var set rule.Permissions
	for _, text := range patterns {
		if a := c.action(text); a != nil {
			set.Add(a.permission)
		} else {
			set = set.Union(c.matchingPattern(glob.Stars(text)))
		}
	}
	return set
}

func (c *catalog) matchingPattern(pattern glob.Pattern) rule.Permissions {
	pattern = pattern.Fold()
	return c.those(func(a *action) bool { return pattern.Match(a.name) })
}

// withKey returns the actions whose requests can have a condition key.
func (c *catalog) withKey(k *key) rule.Permissions {
	return c.those(func(a *action) bool { return !k.perAction || slices.Contains(a.keys, k.name) })
}

func (c *catalog) those(wanted func(*action) bool) rule.Permissions {
	var set rule.Permissions
	for _, a := range c.actions {
		if wanted(a) {
			set.Add(a.permission)
		}
	}
	return set
}

// namesIn lists the actions of a set.
func (c *catalog) namesIn(set rule.Permissions) []string {
	var names []string
	for _, a := range c.actions {
		if set.Has(a.permission) {
			names = append(names, a.name)
		}
	}
	return names
}

// behind returns the action that a name stands for, which may be an API operation's, or nil.
func (c *catalog) behind(name string) *action {
	if a := c.action(name); a != nil {
		return a
	}
	for _, a := range c.actions {
		if slices.Contains(a.operations, name) {
			return a
		}
	}
	return nil
}
