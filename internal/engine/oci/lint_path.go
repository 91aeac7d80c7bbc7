package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
)

func (w *clause) lintPath(own address, path []string, named address) {
	const deepest = 6
	ownName := own.last().name
	written := glob.Folded(strings.Join(path, ":") + ":")
	startsAbove := strings.EqualFold(path[0], ownName) || strings.HasPrefix(written, glob.Folded(own.path()+":"))
	switch {
	case named.last().id != "":
		// The set holds the compartment.
	case len(path) > 1 && startsAbove:
		w.report(finding.Malformed,
			"A path starts at a child of the policy's compartment, so this names %s. "+
				"Leave out the part up to %s, or use an id.", named, ownName)
	case len(named.levels) > deepest:
		w.report(finding.CloudLimit, "Compartments nest six deep, so %s cannot exist.", named)
	case named.last().idPending:
	case own.isRoot() && (written == glob.Folded("root:") || written == glob.Folded("tenancy:")):
		w.report(finding.SuspectValue,
			"This names a child of the root that is called %s. For the root itself, write: in tenancy", path[0])
	default:
		w.lintMisplaced(own, named)
	}
}

// lintMisplaced reports a path that the set lacks, though it has a compartment of that name elsewhere.
func (w *clause) lintMisplaced(own, named address) {
	namesakes := w.tree.byName[glob.Folded(named.last().name)]
	if len(namesakes) != 1 {
		return
	}
	meant := namesakes[0].address
	if meant.floats != own.floats || own.excludes(meant) || len(meant.levels) <= len(own.levels) {
		return
	}
	path := address{levels: meant.levels[len(own.levels):]}.path()
	w.report(finding.SuspectValue,
		"This names the compartment %s, which is not in the set, and OCI refuses one that does not exist. "+
			"A path starts at a child of the policy's compartment: did you mean %s?", named, path)
}
