package tfvalue

import (
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"
)

// CtyType converts a type of this provider's schemas, which have no sets, tuples or numbers.
func CtyType(kind tftypes.Type) cty.Type {
	switch kind := kind.(type) {
	case tftypes.List:
		return cty.List(CtyType(kind.ElementType))
	case tftypes.Map:
		return cty.Map(CtyType(kind.ElementType))
	case tftypes.Object:
		attributes := map[string]cty.Type{}
		for name, attribute := range kind.AttributeTypes {
			attributes[name] = CtyType(attribute)
		}
		return cty.Object(attributes)
	}
	switch {
	case kind.Is(tftypes.String):
		return cty.String
	case kind.Is(tftypes.Bool):
		return cty.Bool
	default:
		return cty.DynamicPseudoType
	}
}
