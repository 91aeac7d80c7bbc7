package expr

import (
	"cmp"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

type mark string

const (
	// Sensitive marks a value that must not be shown.
	Sensitive mark = "sensitive"
	// shuffled marks a collection whose order was decided by invented characters. It may be passed on whole, but
	// nothing may depend on a position in it.
	shuffled mark = "shuffled"
	// shuffledText marks a text that spells such a collection out. A collection that has this mark passes it on to its
	// members, since go-cty moves the marks of a set's items, and of many functions' arguments, to the top.
	shuffledText mark = "shuffled text"
	// untyped marks a tuple that stands for a list or a set. A plan's JSON does not tell which.
	untyped mark = "untyped"
)

// Gap is why a value is pending. A pointer to it marks that value, and all that is made of it.
type Gap struct {
	// Reference is the value that is lacking, if it has a name.
	Reference string
	// Reason is a clause, such as "it is read at apply". Fix is a sentence, or "".
	Reason string
	Fix    string
	At     hcl.Range
}

// maxGaps is how many gaps one value keeps.
const maxGaps = 16

// Pending returns an unknown value that is marked with the reason.
func Pending(gap Gap) cty.Value { return cty.DynamicVal.Mark(&gap) }

// Gaps returns the reasons why parts of a value are pending, in the order of their places.
func Gaps(value cty.Value) []*Gap { return gapsIn(deepMarks(value)) }

func gapsIn(marks cty.ValueMarks) []*Gap {
	var gaps []*Gap
	for m := range marks {
		if gap, isGap := m.(*Gap); isGap {
			gaps = append(gaps, gap)
		}
	}
	slices.SortFunc(gaps, func(a, b *Gap) int {
		return cmp.Or(
			cmp.Compare(a.At.Filename, b.At.Filename),
			cmp.Compare(a.At.Start.Line, b.At.Start.Line),
			cmp.Compare(a.Reference, b.Reference),
			cmp.Compare(a.Reason, b.Reason),
		)
	})
	gaps = slices.CompactFunc(gaps, func(a, b *Gap) bool { return *a == *b })
	return gaps[:min(len(gaps), maxGaps)]
}

func deepMarks(values ...cty.Value) cty.ValueMarks {
	all := cty.ValueMarks{}
	for _, value := range values {
		if value.ContainsMarked() {
			_, marks := value.UnmarkDeep()
			maps.Copy(all, marks)
		}
	}
	return all
}

// Inherit gives a value those marks of what it was taken from that apply to it: gaps only if it is pending, and
// doubt about the order of members only if it is a collection.
func Inherit(value cty.Value, marks cty.ValueMarks) cty.Value {
	if len(marks) == 0 {
		return value
	}
	value = Force(value)
	kept := cty.ValueMarks{}
	if marks.Has(Sensitive) {
		kept[Sensitive] = struct{}{}
	}
	if marks.Has(shuffled) && !value.Type().IsPrimitiveType() {
		kept[shuffled] = struct{}{}
	}
	if marks.Has(shuffledText) && value.Type() != cty.Bool && value.Type() != cty.Number {
		kept[shuffledText] = struct{}{}
	}
	if gaps := gapsIn(marks); len(gaps) > 0 && !value.IsWhollyKnown() {
		for _, gap := range gaps {
			kept[gap] = struct{}{}
		}
	}
	return value.WithMarks(kept)
}

// PendingFrom returns an unknown value that is pending for the same reasons as those that it would be made from.
func PendingFrom(values ...cty.Value) cty.Value {
	marks := deepMarks(values...)
	delete(marks, shuffled)
	delete(marks, shuffledText)
	return Inherit(cty.DynamicVal, marks)
}

// Shuffled reports whether invented characters decided the order of a collection, or within a text.
func Shuffled(value cty.Value) bool { return value.HasMark(shuffled) || value.HasMark(shuffledText) }

func doubtsOrder(marks cty.ValueMarks) bool { return marks.Has(shuffled) || marks.Has(shuffledText) }

// withoutGaps returns the marks that a known value may have.
func withoutGaps(marks cty.ValueMarks) cty.ValueMarks {
	kept := cty.ValueMarks{}
	for _, m := range []mark{Sensitive, shuffled, shuffledText} {
		if marks.Has(m) {
			kept[m] = struct{}{}
		}
	}
	return kept
}

// textMarks returns the marks of a known text that spells out values with these marks.
func textMarks(marks cty.ValueMarks) cty.ValueMarks {
	kept := withoutGaps(marks)
	if kept.Has(shuffled) {
		delete(kept, shuffled)
		kept[shuffledText] = struct{}{}
	}
	return kept
}

// Untyped marks the tuples in a value from a plan's JSON that no schema describes.
func Untyped(value cty.Value) cty.Value {
	marked, _ := cty.Transform(value, func(_ cty.Path, part cty.Value) (cty.Value, error) {
		if part.Type().IsTupleType() {
			return part.Mark(untyped), nil
		}
		return part, nil
	})
	return marked
}

// Clean removes all marks but Sensitive.
func Clean(value cty.Value) cty.Value {
	if !value.ContainsMarked() {
		return value
	}
	bare, marked := value.UnmarkDeepWithPaths()
	var kept []cty.PathValueMarks
	for _, at := range marked {
		if at.Marks.Has(Sensitive) {
			kept = append(kept, cty.PathValueMarks{Path: at.Path, Marks: cty.NewValueMarks(Sensitive)})
		}
	}
	if kept == nil {
		return bare
	}
	return bare.MarkWithPaths(kept)
}

// Element is one member of a collection. A set's key is its value.
type Element struct{ Key, Value cty.Value }

// Elements returns the members of a known collection, each with the marks that it inherits.
func Elements(collection cty.Value) []Element {
	bare, marks := collection.Unmark()
	elements := make([]Element, 0, bare.LengthInt())
	for key, value := range bare.Elements() {
		elements = append(elements, Element{Key: Inherit(key, marks), Value: Inherit(value, marks)})
	}
	return elements
}

// Bare returns a value without the marks at its top.
func Bare(value cty.Value) cty.Value {
	bare, _ := value.Unmark()
	return bare
}

// OrderedLike returns a sequence with the doubt about order that the one from which it was made has.
func OrderedLike(sequence, from cty.Value) cty.Value {
	if Shuffled(from) {
		return sequence.Mark(shuffled)
	}
	return sequence
}
