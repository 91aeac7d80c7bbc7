package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/rule"
)

// The pools of statements.
var (
	grantPool = &rule.Pool{ID: 0, Name: "a policy"}
	guardPool = &rule.Pool{ID: 1, Name: "a guard", Deny: true}
	// encryptedPool matches the buckets that name a key, and keyPool those that are authorized to use it.
	encryptedPool = &rule.Pool{ID: 2, Name: "a bucket's key"}
	keyPool       = &rule.Pool{ID: 3, Name: "an authorization on the key"}
)

// need is one thing that an operation does to one bucket: a copy has two.
type need struct {
	action *action
	frame  *rule.Frame
	// place is onSource for the source of a copy, and otherwise "".
	place string
	// granted holds where the caller's policies allow it.
	granted *rule.Expr
}

const onSource = "on the source"

// check asks whether a statement of a pool matches for an action, where the need is.
func (n need) check(pool *rule.Pool, a *action) *rule.Check {
	return &rule.Check{Pool: pool, Permission: a.index, Frame: n.frame, For: n.place}
}

// aside is a check that an explanation passes over.
func aside(check *rule.Check) *rule.Expr {
	check.Aside = true
	return rule.Matched(check)
}

// The layers that must all agree. A set with neither guards nor keys has only the first two.
var (
	policyLayers = cloud.Layers[need]{
		{Name: "policies", Admits: func(n need) *rule.Expr { return n.granted }},
		{Name: "a key that only the request speaks of", Admits: statedKeyAdmits},
	}
	stackLayers = slices.Concat(policyLayers, cloud.Layers[need]{
		{Name: "keys", Admits: keyAdmits},
		{Name: "guards", Refuses: func(n need) *rule.Expr { return rule.Matched(n.check(guardPool, n.action)) }},
	})

	catalogs = cloud.Catalogs[need]{Build: defineOperations}
)

// builder writes the operations for a list of layers.
type builder struct {
	*catalog
	layers cloud.Layers[need]
}

func defineOperations(layers cloud.Layers[need]) *rule.Catalog {
	b := builder{theCatalog(), layers}
	operations := slices.Concat(
		b.actionOperations(),
		[]*rule.Operation{b.completeUpload()},
		b.copies("CopyObject", "object.copy"),
		b.copies("UploadPartCopy", "object.copy_part"),
	)
	// Operations of the S3 API make better examples than bare actions.
	slices.SortStableFunc(operations, func(x, y *rule.Operation) int {
		return strings.Count(x.Name, ".") - strings.Count(y.Name, ".")
	})

	defined := vars.Catalog
	defined.Pools = []*rule.Pool{grantPool, guardPool, encryptedPool, keyPool}
	defined.Permissions = slices.Concat(b.actionNames, []string{"the use of the bucket's key"})
	return defined.Define(operations)
}

// keyPermission is the index of the permission that comes after the actions.
func keyPermission() int { return len(theCatalog().actions) }

func (b builder) operation(name string, class rule.Class, target rule.Target, needs ...need) *rule.Operation {
	allow, deny := b.layers.Decide(needs...)
	return &rule.Operation{Name: name, Class: class, Target: target, Allow: allow, Deny: deny}
}

// need returns the need for an action on the request's target, or on its source.
func (b builder) need(short, place string) need {
	a := b.action(short)
	n := need{action: a, frame: a.frame, place: place}
	if place == onSource {
		n.frame = new(vars.Source(*a.frame))
	}
	n.granted = rule.Matched(n.check(grantPool, a))

	if plain, versioned := strings.CutSuffix(short, "_version"); versioned {
		plainNeed := b.need(plain, place)
		plainToo := rule.Or(aside(plainNeed.check(grantPool, plainNeed.action)), rule.Assume(
			"IBM does not say whether a call with a version ID also needs the plain action, which is not granted; "+
				"it is taken not to."))
		n.granted = rule.And(n.granted, plainToo)
	}
	return n
}

// actionOperations returns an operation for each action, under the name of its API call if it has one.
func (b builder) actionOperations() []*rule.Operation {
	var list []*rule.Operation
	byAction := map[string]*rule.Operation{}
	for _, a := range b.actions {
		names := slices.Concat(a.operations, []string{a.name})
		op := b.operation(names[0], a.class, a.target, b.need(a.short, ""))
		if a.short == "object.post_multi_delete" {
			op = b.operation(names[0], a.class, rule.OnObject, b.bulkDelete())
		}
		op.Aliases = names[1:]
		op.Secondary = isPartOfACall(a.short)
		if plain, versioned := strings.CutSuffix(a.short, "_version"); versioned {
			byAction[plain].Versioned = op
		}
		byAction[a.short] = op
		list = append(list, op)
	}
	return list
}

// isPartOfACall reports whether no client can ask for an action by itself.
func isPartOfACall(short string) bool {
	return strings.HasPrefix(short, "object.copy") ||
		short == "object.post_complete_upload" ||
		short == "object.bypass_governance_retention"
}

// bulkDelete is the need of DeleteObjects for one of its keys.
func (b builder) bulkDelete() need {
	n := b.need("object.post_multi_delete", "")
	eachKey := rule.Or(b.need("object.delete", "").granted, rule.Unsettled(
		"IBM grants bulk delete without a path, and does not say whether each key must also be granted for deletion; "+
			"this key is not."))
	n.granted = rule.And(n.granted, eachKey)
	return n
}

func (b builder) completeUpload() *rule.Operation {
	n := b.need("object.post_complete_upload", "")
	n.granted = rule.Either(n.granted, b.need("object.post_initiate_upload", "").granted, rule.Unsettled(
		"IBM's pages disagree on whether completing an upload needs post_complete_upload or post_initiate_upload, "+
			"and only one is granted."))
	return b.operation("CompleteMultipartUpload", rule.Write, rule.OnObject, n)
}

// copies returns a copy, which writes its target and reads its source, and its versioned form.
func (b builder) copies(name, write string) []*rule.Operation {
	copying := func(name, read string) *rule.Operation {
		op := b.operation(name, rule.Write, rule.OnObject, b.need(write, ""), b.need(read, onSource))
		op.Source = cloud.CopySource
		return op
	}
	plain := copying(name, write+"_get")
	plain.Versioned = copying(name+"Version", write+"_get_version")
	return []*rule.Operation{plain, plain.Versioned}
}
