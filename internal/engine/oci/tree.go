package oci

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
)

// compartment is one that the set holds.
type compartment struct {
	named
	// parent is unset for a child of the root.
	parent input.Text
	// address is set once the tree is linked.
	address address
	placed  bool
	tags    tags
}

// tree is the compartments of a set. Its keys are folded, since OCI ignores their case.
type tree struct {
	all    []*compartment
	byID   map[string]*compartment
	byName map[string][]*compartment
	// tenancies holds IDs that the set shows to be a root, whatever their shape.
	tenancies map[string]bool
	// These mean that some compartment's name or ID is unknown until apply.
	namePending bool
	idPending   bool
}

func newTree() *tree {
	return &tree{byID: map[string]*compartment{}, byName: map[string][]*compartment{}, tenancies: map[string]bool{}}
}

func (t *tree) add(c *compartment) {
	id := glob.Folded(c.id.S)
	earlier := t.byID[id]
	if earlier != nil && earlier.name.S == c.name.S && earlier.parent.S == c.parent.S {
		return // a data source has found a compartment that is also a resource
	}
	t.all = append(t.all, c)
	if id != "" && earlier == nil {
		t.byID[id] = c
	}
	t.namePending = t.namePending || c.name.Pending
	t.idPending = t.idPending || c.id.Pending
	name := glob.Folded(c.name.S)
	t.byName[name] = append(t.byName[name], c)
}

func (t *tree) isTenancy(id string) bool {
	return strings.HasPrefix(strings.ToLower(id), "ocid1.tenancy.") || t.tenancies[glob.Folded(id)]
}

// holds reports whether the set has the compartment at an address.
func (t *tree) holds(a address) bool { return t.byID[glob.Folded(a.last().id)] != nil }

// atID returns the address of the compartment with an ID.
func (t *tree) atID(id string) address {
	if t.isTenancy(id) {
		return address{}
	}
	if c := t.byID[glob.Folded(id)]; c != nil {
		return c.address
	}
	a := floatingAt(id)
	a.levels[0].idPending = t.idPending
	return a
}

// atPath returns the address of a path from the root.
func (t *tree) atPath(names []string) address { return t.below(address{}, names) }

// below returns the address of a path that starts at a child of a compartment, with
// the IDs that the set has for it.
func (t *tree) below(a address, names []string) address {
	for _, name := range names {
		a = a.child(t.levelBelow(a, name))
	}
	return a
}

func (t *tree) levelBelow(parent address, name string) level {
	found := level{name: name, idPending: t.namePending}
	if len(t.all) == 0 {
		return found
	}
	wanted := parent.child(found)
	for _, c := range t.byName[glob.Folded(name)] {
		if c.address.pending {
			found.idPending = true
		} else if sameCompartment(c.address, wanted) {
			return c.address.last()
		}
	}
	return found
}

func sameCompartment(a, b address) bool {
	_, agree := merge(a, b)
	return agree && a.floats == b.floats && len(a.levels) == len(b.levels)
}

// find returns the compartment that a request means by a path. Its first name may
// be that of any compartment of the set, unless a child of the root has it too.
func (t *tree) find(names []string) (address, error) {
	if len(names) == 0 || len(t.all) == 0 {
		return t.atPath(names), nil
	}
	candidates := t.byName[glob.Folded(names[0])]
	pending := t.namePending
	for _, c := range candidates {
		if c.address.rooted() && len(c.address.levels) == 1 {
			return t.atPath(names), nil
		}
		pending = pending || c.address.pending
	}
	switch {
	case pending:
		return address{pending: true}, nil
	case len(candidates) == 0:
		return t.atPath(names), nil
	case len(candidates) == 1:
		return t.below(candidates[0].address, names[1:]), nil
	}
	return address{}, fmt.Errorf("the name %q fits two compartments, %s and %s; give a longer path or the OCID",
		names[0], candidates[0].address, candidates[1].address)
}

// placeCompartments gives each compartment its address, after those of its ancestors.
func (r *reader) placeCompartments() {
	for _, c := range r.tree.all {
		var unplaced []*compartment
		for next := c; next != nil && !next.placed; next = r.tree.byID[glob.Folded(next.parent.S)] {
			next.placed = true
			unplaced = append(unplaced, next)
		}
		for _, next := range slices.Backward(unplaced) {
			next.address = r.addressOf(next)
		}
	}
}

func (r *reader) addressOf(c *compartment) address {
	above := address{}
	if c.parent.Set {
		above = r.compartmentAt(c.resource, c.parent)
	}
	// A parent still has the zero address only if it waits for this compartment's.
	inCycle := above.isRoot() && c.parent.Set && !r.tree.isTenancy(c.parent.S)
	switch {
	case inCycle:
		r.Report(finding.InvalidValue, c.parent.At, "This compartment lies inside itself.")
	case len(above.levels) == input.MaxDepth:
		r.Report(finding.TooLarge, c.parent.At, "Compartments are nested deeper than the limit of %d.", input.MaxDepth)
	case !c.name.Pending:
		return above.child(level{name: c.name.S, id: c.id.S, idPending: c.id.Pending})
	}
	return address{pending: true}
}

// compartmentAt returns the compartment that an attribute of a resource refers to.
func (r *reader) compartmentAt(res resource, id input.Text) address {
	if id.Pending || !r.checkReference(res, id) {
		return address{pending: true}
	}
	return r.tree.atID(id.S)
}

func (r *reader) readTenancy(res resource) {
	for _, attribute := range []string{"tenancy_id", "id"} {
		tenancy := r.readNamed(res, input.Text{}, attribute)
		if tenancy.id.Known() {
			r.tree.tenancies[glob.Folded(tenancy.id.S)] = true
		}
	}
}

func (r *reader) readCompartment(res resource) {
	if r.tree.isTenancy(res.Member("id").Text) {
		return // the data source finds the root too
	}
	name := r.Required(res.Get("name"))
	if name.Known() && len(splitPath(name.S)) != 1 || strings.ContainsAny(name.S, glob.Separators) {
		r.Report(finding.InvalidValue, name.At, `%q is not a compartment's name, which has no ":" or "=".`, name.S)
		name.Pending = true
	}
	// Without compartment_id, Oracle's provider creates the compartment in the root.
	r.tree.add(&compartment{named: r.readNamed(res, name, "id"), parent: r.Given(res.Get("compartment_id"))})
}
