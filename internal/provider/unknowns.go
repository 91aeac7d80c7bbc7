package provider

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
)

// unknownValues names the pending values that a block may be waiting for: its own, and those that its policies need.
func unknownValues(block *input.Node, set *engine.Set) string {
	var names []string
	for _, n := range slices.Concat(pendingIn(block), pendingIn(set.Root())) {
		names = append(names, n.Name())
	}
	return "These values are not known yet:\n" + listed(names)
}

// pendingIn returns the pending parts of a value.
func pendingIn(n *input.Node) []*input.Node {
	if n.Kind == input.Pending {
		return []*input.Node{n}
	}
	var pending []*input.Node
	for _, child := range n.Children() {
		pending = append(pending, pendingIn(child)...)
	}
	return pending
}

// listed puts the first few texts on lines of their own, and counts the rest.
func listed(texts []string) string {
	const shown = 8
	var lines []string
	for _, text := range texts[:min(len(texts), shown)] {
		lines = append(lines, "- "+text)
	}
	if len(texts) > shown {
		lines = append(lines, fmt.Sprintf("- and %d more", len(texts)-shown))
	}
	return strings.Join(lines, "\n")
}
