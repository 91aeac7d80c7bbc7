package testkit

import (
	"math/rand/v2"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// Pick returns one of the choices.
func Pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// Some returns from least to most results of item, between commas.
func Some(r *rand.Rand, least, most int, item func() string) string {
	items := make([]string, least+r.IntN(most-least+1))
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, ",")
}

// Object joins members, some of which may be empty, into the text of a JSON object.
func Object(members ...string) string { return "{" + joinGiven(members) + "}" }

// List joins items, some of which may be empty, into the text of a JSON list.
func List(items ...string) string { return "[" + joinGiven(items) + "]" }

func joinGiven(texts []string) string {
	isEmpty := func(text string) bool { return text == "" }
	return strings.Join(slices.DeleteFunc(slices.Clone(texts), isEmpty), ",")
}

// Without returns an object without some of its members.
func Without(v input.Value, keys ...string) input.Value {
	rest := input.Value{Kind: input.Object}
	for i, key := range v.Keys {
		if !slices.Contains(keys, key) {
			rest = rest.With(key, v.Items[i])
		}
	}
	return rest
}
