package question

import (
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

var (
	caveats = Computed(TextList,
		"The assumptions, unsettled readings and possible typos that the answer depends on.")
	requests = types.ListType{ElemType: requestType()}
)

// The results.
var (
	Decision = Result{
		"decision": Computed(types.StringType, "One of `allow`, `explicit_deny`, `implicit_deny` and `undetermined`."),
		"allowed":  Computed(types.BoolType, "Whether the request is allowed. It is false for `undetermined`."),
		"denied": Computed(types.BoolType,
			"Whether the request is denied, in either way. It is false for `undetermined`."),
		"reason": Computed(types.StringType,
			"A few lines for a person. They give the statement that decided, or the nearest miss and what is lacking."),
		"matched": Computed(textObjects("policy", "statement", "effect"),
			"The statements that match the request, as `{ policy, statement, effect }`. Those that deny come first."),
		"missing_context": Computed(TextList,
			"The fields and keys that the request leaves out and that could change the answer."),
		"caveats": caveats,
	}
	Proof = Result{
		"holds": Computed(types.BoolType, "Whether every request of the claim gets what it expects."),
		"counterexample": Computed(requestType(),
			"A request that breaks the claim, in the form that `decide` takes. It is null if the claim holds."),
		"reason":  Computed(types.StringType, "The counterexample and its decision, written for a person."),
		"caveats": caveats,
	}
	Comparison = Result{
		"relation": Computed(types.StringType,
			"What `after` is to `before`: `equal`, `narrower`, `wider` or `incomparable`."),
		"gained":  Computed(requests, "Up to five requests that `after` lets through further than `before` does."),
		"lost":    Computed(requests, "Up to five requests that `before` lets through further than `after` does."),
		"reason":  Computed(types.StringType, "The requests that are gained and lost, written for a person."),
		"caveats": caveats,
	}
	Findings = Computed(textObjects("code", "severity", "message", "location"),
		"What is wrong, as a list of `{ code, severity, message, location }`. The severity is `error` if the cloud "+
			"would refuse the policy or it cannot be read, and otherwise `warning`.")
)

// textObjects is the type of a list of objects whose attributes are all strings.
func textObjects(keys ...string) attr.Type {
	fields := map[string]attr.Type{}
	for _, key := range keys {
		fields[key] = types.StringType
	}
	return types.ListType{ElemType: types.ObjectType{AttrTypes: fields}}
}

func requestType() attr.Type {
	kind := objectOf(request.Specs())
	kind.AttrTypes["principal"] = objectOf(request.PrincipalSpecs())
	return kind
}

func objectOf(specs []request.Spec) types.ObjectType {
	fields := map[string]attr.Type{}
	for _, spec := range specs {
		fields[spec.Name] = shapes[spec.Shape]
	}
	return types.ObjectType{AttrTypes: fields}
}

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
	lines := []string{"The result is an object with these attributes:\n"}
	for _, name := range slices.Sorted(maps.Keys(r)) {
		lines = append(lines, "- `"+name+"`: "+r[name].Help)
	}
	return strings.Join(lines, "\n")
}
