package engine

import (
	"slices"
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
)

// typeKey is what the map keys above a value say of it. A key such as "oci_identity_policy.p"
// gives the type of what is under it, and its name in messages.
type typeKey struct {
	schema *schema.Type
	// unread names a vendor's type that is not in the catalogue.
	unread string
	// address is the value's address, or the bare type if the next key gives the name.
	address string
	bare    bool
}

// below returns the key of an item or a member of the value that has this one.
func (k typeKey) below(child *input.Node, index int) typeKey {
	inList := child.Parent.Kind == input.List
	if own, found := parseKey(child.Key); found && !inList {
		return own
	}
	switch {
	case k.address == "":
	case inList && k.bare:
		k.address = ""
	case inList:
		k.address += "[" + strconv.Itoa(index) + "]"
	case k.bare:
		k.address += "." + child.Key
	default:
		k.address += "[" + strconv.Quote(child.Key) + "]"
	}
	k.bare = false
	return k
}

// parseKey reads a map key that is a type or an address.
func parseKey(text string) (typeKey, bool) {
	if !strings.Contains(text, "_") {
		return typeKey{}, false
	}
	address, found := schema.ParseAddress(text)
	if !found {
		return typeKey{}, false
	}
	key := typeKey{schema: Schemas().Type(address.Type), address: text, bare: !address.Named}
	switch {
	case key.schema != nil:
		return key, true
	case !address.Named:
		return typeKey{}, false // a label such as ibm_production
	case ofVendor(address.Type):
		key.unread = address.Type
		return key, true
	}
	return key, strings.HasPrefix(address.Type, "policy_")
}

// ofVendor reports whether a type belongs to one of the vendors' providers.
func ofVendor(typeName string) bool {
	provider, _, _ := strings.Cut(strings.TrimPrefix(typeName, schema.DataPrefix), "_")
	return slices.ContainsFunc(Schemas(), func(t *schema.Type) bool { return t.Provider == provider })
}

// isInstance reports whether a value under a type's key is one resource of that type. It may
// instead be the list or map of a resource's instances, or a policy that was taken out of one.
func isInstance(n *input.Node, t *schema.Type) bool {
	if n.Kind != input.Object {
		return n.Kind == input.Pending
	}
	fit := t.Fit(n.Value)
	if n.Has("id") && n.Get("id").Scalar() {
		return fit.Shared > 0 || !inSomeForm(n)
	}
	isMap := !slices.ContainsFunc(n.Items, func(member input.Value) bool {
		return member.Kind != input.Object && member.Kind != input.Pending
	})
	if isMap || fit.Shared == 0 {
		return false
	}
	return fit.Foreign == 0 && !fit.Clashes || !inSomeForm(n)
}
