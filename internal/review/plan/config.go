package plan

import (
	"strings"

	tfjson "github.com/hashicorp/terraform-json"
)

// configuration holds what a plan records of its source, by addresses without instance keys.
type configuration struct {
	providers map[string]*tfjson.ProviderConfig
	resources map[string]*tfjson.ConfigResource
	calls     map[string]*tfjson.ModuleCall
	// outputs and variables are filed as "module.a.output.name" and "module.a.var.name".
	outputs   map[string]*tfjson.ConfigOutput
	variables map[string]*tfjson.ConfigVariable
}

func newConfiguration(recorded *tfjson.Config) *configuration {
	c := &configuration{
		resources: map[string]*tfjson.ConfigResource{},
		calls:     map[string]*tfjson.ModuleCall{},
		outputs:   map[string]*tfjson.ConfigOutput{},
		variables: map[string]*tfjson.ConfigVariable{},
	}
	if recorded != nil {
		c.providers = recorded.ProviderConfigs
		c.add("", recorded.RootModule)
	}
	return c
}

func (c *configuration) add(prefix string, module *tfjson.ConfigModule) {
	if module == nil {
		return
	}
	for _, resource := range module.Resources {
		if resource != nil {
			c.resources[prefix+resource.Address] = resource
		}
	}
	for name, output := range module.Outputs {
		c.outputs[prefix+"output."+name] = output
	}
	for name, variable := range module.Variables {
		c.variables[prefix+"var."+name] = variable
	}
	for name, call := range module.ModuleCalls {
		if call != nil {
			c.calls[prefix+"module."+name] = call
			c.add(prefix+"module."+name+".", call.Module)
		}
	}
}

// Block returns an address without its instance keys.
func Block(address string) string {
	var block strings.Builder
	for {
		name, rest, keyed := strings.Cut(address, "[")
		block.WriteString(name)
		if !keyed {
			return block.String()
		}
		address = rest[keyLength(rest):]
	}
}

// Module returns the address of the module instance that holds a resource or a module call, or "" for the root.
func Module(address string) string {
	end := 0
	for strings.HasPrefix(address[end:], "module.") {
		next := end + len("module.")
		name := strings.IndexAny(address[next:], ".[")
		if name < 0 {
			break
		}
		next += name
		if address[next] == '[' {
			next += 1 + keyLength(address[next+1:])
		}
		if next == len(address) {
			break
		}
		end = next + len(".")
	}
	return strings.TrimSuffix(address[:end], ".")
}

// keyLength measures an instance key, from after its opening bracket to after its closing one.
// A quoted key may hold brackets and escaped quotes.
func keyLength(rest string) int {
	quoted := false
	for i := 0; i < len(rest); i++ {
		switch {
		case rest[i] == '\\':
			i++
		case rest[i] == '"':
			quoted = !quoted
		case rest[i] == ']' && !quoted:
			return i + 1
		}
	}
	return len(rest)
}

// Sets reports whether the configuration gives a resource an argument.
func (p *Plan) Sets(r *Resource, argument string) bool {
	block := p.config.resources[Block(r.Address)]
	return block != nil && block.Expressions[argument] != nil
}

// Provider names the provider configuration of a resource, such as "oci.home". It is "" if the
// plan does not record it.
func (p *Plan) Provider(r *Resource) string {
	if block := p.config.resources[Block(r.Address)]; block != nil {
		return block.ProviderConfigKey
	}
	return ""
}

// Region returns the region of a resource's provider, if the plan records it as a constant.
func (p *Plan) Region(r *Resource) string {
	provider := p.config.providers[p.Provider(r)]
	if provider == nil {
		return ""
	}
	expression := provider.Expressions["region"]
	if expression == nil || expression.ExpressionData == nil {
		return ""
	}
	region, _ := expression.ConstantValue.(string)
	return region
}
