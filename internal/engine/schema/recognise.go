package schema

import (
	"slices"

	"terraform-provider-policy/internal/engine/input"
)

// addedBySDK reports whether the plugin SDK gives an attribute to a type that does not list it.
func addedBySDK(name string) bool { return name == "id" || name == "timeouts" }

// Fit is how a value's keys compare with a type's attributes. Those that the SDK adds do not count.
type Fit struct {
	// Shared counts the keys that are attributes, Foreign the other keys, and Missing the other attributes.
	Shared, Foreign, Missing int
	// LacksRequired means that a required attribute is missing.
	LacksRequired bool
	// Clashes means that a value has the wrong shape for its attribute, such as a list for a string.
	Clashes bool
}

// Fit compares an object with the type.
func (t *Type) Fit(v *input.Value) Fit {
	var fit Fit
	for i, key := range v.Keys {
		switch a := t.Attributes[key]; {
		case addedBySDK(key):
		case a == nil:
			fit.Foreign++
		default:
			fit.Shared++
			fit.Clashes = fit.Clashes || !a.takes(v.Items[i].Kind)
		}
	}
	if fit.Shared == 0 {
		fit.Missing = len(t.Attributes)
		return fit
	}
	for name, a := range t.Attributes {
		if !addedBySDK(name) && !slices.Contains(v.Keys, name) {
			fit.Missing++
			fit.LacksRequired = fit.LacksRequired || a.Required()
		}
	}
	return fit
}

// takes reports whether a value of that kind can stand in the attribute.
func (a *Attribute) takes(kind input.Kind) bool {
	switch kind {
	case input.Null, input.Pending:
		return true
	case input.List:
		return a.Kind == List || a.Kind == Set
	case input.Object:
		return a.Kind == Map || a.Block != nil
	default:
		return a.Kind != List && a.Kind != Set && a.Kind != Map
	}
}

// plausible reports whether the object could be of the type at all.
func (f Fit) plausible() bool { return f.Shared > 0 && !f.Clashes && !f.LacksRequired }

// whole reports whether the object is the whole resource, allowing for another version of the
// provider: it has most of the attributes, and few of its keys are new.
func (f Fit) whole() bool {
	return f.plausible() && f.Missing*2 <= f.Shared && f.Foreign <= max(1, f.Shared/2)
}

// covers reports whether the type has every key of the object, in the right shape.
func (f Fit) covers() bool { return f.Shared > 0 && f.Foreign == 0 && !f.Clashes }

// Covers reports whether an object could be some attributes of the type, if not the required ones.
func (t *Type) Covers(v *input.Value) bool { return t.Fit(v).covers() }

// Whole returns the types of which an object is most likely a whole resource, with its id. There
// are several only if they fit equally well.
func (c Catalog) Whole(v *input.Value) []*Type {
	if !slices.Contains(v.Keys, "id") {
		return nil
	}
	var best []*Type
	fewest := 0
	for _, t := range c {
		fit := t.Fit(v)
		if !fit.whole() || c.explainsBetter(v, t, fit) {
			continue
		}
		differences := fit.Foreign + fit.Missing
		if t.Timeouts != slices.Contains(v.Keys, "timeouts") {
			differences++
		}
		switch {
		case best == nil || differences < fewest:
			best = []*Type{t}
			fewest = differences
		case differences == fewest:
			best = append(best, t)
		}
	}
	return best
}

// explainsBetter reports whether an object that is nearly the whole of one type is more likely a part of another,
// typed by hand. A role without its type is nearly a group, and read as one it would lose its policy.
func (c Catalog) explainsBetter(v *input.Value, nearly *Type, fit Fit) bool {
	if fit.Foreign == 0 && fit.Missing == 0 {
		return false
	}
	return slices.ContainsFunc(c, func(other *Type) bool {
		otherFit := other.Fit(v)
		if !otherFit.covers() {
			return false
		}
		required := other.requiredAmong(v.Keys)
		if fit.Foreign > 0 {
			// What a vendor adds to a type is not the substance of another.
			isForeign := func(key string) bool { return nearly.Attributes[key] == nil }
			return slices.ContainsFunc(required, isForeign) || nearly.Data() && other.Data()
		}
		// A data source that lacks some attribute yields to a resource that is as near, or that requires all the keys.
		isAsNear := otherFit.Missing <= fit.Missing || len(required) == otherFit.Shared
		return nearly.Data() && !other.Data() && otherFit.plausible() && isAsNear
	})
}

// requiredAmong returns the keys that are required attributes of the type.
func (t *Type) requiredAmong(keys []string) []string {
	var required []string
	for _, key := range keys {
		if a := t.Attributes[key]; a != nil && a.Required() && !addedBySDK(key) {
			required = append(required, key)
		}
	}
	return required
}

// Part returns the types of which an object could be some attributes, the required ones among them.
func (c Catalog) Part(v *input.Value) []*Type {
	return c.fitting(v, func(fit Fit) bool { return fit.covers() && !fit.LacksRequired })
}

// Fragment is Part for an object that lacks a required attribute, such as a description. One key says too little.
func (c Catalog) Fragment(v *input.Value) []*Type {
	return c.fitting(v, func(fit Fit) bool { return fit.covers() && fit.Shared > 1 })
}

// fitting returns the types whose fit is accepted. A resource is preferred to the data source of the same thing.
func (c Catalog) fitting(v *input.Value, accept func(Fit) bool) []*Type {
	var resources, dataSources []*Type
	for _, t := range c {
		switch {
		case !accept(t.Fit(v)):
		case t.Data():
			dataSources = append(dataSources, t)
		default:
			resources = append(resources, t)
		}
	}
	if resources != nil {
		return resources
	}
	return dataSources
}

// Twins reports whether types have the same attributes, so that no value can tell them apart.
func Twins(types []*Type) bool {
	names := types[0].Attributes.Names()
	return !slices.ContainsFunc(types, func(t *Type) bool { return !slices.Equal(t.Attributes.Names(), names) })
}
