package expr

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

// asList turns a tuple into a list if its items have one type.
func asList(tuple cty.Value) cty.Value {
	items := tuple.AsValueSlice()
	if len(items) == 0 {
		return cty.ListValEmpty(cty.DynamicPseudoType)
	}
	if cty.CanListVal(items) {
		return cty.ListVal(items)
	}
	return tuple
}

// readyFor turns a tuple whose items have one type into a list, if it is to become a list or a set anyway. go-cty
// would compare the type of each item with that of every other.
func readyFor(to cty.Type, value cty.Value) cty.Value {
	bare, marks := value.Unmark()
	isWanted := to.IsListType() || to.IsSetType()
	if !isWanted || !bare.Type().IsTupleType() || !bare.IsKnown() || bare.IsNull() || bare.LengthInt() == 0 {
		return value
	}
	types := bare.Type().TupleElementTypes()
	differs := func(t cty.Type) bool { return !t.Equals(types[0]) }
	if types[0].HasDynamicTypes() || slices.ContainsFunc(types, differs) {
		return value
	}
	return cty.ListVal(bare.AsValueSlice()).WithMarks(marks)
}

// pairsPerStep is how many comparisons inside go-cty count as one step of work.
const pairsPerStep = 32

// affordsPairs counts the work of comparing each of so many items with every other, and reports whether it is allowed.
func (s Scope) affordsPairs(items int) bool {
	cost := items / pairsPerStep * items
	if cost > s.steps {
		return false
	}
	s.steps -= cost
	return true
}

// Convert converts a value to a type. If it cannot, the result is pending.
func (s Scope) Convert(value cty.Value, to cty.Type, at hcl.Range) cty.Value {
	if to == cty.DynamicPseudoType || value.Type().Equals(to) {
		return value
	}
	value = readyFor(to, value)
	found := s.survey(value)
	if !s.affordsPairs(found.widest) {
		return outOfSteps
	}
	if found.looseOrder {
		value = s.markSets(value)
	}
	converted, err := convert.Convert(value, to)
	if err != nil {
		gap := Pending(Gap{Reason: "a value could not be converted to " + to.FriendlyNameForConstraint(), At: at})
		return PendingFrom(gap, value)
	}
	return keepGaps(converted, found.marks)
}

// keepGaps makes sure that a result is marked with the gaps of what it was made from if it is pending, and with
// none if it is not.
func keepGaps(result cty.Value, from cty.ValueMarks) cty.Value {
	if len(from) == 0 {
		return result
	}
	bare, marks := result.Unmark()
	switch {
	case !bare.IsKnown():
		return Inherit(result, from)
	case bare.IsWhollyKnown():
		return bare.WithMarks(withoutGaps(marks))
	case len(Gaps(result)) == 0:
		return Inherit(result, from)
	}
	return result
}
