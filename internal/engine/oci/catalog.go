package oci

import (
	_ "embed"
	"slices"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

//go:embed permissions.tsv
var permissionsTable string

// pools is the statements of one kind that allow, and those that deny.
type pools struct{ allow, deny *rule.Pool }

func newPools(kind syntax.Kind) pools {
	deny := addPool(rule.Pool{Deny: true})
	allow := addPool(rule.Pool{Name: string(kind), OverriddenBy: []*rule.Pool{deny}})
	return pools{allow: allow, deny: deny}
}

func addPool(pool rule.Pool) *rule.Pool {
	pool.ID = len(vars.Pools)
	vars.Pools = append(vars.Pools, &pool)
	return &pool
}

var (
	poolsOf = map[syntax.Kind]pools{
		syntax.Allow:   newPools(syntax.Allow),
		syntax.Endorse: newPools(syntax.Endorse),
		syntax.Admit:   newPools(syntax.Admit),
	}
	// These hold what no statement of the user's says; see builtin.go.
	administratorsPool = addPool(rule.Pool{Name: "built-in policy"})
	publicPool         = addPool(rule.Pool{Name: "access type"})
	linkPool           = addPool(rule.Pool{Name: "pre-authenticated request"})
)

// The aggregate resource types.
const (
	objectFamily = "object-family"
	keyFamily    = "key-family"
	allResources = "all-resources"
)

// permission is one of the catalogue's.
type permission struct {
	index        int
	name         string
	resourceType string
	family       string
	// level is the place in syntax.Verbs of the least verb that gives the permission.
	level int
}

func (p *permission) onKey() bool { return p.family == keyFamily }

// catalog is the permissions and operations of storage and of its keys.
type catalog struct {
	*rule.Catalog
	byName map[string]*permission
	// byType lists the permissions of each resource type, aggregates included.
	byType map[string][]*permission
	// needs lists what each operation needs, under its name.
	needs map[string][]need
	// storage is the permissions of object-family, and changes is those that use and manage add.
	storage rule.Permissions
	changes rule.Permissions
}

var theCatalog = sync.OnceValue(func() *catalog {
	c := &catalog{
		Catalog: &vars.Catalog,
		byName:  map[string]*permission{},
		byType:  map[string][]*permission{},
		needs:   map[string][]need{},
	}
	for _, row := range cloud.Records(permissionsTable) {
		for level, verb := range syntax.Verbs {
			for _, name := range cloud.Items(row[verb]) {
				c.addPermission(&permission{name: name, resourceType: row["type"], family: row["family"], level: level})
			}
		}
	}
	c.storage = c.covered("manage", objectFamily, false)
	c.changes = c.storage.Without(c.covered("read", objectFamily, false))
	c.Define(c.operations())
	return c
})

func (c *catalog) addPermission(p *permission) {
	p.index = len(c.Permissions)
	c.Permissions = append(c.Permissions, p.name)
	c.byName[p.name] = p
	for _, resourceType := range []string{p.resourceType, p.family, allResources} {
		c.byType[resourceType] = append(c.byType[resourceType], p)
	}
}

// covered returns what a verb gives on a type: its own level and those below. In a
// deny it returns what the verb takes away: its own level and those above.
func (c *catalog) covered(verb, resourceType string, deny bool) rule.Permissions {
	var set rule.Permissions
	level := slices.Index(syntax.Verbs, verb)
	for _, p := range c.byType[resourceType] {
		if (deny && p.level >= level) || (!deny && p.level <= level) {
			set.Add(p.index)
		}
	}
	return set
}

// setOf returns the permissions with those names.
func (c *catalog) setOf(names ...string) rule.Permissions {
	var set rule.Permissions
	for _, name := range names {
		set.Add(c.byName[name].index)
	}
	return set
}
