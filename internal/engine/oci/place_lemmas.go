package oci

import (
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// This file tells the prover how the names and the OCIDs of compartments go together.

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
		places := placesOf[glob.Folded(id)]
		facts = append(facts, rule.Implies(hasID, rule.Or(places...)))
		if len(places) == 1 {
			twice := glob.Concat(upToID(id), upToID(id), glob.Any).Fold()
			facts = append(facts, rule.Not(rule.Match(c.place, twice)))
		}
	}
	return rule.And(facts...)
}

func (c compartmentVars) hasLevel(names []string, id string) *rule.Expr {
	return rule.Match(c.place, withLevel(names, id))
}

// ownIDIsLast holds if the compartment's own OCID is the last of its place, as far as some OCIDs tell.
func (c compartmentVars) ownIDIsLast(ids []string) *rule.Expr {
	var facts []*rule.Expr
	for _, id := range ids {
		facts = append(facts, alike(rule.Is(c.id, id), rule.Match(c.place, upToID(id).Fold())))
	}
	return rule.And(facts...)
}

// alike holds if both hold or neither does.
func alike(a, b *rule.Expr) *rule.Expr { return rule.And(rule.Implies(a, b), rule.Implies(b, a)) }

// takenPlaces matches the places that give an anchor the path of one of the stack's own compartments.
func (c *compiler) takenPlaces(anchor string) []glob.Pattern {
	patterns, found := c.taken[anchor]
	if found {
		return patterns
	}
	for _, held := range c.tree.all {
		// One whose ID is not known yet may turn out to be the anchor.
		if held.address.rooted() && held.id.Known() {
			patterns = append(patterns, withLevel(held.address.names(), anchor))
		}
	}
	c.taken[anchor] = patterns
	return patterns
}

// withLevel matches the places in and below the compartment with a path, if it has that OCID.
func withLevel(names []string, id string) glob.Pattern {
	last := len(names) - 1
	return run(colon, names[:last], glob.Concat(glob.Literal(names[last]+"="+id+":"), glob.Any))
}
