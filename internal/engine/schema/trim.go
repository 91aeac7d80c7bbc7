package schema

import (
	"slices"

	"terraform-provider-policy/internal/engine/input"
)

// Extra is an attribute that a value sets but that its type does not list.
type Extra struct {
	At *input.Node
	// Meant is the attribute that the value lacks and that this one nearly spells, if there is one.
	Meant string
}

// Trim returns a resource without its credentials, which are null in the copy, and without the
// attributes that the type does not list. It also returns those of the latter that are set.
func (t *Type) Trim(n *input.Node) (*input.Node, []Extra) {
	var extras []Extra
	trimmed := *n
	trimmed.Value = new(t.Attributes.trim(n, &extras))
	return &trimmed, extras
}

func (b Block) trim(n *input.Node, extras *[]Extra) input.Value {
	kept := *n.Value
	kept.Keys = nil
	kept.Items = make([]input.Value, 0, len(n.Items))
	for _, child := range n.Children() {
		if n.Kind == input.List {
			kept.Items = append(kept.Items, b.trim(child, extras))
			continue
		}
		value := *child.Value
		switch a := b[child.Key]; {
		case a == nil && addedBySDK(child.Key):
		case a == nil && child.Empty():
			continue
		case a == nil:
			*extras = append(*extras, Extra{At: child, Meant: b.meant(child.Key, n)})
			continue
		case a.Sensitive():
			value = input.Value{}
		case a.Block != nil:
			value = a.Block.trim(child, extras)
		}
		kept.Keys = append(kept.Keys, child.Key)
		kept.Items = append(kept.Items, value)
	}
	return kept
}

// meant returns the attribute that an object lacks and that a key is a slip for, or "".
func (b Block) meant(key string, n *input.Node) string {
	lacking := slices.DeleteFunc(b.Names(), func(name string) bool { return n.Has(name) })
	if meant, near := input.Misspelt(key, lacking...); near {
		return meant
	}
	return ""
}
