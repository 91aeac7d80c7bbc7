// Package tfvalue converts between Terraform's values and the engine's.
package tfvalue

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine/input"
)

// From converts a Terraform value. An object's keys come out sorted.
func From(v tftypes.Value) (input.Value, error) {
	switch {
	case !v.IsKnown():
		return input.Value{Kind: input.Pending}, nil
	case v.IsNull():
		return input.Value{}, nil
	}
	switch kind := v.Type(); kind.(type) {
	case tftypes.Object, tftypes.Map:
		var members map[string]tftypes.Value
		if err := v.As(&members); err != nil {
			return input.Value{}, err
		}
		keys, items := slices.Sorted(maps.Keys(members)), make([]tftypes.Value, 0, len(members))
		for _, key := range keys {
			items = append(items, members[key])
		}
		return fromAll(input.Value{Kind: input.Object, Keys: keys}, items)
	case tftypes.List, tftypes.Set, tftypes.Tuple:
		var items []tftypes.Value
		if err := v.As(&items); err != nil {
			return input.Value{}, err
		}
		return fromAll(input.Value{Kind: input.List}, items)
	default:
		return fromPrimitive(v)
	}
}

func fromAll(v input.Value, items []tftypes.Value) (_ input.Value, err error) {
	v.Items = make([]input.Value, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		v.Items[i], err = From(items[i])
	}
	return v, err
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
	}
	var s string
	err := v.As(&s)
	return input.Str(s), err
}

// To converts a result to a Terraform value of a type. Attributes that an object
// lacks are null.
func To(v input.Value, kind tftypes.Type) tftypes.Value {
	switch v.Kind {
	case input.Pending:
		return tftypes.NewValue(kind, tftypes.UnknownValue)
	case input.Null:
		return tftypes.NewValue(kind, nil)
	case input.Bool:
		return tftypes.NewValue(kind, v.Text == "true")
	case input.String, input.Number:
		return tftypes.NewValue(kind, v.Text)
	case input.List, input.Object:
	}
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

// Attribute is a value for an attribute of an object. Type is nil unless the
// attribute is dynamic.
type Attribute struct {
	Name  string
	Value input.Value
	Type  tftypes.Type
}

// With returns a configuration with some of its attributes set.
func With(config tftypes.Value, attributes ...Attribute) (tftypes.Value, error) {
	var members map[string]tftypes.Value
	if err := config.As(&members); err != nil {
		return config, fmt.Errorf("reading the configuration: %w", err)
	}
	members = maps.Clone(members)
	for _, a := range attributes {
		if a.Type == nil {
			a.Type = members[a.Name].Type()
		}
		members[a.Name] = To(a.Value, a.Type)
	}
	return tftypes.NewValue(config.Type(), members), nil
}
