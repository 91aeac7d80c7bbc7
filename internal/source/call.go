package source

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/expr"
)

// maxModuleDepth is how deep module calls may nest. It ends a module that calls itself.
const maxModuleDepth = 100

// moduleCall is the block that calls one instance of a module.
type moduleCall struct {
	*repeated[*module]
	scope expr.Scope
}

// input returns the value that the call passes for a variable, and whether it passes one.
func (c *moduleCall) input(name string) (cty.Value, bool) {
	c.parent.verify(c.blockAddress, c.block, name)
	argument := c.block.Argument(name)
	if argument == nil {
		return cty.NilVal, false
	}
	return c.scope.Value(argument), true
}

// calls returns the instances of a module call.
func (m *module) calls(name string) (*repeated[*module], error) {
	if calls := m.callsByName[name]; calls != nil {
		return calls, nil
	}
	block := m.source.Calls[name]
	if block == nil {
		return nil, m.lacks(m.prefix + "module." + name)
	}
	source, err := m.loadCalled(name, block)
	if err != nil {
		return nil, err
	}
	m.callsByName[name] = newRepeated(m, "module."+name, block, func(calls *repeated[*module], key cty.Value) *module {
		child := newModule(m.Evaluator, source)
		child.prefix = calls.address + keyText(key) + "."
		child.blockPrefix = calls.blockAddress + "."
		child.call = &moduleCall{repeated: calls, scope: calls.scopeOf(key)}
		return child
	})
	return m.callsByName[name], nil
}

func (m *module) loadCalled(name string, block *config.Block) (*config.Module, error) {
	names := []string{name}
	for outer := m; outer.call != nil; outer = outer.call.parent {
		names = append([]string{outer.call.block.Labels[0]}, names...)
	}
	if len(names) > maxModuleDepth {
		return nil, fmt.Errorf("modules nest deeper than the limit of %d", maxModuleDepth)
	}
	notInstalled := fmt.Errorf("%smodule.%s is not installed in %q: run `terraform init` or `terraform get` there",
		m.blockPrefix, name, m.workDir)
	dir, isInstalled := m.installed[strings.Join(names, ".")]
	address := strings.ReplaceAll(block.Text("source"), `\`, "/")
	switch {
	case strings.HasPrefix(address, "./"), strings.HasPrefix(address, "../"):
		// Terraform follows links, so the manifest may spell the same folder in another way.
		if local := path.Join(m.source.Dir, address); !isInstalled || !m.sameFolder(local, dir) {
			dir = local
		}
	case !isInstalled:
		return nil, notInstalled
	}
	source, err := m.load(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, notInstalled
	}
	return source, err
}

// called returns the value of module.name.
func (m *module) called(name string, at hcl.Range) (cty.Value, error) {
	block := m.source.Calls[name]
	if block == nil {
		return cty.NilVal, expr.Invalid(at, "module.%s is not declared", name)
	}
	calls, err := m.calls(name)
	if err == nil {
		return calls.value(), nil
	}
	return m.notGiven("module."+name, block.Range, err.Error()), nil
}

func (m *module) address() string { return strings.TrimSuffix(m.prefix, ".") }

// outermostCall returns the call in the root module through which this module is reached.
func (m *module) outermostCall() string {
	for m.call.parent.call != nil {
		m = m.call.parent
	}
	return m.call.address
}

// Member implements expr.Lazy. A module's members are its outputs.
func (m *module) Member(key cty.Value, at hcl.Range) (cty.Value, error) {
	name := textOf(key)
	if m.source.Outputs[name] == nil {
		return cty.NilVal, expr.Fail(at, "%s has no output %q", m.call.address, name)
	}
	return m.output(name), nil
}

func (m *module) output(name string) cty.Value {
	block := m.source.Outputs[name]
	return m.once(m.prefix+"output."+name, block.Range, func() cty.Value {
		m.verify(m.blockPrefix+"output."+name, block, "value")
		if block.Argument("value") == nil {
			return null
		}
		value := m.converted(block, m.scope().Value(block.Argument("value")))
		if isSensitive(block) {
			return m.machine.Conceal(value)
		}
		return value
	})
}

// Open implements expr.Lazy.
func (m *module) Open() cty.Value { return m.Whole() }

// Whole implements expr.Lazy.
func (m *module) Whole() cty.Value {
	return m.once(m.address(), m.call.block.Range, func() cty.Value {
		outputs := map[string]cty.Value{}
		for _, name := range sortedKeys(m.source.Outputs) {
			outputs[name] = expr.Force(m.output(name))
		}
		return cty.ObjectVal(outputs)
	})
}
