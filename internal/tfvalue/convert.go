// Package tfvalue converts between Terraform's values and the engine's, and reports the engine's findings as
// Terraform's diagnostics.
//
// An argument arrives as MessagePack. FromWire turns it into an input.Value, in which an unknown string is pending
// and keeps its known start. The result comes back as another input.Value, and To gives it its Terraform type.
package tfvalue

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine/input"
)

// From converts a value that the framework has decoded, which has lost the known starts of unknown strings.
// An object's keys come out sorted.
func From(v tftypes.Value) (input.Value, error) {
	if !v.IsKnown() {
		return input.Value{Kind: input.Pending}, nil
	}
	if v.IsNull() {
		return input.Value{}, nil
	}
	switch v.Type().(type) {
	case tftypes.Object, tftypes.Map:
		return fromObject(v)
	case tftypes.List, tftypes.Set, tftypes.Tuple:
		return fromList(v)
	default:
		return fromPrimitive(v)
	}
}

func fromObject(v tftypes.Value) (input.Value, error) {
	var members map[string]tftypes.Value
	if err := v.As(&members); err != nil {
		return input.Value{}, err
	}
	object := input.Value{Kind: input.Object, Keys: slices.Sorted(maps.Keys(members))}
	for _, key := range object.Keys {
		member, err := From(members[key])
		if err != nil {
			return input.Value{}, err
		}
		object.Items = append(object.Items, member)
	}
	return object, nil
}

func fromList(v tftypes.Value) (input.Value, error) {
	var items []tftypes.Value
	if err := v.As(&items); err != nil {
		return input.Value{}, err
	}
	list := input.ListOf()
	for _, item := range items {
		converted, err := From(item)
		if err != nil {
			return input.Value{}, err
		}
		list.Items = append(list.Items, converted)
	}
	return list, nil
}

func fromPrimitive(v tftypes.Value) (input.Value, error) {
	switch {
	case v.Type().Is(tftypes.Bool):
		var b bool
		err := v.As(&b)
		return input.Boolean(b), err
	case v.Type().Is(tftypes.Number):
		var n big.Float
		err := v.As(&n)
		return input.Value{Kind: input.Number, Text: n.Text('f', -1)}, err
	default:
		var s string
		err := v.As(&s)
		return input.Str(s), err
	}
}

// To converts a result to a Terraform value of a type. Attributes that an object lacks are null.
func To(v input.Value, kind tftypes.Type) tftypes.Value {
	switch v.Kind {
	case input.Pending:
		return tftypes.NewValue(kind, tftypes.UnknownValue)
	case input.Null:
		return tftypes.NewValue(kind, nil)
	case input.Bool:
		return tftypes.NewValue(kind, v.Text == "true")
	case input.List, input.Object:
		return toCollection(v, kind)
	default:
		return tftypes.NewValue(kind, v.Text)
	}
}

func toCollection(v input.Value, kind tftypes.Type) tftypes.Value {
	members := map[string]tftypes.Value{}
	switch kind := kind.(type) {
	case tftypes.List:
		items := make([]tftypes.Value, len(v.Items))
		for i, item := range v.Items {
			items[i] = To(item, kind.ElementType)
		}
		return tftypes.NewValue(kind, items)
	case tftypes.Map:
		for i, key := range v.Keys {
			members[key] = To(v.Items[i], kind.ElementType)
		}
	case tftypes.Object:
		for key, attribute := range kind.AttributeTypes {
			members[key] = To(v.Member(key), attribute)
		}
	}
	return tftypes.NewValue(kind, members)
}

// Collection returns the type of a list or a map, whichever v is, of one type of element.
func Collection(v input.Value, element tftypes.Type) tftypes.Type {
	switch v.Kind {
	case input.List:
		return tftypes.List{ElementType: element}
	case input.Object:
		return tftypes.Map{ElementType: element}
	default:
		return tftypes.DynamicPseudoType
	}
}

// Attribute is a value for an attribute of an object.
type Attribute struct {
	Name  string
	Value input.Value
	// Type is nil unless the attribute is dynamic.
	Type tftypes.Type
}

// With returns a configuration with some of its attributes set.
func With(config tftypes.Value, attributes ...Attribute) (tftypes.Value, error) {
	var members map[string]tftypes.Value
	if err := config.As(&members); err != nil {
		return config, fmt.Errorf("reading the configuration: %w", err)
	}
	// As hands out the value's own map.
	members = maps.Clone(members)
	for _, a := range attributes {
		if a.Type == nil {
			a.Type = members[a.Name].Type()
		}
		members[a.Name] = To(a.Value, a.Type)
	}
	return tftypes.NewValue(config.Type(), members), nil
}
