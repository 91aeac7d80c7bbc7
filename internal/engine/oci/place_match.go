package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// This file builds tests of the bucket's compartment, from the variables of place.go.

// run matches compartments in a row by name, whatever their OCIDs, between what comes before and after.
func run(before glob.Pattern, names []string, after glob.Pattern) glob.Pattern {
	parts := []glob.Pattern{before}
	for _, name := range names {
		parts = append(parts, glob.Literal(name+"="), glob.Segment, colon)
	}
	return glob.Concat(append(parts, after)...).Fold()
}

// nothing matches only the empty text.
var nothing glob.Pattern

// upToID matches a place up to and including the compartment with an OCID.
func upToID(id string) glob.Pattern { return glob.Concat(glob.Any, glob.Literal("="+id+":")) }

// pathOrPlace tests the path if it is known, and otherwise the place.
func pathOrPlace(place glob.Pattern, paths ...glob.Pattern) *rule.Expr {
	for i := range paths {
		paths[i] = paths[i].Fold()
	}
	return rule.Or(rule.Match(home.path, paths...), rule.And(rule.Lacks(home.path), rule.Match(home.place, place)))
}

// exactlyAt holds in the compartment with a path from the root, but not below it.
func exactlyAt(names []string) *rule.Expr {
	return pathOrPlace(run(colon, names, nothing), glob.Literal(strings.Join(names, ":")))
}

// under holds in the compartment with a path from the root, and below it.
func under(names []string) *rule.Expr {
	if len(names) == 0 {
		return rule.True
	}
	path := glob.Literal(strings.Join(names, ":"))
	return pathOrPlace(run(colon, names, glob.Any), path, glob.Concat(path, colon, glob.Any))
}

// somewhereUnder holds in and below a path that starts at any depth.
func somewhereUnder(names []string) *rule.Expr {
	if len(names) == 0 {
		return rule.True
	}
	deeper := glob.Concat(glob.Any, glob.Literal(":"+strings.Join(names, ":")))
	place := run(glob.Concat(glob.Any, colon), names, glob.Any)
	return rule.Or(under(names), pathOrPlace(place, deeper, glob.Concat(deeper, colon, glob.Any)))
}

// underAnchor holds in and below a path that starts at a child of the compartment with an OCID.
func underAnchor(id string, names []string) *rule.Expr {
	anchor := glob.Literal("=" + id + ":")
	sameAnchor := rule.Match(home.tail, run(anchor, nil, glob.Any))
	byTail := rule.Match(home.tail, run(anchor, names, glob.Any))
	// Where only OCIDs are left out, the names alone may rule a request out.
	byPlace := rule.And(somewhereUnder(names), rule.Match(home.place, run(upToID(id), names, glob.Any)))
	return rule.Or(byTail, rule.And(rule.Not(sameAnchor), byPlace))
}

// underNamedID holds in and below the compartment with an OCID, if it has that name.
func underNamedID(id, name string) *rule.Expr {
	itself := glob.Concat(glob.Any, glob.Literal(":"+name+"="+id+":"), glob.Any).Fold()
	return rule.And(somewhereUnder([]string{name}), rule.Match(home.place, itself))
}

// nameMatches holds if the compartment's own name matches a pattern.
func nameMatches(pattern glob.Pattern) *rule.Expr {
	name := pattern.InSegment()
	place := glob.Concat(glob.Any, colon, name, equals, glob.Segment, colon).Fold()
	return pathOrPlace(place, name, glob.Concat(glob.Any, colon, name))
}

func compartmentNameMatches(patterns []glob.Pattern) *rule.Expr {
	if len(patterns) == 0 {
		return rule.False
	}
	var tests []*rule.Expr
	for _, pattern := range patterns {
		// No name holds what parts the levels of a place.
		if head, _ := pattern.Head(); !strings.ContainsAny(head, glob.Separators) {
			tests = append(tests, nameMatches(pattern))
		}
	}
	return rule.If(exactlyAt(nil), rootName, rule.Or(tests...))
}
