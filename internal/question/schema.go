// Package question holds the Terraform schema of each question and the type of
// its result, once for all of its forms.
package question

import (
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	_ "terraform-provider-policy/internal/engine" // its clouds declare their request fields
	"terraform-provider-policy/internal/engine/request"
)

// Descriptions of the arguments that several forms take.
const (
	Policies = "Everything that bears on the decision, for one cloud: `policy_*` resources, the vendor's own resources, native policies " +
		"as text or decoded, or lists and maps of them at any depth. See the guide \"Policies, requests and results\"."
	Before = "The policies before the change, in any form that `policies` takes."
	After  = "The policies after the change."
)

func typeOf(shape request.Shape) attr.Type {
	return map[request.Shape]attr.Type{
		request.Text: types.StringType, request.Flag: types.BoolType, request.TextList: texts,
		request.TextMap: types.MapType{ElemType: types.StringType}, request.ListMap: types.MapType{ElemType: texts},
	}[shape]
}

var texts = types.ListType{ElemType: types.StringType}

// Field is an attribute of any type. Its flags are those of a schema's attributes.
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
		return schema.ListAttribute{ElementType: kind.ElemType, MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional}
	case types.MapType:
		return schema.MapAttribute{ElementType: kind.ElemType, MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional}
	case types.ObjectType:
		return schema.ObjectAttribute{AttributeTypes: kind.AttrTypes, MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional}
	}
	switch {
	case f.Type.Equal(types.BoolType):
		return schema.BoolAttribute{MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional}
	case f.Type.Equal(types.DynamicType):
		return schema.DynamicAttribute{MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional}
	}
	return schema.StringAttribute{MarkdownDescription: f.Help, Required: f.Required, Computed: f.Computed, Optional: optional}
}

// Text is an optional string.
func Text(help string) schema.Attribute { return Field{Type: types.StringType, Help: help}.Attribute() }

// RequiredText is a required string.
func RequiredText(help string) schema.Attribute {
	return Field{Type: types.StringType, Help: help, Required: true}.Attribute()
}

// Texts is an optional list of strings.
func Texts(help string) schema.Attribute { return Field{Type: texts, Help: help}.Attribute() }

// RequiredTexts is a required list of strings.
func RequiredTexts(help string) schema.Attribute {
	return Field{Type: texts, Help: help, Required: true}.Attribute()
}

// Any is a value of any type.
func Any(help string, required bool) schema.Attribute {
	return Field{Type: types.DynamicType, Help: help, Required: required}.Attribute()
}

// Body is the attributes and blocks of a schema or of a block.
type Body = schema.NestedBlockObject

// Attributes is a body's attributes, and Blocks its blocks.
type (
	Attributes = map[string]schema.Attribute
	Blocks     = map[string]schema.Block
)

// Repeated is a block that may appear any number of times.
func Repeated(help string, body Body) schema.Block {
	return schema.ListNestedBlock{MarkdownDescription: help, NestedObject: body}
}

func attributesOf(specs []request.Spec) Attributes {
	attributes := Attributes{}
	for _, spec := range specs {
		attributes[spec.Name] = Field{Type: typeOf(spec.Shape), Help: spec.Help}.Attribute()
	}
	return attributes
}

// The principal is a block, because Terraform drops a misspelt key of a nested
// attribute without a word.
func requestBody(principal string, more Attributes) Body {
	body := Body{
		Attributes: attributesOf(request.Specs()),
		Blocks:     Blocks{"principal": schema.SingleNestedBlock{MarkdownDescription: principal, Attributes: attributesOf(request.PrincipalSpecs())}},
	}
	maps.Copy(body.Attributes, more)
	return body
}

// Request is the schema of one request, whose expect may be required.
func Request(mustExpect bool) Body {
	return requestBody("The caller. Left out, it is the subject of IBM or OBS IAM policies; OCI, bucket policies and ACLs need one.", Attributes{
		"action": RequiredText(request.Action.Spec().Help),
		"expect": Field{Type: types.StringType, Required: mustExpect,
			Help: "`allow`, `deny` (either kind), `explicit_deny` or `implicit_deny`. A miss is an error; `undetermined` meets no expectation."}.Attribute(),
	})
}

func selection(principal string) Body {
	return requestBody(principal, Attributes{
		"actions":     Texts("Names, globs, or the classes `@read`, `@list`, `@write`, `@delete` and `@admin`. All by default."),
		"bucket":      Text("A case-sensitive glob for the bucket."),
		"key":         Text("A case-sensitive glob. It covers requests on such a key, and listings that can reach one or, under `except`, no other."),
		"prefix":      Text("A case-sensitive glob for the prefix of a listing."),
		"compartment": Text("OCI: the bucket's compartment, as a path from the root. `A:*` is `A` and all below it."),
		"action":      Text("One action, in place of `actions`."),
	})
}

// Claim is the schema of a claim.
func Claim() Body {
	body := selection("The caller. Left out, it is anyone or, for IBM and OBS IAM policies, their subject.")
	body.Attributes["expect"] = RequiredText("`allow` or `deny`: what every request of the claim must get. A field that is left out may have any value.")
	body.Blocks["except"] = Repeated("Requests to leave out of the claim.", selection("Callers to leave out: those that have at least these values and groups."))
	return body
}
