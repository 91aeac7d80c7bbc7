package source

import (
	"encoding/json"
	"strings"
	"sync"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/schema"
	"terraform-provider-policy/internal/source/expr"
	"terraform-provider-policy/internal/source/funcs"
)

// field is what a schema says of a value: an argument, a nested block, an item of either, or a whole resource.
type field struct {
	// valueType is cty.DynamicPseudoType if no schema lists the value.
	valueType cty.Type
	// members describes an object's attributes, and item the items of a list, set or map.
	members map[string]*field
	item    *field

	optional, computed bool
	credential         bool
	// fallback is the default, or cty.NilVal. hiddenDefault means that the provider may find one elsewhere.
	fallback      cty.Value
	hiddenDefault bool
	// rewritten means that the provider stores the value in another form, and respelt that it may keep an older
	// spelling of it.
	rewritten, respelt bool
	// hasUnset is set if this or a part of it is optional and computed.
	hasUnset bool
}

// unlisted is the field of a value that no schema describes.
var unlisted = &field{valueType: cty.DynamicPseudoType}

// child returns the field of a member or an item.
func (f *field) child(name string) *field {
	switch {
	case f.item != nil:
		return f.item
	case f.members[name] != nil:
		return f.members[name]
	}
	return unlisted
}

// isBlock reports whether the source may write the value as nested blocks.
func (f *field) isBlock() bool {
	return f.members != nil || f.item != nil && f.item.members != nil && !f.valueType.IsMapType()
}

// body returns the field of one nested block.
func (f *field) body() *field {
	if f.item != nil {
		return f.item
	}
	return f
}

// vendorFields holds the field of each type in the clouds' catalogues.
var vendorFields = sync.OnceValue(func() map[string]*field {
	fields := map[string]*field{}
	for _, t := range engine.Schemas() {
		fields[t.Name] = blockField(t.Attributes)
	}
	return fields
})

func blockField(block schema.Block) *field {
	f := &field{members: map[string]*field{}}
	types := map[string]cty.Type{}
	for name, attribute := range block {
		member := attributeField(attribute)
		f.members[name] = member
		f.hasUnset = f.hasUnset || member.hasUnset
		types[name] = member.valueType
	}
	f.valueType = cty.Object(types)
	return f
}

func attributeField(attribute *schema.Attribute) *field {
	f := &field{
		optional:      attribute.Optional(),
		computed:      attribute.Computed(),
		credential:    attribute.Sensitive(),
		hiddenDefault: strings.Contains(attribute.Flags, "F"),
		rewritten:     strings.Contains(attribute.Flags, "S"),
		respelt:       strings.Contains(attribute.Flags, "D"),
	}
	item := &field{valueType: cty.String}
	switch {
	case attribute.Block != nil:
		item = blockField(attribute.Block)
	case attribute.Elem != nil:
		item = attributeField(attribute.Elem)
	}
	item.respelt = item.respelt || f.respelt
	f.hasUnset = f.optional && f.computed || item.hasUnset
	switch attribute.Kind {
	case schema.String:
		f.valueType = cty.String
	case schema.Bool:
		f.valueType = cty.Bool
	case schema.Int, schema.Float:
		f.valueType = cty.Number
	case schema.List:
		f.valueType = cty.List(item.valueType)
	case schema.Set:
		f.valueType = cty.Set(item.valueType)
	case schema.Map:
		f.valueType = cty.Map(item.valueType)
	default:
		f.valueType = cty.DynamicPseudoType
	}
	if f.valueType.IsCollectionType() {
		f.item = item
	}
	var fallback any
	if json.Unmarshal(attribute.Default, &fallback) == nil && fallback != nil {
		f.fallback = f.conform(FromJSON(fallback, nil, nil))
	}
	return f
}

// fieldOf returns the field of a value that has a type and no defaults.
func fieldOf(valueType cty.Type) *field {
	f := &field{valueType: valueType}
	switch {
	case valueType.IsObjectType():
		f.members = map[string]*field{}
		for name, memberType := range valueType.AttributeTypes() {
			f.members[name] = fieldOf(memberType)
		}
	case valueType.IsCollectionType():
		f.item = fieldOf(valueType.ElementType())
	case !valueType.IsPrimitiveType():
		return unlisted
	}
	return f
}

// conform gives a value the types that Terraform gives it, which a plan's JSON has lost. It keeps attributes that
// the field does not list, and leaves alone what does not fit.
func (f *field) conform(value cty.Value) cty.Value {
	if f.valueType == cty.DynamicPseudoType || value.Type().Equals(f.valueType) {
		return value
	}
	if !isCollection(value) {
		converted, err := convert.Convert(value, f.valueType)
		if err != nil {
			return value
		}
		return converted
	}
	bare, marks := value.Unmark()
	var items []cty.Value
	members := map[string]cty.Value{}
	for key, member := range bare.Elements() {
		conformed := f.child(textOf(key)).conform(member)
		items = append(items, conformed)
		members[textOf(key)] = conformed
	}
	rebuilt := cty.TupleVal(items)
	if funcs.IsMapping(bare.Type()) {
		rebuilt = cty.ObjectVal(members)
	}
	return f.collection(rebuilt).WithMarks(marks)
}

// collection turns a tuple or an object into the field's kind of collection, if its members allow that.
func (f *field) collection(value cty.Value) cty.Value {
	want := f.valueType
	switch {
	case f.item == nil:
		return value
	case value.LengthInt() == 0:
	case want.IsListType():
		want = cty.List(cty.DynamicPseudoType)
	case want.IsSetType():
		want = cty.Set(cty.DynamicPseudoType)
	}
	converted, err := convert.Convert(value, want)
	if err != nil || !converted.IsKnown() {
		return value
	}
	return converted
}

// isEmpty reports whether a value is null, "" or an empty collection. The plugin SDK does not tell these apart.
func isEmpty(value cty.Value) bool {
	value = expr.Bare(value)
	return value.IsNull() || value.RawEquals(cty.StringVal("")) || isCollection(value) && value.LengthInt() == 0
}

// isZero reports whether a value is what the plugin SDK may store for one that is not set.
func isZero(value cty.Value) bool {
	value = expr.Bare(value)
	if isCollection(value) && value.Type().IsObjectType() {
		for _, member := range value.Elements() {
			if !isZero(member) {
				return false
			}
		}
		return true
	}
	return isEmpty(value) || value.RawEquals(cty.False) || value.RawEquals(cty.Zero)
}
