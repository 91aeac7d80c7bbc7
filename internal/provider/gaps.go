package provider

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/source"
)

// gaps is why the source leaves some values pending.
type gaps []source.Gap

// explain says why the values that a block may be waiting for could not be worked out.
func (g gaps) explain(block *input.Node, set *engine.Set) string {
	needed := pendingNames(block, set)
	bearing := g.bearingOn(needed)
	switch {
	case len(bearing) > 0:
		return bearing.describe()
	case len(needed) == 0:
		return "The answer turns on the characters of an identifier that has yet to be issued, as when a pattern is " +
			"matched against it. Compare the whole identifier, or use a name."
	case len(g) > 0:
		return unknownValues(block, set) + "\n\n" + g.describe()
	default:
		return unknownValues(block, set) + "\n\nOnly the cloud can tell them. Set them in the configuration, or " +
			"apply their resources first with -target."
	}
}

// describe lists the gaps, each with what to do about it.
func (g gaps) describe() string {
	var lines []string
	for _, gap := range g {
		gap.Fix = fixOf(gap)
		lines = append(lines, gap.String())
	}
	return "The source does not settle these:\n" + listed(lines)
}

// fixOf says what to do about a gap. The evaluator has advice only where adding to values would help.
func fixOf(gap source.Gap) string {
	switch {
	case gap.Fix != "":
		return gap.Fix
	case strings.HasPrefix(gap.Reference, "var."):
		return "Add a policy_check to the calling module, whose source says what the variable is made of."
	default:
		return "Use a value that is known at plan, or apply what it depends on first with -target."
	}
}

// bearingOn returns the gaps whose argument is one of some values, holds one, or lies within one.
func (g gaps) bearingOn(names []string) gaps {
	isNamed := map[string]bool{}
	holdsNamed := map[string]bool{}
	for _, name := range names {
		isNamed[name] = true
		for _, outer := range enclosing(name) {
			holdsNamed[outer] = true
		}
	}
	var bearing gaps
	for _, gap := range g {
		inNamed := slices.ContainsFunc(enclosing(gap.Argument), func(outer string) bool { return isNamed[outer] })
		if inNamed || holdsNamed[gap.Argument] {
			bearing = append(bearing, gap)
		}
	}
	return bearing
}

// enclosing lists a place and those that it lies within. For a.b[0] they are a, a.b and a.b[0].
func enclosing(place string) []string {
	var places []string
	for i, c := range place {
		if c == '.' || c == '[' {
			places = append(places, place[:i])
		}
	}
	return append(places, place)
}
