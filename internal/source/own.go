package source

import (
	"slices"
	"strings"

	"github.com/hashicorp/go-hclog"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/source/expr"
)

// renderings are the attributes in which this provider's policy resources give their native form.
var renderings = []string{"json", "rendered_statements"}

// isOwn reports whether the resource is one of this provider's policies. Nothing in those is computed but the
// native form.
func (r *resource) isOwn() bool {
	_, hasOthers := r.told[cloud.OtherPolicies]
	return hasOthers && strings.HasPrefix(r.typeName, "policy_")
}

// rendered works out the native form of such a resource, as the provider will at apply.
func (r *resource) rendered(name string) cty.Value {
	arguments := map[string]cty.Value{}
	for argument := range r.told {
		isCheck := argument == "assert" || argument == "prove"
		arguments[argument] = null
		if !isCheck && !slices.Contains(renderings, argument) {
			arguments[argument] = r.attribute(argument)
		}
	}
	configuration := cty.ObjectVal(arguments)
	policy := engine.NewCache(hclog.NewNullLogger()).Resource(Input(configuration))
	native := policy.Rendered()
	switch {
	case len(expr.Gaps(configuration)) > 0 && !native.Known():
		return expr.PendingFrom(configuration)
	case policy.Err() != nil || !native.Known(), changesInCty(native):
		return expr.Pending(expr.Gap{Reference: r.address + "." + name, Reason: computedAtApply, At: r.block.Range})
	}
	_, marks := configuration.UnmarkDeep()
	return expr.Inherit(texts(native), marks)
}

// changesInCty reports whether a text is not in the composed form of Unicode, which go-cty gives to every string.
func changesInCty(native input.Value) bool { return cty.NormalizeString(native.Text) != native.Text }

// texts converts a string or a list of strings.
func texts(value input.Value) cty.Value {
	if value.Kind == input.String {
		return cty.StringVal(value.Text)
	}
	if len(value.Items) == 0 {
		return cty.ListValEmpty(cty.String)
	}
	var items []cty.Value
	for _, item := range value.Items {
		items = append(items, texts(item))
	}
	return cty.ListVal(items)
}
