package provider

import (
	"encoding/json"
	"testing"

	"github.com/zclconf/go-cty/cty"
)

// aged returns a resource's type without some attributes, at any depth, and with a type for its other_policies.
func aged(kind, others cty.Type, dropped ...string) cty.Type {
	switch {
	case kind.IsListType():
		return cty.List(aged(kind.ElementType(), others, dropped...))
	case !kind.IsObjectType():
		return kind
	}
	attributes := map[string]cty.Type{}
	for name, attribute := range kind.AttributeTypes() {
		attributes[name] = aged(attribute, others, dropped...)
	}
	for _, name := range dropped {
		delete(attributes, name)
	}
	if kind.HasAttribute("other_policies") {
		attributes["other_policies"] = others
	}
	return cty.Object(attributes)
}

func TestResourcesInOtherPoliciesGainNewAttributes(t *testing.T) {
	typed := cty.Object(map[string]cty.Type{"bucket": cty.String, "policy": cty.String})
	// The stored value is a for_each resource beside a typed object, and its own other_policies is a list of resources.
	stored := func(outer, inner cty.Type, dropped ...string) cty.Type {
		instance := aged(outer, cty.List(aged(inner, cty.DynamicPseudoType, dropped...)), dropped...)
		return cty.Tuple([]cty.Type{cty.Object(map[string]cty.Type{"a": instance}), typed})
	}
	for i, outer := range policyTypes() {
		for _, inner := range policyTypes() {
			// One is an argument of the resource, and the other of each of its assert blocks.
			old := stored(outer, inner, "on_unknown", "time")
			state, err := json.Marshal(map[string]storedDynamic{"other_policies": {Value: []byte("[]"), Type: &old}})
			if err != nil {
				t.Fatal(err)
			}
			var upgraded map[string]storedDynamic
			if err := json.Unmarshal(upgradeState(state), &upgraded); err != nil {
				t.Fatal(err)
			}
			if got := upgraded["other_policies"].Type; !got.Equals(stored(outer, inner)) {
				t.Errorf("policy_%s is upgraded to %#v", kinds[i].name, got)
			}
		}
	}
}

func TestOtherStateIsLeftAsItIs(t *testing.T) {
	states := []string{``, `{`, `{"checked":true}`, `{"other_policies":null}`, `{"other_policies":{"type":1}}`}
	for _, state := range states {
		if got := string(upgradeState([]byte(state))); got != state {
			t.Errorf("%s became %s", state, got)
		}
	}
}
