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

const crnPrefix = "crn:v1:bluemix:public:"

// role is a built-in role or a custom one.
type role struct {
	display string
	kind    string // platform, service, storage, or "" for a custom role
	crns    []string
	actions rule.Permissions
	// omitted holds the actions that another of IBM's pages does not give the
	// role, and added those that only another page gives it.
	omitted, added rule.Permissions
	pending        bool
}

type action struct {
	name       string
	class      rule.Class
	target     rule.Target
	operations []string
	check      *rule.Check
}

type catalog struct {
	*rule.Catalog
	actions []action
	index   map[string]int
	roles   []*role
	// Sets of actions: those on objects, those whose attributes are inferred, and
	// those that change something.
	onObjects, inferred, changes rule.Permissions
}

var policies = &rule.Pool{Name: "a policy"}

var theCatalog = sync.OnceValue(func() *catalog {
	c := &catalog{Catalog: &vars.Catalog, index: map[string]int{}}
	c.Pools = []*rule.Pool{policies}
	for _, row := range cloud.Rows(rolesTable) {
		c.roles = append(c.roles, &role{display: row[0], kind: row[1], crns: cloud.Items(row[2])})
	}
	for _, row := range cloud.Rows(actionsTable) {
		c.addAction(row)
	}
	c.Define(c.operations())
	return c
})

func (c *catalog) addAction(row []string) {
	i := len(c.actions)
	a := action{name: service + "." + row[0], class: rule.Class(row[4]), operations: cloud.Items(row[3])}
	kind, _, _ := strings.Cut(row[0], ".")
	switch {
	case row[2] == "prefix,delimiter":
		a.target = rule.OnListing
	case kind == "object" && row[2] != "none":
		a.target = rule.OnObject
		c.onObjects.Add(i)
	case kind == "object", kind == "bucket":
		a.target = rule.OnBucket
	}
	frame := vars.Frame(a.target)
	if a.target == rule.OnListing {
		frame = frame.With(listed, rule.Str("true"))
	}
	if row[2] == "inferred" {
		frame = frame.With(inferred, rule.Str("true"))
		c.inferred.Add(i)
	}
	if row[5]+row[6] != "" {
		frame = frame.With(disputed, rule.Str(a.name))
	}
	if kind == vault {
		frame = frame.With(special, rule.Str(vault))
	} else if row[0] == createBucket {
		frame = frame.With(special, rule.Str(createBucket))
	}
	if a.class != rule.Read && a.class != rule.List {
		c.changes.Add(i)
	}
	a.check = &rule.Check{Pool: policies, Permission: i, Frame: &frame}
	for _, r := range c.roles {
		for column, set := range map[int]*rule.Permissions{1: &r.actions, 5: &r.omitted, 6: &r.added} {
			if slices.Contains(cloud.Items(row[column]), r.display) {
				set.Add(i)
			}
		}
	}
	c.actions, c.Permissions, c.index[a.name] = append(c.actions, a), append(c.Permissions, a.name), i
}

func (c *catalog) action(short string) *action { return &c.actions[c.index[service+"."+short]] }

// granted holds if a policy grants an action, for a request that is changed as given.
func (c *catalog) granted(short string, change func(*rule.Check)) *rule.Expr {
	check := c.action(short).check
	if change != nil {
		check = new(*check)
		change(check)
	}
	return rule.Matched(check)
}

func (c *catalog) operations() []*rule.Operation {
	var list []*rule.Operation
	byAction := map[string]*rule.Operation{}
	for _, a := range c.actions {
		names := append(slices.Clone(a.operations), a.name)
		op := &rule.Operation{Name: names[0], Aliases: names[1:], Class: a.class, Target: a.target, Allow: rule.Matched(a.check), Deny: rule.False}
		short := strings.TrimPrefix(a.name, service+".")
		op.Secondary = strings.HasPrefix(short, "object.copy") || short == "object.post_complete_upload" || short == "object.bypass_governance_retention"
		if plain := byAction[strings.TrimSuffix(short, "_version")]; plain != nil {
			plain.Versioned = op
			op.Allow = rule.And(op.Allow, c.alsoPlain(strings.TrimSuffix(short, "_version"), nil))
		}
		list, byAction[short] = append(list, op), op
	}
	bulk := byAction["object.post_multi_delete"]
	bulk.Target = rule.OnObject
	bulk.Allow = rule.And(bulk.Allow, rule.Or(c.granted("object.delete", nil), rule.Unsettled(
		"IBM grants bulk delete without a path, and does not say whether each key must also be granted for deletion; this key is not.")))
	list = append(list, &rule.Operation{
		Name: "CompleteMultipartUpload", Class: rule.Write, Target: rule.OnObject, Deny: rule.False,
		Allow: rule.Either(c.granted("object.post_complete_upload", nil), c.granted("object.post_initiate_upload", nil), rule.Unsettled(
			"IBM's pages disagree on whether completing an upload needs post_complete_upload or post_initiate_upload, and only one is granted.")),
	})
	list = slices.Concat(list, c.copies("CopyObject", "object.copy"), c.copies("UploadPartCopy", "object.copy_part"))
	// Operations of the S3 API make better examples than bare actions.
	slices.SortStableFunc(list, func(a, b *rule.Operation) int { return strings.Count(a.Name, ".") - strings.Count(b.Name, ".") })
	return list
}

// alsoPlain is the doubt whether a versioned call needs the plain action as well.
func (c *catalog) alsoPlain(short string, change func(*rule.Check)) *rule.Expr {
	return rule.Or(c.granted(short, func(check *rule.Check) {
		if check.Aside = true; change != nil {
			change(check)
		}
	}), rule.Assume("IBM does not say whether a call with a version ID also needs the plain action, which is not granted; it is taken not to."))
}

// copies returns a copy, which writes its target and reads its source, and its versioned form.
func (c *catalog) copies(name, write string) []*rule.Operation {
	source := func(check *rule.Check) { check.Frame, check.For = new(vars.Source(*check.Frame)), "on the source" }
	plain := rule.Operation{Name: name, Class: rule.Write, Target: rule.OnObject, Source: cloud.CopySource, Deny: rule.False}
	versioned := plain
	plain.Allow, plain.Versioned = rule.And(c.granted(write, nil), c.granted(write+"_get", source)), &versioned
	versioned.Name += "Version"
	versioned.Allow = rule.And(c.granted(write, nil), c.granted(write+"_get_version", source), c.alsoPlain(write+"_get", source))
	return []*rule.Operation{&plain, &versioned}
}
