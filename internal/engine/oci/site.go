package oci

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// This file reads a request's compartment and compartment_ids, and holds them against the stack.

// site is what a request says of a compartment, with what the stack adds to it.
type site struct {
	address
	given bool
	// subtree means that a claim covers all that lies below the compartment too.
	subtree bool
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
