package question

import (
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	_ "terraform-provider-policy/internal/engine" // Its clouds declare their request fields.
	"terraform-provider-policy/internal/engine/request"
)

// Descriptions of the arguments that several forms take.
const (
	Policies = "Everything that bears on the decision, for one cloud. It takes `policy_*` resources, the vendor's " +
		"own resources, and native policies as text or decoded, in lists and maps of any depth. " +
		"A map key that is a resource's address gives its type, and its name in messages."
	Before = "The policies before the change, in any form that `policies` takes."
	After  = "The policies after the change, in any form that `policies` takes."
)

// IgnoreFindings is the argument that turns warnings off.
func IgnoreFindings() schema.Attribute {
	return Texts("The codes of warnings to leave out, such as `possible_typo` or `assumption`. " +
		"An error cannot be left out.")
}

var shapes = map[request.Shape]attr.Type{
	request.Text:     types.StringType,
	request.Flag:     types.BoolType,
	request.TextList: TextList,
	request.TextMap:  TextMap,
	request.ListMap:  types.MapType{ElemType: TextList},
}

func attributesOf(specs []request.Spec) Attributes {
	attributes := Attributes{}
	for _, spec := range specs {
		attributes[spec.Name] = Field{Type: shapes[spec.Shape], Help: spec.Help}.Attribute()
	}
	return attributes
}

// requestBody has the fields of a request. The principal is a block, because Terraform drops a misspelt key of
// a nested attribute without a word.
func requestBody(specs []request.Spec, principalHelp string) Body {
	principal := schema.SingleNestedBlock{
		MarkdownDescription: principalHelp,
		Attributes:          attributesOf(request.PrincipalSpecs()),
	}
	return Body{Attributes: attributesOf(specs), Blocks: Blocks{"principal": principal}}
}

const expectHelp = "The decision that the request must get: `allow`, `deny` (of either kind), `explicit_deny` or " +
	"`implicit_deny`. Any other decision is an error, and `undetermined` meets no expectation."

// Request is the schema of one request, which may have an expectation.
func Request() Body {
	body := requestBody(request.Specs(),
		"The caller. If it is left out, the caller is the subject of the IBM or OBS IAM policies. "+
			"OCI policies, OBS bucket policies and ACLs need one.")
	body.Attributes["action"] = RequiredText(request.Action.Spec().Help)
	body.Attributes["expect"] = Text(expectHelp)
	return body
}

// Assertion is the schema of one request that must have an expectation.
func Assertion() Body {
	body := Request()
	body.Attributes["expect"] = RequiredText(expectHelp)
	return body
}

// selection is the schema of some requests: those of a claim, or of an exception to it.
func selection(principalHelp string) Body {
	specs := request.Specs()
	for i, spec := range specs {
		if spec.ClaimHelp != "" {
			specs[i].Help = spec.ClaimHelp
		}
	}
	body := requestBody(specs, principalHelp)
	maps.Copy(body.Attributes, Attributes{
		"action": Text("One action, in place of `actions`."),
		"actions": Texts("The actions, as names, globs, or the classes `@read`, `@list`, `@write`, `@delete` and " +
			"`@admin`. If it is left out, every action is meant."),
		"bucket": Text("A case-sensitive glob for the bucket's name."),
		"key": Text("A case-sensitive glob for the key. It covers the requests on such a key, and the listings and " +
			"bulk deletes that can reach one. Under `except`, it covers those that can reach no other key."),
		"prefix": Text("A case-sensitive glob for the prefix of a listing."),
	})
	return body
}

// Claim is the schema of a claim.
func Claim() Body {
	body := selection("The caller. If it is left out, the claim is about anyone or, for IBM and OBS IAM policies, " +
		"about their subject.")
	body.Attributes["expect"] = RequiredText("What every request of the claim must get: `allow` or `deny`. " +
		"A field that the claim leaves out may have any value.")
	body.Blocks["except"] = Repeated("Requests to leave out of the claim.",
		selection("The callers to leave out, who are those that have at least these values and groups."))
	return body
}
