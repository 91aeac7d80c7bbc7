package source

import (
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/expr"
)

// module is one instance of a module.
type module struct {
	*Evaluator
	source *config.Module
	// prefix starts the address of all that is in the instance, as module.a["x"]. does. blockPrefix has no keys.
	prefix, blockPrefix string
	// call is nil for the root module.
	call *moduleCall
	memo
	resourcesByName map[string]*repeated[*resource]
	callsByName     map[string]*repeated[*module]
}

func newModule(e *Evaluator, source *config.Module) *module {
	return &module{
		Evaluator:       e,
		source:          source,
		memo:            memo{},
		resourcesByName: map[string]*repeated[*resource]{},
		callsByName:     map[string]*repeated[*module]{},
	}
}

// memo holds the values that have been worked out, by reference. One that is being worked out is cty.NilVal.
type memo map[string]cty.Value

// once works a value out the first time that it is needed.
func (m memo) once(reference string, at hcl.Range, work func() cty.Value) cty.Value {
	value, started := m[reference]
	switch {
	case !started:
		m[reference] = cty.NilVal
		value = work()
		m[reference] = value
	case value == cty.NilVal:
		return expr.Pending(expr.Gap{Reference: reference, Reason: "it depends on itself", At: at})
	}
	return value
}

func (m *module) scope() expr.Scope { return m.machine.Scope(m) }

// Locate implements expr.Module.
func (m *module) Locate(path string) (string, error) { return m.locateFile(path) }

// Root implements expr.Module.
func (m *module) Root(name string, _ hcl.Range) (cty.Value, error) {
	var members expr.Members
	switch name {
	case "var":
		members = m.variable
	case "local":
		members = m.local
	case "module":
		members = m.called
	case "path":
		members = m.path
	case "data":
		members = m.typed("data.")
	case "resource":
		members = m.typed("")
	case "terraform", "tofu":
		members = m.outside("terraform")
	case "ephemeral":
		members = m.outside(name)
	default:
		members = m.ofType(name)
	}
	if m.given != nil && m.call == nil {
		return m.overlaid(name, expr.Wrap(members)), nil
	}
	return expr.Wrap(members), nil
}

func (m *module) local(name string, at hcl.Range) (cty.Value, error) {
	expression := m.source.Locals[name]
	if expression == nil {
		return cty.NilVal, expr.Invalid(at, "local.%s is not declared", name)
	}
	return m.once(m.prefix+"local."+name, expression.Range(), func() cty.Value {
		return m.scope().Value(expression)
	}), nil
}

func (m *module) path(name string, at hcl.Range) (cty.Value, error) {
	switch name {
	case "module":
		return cty.StringVal(m.source.Dir), nil
	case "root":
		return cty.StringVal("."), nil
	}
	return m.outside("path")(name, at)
}

// outside returns values that neither the source nor a plan holds, such as terraform.workspace, unless they are told.
func (m *module) outside(root string) expr.Members {
	return func(name string, at hcl.Range) (cty.Value, error) {
		if value, told := m.known.Value(root + "." + name); told && value.IsWhollyKnown() {
			return value, nil
		}
		return m.notGiven(root+"."+name, at, "a plan does not record it"), nil
	}
}

// notGiven returns the value of a reference that Terraform has told nothing of. The reason is for a whole plan.
func (m *module) notGiven(reference string, at hcl.Range, reason string) cty.Value {
	gap := expr.Gap{Reference: m.prefix + reference, Reason: reason, At: at}
	if m.given == nil {
		return expr.Pending(gap)
	}
	if m.call != nil {
		reference = m.outermostCall() // the check's own module can name nothing deeper
	}
	gap.Reason = "the check is not given it"
	gap.Fix = addToValues(reference)
	if _, isGiven := m.given.values[reference]; isGiven {
		gap.Reason = "it is not known until apply"
		gap.Fix = ""
	}
	if gap.Fix == "" && strings.HasPrefix(reference, "module.") {
		gap.Fix = "The command policy-check sees inside modules."
	}
	return expr.Pending(gap)
}

// typed returns the resource types, whose names get a prefix.
func (m *module) typed(prefix string) expr.Members {
	return func(name string, _ hcl.Range) (cty.Value, error) {
		return expr.Wrap(m.ofType(prefix + name)), nil
	}
}

func (m *module) ofType(typeName string) expr.Members {
	return func(name string, at hcl.Range) (cty.Value, error) {
		resources := m.resources(typeName + "." + name)
		if resources == nil {
			return cty.NilVal, expr.Invalid(at, "%s.%s is not declared", typeName, name)
		}
		return resources.value(), nil
	}
}

// resources returns the instances of "type.name" or "data.type.name", or nil if the module has no such block.
func (m *module) resources(name string) *repeated[*resource] {
	block := m.source.Resources[name]
	if block != nil && m.resourcesByName[name] == nil {
		m.resourcesByName[name] = newRepeated(m, name, block, newResource)
	}
	return m.resourcesByName[name]
}

// lacks returns the error for an address whose block is not in the module.
func (m *module) lacks(address string) error {
	folder := config.Within(m.workDir, m.source.Dir)
	if m.source.Dir == "." {
		folder = m.workDir
	}
	return &MismatchError{Address: address, Detail: "the folder " + quote(folder) + " has no such block"}
}
