package oci

import (
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// This file deals with the tags of the stack's groups and compartments. A caller has the tags of all
// its groups, and a compartment has those of the compartments above it too.
//
// A test of such a tag is compiled with the stack's holders of it written in: the variable has the value,
// or the caller is in a group that has it. So to tag a group is a change of access, even before it has a member.

const untaggedRoot = "The root compartment is taken to have no tag that a statement tests."

var rootMayHaveTag = rule.And(rule.Present(tagsFromTree), rule.Doubt(untaggedRoot))

// readTestedTags reads the tags of every group or compartment, when a statement first tests one of that kind.
// Until then they have no bearing, and so may be unknown until apply without holding up any answer.
func (c *compiler) readTestedTags(variable string) {
	switch prefix, _ := cutTag(variable); {
	case c.reads.tags[prefix] != nil:
	case prefix == groupTagPrefix:
		for _, g := range c.groups {
			g.tags = c.readTags(g.Get("defined_tags"))
			g.tags.include(c.readDomainTags(g.Get(domainTags)))
		}
	case prefix == compartmentTagPrefix:
		for _, held := range c.tree.all {
			held.tags = c.readTags(held.Get("defined_tags"))
		}
	}
}

// byHolder holds if the stack gives a tag variable a value that meets a test. Of any other variable it is false.
func (w *clause) byHolder(variable string, meets func(value string) *rule.Expr) *rule.Expr {
	prefix, name := cutTag(variable)
	var tests []*rule.Expr
	add := func(t tags, holds func() *rule.Expr) {
		values, pending := t.valuesOf(name)
		ways := []*rule.Expr{rule.False}
		for _, value := range values {
			ways = append(ways, meets(value))
		}
		if pending {
			ways = append(ways, rule.PendingPart())
		}
		if met := rule.Or(ways...); met != rule.False {
			tests = append(tests, rule.And(holds(), met))
		}
	}
	switch prefix {
	case groupTagPrefix:
		for _, g := range w.groups {
			add(g.tags, g.takesIn)
		}
	case compartmentTagPrefix:
		for _, held := range w.tree.all {
			add(held.tags, func() *rule.Expr { return w.inside(held.address) })
		}
		if len(w.tree.all) > 0 {
			tests = append(tests, rootMayHaveTag)
		}
	}
	return rule.Or(tests...)
}

// tagsAt returns the tags of the compartments of an address, and whether the set holds all of those.
func (t *tree) tagsAt(a address) (inherited tags, complete bool) {
	inherited.pending = a.pending
	complete = true
	for _, l := range a.levels {
		held := t.byID[glob.Folded(l.id)]
		if held == nil {
			inherited.pending = inherited.pending || l.idPending
			complete = false
			continue
		}
		inherited.include(held.tags)
	}
	return inherited, complete
}

// compartmentTagCells gives each compartment tag that a statement tests its values at an address.
func (c *compiler) compartmentTagCells(of compartmentVars, a address) []rule.Cell {
	inherited, complete := c.tree.tagsAt(a)
	caveat := ""
	if complete {
		caveat = untaggedRoot
	}
	return inherited.listCells(c.reads.tags[compartmentTagPrefix], of.tagPrefix, caveat)
}

// bindCompartmentTags is compartmentTagCells for a compartment that a request gives.
func (s *stack) bindCompartmentTags(of compartmentVars, a address, reads reads, env *rule.Env) {
	names := reads.tags[compartmentTagPrefix]
	if names == nil || a.isRoot() {
		return
	}
	if inherited, complete := s.tree.tagsAt(a); complete || inherited.pending {
		inherited.bindList(names, of.tagPrefix, env)
		env.Set(tagsFromTree, yes)
	}
}
