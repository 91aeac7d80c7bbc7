package engine

import "terraform-provider-policy/internal/engine/rule"

// Options is what a caller knows of a policy set beyond its values.
type Options struct {
	// Regions gives the region of a resource's provider, by the resource's address.
	Regions map[string]string
	// MadeUp lists the values that stand for identifiers which a cloud has yet to issue.
	MadeUp []rule.MadeUp
}
