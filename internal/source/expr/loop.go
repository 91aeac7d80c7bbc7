package expr

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// Iteration is the members of a collection, as a for expression or a dynamic block sees them.
type Iteration struct {
	// Elements may have lazy values.
	Elements []Element
	// Marks are those that a sequence made from the elements must have.
	Marks cty.ValueMarks
	// Pending is the value to give if the collection is not known. It is otherwise cty.NilVal.
	Pending cty.Value
}

// Iterate returns the members of a collection that may be lazy.
func (s Scope) Iterate(collection cty.Value, at hcl.Range) (Iteration, error) {
	collection = open(collection)
	if !collection.IsKnown() || Unwrap(collection) != nil {
		return Iteration{Pending: PendingFrom(collection)}, nil
	}
	if collection.IsNull() || !Bare(collection).CanIterateElements() {
		return Iteration{}, Fail(at, "only a collection can be iterated over")
	}
	elements := Elements(collection)
	s.steps -= len(elements)
	if s.steps < 0 {
		return Iteration{Pending: outOfSteps}, nil
	}
	marks := withoutGaps(collection.Marks())
	if s.hasLooseOrder(Bare(collection)) {
		marks[shuffled] = struct{}{}
	}
	byPosition := collection.Type().IsListType() || collection.Type().IsTupleType()
	switch {
	case byPosition && doubtsOrder(marks) && len(elements) > 1:
		setKeys(elements, orderDecides(at))
	case byPosition && collection.HasMark(untyped) && sortedAsASet(elements):
		setKeys(elements, listOrSet(at)) // a set's key is its value, and a list's its position
	}
	return Iteration{Elements: elements, Marks: marks}, nil
}

func setKeys(elements []Element, key cty.Value) {
	for i := range elements {
		elements[i].Key = key
	}
}

// sortedAsASet reports whether some elements are strings or numbers that a set would list in this order.
func sortedAsASet(elements []Element) bool {
	var texts []string
	for _, element := range elements {
		value := Bare(element.Value)
		if !value.Type().IsPrimitiveType() {
			return false
		}
		if value.Type() == cty.String {
			texts = append(texts, textsAt(value)...)
		}
	}
	return slices.IsSorted(texts)
}

func listOrSet(at hcl.Range) cty.Value {
	return Pending(Gap{Reason: "a plan does not record whether an attribute is a list or a set", At: at})
}

// loop evaluates a for expression.
func (s Scope) loop(e *hclsyntax.ForExpr) (cty.Value, error) {
	collection, err := s.lazy(e.CollExpr)
	if err != nil {
		return cty.NilVal, err
	}
	iteration, err := s.Iterate(collection, e.CollExpr.Range())
	if err != nil || iteration.Pending != cty.NilVal {
		return iteration.Pending, err
	}
	var made []Element
	for _, element := range iteration.Elements {
		inner := s.With(e.KeyVar, element.Key).With(e.ValVar, element.Value)
		include, key, err := inner.admit(e)
		if err != nil {
			return cty.NilVal, err
		}
		if !include.IsKnown() || !key.IsKnown() {
			return PendingFrom(include, key), nil
		}
		if include.HasMark(Sensitive) || key.HasMark(Sensitive) {
			iteration.Marks[Sensitive] = struct{}{}
		}
		if Bare(include).False() {
			continue
		}
		value, err := inner.whole(e.ValExpr)
		if err != nil {
			return cty.NilVal, err
		}
		made = append(made, Element{Key: Bare(key), Value: value})
	}
	if e.KeyExpr != nil {
		return gather(e, made, iteration.Marks)
	}
	items := make([]cty.Value, len(made))
	for i, element := range made {
		items[i] = element.Value
	}
	return cty.TupleVal(items).WithMarks(iteration.Marks), nil
}

// admit evaluates the condition for one element and, if it holds, the key. What the expression lacks is true or "".
func (s Scope) admit(e *hclsyntax.ForExpr) (include, key cty.Value, err error) {
	include = cty.True
	key = cty.StringVal("")
	if e.CondExpr != nil {
		include, err = s.primitive(e.CondExpr, cty.Bool)
	}
	if err == nil && e.KeyExpr != nil && cty.True.RawEquals(Bare(include)) {
		key, err = s.key(e.KeyExpr)
	}
	return include, key, err
}

// gather makes the object of a for expression that has keys.
func gather(e *hclsyntax.ForExpr, made []Element, marks cty.ValueMarks) (cty.Value, error) {
	groups := map[string][]cty.Value{}
	for _, element := range made {
		name := element.Key.AsString()
		groups[name] = append(groups[name], element.Value)
	}
	members := make(map[string]cty.Value, len(groups))
	for name, group := range groups {
		switch {
		case e.Group:
			members[name] = cty.TupleVal(group).WithMarks(marks)
		case len(group) > 1:
			return cty.NilVal, Fail(e.KeyExpr.Range(), "two items give the same key")
		default:
			members[name] = group[0]
		}
	}
	delete(marks, shuffled) // an object has its own order
	return cty.ObjectVal(members).WithMarks(marks), nil
}
