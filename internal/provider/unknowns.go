package provider

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// explainer names the values that a block waits for, and says what to add.
type explainer func(block *input.Node, set *engine.Set) string

// withAdvice returns an explainer that always gives the same advice.
func withAdvice(advice string) explainer {
	return func(block *input.Node, set *engine.Set) string {
		return unknownValues(block, set) + "\n\n" + advice
	}
}

// unknownValues names the pending values that a block may be waiting for.
func unknownValues(block *input.Node, set *engine.Set) string {
	return "These values are not known yet:\n" + listed(pendingNames(block, set))
}

// pendingNames gives the block's own pending values, and then those that its policies need. What the user wrote
// comes before what a provider fills in, since it is the likelier cause and the user can change it.
func pendingNames(block *input.Node, set *engine.Set) []string {
	items := map[*input.Node]cloud.Item{}
	for _, item := range set.Items() {
		items[item.Node] = item
	}
	var written, filledIn []string
	for _, n := range slices.Concat(pendingIn(block), set.PendingValues()) {
		item, attribute := holderOf(n, items)
		name := byAddress(n.Name(), item)
		if item.Address == "" && item.Type != nil {
			name += " (" + item.Type.Name + ")"
		}
		if isComputed(item, attribute) {
			filledIn = append(filledIn, name)
		} else {
			written = append(written, name)
		}
	}
	return slices.Concat(written, filledIn)
}

// byAddress respells a place inside an item, such as policies[0].acl, from the item's address if it has one.
func byAddress(place string, item cloud.Item) string {
	if item.Address == "" {
		return place
	}
	return item.Address + strings.TrimPrefix(place, item.Name())
}

// holderOf returns the item that a value lies in, if any, and the attribute of the item that leads to it.
func holderOf(n *input.Node, items map[*input.Node]cloud.Item) (item cloud.Item, attribute string) {
	for ; n != nil; n = n.Parent {
		if item, found := items[n]; found {
			return item, attribute
		}
		attribute = n.Key
	}
	return cloud.Item{}, ""
}

func isComputed(item cloud.Item, attribute string) bool {
	if item.Type == nil {
		return false
	}
	a := item.Type.Attributes[attribute]
	return attribute == "id" || a != nil && a.Computed()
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

// listed puts the first few different texts on lines of their own, and counts the rest.
func listed(texts []string) string {
	const shown = 8
	var lines []string
	seen := map[string]bool{}
	for _, text := range texts {
		if !seen[text] && len(lines) < shown {
			lines = append(lines, "- "+text)
		}
		seen[text] = true
	}
	if len(seen) > shown {
		lines = append(lines, fmt.Sprintf("- and %d more", len(seen)-shown))
	}
	return strings.Join(lines, "\n")
}
