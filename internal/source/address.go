package source

import (
	"fmt"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
)

// step is a name in an address or a reference, with the key after it. The key is cty.NilVal if there is none.
type step struct {
	name string
	key  cty.Value
}

func parseTraversal(text string) (hcl.Traversal, bool) {
	traversal, diagnostics := hclsyntax.ParseTraversalAbs([]byte(text), "", hcl.InitialPos)
	return traversal, !diagnostics.HasErrors()
}

// parseAddress returns the steps of an address, or nil if it is not one.
func parseAddress(address string) []step {
	traversal, valid := parseTraversal(address)
	if !valid {
		return nil
	}
	steps := []step{{name: traversal.RootName()}}
	for _, next := range traversal[1:] {
		last := &steps[len(steps)-1]
		switch next := next.(type) {
		case hcl.TraverseAttr:
			steps = append(steps, step{name: next.Name})
		case hcl.TraverseIndex:
			if last.key != cty.NilVal {
				return nil
			}
			last.key = next.Key
		}
	}
	return steps
}

// quote writes a string as Terraform does in an address.
func quote(text string) string {
	return string(hclwrite.TokensForValue(cty.StringVal(text)).Bytes())
}

// keyText writes an instance's key, with its brackets. It is "" for cty.NilVal.
func keyText(key cty.Value) string {
	switch {
	case key == cty.NilVal:
		return ""
	case key.Type() == cty.String:
		return "[" + quote(textOf(key)) + "]"
	}
	return "[" + textOf(key) + "]"
}

// partText writes a step of a reference so that .a and ["a"] are the same.
func partText(key cty.Value) string { return "[" + quote(textOf(key)) + "]" }

// canonical writes a reference in one way, however the source spells it.
func canonical(traversal hcl.Traversal) string {
	var text strings.Builder
	text.WriteString(traversal.RootName())
	for _, next := range traversal[1:] {
		switch next := next.(type) {
		case hcl.TraverseAttr:
			if text.String() == "resource" { // resource.type.name is another spelling of type.name
				text.Reset()
				text.WriteString(next.Name)
				continue
			}
			text.WriteString(partText(cty.StringVal(next.Name)))
		case hcl.TraverseIndex:
			text.WriteString(partText(next.Key))
		}
	}
	return text.String()
}

// location is what an address names: the instances of a resource, and the key of one, if it has a key.
type location struct {
	resources *repeated[*resource]
	key       cty.Value
}

// enter follows the module calls at the start of an address, up to its last block. It returns the steps that are left.
func (e *Evaluator) enter(address string) (*module, []step, error) {
	steps := parseAddress(address)
	m := e.root
	for len(steps) > 2 && steps[0].name == "module" {
		calls, err := m.calls(steps[1].name)
		if err != nil {
			return nil, nil, err
		}
		if err := calls.checkKey(steps[1].key); err != nil {
			return nil, nil, err
		}
		m = calls.instance(steps[1].key)
		steps = steps[2:]
	}
	return m, steps, nil
}

// locate finds the block of a resource's address.
func (e *Evaluator) locate(address string) (location, error) {
	m, steps, err := e.enter(address)
	if err != nil {
		return location{}, err
	}
	isData := len(steps) == 3 && steps[0].name == "data"
	if len(steps) != 2 && !isData {
		return location{}, fmt.Errorf("%q is not the address of a resource", address)
	}
	names := make([]string, len(steps))
	for i := range steps {
		names[i] = steps[i].name
	}
	resources := m.resources(strings.Join(names, "."))
	if resources == nil {
		return location{}, m.lacks(address)
	}
	return location{resources: resources, key: steps[len(steps)-1].key}, nil
}

// instance finds one instance of a resource.
func (e *Evaluator) instance(address string) (*resource, error) {
	if r := e.byAddress[address]; r != nil {
		return r, nil
	}
	found, err := e.locate(address)
	if err != nil {
		return nil, err
	}
	if err := found.resources.checkKey(found.key); err != nil {
		return nil, err
	}
	return found.resources.instance(found.key), nil
}
