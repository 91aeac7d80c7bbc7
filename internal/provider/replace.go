package provider

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// replaceAt returns a value in which the part at the end of a path, if there is one, is replaced. The value that
// was given stays as it is, since the cache may hold it.
func replaceAt(v input.Value, path []finding.Step, replace func(input.Value) input.Value) input.Value {
	if len(path) == 0 {
		return replace(v)
	}
	at := path[0].Index
	if v.Kind == input.Object {
		at = slices.Index(v.Keys, path[0].Key)
	}
	if at < 0 || at >= len(v.Items) {
		return v
	}
	v.Items = slices.Clone(v.Items)
	v.Items[at] = replaceAt(v.Items[at], path[1:], replace)
	return v
}

// with returns a function for replaceAt that gives one value, whatever was there.
func with(replacement input.Value) func(input.Value) input.Value {
	return func(input.Value) input.Value { return replacement }
}
