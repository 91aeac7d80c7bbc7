// Package question holds the Terraform schema of each question and the type of its result, once for all of its
// forms. The request's field "bucket", for one, is described in package request; here it becomes an argument of
// policy_decision, of every assert block, and of the type of a counterexample.
package question

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// Field is an attribute of any type. It is optional unless it is required or computed.
type Field struct {
	Type               attr.Type
	Help               string
	Required, Computed bool
}

// Attribute returns the field as an attribute. A resource's schema takes it too.
func (f Field) Attribute() schema.Attribute {
	optional := !f.Required && !f.Computed
	switch kind := f.Type.(type) {
	case types.ListType:
		return schema.ListAttribute{
			ElementType:         kind.ElemType,
			MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional,
		}
	case types.MapType:
		return schema.MapAttribute{
			ElementType:         kind.ElemType,
			MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional,
		}
	case types.ObjectType:
		return schema.ObjectAttribute{
			AttributeTypes:      kind.AttrTypes,
			MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional,
		}
	case basetypes.BoolType:
		return schema.BoolAttribute{
			MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional,
		}
	case basetypes.DynamicType:
		return schema.DynamicAttribute{
			MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional,
		}
	default:
		return schema.StringAttribute{
			MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional,
		}
	}
}

// Wire is the field's type in the plugin protocol.
func (f Field) Wire() tftypes.Type { return f.Type.TerraformType(context.Background()) }

// The types of collections of strings.
var (
	TextList = types.ListType{ElemType: types.StringType}
	TextMap  = types.MapType{ElemType: types.StringType}
)

// Computed is a field that the provider sets.
func Computed(kind attr.Type, help string) Field {
	return Field{Type: kind, Help: help, Computed: true}
}

// Text is an optional string.
func Text(help string) schema.Attribute {
	return Field{Type: types.StringType, Help: help}.Attribute()
}

// RequiredText is a required string.
func RequiredText(help string) schema.Attribute {
	return Field{Type: types.StringType, Help: help, Required: true}.Attribute()
}

// Choice is an optional string that must be one of a few.
func Choice(help string, choices ...string) schema.Attribute {
	return schema.StringAttribute{
		Optional:            true,
		MarkdownDescription: help,
		Validators:          []validator.String{stringvalidator.OneOf(choices...)},
	}
}

// Texts is an optional list of strings.
func Texts(help string) schema.Attribute {
	return Field{Type: TextList, Help: help}.Attribute()
}

// RequiredTexts is a required list of strings.
func RequiredTexts(help string) schema.Attribute {
	return Field{Type: TextList, Help: help, Required: true}.Attribute()
}

// Any is an optional value of any type.
func Any(help string) schema.Attribute {
	return Field{Type: types.DynamicType, Help: help}.Attribute()
}

// RequiredAny is a required value of any type.
func RequiredAny(help string) schema.Attribute {
	return Field{Type: types.DynamicType, Help: help, Required: true}.Attribute()
}

type (
	// Body is the attributes and blocks of a schema or of a block.
	Body = schema.NestedBlockObject
	// Attributes is a body's attributes.
	Attributes = map[string]schema.Attribute
	// Blocks is a body's blocks.
	Blocks = map[string]schema.Block
)

// Repeated is a block that may appear any number of times.
func Repeated(help string, body Body) schema.Block {
	return schema.ListNestedBlock{MarkdownDescription: help, NestedObject: body}
}
