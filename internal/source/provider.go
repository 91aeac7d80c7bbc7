package source

import (
	"strings"

	"github.com/hashicorp/hcl/v2"

	"terraform-provider-policy/internal/source/config"
)

// providerConfig is a provider configuration. Its block is nil if the source has none.
type providerConfig struct {
	module *module
	name   string
	block  *config.Block
}

func (p providerConfig) String() string { return p.module.prefix + "provider." + p.name }

func (r *resource) provider() providerConfig {
	name, _, _ := strings.Cut(r.block.Labels[0], "_")
	if chosen := r.block.Static("provider"); chosen != nil {
		name = providerName(chosen, r.address)
	}
	return r.parent.provider(name)
}

// provider finds the configuration with a name such as "oci" or "oci.home", here or in the modules that call this one.
func (m *module) provider(name string) providerConfig {
	block := m.source.Providers[name]
	if m.call == nil || block != nil && configures(block) {
		return providerConfig{module: m, name: name, block: block}
	}
	if passed := m.call.block.Static("providers"); passed != nil {
		pairs, _ := hcl.ExprMap(passed)
		for _, pair := range pairs {
			if providerName(pair.Key, m.address()) == name {
				return m.call.parent.provider(providerName(pair.Value, m.address()))
			}
		}
	}
	return m.call.parent.provider(name)
}

// configures reports whether a provider block is more than a declaration that its caller passes one.
func configures(block *config.Block) bool {
	for _, name := range block.Names() {
		if name != "alias" && name != "version" {
			return true
		}
	}
	return false
}

// providerName reads a reference to a provider configuration, from the block with an address. OpenTofu lets each
// instance choose by an expression, which gives a name that matches no block and no other instance's.
func providerName(reference hcl.Expression, address string) string {
	steps := staticSteps(reference)
	if steps == nil {
		return "(chosen by " + address + ")"
	}
	return strings.Join(steps, ".")
}

// staticSteps returns the names and keys of a reference that is not evaluated. An old source may quote it.
func staticSteps(reference hcl.Expression) []string {
	traversal, diagnostics := hcl.AbsTraversalForExpr(reference)
	if diagnostics.HasErrors() {
		quoted, _ := reference.Value(nil)
		parsed, valid := parseTraversal(textOf(quoted))
		if !valid {
			return nil
		}
		traversal = parsed
	}
	steps := []string{traversal.RootName()}
	for _, next := range traversal[1:] {
		switch next := next.(type) {
		case hcl.TraverseAttr:
			steps = append(steps, next.Name)
		case hcl.TraverseIndex:
			steps = append(steps, textOf(next.Key))
		}
	}
	return steps
}
