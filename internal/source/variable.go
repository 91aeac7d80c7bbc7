package source

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/expr"
)

func (m *module) variable(name string, at hcl.Range) (cty.Value, error) {
	block := m.source.Variables[name]
	if block == nil {
		return cty.NilVal, expr.Invalid(at, "var.%s is not declared", name)
	}
	return m.once(m.prefix+"var."+name, block.Range, func() cty.Value {
		value := m.variableValue(name, block)
		if isSensitive(block) {
			return m.machine.Conceal(value)
		}
		return value
	}), nil
}

func isSensitive(block *config.Block) bool { return block.Text("sensitive") == "true" }

func (m *module) variableValue(name string, block *config.Block) cty.Value {
	if m.call == nil {
		// The default is no guide here: a caller or a .tfvars file may have set another value.
		value, told := m.known.Value("var." + name)
		if !told {
			return m.notGiven("var."+name, block.Range, "the plan does not record its value")
		}
		gap := expr.Gap{Reference: "var." + name, Reason: "its value is not known until apply", At: block.Range}
		return m.assign(name, block, explained(value, gap))
	}
	value, passed := m.call.input(name)
	if !passed {
		return m.variableDefault(name, block)
	}
	return m.assign(name, block, value)
}

// explained marks a value that Terraform has told with the reason why parts of it are unknown.
func explained(value cty.Value, gap expr.Gap) cty.Value {
	return expr.Inherit(value, expr.Pending(gap).Marks())
}

// assign returns what a variable makes of the value that it is given.
func (m *module) assign(name string, block *config.Block, value cty.Value) cty.Value {
	if value.IsNull() && block.Text("nullable") == "false" {
		return m.variableDefault(name, block)
	}
	return m.converted(block, value)
}

func (m *module) variableDefault(name string, block *config.Block) cty.Value {
	value, hasDefault := block.Constant("default")
	if !hasDefault {
		return m.refuse(m.prefix+"var."+name, block.Range, "the source gives it no value")
	}
	value = m.converted(block, value)
	m.verifyDefault(m.blockPrefix+"var."+name, block, value)
	return value
}

// converted converts a value to a variable's type, and fills in the defaults of its optional attributes.
func (m *module) converted(block *config.Block, value cty.Value) cty.Value {
	constraint := block.Static("type")
	if constraint == nil {
		return value
	}
	var want cty.Type
	var defaults *typeexpr.Defaults
	var diagnostics hcl.Diagnostics
	switch hcl.ExprAsKeyword(constraint) {
	case "any":
		return value
	case "list":
		want = cty.List(cty.DynamicPseudoType)
	case "map":
		want = cty.Map(cty.DynamicPseudoType)
	default:
		want, defaults, diagnostics = typeexpr.TypeConstraintWithDefaults(constraint)
	}
	if diagnostics.HasErrors() {
		return expr.Pending(expr.Gap{Reason: "a variable's type is not understood", At: constraint.Range()})
	}
	value = expr.Force(value)
	if defaults != nil && !value.IsNull() {
		value = defaults.Apply(value)
	}
	return m.scope().Convert(value, want, block.Range)
}
