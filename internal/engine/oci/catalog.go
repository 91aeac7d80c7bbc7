package oci

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/rule"
)

var (
	//go:embed permissions.tsv
	permissionsTable string
	//go:embed operations.tsv
	operationsTable string
	//go:embed regions.tsv
	regionsTable string
)

const servicePrefix = "objectstorage-"

type regionInfo struct{ service, key string }

// regions holds each region under its identifier and under its key.
var regions, regionServices = func() (map[string]regionInfo, []string) {
	byName, services := map[string]regionInfo{}, []string{servicePrefix + "us-ashburn-1", servicePrefix + "us-phoenix-1"}
	for _, row := range cloud.Rows(regionsTable) {
		info := regionInfo{servicePrefix + row[0], row[1]}
		if byName[row[0]], byName[row[1]] = info, info; !slices.Contains(services, info.service) {
			services = append(services, info.service)
		}
	}
	return byName, services
}()

// half is the statements of one kind, and the denies of that kind.
type half struct{ allow, deny *rule.Pool }

func newHalf(id int, name string) half {
	deny := &rule.Pool{ID: id, Deny: true}
	return half{&rule.Pool{ID: id + 1, Name: name, OverriddenBy: []*rule.Pool{deny}}, deny}
}

var halves = map[string]half{allow: newHalf(0, allow), endorse: newHalf(2, endorse), admit: newHalf(4, admit)}

type catalog struct {
	*rule.Catalog
	index map[string]int
	// typeOf holds each permission's resource type.
	typeOf []string
	// levels holds, for each type and aggregate, what each verb adds.
	levels map[string][4]rule.Permissions
	// storage holds the permissions of object-family, and changes those of use and manage among them.
	storage, changes rule.Permissions
	// frames holds the frame of each operation's first check.
	frames map[string]*rule.Frame
}

var theCatalog = sync.OnceValue(func() *catalog {
	c := &catalog{Catalog: &vars.Catalog, index: map[string]int{}, levels: map[string][4]rule.Permissions{}, frames: map[string]*rule.Frame{}}
	for _, kind := range []string{allow, endorse, admit} {
		c.Pools = append(c.Pools, halves[kind].deny, halves[kind].allow)
	}
	for _, row := range cloud.Rows(permissionsTable) {
		for verb, cell := range row[1:] {
			for _, permission := range cloud.Items(cell) {
				c.addPermission(permission, row[0], verb)
			}
		}
	}
	c.Define(c.operations())
	return c
})

func (c *catalog) addPermission(name, kind string, verb int) {
	i := len(c.Permissions)
	c.Permissions, c.typeOf, c.index[name] = append(c.Permissions, name), append(c.typeOf, kind), i
	kinds := []string{kind, "all-resources"}
	if !strings.HasPrefix(kind, "key") {
		kinds = append(kinds, "object-family")
		if c.storage.Add(i); verb >= slices.Index(verbs, "use") {
			c.changes.Add(i)
		}
	}
	for _, kind := range kinds {
		levels := c.levels[kind]
		levels[verb].Add(i)
		c.levels[kind] = levels
	}
}

// under returns what a verb gives on a type or, in a deny, what it takes away:
// its own level and those above.
func (c *catalog) under(verb, kind string, deny bool) rule.Permissions {
	var set rule.Permissions
	level := slices.Index(verbs, verb)
	for i, added := range c.levels[kind] {
		if i == level || i > level == deny {
			set = set.Union(added)
		}
	}
	return set
}
