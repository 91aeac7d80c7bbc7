package plan

import (
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	tfjson "github.com/hashicorp/terraform-json"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source"
)

// WorkspaceReference is how a configuration refers to Plan.Workspace.
const WorkspaceReference = "terraform.workspace"

// A Plan tells the evaluator what Terraform knows.
var _ source.Known = (*Plan)(nil)

// Value returns the object with its unknown and sensitive parts.
func (o *Object) Value() cty.Value { return source.FromJSON(o.Values, o.Unknown, o.Sensitive) }

// Value returns a variable of the root module, or an instance as it is after the plan.
func (p *Plan) Value(address string) (cty.Value, bool) {
	if address == WorkspaceReference {
		return cty.StringVal(p.Workspace), p.Workspace != ""
	}
	if name, isVariable := strings.CutPrefix(address, "var."); isVariable {
		variable := p.variables[name]
		if variable == nil {
			return cty.NilVal, false
		}
		declared := p.config.variables[address]
		return source.FromJSON(variable.Value, nil, declared != nil && declared.Sensitive), true
	}
	r := p.byAddress[address]
	if r == nil || r.After == nil {
		return cty.NilVal, false
	}
	return r.After.Value(), true
}

// SensitiveVariables returns the values of the variables that are declared sensitive: those of the root module,
// and the defaults of other modules.
func (p *Plan) SensitiveVariables() []cty.Value {
	var values []cty.Value
	for address, declared := range p.config.variables {
		if declared == nil || !declared.Sensitive {
			continue
		}
		value, given := p.Value(address)
		if !given {
			value = source.FromJSON(declared.Default, nil, true)
		}
		values = append(values, value)
	}
	return values
}

// Keys returns the instance keys of a resource or a module call. It is sure of them only if the plan is whole,
// and only for a resource: an instance of a module that has no resource leaves no trace.
func (p *Plan) Keys(address string) ([]cty.Value, bool) {
	if p.Partial || p.config.calls[Block(address)] != nil {
		return nil, false
	}
	if p.keys == nil {
		p.keys = p.collectKeys()
	}
	return p.keys[address], true
}

func (p *Plan) collectKeys() map[string][]cty.Value {
	keys := map[string][]cty.Value{}
	for _, r := range p.Resources {
		if r.After == nil || !strings.HasSuffix(r.Address, "]") {
			continue
		}
		traversal, diagnostics := hclsyntax.ParseTraversalAbs([]byte(r.Address), "", hcl.InitialPos)
		if diagnostics.HasErrors() {
			continue
		}
		if last, isKey := traversal[len(traversal)-1].(hcl.TraverseIndex); isKey {
			unkeyed := r.Address[:last.SrcRange.Start.Byte]
			keys[unkeyed] = append(keys[unkeyed], last.Key)
		}
	}
	return keys
}

// Recorded returns what the plan's configuration holds of a block.
func (p *Plan) Recorded(block string) (source.Record, bool) {
	if resource := p.config.resources[block]; resource != nil {
		return record(resource.Expressions, resource.CountExpression, resource.ForEachExpression), true
	}
	if call := p.config.calls[block]; call != nil {
		return record(call.Expressions, call.CountExpression, call.ForEachExpression), true
	}
	if output := p.config.outputs[block]; output != nil {
		return source.Record{"value": recorded(output.Expression)}, true
	}
	if variable := p.config.variables[block]; variable != nil && variable.Default != nil {
		return source.Record{"default": {Constant: source.FromJSON(variable.Default, nil, nil)}}, true
	}
	return nil, false
}

func record(arguments map[string]*tfjson.Expression, count, forEach *tfjson.Expression) source.Record {
	all := source.Record{}
	for name, expression := range arguments {
		all[name] = recorded(expression)
	}
	if count != nil {
		all["count"] = recorded(count)
	}
	if forEach != nil {
		all["for_each"] = recorded(forEach)
	}
	return all
}

func recorded(expression *tfjson.Expression) source.Recorded {
	if expression == nil || expression.ExpressionData == nil {
		return source.Recorded{}
	}
	result := source.Recorded{References: expression.References}
	if len(expression.References) == 0 && expression.ConstantValue != nil {
		result.Constant = source.FromJSON(expression.ConstantValue, nil, nil)
	}
	for _, nested := range expression.NestedBlocks {
		for _, argument := range nested {
			result.References = append(result.References, recorded(argument).References...)
		}
	}
	return result
}
