package oci

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

func (b *binder) bindCompartments(req *request.Request, env *rule.Env) error {
	if err := bindPlacedIDs(req.Map(compartmentIDsField), env); err != nil {
		return err
	}
	held, err := b.findBucket(req.Text(request.Bucket))
	if err != nil {
		return err
	}
	var ofBucket, ofKey *located
	if held != nil {
		ofBucket = &located{what: "the bucket " + held.label(), address: held.home}
	}
	if held != nil && held.key != nil {
		ofKey = &located{what: "the key " + held.key.label(), address: held.key.home}
	}
	if err := b.bindCompartment(home, ofBucket, req, env); err != nil {
		return err
	}
	if ofKey == nil && !req.Has(keyCompartmentField) && env.Mode == rule.OneRequest {
		return nil // the key is beside the bucket
	}
	return b.bindCompartment(keyHome, ofKey, req, env)
}

// bindCompartment sets the variables of one field. held is nil unless the stack holds what lies there.
func (b *binder) bindCompartment(c compartmentVars, held *located, req *request.Request, env *rule.Env) error {
	ids := req.Map(compartmentIDsField)
	s, err := b.siteOf(req, c.field, env.Mode)
	switch {
	case err != nil:
		return err
	case env.Mode == rule.Selection:
		if s.given {
			know(env, c.place, rule.Match(c.place, s.byNames()))
		}
		return nil
	case held != nil && !req.Has(c.field):
		b.bindHeld(c, held.address, ids, env)
		return nil
	case held != nil && env.Mode == rule.OneRequest && held.inSubtree(b.stack, req, c.field):
		// A counterexample keeps the "A:*" of its claim, where the stack says the rest.
		b.bindHeld(c, held.address, ids, env)
		return nil
	case held != nil:
		s, err = s.agreeWith(*held, c.field)
	case c.field == compartmentField && !req.Has(request.Bucket):
		b.excludeBucketsElsewhere(s, env)
	}
	if s.given && !s.subtree {
		b.bindCompartmentTags(c, s.address, b.reads, env)
	}
	// The root has no level to hold its OCID.
	if written := req.Text(c.field); b.tree.isTenancy(written) && !s.subtree {
		env.Default(c.id, rule.Str(written))
	}
	b.bindSite(c, s, ids, env)
	return err
}

// bindHeld sets what a bucket's row cannot say of a compartment in which the stack puts something.
func (b *binder) bindHeld(c compartmentVars, a address, ids request.Map, env *rule.Env) {
	// A permission on a key is checked without the bucket, and so without the tags in its row.
	b.bindCompartmentTags(c, a, b.reads, env)
	if !a.floats || ids.State == request.LeftOut {
		return
	}
	// compartment_ids may say where a floating compartment lies.
	if placed := b.placedBy(a, ids); !placed.floats {
		b.bindSite(c, site{address: placed, given: true}, ids, env)
	}
}

// bindPlacedIDs checks compartment_ids, and records which OCIDs it has.
func bindPlacedIDs(ids request.Map, env *rule.Env) error {
	var placed []string
	for _, entry := range ids.Entries {
		id := entry.Values[0]
		if !isPath(entry.Key) {
			return fmt.Errorf("compartment_ids has the key %q; %w", entry.Key, errPath)
		}
		if strings.ContainsAny(id, glob.Separators) {
			return fmt.Errorf("compartment_ids gives %q for %s, which is not an OCID", id, entry.Key)
		}
		placed = append(placed, id)
	}
	if ids.HasPending() {
		env.Set(placedIDs, cloud.Pending)
	} else if placed != nil {
		env.Set(placedIDs, rule.Strs(placed))
	}
	return nil
}

// excludeBucketsElsewhere is for a request that gives a compartment but leaves the bucket
// open. It is about none of the stack's buckets that lie in another.
func (b *binder) excludeBucketsElsewhere(s site, env *rule.Env) {
	if !s.given || s.subtree || s.pending {
		return
	}
	var names []glob.Pattern
	for _, held := range b.buckets {
		if _, agree := merge(s.address, held.home); !agree && held.name.Known() && held.home.floats {
			names = append(names, glob.Literal(held.name.S))
		}
	}
	if names != nil {
		know(env, vars.Bucket, rule.Not(rule.Match(vars.Bucket, names...)))
	}
}

func (b *binder) bindSite(c compartmentVars, s site, ids request.Map, env *rule.Env) {
	switch {
	case s.pending:
		c.bindPending(env)
		return
	case s.subtree:
		know(env, c.place, rule.Match(c.place, glob.Concat(s.pattern(), glob.Any).Fold()))
	case s.given:
		// Most sets name no compartment by its OCID, and a decision then reads only the path.
		onlyPath := env.Mode == rule.OneRequest && len(b.reads.ids) == 0 && !b.reads.compartmentID && s.rooted()
		c.bindNames(s.address, env, b.reads)
		if !onlyPath {
			c.bindIDs(s.address, ids, env)
		}
		return
	}
	if ids.State == request.Given && !ids.HasPending() {
		know(env, c.place, c.agreesWith(ids, b.reads.ids))
	}
}

func (c compartmentVars) bindPending(env *rule.Env) {
	env.Set(c.place, cloud.Pending)
	env.Set(c.id, cloud.Pending)
	env.Set(c.name, cloud.Pending)
}

func (c compartmentVars) bindNames(a address, env *rule.Env, reads reads) {
	if a.rooted() {
		env.Set(c.path, rule.Str(a.path()))
	} else if a.last().id != "" {
		env.Set(c.tail, rule.Str(a.place()))
	}
	if reads.compartmentName && a.last().name != "" {
		env.Set(c.name, rule.Str(a.last().name))
	}
}

// bindIDs sets the place: as a value if its OCIDs are known, and otherwise as a
// pattern. A request that gives compartment_ids has no OCIDs but those.
func (c compartmentVars) bindIDs(a address, ids request.Map, env *rule.Env) {
	own := a.last()
	if a.isRoot() {
		root := statedID(ids, "")
		own = level{id: root.Values[0], idPending: root.Pending}
	}
	switch {
	case own.id != "":
		env.Default(c.id, rule.Str(own.id))
	case own.idPending:
		env.Default(c.id, cloud.Pending)
	default:
		env.Default(c.id, rule.SameAs(c.idByIDs))
	}
	pending := slices.ContainsFunc(a.levels, func(l level) bool { return l.idPending })
	leftOut := ids.State == request.LeftOut && slices.ContainsFunc(a.levels, func(l level) bool { return l.id == "" })
	if a.rooted() && !pending && !leftOut {
		env.Set(c.place, rule.Str(a.place()))
		return
	}
	env.Set(c.place, rule.SameAs(c.placeByIDs))
	if pending {
		env.Set(c.placeByIDs, cloud.Pending)
	}
	know(env, c.placeByIDs, rule.Match(c.placeByIDs, a.pattern()))
}
