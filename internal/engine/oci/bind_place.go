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

// site is what a request says of a compartment, with what the stack adds to it.
type site struct {
	address
	given bool
	// subtree means that a claim covers all that lies below the compartment too.
	subtree bool
}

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

// located is a bucket or a key that the stack holds.
type located struct {
	what string
	address
}

// inSubtree reports whether a field gives a subtree, as a claim does, in which the thing may lie.
func (l located) inSubtree(s *stack, req *request.Request, field request.Field) bool {
	claimed, err := s.siteOf(req, field, rule.Claim)
	return err == nil && claimed.subtree && !claimed.excludes(l.address)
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
		b.bindPlacedByIDs(c, held.address, ids, env)
		return nil
	case held != nil && env.Mode == rule.OneRequest && held.inSubtree(b.stack, req, c.field):
		// A counterexample keeps the "A:*" of its claim, where the stack says the rest.
		b.bindPlacedByIDs(c, held.address, ids, env)
		return nil
	case held != nil:
		s, err = s.agreeWith(*held, c.field)
	case c.field == compartmentField && !req.Has(request.Bucket):
		b.excludeBucketsElsewhere(s, env)
	}
	// The root has no level to hold its OCID.
	if written := req.Text(c.field); b.tree.isTenancy(written) && !s.subtree {
		env.Default(c.id, rule.Str(written))
	}
	b.bindSite(c, s, ids, env)
	return err
}

