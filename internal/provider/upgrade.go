package provider

import (
	"context"
	"encoding/json"
	"maps"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/tfvalue"
)

// UpgradeResourceState brings the resources inside other_policies up to today's schemas.
//
// The framework gives a resource's own new attributes the value null. But other_policies holds whole resources
// under the type that they had when they were stored, and a configuration now passes them with more attributes,
// so every plan would show a change. It is enough to widen the stored type: what the value lacks is read as null.
func (s wireServer) UpgradeResourceState(
	ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest,
) (*tfprotov6.UpgradeResourceStateResponse, error) {
	if req.RawState != nil {
		req.RawState.JSON = upgradeState(req.RawState.JSON)
	}
	return s.ProviderServer.UpgradeResourceState(ctx, req)
}

// storedDynamic is how state holds an attribute of any type.
type storedDynamic struct {
	Value json.RawMessage `json:"value"`
	Type  *cty.Type       `json:"type"`
}

// upgradeState returns state that it cannot read as it is, for the framework to report.
func upgradeState(state []byte) []byte {
	var attributes map[string]json.RawMessage
	var others storedDynamic
	if json.Unmarshal(state, &attributes) != nil || json.Unmarshal(attributes[cloud.OtherPolicies], &others) != nil {
		return state
	}
	if others.Type == nil {
		return state
	}
	others.Type = new(widen(*others.Type, cty.DynamicPseudoType))
	encoded, err := json.Marshal(others)
	if err != nil {
		return state
	}
	attributes[cloud.OtherPolicies] = encoded
	upgraded, err := json.Marshal(attributes)
	if err != nil {
		return state
	}
	return upgraded
}

// widen adds to a stored type the attributes of today's. Where today's is dynamic, it looks for resources.
func widen(stored, today cty.Type) cty.Type {
	element := cty.DynamicPseudoType
	if today.IsCollectionType() {
		element = today.ElementType()
	}
	switch {
	case stored.IsObjectType():
		return widenObject(stored, today)
	case stored.IsListType():
		return cty.List(widen(stored.ElementType(), element))
	case stored.IsSetType():
		return cty.Set(widen(stored.ElementType(), element))
	case stored.IsMapType():
		return cty.Map(widen(stored.ElementType(), element))
	case stored.IsTupleType():
		var items []cty.Type
		for _, item := range stored.TupleElementTypes() {
			items = append(items, widen(item, element))
		}
		return cty.Tuple(items)
	default:
		return stored
	}
}

func widenObject(stored, today cty.Type) cty.Type {
	if !today.IsObjectType() {
		today = resourceTypeOf(stored)
	}
	attributes := map[string]cty.Type{}
	maps.Copy(attributes, today.AttributeTypes())
	for name, attribute := range stored.AttributeTypes() {
		wanted, known := attributes[name]
		if !known {
			wanted = cty.DynamicPseudoType
		}
		attributes[name] = widen(attribute, wanted)
	}
	return cty.Object(attributes)
}

// resourceTypeOf returns today's type of the resource that a stored object is, or else an empty object.
func resourceTypeOf(stored cty.Type) cty.Type {
	if !stored.HasAttribute("on_widen") || !stored.HasAttribute(cloud.OtherPolicies) {
		return cty.EmptyObject
	}
	for _, today := range policyTypes() {
		if hasAttributesOf(today, stored) {
			return today
		}
	}
	return cty.EmptyObject
}

func hasAttributesOf(kind, other cty.Type) bool {
	for name := range other.AttributeTypes() {
		if !kind.HasAttribute(name) {
			return false
		}
	}
	return true
}

// policyTypes lists the types of the policy resources, in the order of kinds.
var policyTypes = sync.OnceValue(func() []cty.Type {
	var types []cty.Type
	for _, k := range kinds {
		types = append(types, typeOf(&policyResource{kind: k}))
	}
	return types
})

// typeOf returns the type of a resource's configuration and state.
func typeOf(r resource.Resource) cty.Type {
	ctx := context.Background()
	var resp resource.SchemaResponse
	r.Schema(ctx, resource.SchemaRequest{}, &resp)
	return tfvalue.CtyType(resp.Schema.Type().TerraformType(ctx))
}
