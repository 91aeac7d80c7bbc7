package funcs

import (
	"errors"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
)

var anyList = cty.List(cty.DynamicPseudoType)

var allTrue = define(cty.Bool, []cty.Type{cty.List(cty.Bool)}, func(args []cty.Value) (cty.Value, error) {
	notTrue := func(item cty.Value) bool { return !cty.True.RawEquals(item) }
	return cty.BoolVal(!slices.ContainsFunc(args[0].AsValueSlice(), notTrue)), nil
})

var anyTrue = define(cty.Bool, []cty.Type{cty.List(cty.Bool)}, func(args []cty.Value) (cty.Value, error) {
	return cty.BoolVal(slices.ContainsFunc(args[0].AsValueSlice(), cty.True.RawEquals)), nil
})

// IsSequence reports whether a type is a list, a set or a tuple.
func IsSequence(t cty.Type) bool { return t.IsListType() || t.IsSetType() || t.IsTupleType() }

// IsMapping reports whether a type is a map or an object.
func IsMapping(t cty.Type) bool { return t.IsMapType() || t.IsObjectType() }

var length = function.New(&function.Spec{
	Params: []function.Parameter{{Name: "value", Type: cty.DynamicPseudoType, AllowMarked: true}},
	Type:   function.StaticReturnType(cty.Number),
	Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
		value, marks := args[0].Unmark()
		switch {
		case value.Type() == cty.String:
			return stdlib.Strlen(args[0])
		case value.Type().IsObjectType():
			return cty.NumberIntVal(int64(value.LengthInt())).WithMarks(marks), nil
		case IsSequence(value.Type()), value.Type().IsMapType():
			return args[0].Length(), nil
		}
		return cty.NilVal, errors.New("the argument must be a string or a collection")
	},
})

var indexOf = define(cty.Number, []cty.Type{cty.DynamicPseudoType, cty.DynamicPseudoType},
	func(args []cty.Value) (cty.Value, error) {
		if !args[0].Type().IsListType() && !args[0].Type().IsTupleType() {
			return cty.NilVal, errors.New("the argument must be a list or a tuple")
		}
		at := slices.IndexFunc(args[0].AsValueSlice(), equalTo(args[1]))
		if at < 0 {
			return cty.NilVal, errors.New("the list does not hold the item")
		}
		return cty.NumberIntVal(int64(at)), nil
	})

func equalTo(wanted cty.Value) func(cty.Value) bool {
	return func(item cty.Value) bool { return item.Equals(wanted).True() }
}

var matchKeys = define(anyList, []cty.Type{anyList, anyList, anyList}, func(args []cty.Value) (cty.Value, error) {
	values := args[0].AsValueSlice()
	keyType, _ := convert.UnifyUnsafe([]cty.Type{args[1].Type(), args[2].Type()})
	if keyType == cty.NilType {
		return cty.NilVal, errors.New("the keys and the search set must have the same type")
	}
	keys, keysErr := convert.Convert(args[1], keyType)
	wanted, wantedErr := convert.Convert(args[2], keyType)
	if err := errors.Join(keysErr, wantedErr); err != nil {
		return cty.NilVal, err
	}
	if keys.LengthInt() != len(values) {
		return cty.NilVal, errors.New("there must be as many keys as values")
	}
	var matched []cty.Value
	for i, key := range keys.AsValueSlice() {
		if slices.ContainsFunc(wanted.AsValueSlice(), equalTo(key)) {
			matched = append(matched, values[i])
		}
	}
	if len(matched) == 0 {
		return cty.ListValEmpty(args[0].Type().ElementType()), nil
	}
	return cty.ListVal(matched), nil
})

var one = function.New(&function.Spec{
	Params: []function.Parameter{{Name: "list", Type: cty.DynamicPseudoType, AllowMarked: true}},
	Type:   function.StaticReturnType(cty.DynamicPseudoType),
	Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
		list, marks := args[0].Unmark()
		switch {
		case !IsSequence(list.Type()):
			return cty.NilVal, errors.New("the argument must be a list, a set or a tuple")
		case !list.Length().IsKnown():
			return cty.DynamicVal.WithMarks(marks), nil
		case list.LengthInt() > 1:
			return cty.NilVal, errors.New("the argument has more than one element")
		case list.LengthInt() == 1:
			return list.AsValueSlice()[0].WithMarks(marks), nil
		case list.Type().IsTupleType():
			return cty.NullVal(cty.DynamicPseudoType).WithMarks(marks), nil
		}
		return cty.NullVal(list.Type().ElementType()).WithMarks(marks), nil
	},
})

var sum = define(cty.Number, []cty.Type{cty.List(cty.Number)}, func(args []cty.Value) (cty.Value, error) {
	if args[0].LengthInt() == 0 {
		return cty.NilVal, errors.New("an empty list has no sum")
	}
	total := cty.Zero
	for _, number := range args[0].AsValueSlice() {
		if number.IsNull() {
			return cty.NilVal, errors.New("the list holds null")
		}
		total = total.Add(number)
	}
	return total, nil
})

var listsByKey = cty.Map(cty.List(cty.String))

var transpose = define(listsByKey, []cty.Type{listsByKey}, func(args []cty.Value) (cty.Value, error) {
	keysOf := map[string][]cty.Value{}
	for key, list := range args[0].Elements() {
		if list.IsNull() || slices.ContainsFunc(list.AsValueSlice(), cty.Value.IsNull) {
			return cty.NilVal, errors.New("the map holds null")
		}
		for _, item := range list.AsValueSlice() {
			keysOf[item.AsString()] = append(keysOf[item.AsString()], key)
		}
	}
	if len(keysOf) == 0 {
		return cty.MapValEmpty(cty.List(cty.String)), nil
	}
	lists := map[string]cty.Value{}
	for item, keys := range keysOf {
		lists[item] = cty.ListVal(keys)
	}
	return cty.MapVal(lists), nil
})
