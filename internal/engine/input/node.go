package input

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"terraform-provider-policy/internal/engine/finding"
)

// Node is a Value in its place.
type Node struct {
	*Value
	// Parent is the list or object that holds the node, or the string that it
	// was parsed from.
	Parent *Node
	// Key is the node's name in an object, or the name of a root.
	Key   string
	index int
}

var null Value

// Root places a value at the top, under the name that messages call it.
func Root(name string, v Value) *Node { return &Node{Value: &v, Key: name} }

// Has reports whether the node is an object with one of the keys, null or not.
func (n *Node) Has(keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return n.find(key) >= 0 })
}

// Get returns a member of an object: null if it is missing, and pending if the
// object is.
func (n *Node) Get(key string) *Node {
	member := &Node{Value: &null, Parent: n, Key: key}
	if i := n.find(key); i >= 0 {
		member.Value = &n.Items[i]
	} else if n.Kind == Pending {
		member.Value = n.Value
	}
	return member
}

// Children returns the items of a list or the members of an object.
func (n *Node) Children() []*Node {
	nodes := make([]Node, len(n.Items)) // one allocation for all
	children := make([]*Node, len(n.Items))
	for i := range nodes {
		nodes[i] = Node{Value: &n.Items[i], Parent: n, index: i}
		if n.Kind == Object {
			nodes[i].Key = n.Keys[i]
		}
		children[i] = &nodes[i]
	}
	return children
}

// Empty reports whether the node is null, "" or an empty collection, which are
// the ways that a vendor's resource says "not set".
func (n *Node) Empty() bool { return n.Kind != Pending && n.Text == "" && len(n.Items) == 0 }

// Scalar reports whether the node is, or may turn out to be, a single value.
func (n *Node) Scalar() bool { return n.Kind != Null && n.Kind != List && n.Kind != Object }

// Name is the node's place as a Terraform expression.
func (n *Node) Name() string {
	if n.Parent == nil {
		return n.Key
	}
	parent := n.Parent.Name()
	switch {
	case n.Parent.Kind == String:
		return parent
	case n.Parent.Kind == List && n.Key == "":
		return parent + "[" + strconv.Itoa(n.index) + "]"
	case n.Key == "" || strings.ContainsFunc(n.Key, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) }):
		return parent + "[" + strconv.Quote(n.Key) + "]"
	case parent == "":
		return n.Key
	}
	return parent + "." + n.Key
}

// Location is Name, with the line if the node lies in text of several lines.
func (n *Node) Location() string {
	line := n.Line
	if line == 0 && n.Parent != nil {
		line = n.Parent.Line
	}
	if line > 1 {
		return n.Name() + " (line " + strconv.Itoa(line) + ")"
	}
	return n.Name()
}

// Path leads from the root, with its name if it has one, to the node. It stops
// at a string that was parsed.
func (n *Node) Path() []finding.Step {
	var steps []finding.Step
	for ; n.Parent != nil; n = n.Parent {
		steps = append(steps, finding.Step{Key: n.Key, Index: n.index})
		if n.Parent.Kind == String {
			steps = steps[:0]
		}
	}
	if n.Key != "" {
		steps = append(steps, finding.Step{Key: n.Key})
	}
	slices.Reverse(steps)
	return steps
}
