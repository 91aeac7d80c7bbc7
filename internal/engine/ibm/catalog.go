package ibm

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/rule"
)

var (
	//go:embed actions.tsv
	actionsTable string
	//go:embed roles.tsv
	rolesTable string
)

// roleKind is the column of that name in roles.tsv. A custom role has none.
type roleKind string

const (
	platformRole roleKind = "platform"
	storageRole  roleKind = "storage"
	otherRole    roleKind = "other"
)

// role is a built-in role or a custom one.
type role struct {
	display string
	kind    roleKind
	crns    []string
	// inferredCRN means that no IBM page gives its CRN. doubtfulCRN is one that a page gives, against the others.
	inferredCRN bool
	doubtfulCRN string

	actions rule.Permissions
	// size is the number of a built-in role's actions.
	size int
	// omitted holds the actions that another of IBM's pages does not give the role, and added those
	// that only another page gives it.
	omitted, added rule.Permissions

	custom *customRole
}

// actionRow is a row of actions.tsv.
type actionRow struct {
	// short is the action's name without the service's.
	short              string
	roles              []string
	attributes         string
	operations         []string
	class              rule.Class
	omittedBy, addedBy []string
}

// action is one of the service's actions.
type action struct {
	actionRow
	name string
	// index is its place among the permissions.
	index  int
	target rule.Target
	// frame hides what a request for the action lacks, and binds the facts about it.
	frame *rule.Frame
}

// catalog holds the service's actions and the built-in roles.
type catalog struct {
	actions []*action
	// actionNames lists the whole names of the actions.
	actionNames []string
	byName      map[string]*action
	builtIn     []*role

	// Sets of actions: all, those on an object's path, those whose attributes are inferred, and those
	// that change something.
	all, onPath, inferred, changing rule.Permissions
}

var theCatalog = sync.OnceValue(func() *catalog {
	c := &catalog{byName: map[string]*action{}}
	for _, row := range cloud.Records(rolesTable) {
		c.builtIn = append(c.builtIn, newBuiltInRole(row))
	}
	for _, row := range cloud.Records(actionsTable) {
		c.addAction(actionRow{
			short:      row["action"],
			roles:      cloud.Items(row["roles"]),
			attributes: row["attributes"],
			operations: cloud.Items(row["operations"]),
			class:      rule.Class(row["class"]),
			omittedBy:  cloud.Items(row["omitted_by"]),
			addedBy:    cloud.Items(row["added_by"]),
		})
	}
	return c
})

func newBuiltInRole(row cloud.Record) *role {
	r := &role{display: row["role"], kind: roleKind(row["kind"]), inferredCRN: row["basis"] == "inferred"}
	for _, rest := range cloud.Items(row["crns"]) {
		r.crns = append(r.crns, crnPrefix+rest)
	}
	if doubtful := row["doubtful_crn"]; doubtful != "" {
		r.doubtfulCRN = crnPrefix + doubtful
		r.crns = append(r.crns, r.doubtfulCRN)
	}
	return r
}

func (c *catalog) addAction(row actionRow) {
	a := &action{actionRow: row, name: storageService + "." + row.short, index: len(c.actions), target: row.target()}
	a.frame = a.newFrame()
	c.actions = append(c.actions, a)
	c.actionNames = append(c.actionNames, a.name)
	c.byName[a.name] = a

	addIf := func(holds bool, set *rule.Permissions) {
		if holds {
			set.Add(a.index)
		}
	}
	c.all.Add(a.index)
	addIf(a.target == rule.OnObject, &c.onPath)
	addIf(a.attributes == "inferred", &c.inferred)
	addIf(a.class != rule.Read && a.class != rule.List, &c.changing)
	for _, r := range c.builtIn {
		if slices.Contains(a.roles, r.display) {
			r.actions.Add(a.index)
			r.size++
		}
		addIf(slices.Contains(a.omittedBy, r.display), &r.omitted)
		addIf(slices.Contains(a.addedBy, r.display), &r.added)
	}
}

// subject is what the action's name starts with: object, bucket, backup-vault, account or cip.
func (row actionRow) subject() string {
	subject, _, _ := strings.Cut(row.short, ".")
	return subject
}

func (row actionRow) target() rule.Target {
	switch {
	case row.attributes == "prefix,delimiter":
		return rule.OnListing
	case row.subject() == "object" && row.attributes != "none":
		return rule.OnObject
	case row.subject() == "object", row.subject() == bucketType:
		return rule.OnBucket
	}
	return rule.OnAccount
}

func (a *action) newFrame() *rule.Frame {
	frame := vars.Frame(a.target)
	bindIf := func(holds bool, v *rule.Var, value string) {
		if holds {
			frame = frame.With(v, rule.Str(value))
		}
	}
	bindIf(a.target == rule.OnListing, isListing, "true")
	bindIf(a.attributes == "inferred", isInferred, "true")
	bindIf(a.subject() == vaultType, isOnVault, "true")
	bindIf(strings.HasSuffix(a.short, "_firewall"), isOnFirewall, "true")
	frame = frame.With(anyAction, yes)
	bindIf(a.short == createBucket, isCreation, "true")
	bindIf(len(a.omittedBy) > 0 || len(a.addedBy) > 0, disputedAction, a.name)
	return &frame
}

// plain is the action's short name, or that of the action whose versioned form it is.
func (a *action) plain() string { return strings.TrimSuffix(a.short, "_version") }

const createBucket = "bucket.put_bucket"

// action returns the action with a short name.
func (c *catalog) action(short string) *action { return c.byName[storageService+"."+short] }

// builtInRole returns the built-in role with a display name, or nil.
func (c *catalog) builtInRole(display string) *role {
	for _, r := range c.builtIn {
		if r.display == display {
			return r
		}
	}
	return nil
}
