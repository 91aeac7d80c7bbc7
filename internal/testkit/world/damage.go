package world

import (
	"math/rand/v2"
	"slices"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

// Parts lists a value and all that it holds.
func Parts(v input.Value) []input.Value {
	parts := []input.Value{v}
	for _, item := range v.Items {
		parts = append(parts, Parts(item)...)
	}
	return parts
}

// replacePart returns a copy of a value in which one part, chosen at random, is replaced.
func replacePart(r *rand.Rand, v input.Value, replace func(input.Value) input.Value) input.Value {
	if len(v.Items) == 0 || r.IntN(8) == 0 {
		return replace(v)
	}
	i := r.IntN(len(v.Items))
	v.Items = slices.Clone(v.Items)
	v.Items[i] = replacePart(r, v.Items[i], replace)
	return v
}

// Damage returns a value with one part cut short, emptied, or replaced by one of the donors.
func Damage(r *rand.Rand, v input.Value, donors []input.Value) input.Value {
	return replacePart(r, v, func(part input.Value) input.Value {
		if part.Kind == input.Object && len(part.Keys) > 0 && r.IntN(2) == 0 {
			return testkit.Without(part, testkit.Pick(r, part.Keys...))
		}
		letters := []rune(part.Text)
		at := r.IntN(len(letters) + 1)
		return testkit.Pick(r,
			input.Value{},
			input.Value{Kind: input.Object},
			input.Str(""),
			input.Str("*"),
			input.Boolean(true),
			input.ListOf(),
			input.ListOf(part, part),
			input.Str(string(letters[:at])),
			input.Str(string(slices.Insert(letters, at, 'x'))),
			testkit.Pick(r, donors...),
			testkit.Pick(r, donors...),
		)
	})
}

// Blur returns a value as a plan might have it: with one part that is unknown until apply.
// Of a string, the plan may still know the start.
func Blur(r *rand.Rand, v input.Value) input.Value {
	return replacePart(r, v, func(part input.Value) input.Value {
		pending := input.Value{Kind: input.Pending}
		if part.Kind == input.String && r.IntN(3) == 0 {
			letters := []rune(part.Text)
			pending.Prefix = string(letters[:r.IntN(len(letters)+1)])
		}
		return pending
	})
}

// Refines reports whether all that is known of a value at plan is the same at apply.
func Refines(planned, applied input.Value) bool {
	if planned.Kind == input.Pending {
		return true
	}
	return planned.Kind == applied.Kind &&
		planned.Text == applied.Text &&
		slices.Equal(planned.Keys, applied.Keys) &&
		slices.EqualFunc(planned.Items, applied.Items, Refines)
}

// Show returns a value as JSON, with "?" for what is pending, after any start of it that is known.
func Show(v input.Value) string { return marked(v).JSON() }

func marked(v input.Value) input.Value {
	if v.Kind == input.Pending {
		return input.Str(v.Prefix + "?")
	}
	v.Items = slices.Clone(v.Items)
	for i := range v.Items {
		v.Items[i] = marked(v.Items[i])
	}
	return v
}
