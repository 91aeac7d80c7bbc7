package question

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine/request"
)

// ClaimFails is the summary of a failed claim's diagnostic.
const ClaimFails = "The claim does not hold"

// Result is the fields of a question's result, by name.
type Result map[string]Field

func result(kind attr.Type, help string) Field { return Field{Type: kind, Help: help, Computed: true} }

func textObjects(keys ...string) attr.Type {
	fields := map[string]attr.Type{}
	for _, key := range keys {
		fields[key] = types.StringType
	}
	return types.ListType{ElemType: types.ObjectType{AttrTypes: fields}}
}

func objectOf(specs []request.Spec) types.ObjectType {
	fields := map[string]attr.Type{}
	for _, spec := range specs {
		fields[spec.Name] = typeOf(spec.Shape)
	}
	return types.ObjectType{AttrTypes: fields}
}

var requestType = func() attr.Type {
	kind := objectOf(request.Specs())
	kind.AttrTypes["principal"] = objectOf(request.PrincipalSpecs())
	return kind
}()

// The results.
var (
	Decision = Result{
		"decision":        result(types.StringType, "`allow`, `explicit_deny`, `implicit_deny` or `undetermined`."),
		"allowed":         result(types.BoolType, "Whether the request is allowed. False when it is undetermined."),
		"denied":          result(types.BoolType, "Whether the request is denied, in either way. False when it is undetermined."),
		"reason":          result(types.StringType, "A few lines for a person: the statement that decided, or the nearest miss and what is lacking."),
		"matched":         result(textObjects("policy", "statement", "effect"), "The statements that match the request, denies first, as `{ policy, statement, effect }`."),
		"missing_context": result(texts, "The fields and keys that are left out and could change the answer."),
		"caveats":         result(texts, "The assumptions and unsettled readings that the answer depends on."),
	}
	Proof = Result{
		"holds":          result(types.BoolType, "Whether every request of the claim gets what it expects."),
		"counterexample": result(requestType, "A request that does not, in the form that `decide` takes; null if the claim holds."),
		"reason":         result(types.StringType, "The counterexample and its decision, for a person."),
	}
	Comparison = Result{
		"relation": result(types.StringType, "`equal`, `narrower`, `wider` or `incomparable`, said of `after`."),
		"gained":   result(types.ListType{ElemType: requestType}, "Up to five requests that `after` lets through further than `before`."),
		"lost":     result(types.ListType{ElemType: requestType}, "Up to five requests that `before` lets through further than `after`."),
		"reason":   result(types.StringType, "Those requests, for a person."),
	}
	Findings = result(textObjects("code", "severity", "message", "location"),
		"What is wrong, as `{ code, severity, message, location }`. The severity is `error` if the cloud would refuse the policy or it cannot be read, and otherwise `warning`.")
)

// Wire is the field's type in the plugin protocol.
func (f Field) Wire() tftypes.Type { return f.Type.TerraformType(context.Background()) }

// Wire is the type of the result as one object.
func (r Result) Wire() tftypes.Type {
	fields := map[string]tftypes.Type{}
	for name, field := range r {
		fields[name] = field.Wire()
	}
	return tftypes.Object{AttributeTypes: fields}
}

// Markdown lists the result's fields, for the page of a function.
func (r Result) Markdown() string {
	lines := []string{"The result is an object:\n"}
	for _, name := range slices.Sorted(maps.Keys(r)) {
		lines = append(lines, "- `"+name+"`: "+r[name].Help)
	}
	return strings.Join(lines, "\n")
}
