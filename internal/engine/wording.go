package engine

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
)

// A pending value that cannot change a decision may still change how it is put. A role's name shows in the
// reason, and a version that the cloud would refuse brings a caveat. Terraform stops an apply in which a known
// result changes, so with any such value the reason, the matches and the caveats wait. Identifiers do not
// count: nearly every first plan has some, and the clouds mark each text that quotes one.

// wordingMayChange reports whether the set holds a pending value that is not an identifier.
func (s *Set) wordingMayChange() bool {
	if s.final {
		return false
	}
	isWording := func(n *input.Node) bool { return !isIdentifier(keyOf(n)) }
	return slices.ContainsFunc(s.needed, isWording) || slices.ContainsFunc(s.items, hasPendingWording)
}

// keyOf returns the key of a value, or of the list that holds it.
func keyOf(n *input.Node) string {
	for n.Key == "" && n.Parent != nil {
		n = n.Parent
	}
	return n.Key
}

func isIdentifier(key string) bool {
	lastWord := key[strings.LastIndex(key, "_")+1:]
	return slices.Contains([]string{"id", "ids", "crn", "guid"}, lastWord)
}

func hasPendingWording(item cloud.Item) bool {
	if item.Type != nil {
		return holdsPendingWording(item.Value, item.Type.Attributes)
	}
	if !cloud.Own(item.Node) {
		return holdsPendingWording(item.Value, nil)
	}
	for i, key := range item.Keys {
		// Its other policies are items of their own.
		isPolicy := key != cloud.OtherPolicies && !slices.Contains(notPolicy, key)
		if isPolicy && !isIdentifier(key) && holdsPendingWording(&item.Items[i], nil) {
			return true
		}
	}
	return false
}

// holdsPendingWording looks through a value. It passes over what a vendor's provider computes, which is
// pending on every first plan, and matters only if a reader has needed it.
func holdsPendingWording(v *input.Value, attributes schema.Block) bool {
	for i := range v.Items {
		within := attributes
		if v.Kind == input.Object {
			attribute := attributes[v.Keys[i]]
			if isIdentifier(v.Keys[i]) || attribute != nil && attribute.Computed() {
				continue
			}
			within = blockOf(attribute)
		}
		if holdsPendingWording(&v.Items[i], within) {
			return true
		}
	}
	return v.Kind == input.Pending
}

func blockOf(attribute *schema.Attribute) schema.Block {
	if attribute == nil {
		return nil
	}
	return attribute.Block
}
