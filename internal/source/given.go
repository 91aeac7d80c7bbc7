package source

import (
	"fmt"
	"maps"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/expr"
	"terraform-provider-policy/internal/source/funcs"
)

// given is the values that a policy_check was given, as a Known.
type given struct {
	// values holds variables, instances of resources, and single attributes of those, by address.
	values map[string]cty.Value
	keys   map[string][]cty.Value
	// parts holds all other references, such as local.a or module.m.out, in their canonical spelling. leadsTo holds
	// the references that these start with.
	parts   map[string]givenPart
	leadsTo map[string]bool
	// hasSensitive is set if the module may make a value sensitive.
	hasSensitive bool
}

type givenPart struct {
	reference string
	value     cty.Value
}

func newGiven() *given {
	return &given{
		values:  map[string]cty.Value{},
		keys:    map[string][]cty.Value{},
		parts:   map[string]givenPart{},
		leadsTo: map[string]bool{},
	}
}

// clone returns a copy to which resources can be added.
func (g *given) clone() *given {
	copied := *g
	copied.values = maps.Clone(g.values)
	copied.keys = maps.Clone(g.keys)
	return &copied
}

// Value implements Known.
func (g *given) Value(address string) (cty.Value, bool) {
	value, told := g.values[address]
	return value, told
}

// Keys implements Known.
func (g *given) Keys(address string) ([]cty.Value, bool) {
	keys, told := g.keys[address]
	return keys, told
}

// Recorded implements Known. Terraform shows a provider nothing of the configuration.
func (g *given) Recorded(string) (Record, bool) { return nil, false }

// addValue adds one entry of `values`. The evaluator is used to look blocks up.
func (g *given) addValue(e *Evaluator, key string, value cty.Value) error {
	traversal, valid := parseTraversal(key)
	if !valid || len(traversal) < 2 {
		return fmt.Errorf(`the key %q in values is not a reference; write it as in "var.region" = var.region`, key)
	}
	if found, err := e.locate(key); err == nil && !strings.HasPrefix(key, "module.") {
		g.addResources(found, value)
		return nil
	}
	if steps := parseAddress(key); len(steps) == 2 && steps[0].name == "var" && steps[1].key == cty.NilVal {
		g.values["var."+steps[1].name] = value
		return nil
	}
	g.values[key] = value
	g.parts[canonical(traversal)] = givenPart{reference: key, value: value}
	for end := 1; end < len(traversal); end++ {
		g.leadsTo[canonical(traversal[:end])] = true
	}
	return nil
}

// addResources adds the value of one instance, or of all of a block's. It returns the address of each instance by
// its key's text, which is "" for a value that is itself the instance. It returns nil if the value does not fit.
func (g *given) addResources(found location, value cty.Value) map[string]string {
	all := found.resources
	if !isCollection(value) {
		return nil
	}
	if all.checkKey(found.key) == nil {
		if !funcs.IsMapping(value.Type()) {
			return nil
		}
		g.values[all.address+keyText(found.key)] = value
		return map[string]string{"": all.address + keyText(found.key)}
	}
	if found.key != cty.NilVal || value.Type().IsSetType() {
		return nil
	}
	elements := expr.Elements(value)
	for _, element := range elements {
		isInstance := !element.Value.IsKnown() || isCollection(element.Value) && funcs.IsMapping(element.Value.Type())
		if all.checkKey(element.Key) != nil || !isInstance {
			return nil
		}
	}
	addresses := map[string]string{}
	var keys []cty.Value
	for _, element := range elements {
		key := expr.Bare(element.Key)
		keys = append(keys, key)
		addresses[textOf(key)] = all.address + keyText(key)
		g.values[all.address+keyText(key)] = element.Value
	}
	g.keys[all.address] = keys
	return addresses
}

// overlay is a value of which a check was given some parts.
type overlay struct {
	module    *module
	reference string
	under     cty.Value
}

// overlaid returns a value with the parts that the check was given in place of the source's.
func (m *module) overlaid(reference string, under cty.Value) cty.Value {
	if !m.given.leadsTo[reference] {
		return under
	}
	return expr.Wrap(overlay{module: m, reference: reference, under: under})
}

// Member implements expr.Lazy.
func (o overlay) Member(key cty.Value, at hcl.Range) (cty.Value, error) {
	reference := o.reference + partText(key)
	under, err := o.module.scope().Trying().Index(o.under, key, at)
	part, isGiven := o.module.given.parts[reference]
	if isGiven {
		return o.module.once("given "+reference, at, func() cty.Value {
			if err != nil {
				return part.value // the source has nothing to add
			}
			return o.module.fill(part, under, at)
		}), nil
	}
	if err != nil {
		return cty.NilVal, err
	}
	return o.module.overlaid(reference, under), nil
}

// fill returns a given value, with its unknown parts worked out from the source where they can be.
func (m *module) fill(part givenPart, fromSource cty.Value, at hcl.Range) cty.Value {
	fromSource = expr.Force(fromSource)
	if m.tracing && !part.value.Type().IsPrimitiveType() && fromSource.IsKnown() {
		return fromSource // it may lead to resources
	}
	var filler merger
	merged := filler.merge(part.value, fromSource, unlisted)
	switch {
	case filler.disagreement != "" && !part.value.IsWhollyKnown():
		return m.refuse(part.reference, at, filler.disagreement)
	case part.value.IsWhollyKnown() && (filler.disagreement != "" || len(Secrets(merged)) == 0):
		return part.value
	}
	return fieldOf(part.value.Type()).conform(merged)
}

// Open implements expr.Lazy.
func (o overlay) Open() cty.Value { return o.Whole() }

// Whole implements expr.Lazy.
func (o overlay) Whole() cty.Value { return expr.Force(o.under) }
