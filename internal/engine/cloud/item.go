package cloud

import (
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/schema"
)

// Form is a way of writing a policy that is not a vendor's resource: a native document, an
// object that the user types, or one of this provider's resources. Each cloud names its own.
type Form string

// Item is one value of a policy set, with its type. An item with neither Type nor Form is
// pending as a whole, and may turn out to be anything.
type Item struct {
	// Node is the value. That of a Type has no credentials, and no attribute that the type lacks.
	// It may be pending as a whole.
	*input.Node
	Type *schema.Type
	Form Form
	// Address is the resource's address, if a map key gave it, and otherwise "".
	Address string
	// Region is that of the resource's provider, if the caller knows it.
	Region string
	// MadeUp lists the made-up values of the whole set. It is the same for every item.
	MadeUp []rule.MadeUp
	// Caveats go with whatever rests on the item: they say what of it was not read.
	Caveats []string
}

// Label is what messages call the item: its address, or else the first of its keys that is set, or its place.
func (item Item) Label(keys ...string) string {
	if item.Address != "" {
		return item.Address
	}
	return Name(item.Node, keys...)
}

// Through ends a sentence with the item that makes it true, if its address is known.
func (item Item) Through() string {
	if item.Address == "" {
		return "."
	}
	return ", through " + item.Address + "."
}
