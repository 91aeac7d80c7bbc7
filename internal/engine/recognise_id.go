package engine

import (
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
)

// A few attributes typed by hand, such as { id, name, description }, fit types of every cloud. The id may tell which.

// typesByID returns the types that have all of an object's keys, and whose IDs start as its own does.
// There is at most one, unless the id is pending.
func typesByID(n *input.Node) []*schema.Type {
	id := n.Member("id")
	var types []*schema.Type
	for _, c := range Clouds {
		for start, name := range c.IDStarts {
			if id.Kind != input.Pending && !strings.HasPrefix(id.Text, start) {
				continue
			}
			if t := Schemas().Type(name); t.Covers(n.Value) {
				types = append(types, t)
			}
		}
	}
	return types
}

// correctByID returns the type that an object's attributes point to, unless its id shows it to be another thing.
func correctByID(n *input.Node, t *schema.Type) *schema.Type {
	if n.Member("id").Kind != input.String {
		return t
	}
	if shown := typesByID(n); shown != nil && !shown[0].SameThing(t) {
		return shown[0]
	}
	return t
}
