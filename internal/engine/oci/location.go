package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// location compiles where a statement applies.
func (w *clause) location() *rule.Expr {
	switch {
	case w.Pending.Location:
		return rule.PendingPart()
	case w.Verb == syntax.Associate:
		return rule.True
	case w.Kind == syntax.Endorse:
		return w.remoteLocation()
	}
	test := w.localLocation().Noted(rule.Place, "a bucket in "+w.describeLocation(), home.path)
	if len(w.Location.Path) == 1 && !w.tree.holds(w.namedCompartment()) {
		test.Hinted("a bare name is the policy's own compartment or a direct child; " +
			"for one further down, write Parent:Child")
	}
	return test
}

// namedCompartment returns the compartment of a location in the policy's own tenancy.
func (w *clause) namedCompartment() address {
	switch {
	case w.Location.ID != "":
		return w.tree.atID(w.Location.ID)
	case len(w.Location.Path) > 0:
		return w.compartmentByPath(w.policy.home, w.Location.Path)
	}
	return w.policy.home
}

// describeLocation writes a location for a reason: by its whole path if the set holds it, and otherwise as it stands.
func (w *clause) describeLocation() string {
	switch named := w.namedCompartment(); {
	case w.tree.holds(named):
		return "compartment " + named.path()
	case w.policy.home.last().name != "":
		return w.Location.String() + ", from " + w.policy.home.String()
	}
	return w.Location.String()
}

// remoteLocation compiles the location of an endorse statement, whose names are aliases.
func (w *clause) remoteLocation() *rule.Expr {
	inTenancy := rule.True
	if !w.Location.AnyTenancy {
		inTenancy = w.testAlias("tenancy", w.Location.Tenancy, func(id string) *rule.Expr { return rule.Is(tenancy, id) })
	}
	text := "tenancy " + w.Location.Tenancy
	inCompartment := rule.True
	for _, alias := range w.Location.Path {
		inCompartment = w.testAlias("compartment", alias, func(id string) *rule.Expr { return w.inside(w.tree.atID(id)) })
		text = alias + " of " + text
	}
	return rule.And(inTenancy, inCompartment).Noted(rule.Place, "a bucket in "+text, tenancy)
}

func (w *clause) localLocation() *rule.Expr {
	if len(w.Location.Path) > 0 {
		return w.locationByPath(w.policy.home, w.Location.Path)
	}
	if w.Location.ID != "" && !w.tree.isTenancy(w.Location.ID) {
		return w.locationByID(w.policy.home, w.tree.atID(w.Location.ID))
	}
	if len(w.policy.home.levels) > 0 {
		w.report(codeOutside,
			"A policy in the compartment %s cannot name the whole tenancy. "+
				"Name a compartment, or attach the policy at the root.", w.policy.home)
	}
	return rule.True
}

// locationByID compiles a location that could lie anywhere, though the policy
// reaches nothing outside its own compartment.
func (w *clause) locationByID(own, named address) *rule.Expr {
	switch {
	case own.pending:
		return rule.And(w.inside(named), rule.PendingPart())
	case own.excludes(named):
		return w.unreadable(codeOutside,
			"The compartment %s does not lie in the policy's compartment, %s. Attach the policy above both.", named, own)
	case own.floats:
		// OCI has accepted the policy only if the named compartment lies in its own, so
		// that is taken for granted unless the request says where its own lies.
		unplaced := rule.Not(rule.Is(placedIDs, own.anchor()))
		return rule.And(w.inside(named), rule.Or(unplaced, w.inside(own)))
	case named.floats:
		return rule.And(w.inside(named), w.inside(own))
	}
	return w.inside(named)
}

// locationByPath compiles a path, which starts at a child of the policy's own
// compartment. A bare name may also be that compartment itself.
func (w *clause) locationByPath(own address, path []string) *rule.Expr {
	if own.pending {
		return rule.And(somewhereUnder(path), rule.PendingPart())
	}
	named := w.compartmentByPath(own, path)
	w.lintPath(own, path, named)
	ownNameUnknown := own.floats && own.last().name == ""
	if ownNameUnknown && len(path) == 1 && named.last().id == "" {
		return rule.Or(w.inside(named), underNamedID(own.anchor(), path[0]))
	}
	return w.inside(named)
}

func (w *clause) compartmentByPath(own address, path []string) address {
	if len(path) == 1 && strings.EqualFold(path[0], own.last().name) {
		return own
	}
	return w.tree.below(own, path)
}

// inside holds in a compartment and below it.
func (w *clause) inside(a address) *rule.Expr {
	switch {
	case a.pending:
		return rule.PendingPart()
	case a.floats:
		w.noteID(a.anchor())
		return underAnchor(a.anchor(), a.names())
	}
	return under(a.names())
}

// noteID records an OCID that a statement about storage seeks in the place.
func (w *clause) noteID(id string) {
	if w.ours && !w.seenIDs[id] {
		w.seenIDs[id] = true
		w.reads.ids = append(w.reads.ids, id)
	}
}