// bindPlacedByIDs sets the variables of a floating compartment of the stack, if compartment_ids says where it lies.
func (b *binder) bindPlacedByIDs(c compartmentVars, a address, ids request.Map, env *rule.Env) {
	if !a.floats || ids.State == request.LeftOut {
		return
	}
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

// siteOf reads a field that gives a compartment by its path, its name or its OCID.
func (s *stack) siteOf(req *request.Request, field request.Field, mode rule.Mode) (site, error) {
	written := req.Get(field)
	ids := req.Map(compartmentIDsField)
	if written.State != request.Given {
		pending := written.State == request.Pending || (field == compartmentField && ids.HasPending())
		return site{address: address{pending: pending}, given: pending}, nil
	}
	found := site{given: true}
	text := written.Text
	if mode != rule.OneRequest && (text == "*" || strings.HasSuffix(text, ":*")) {
		found.subtree = true
		text = strings.TrimSuffix(strings.TrimSuffix(text, "*"), ":")
	}
	var err error
	switch {
	case s.isID(text):
		found.address = s.atStatedID(text, ids)
	case !isPath(text):
		return site{}, fmt.Errorf("%s is %q; %w", field, written.Text, errPath)
	case ids.State == request.Given:
		// Beside compartment_ids, a path starts at the root as its keys do.
		found.address = s.tree.atPath(splitPath(text))
	default:
		found.address, err = s.tree.find(splitPath(text))
	}
	if err == nil && found.rooted() {
		found.address, err = s.withStatedIDs(found.address, ids)
	}
	return found, err
}

// atStatedID returns the address of a compartment that a request gives by its ID.
func (s *stack) atStatedID(id string, ids request.Map) address {
	a := s.tree.atID(id)
	switch {
	case !a.floats:
		return a
	case s.tree.idPending && !s.Identifies(id):
		return address{pending: true} // it may be one whose ID is not known yet
	}
	return s.placedBy(a, ids)
}

// placedBy returns a floating address from the root, if compartment_ids has one of its OCIDs.
func (s *stack) placedBy(a address, ids request.Map) address {
	if ids.HasPending() {
		return address{pending: true}
	}
	for _, entry := range ids.Entries {
		depth := slices.IndexFunc(a.levels, func(l level) bool { return strings.EqualFold(l.id, entry.Values[0]) })
		if depth < 0 {
			continue
		}
		below := address{levels: a.levels[depth+1:]}.names()
		stated, err := s.withStatedIDs(s.tree.atPath(append(splitPath(entry.Key), below...)), ids)
		if placed, agree := merge(stated, a); agree && err == nil {
			return placed
		}
	}
	return a
}

// withStatedIDs adds to a rooted address the OCIDs that compartment_ids gives for its levels,
// and what the stack knows of the compartments that have them.
func (s *stack) withStatedIDs(a address, ids request.Map) (address, error) {
	if ids.State == request.LeftOut {
		return a, nil
	}
	a.levels = slices.Clone(a.levels)
	for depth := range a.levels {
		upper := address{levels: a.levels[:depth+1]}
		entry := statedID(ids, upper.path())
		if entry.Pending {
			a.levels[depth].idPending = a.levels[depth].id == ""
			continue
		}
		id := entry.Values[0]
		if id == "" {
			continue
		}
		stated := floatingAt(id)
		if c := s.tree.byID[glob.Folded(id)]; c != nil && !c.address.pending {
			stated = c.address
		}
		merged, agree := merge(upper, stated)
		if !agree {
			return a, fmt.Errorf("compartment_ids gives %s for %s, which contradicts the stack; leave it out", id, upper)
		}
		copy(a.levels, merged.levels)
	}
	return a, nil
}

// statedID returns the entry of compartment_ids for a path. If there is none, its value is "".
func statedID(ids request.Map, path string) request.Entry {
	for _, entry := range ids.Entries {
		if strings.EqualFold(entry.Key, path) {
			return entry
		}
	}
	return request.Entry{Values: []string{""}, Pending: ids.State == request.Pending}
}

// agreeWith holds a request's site against where the stack puts a bucket or a key. What
// it returns is only what the request adds, since the bucket's row has the rest.
func (s site) agreeWith(held located, field request.Field) (site, error) {
	if s.subtree || s.pending {
		return s, nil
	}
	if held.pending {
		// Once the stack's address is known, it may add to what the request says.
		if s.floats {
			return site{}, nil
		}
		s.levels = slices.Clone(s.levels)
		for i := range s.levels {
			s.levels[i].idPending = s.levels[i].id == ""
		}
		return s, nil
	}
	merged, agree := merge(s.address, held.address)
	if !agree {
		return site{}, fmt.Errorf("%s is %s, but the stack puts %s in %s; leave the field out",
			field, s, held.what, held.address)
	}
	return site{address: merged, given: merged.rooted()}, nil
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

// byNames matches the places of the site by the names that an exception gives for it.
func (s site) byNames() glob.Pattern {
	start := colon
	if s.floats {
		start = upToID(s.anchor())
	}
	if s.subtree {
		return run(start, s.names(), glob.Any)
	}
	return run(start, s.names(), nothing)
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
	case own.idPending:
		env.Default(c.id, cloud.Pending)
	case own.id != "":
		env.Default(c.id, rule.Str(own.id))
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

// agreesWith holds for the places that have the OCIDs of compartment_ids, and none
// of the other OCIDs that the policies name.
func (c compartmentVars) agreesWith(stated request.Map, named []string) *rule.Expr {
	var facts []*rule.Expr
	placesOf := map[string][]*rule.Expr{}
	for _, entry := range stated.Entries {
		names := splitPath(entry.Key)
		if len(names) == 0 {
			continue
		}
		id := glob.Folded(entry.Values[0])
		withID := c.hasLevel(names, id)
		facts = append(facts, rule.Implies(rule.Match(c.place, run(colon, names, glob.Any)), withID))
		placesOf[id] = append(placesOf[id], withID)
	}
	for _, id := range named {
		hasID := rule.Match(c.place, run(upToID(id), nil, glob.Any))
		facts = append(facts, rule.Implies(hasID, rule.Or(placesOf[glob.Folded(id)]...)))
	}
	return rule.And(facts...)
}

// hasLevel holds in and below the compartment with a path, if it has that OCID.
func (c compartmentVars) hasLevel(names []string, id string) *rule.Expr {
	last := len(names) - 1
	return rule.Match(c.place, run(colon, names[:last], glob.Concat(glob.Literal(names[last]+"="+id+":"), glob.Any)))
}

// ties returns what holds in every request for the OCIDs that the statements name.
func (b *binder) ties() []rule.Lemma {
	var ties []rule.Lemma
	if b.reads.compartmentID {
		ofHome := home.ownIDIsLast(b.reads.ids)
		ties = append(ties,
			rule.Lemma{On: home.id, Holds: ofHome},
			rule.Lemma{On: home.place, Holds: ofHome},
			rule.Lemma{On: keyHome.id, Holds: keyHome.ownIDIsLast(b.reads.ids)})
	}
	if len(b.reads.ids) == 0 {
		return ties
	}
	// A compartment of the stack has none of those OCIDs. Its own may be left blank, so
	// that two stacks which give it different ones can still be compared.
	for _, c := range b.tree.all {
		if c.address.rooted() {
			names := c.address.names()
			fits := rule.Or(home.hasLevel(names, c.id.S), home.hasLevel(names, ""))
			inside := rule.Match(home.place, run(colon, names, glob.Any))
			ties = append(ties, rule.Lemma{On: home.place, Holds: rule.Implies(inside, fits)})
		}
	}
	return ties
}
