package source

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/engine/schema"
	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/expr"
	"terraform-provider-policy/internal/source/funcs"
)

// resource is one instance of a resource or a data source.
type resource struct {
	all    *repeated[*resource]
	parent *module
	block  *config.Block
	// typeName is such as "oci_identity_policy" or "data.oci_identity_policies".
	typeName string
	address  string
	key      cty.Value
	scope    expr.Scope
	schema   *field
	// told holds the attributes as Terraform knows them. It is nil if Terraform has told nothing.
	told map[string]cty.Value
	memo memo
}

func newResource(all *repeated[*resource], key cty.Value) *resource {
	r := &resource{
		all:      all,
		parent:   all.parent,
		block:    all.block,
		typeName: all.name[:strings.LastIndex(all.name, ".")],
		address:  all.address + keyText(key),
		key:      key,
		scope:    all.scopeOf(key),
		schema:   unlisted,
		memo:     memo{},
	}
	all.parent.byAddress[r.address] = r
	if listed := vendorFields()[r.typeName]; listed != nil {
		r.schema = listed
	}
	value, told := all.parent.known.Value(r.address)
	if told && isCollection(value) && funcs.IsMapping(value.Type()) {
		r.told = membersOf(value)
	}
	return r
}

func (r *resource) isTold() bool { return r.told != nil }

func (r *resource) isData() bool { return strings.HasPrefix(r.typeName, schema.DataPrefix) }

// known returns an attribute as Terraform knows it, and whether Terraform has told of it.
func (r *resource) known(name string) (cty.Value, bool) {
	if !r.isTold() && r.parent.given != nil {
		return r.parent.known.Value(r.address + "." + name)
	}
	value, told := r.told[name]
	return value, told
}

// isNew reports whether the plan creates or replaces the resource.
func (r *resource) isNew() bool {
	id, told := r.known("id")
	return told && !id.IsKnown()
}

// ignores reports whether the state's value of an argument may win over the source's.
func (r *resource) ignores(name string) bool {
	if r.isNew() {
		return false
	}
	return slices.ContainsFunc(r.block.Declared("lifecycle"), func(lifecycle *config.Block) bool {
		ignored := lifecycle.Static("ignore_changes")
		if ignored == nil {
			return false
		}
		references, diagnostics := hcl.ExprList(ignored)
		isAll := diagnostics.HasErrors()
		return isAll || slices.ContainsFunc(references, func(reference hcl.Expression) bool {
			steps := staticSteps(reference)
			return steps == nil || steps[0] == name
		})
	})
}

// Member implements expr.Lazy.
func (r *resource) Member(key cty.Value, at hcl.Range) (cty.Value, error) {
	name := textOf(key)
	if _, exists := r.told[name]; r.isTold() && !exists {
		return cty.NilVal, expr.Fail(at, "%s has no attribute %q", r.address, name)
	}
	return r.attribute(name), nil
}

// Open implements expr.Lazy.
func (r *resource) Open() cty.Value { return r.Whole() }

// Whole implements expr.Lazy.
func (r *resource) Whole() cty.Value {
	if r.parent.tracing {
		return expr.Wrap(r)
	}
	if !r.isTold() {
		return r.untold()
	}
	return r.memo.once(r.address, r.block.Range, func() cty.Value {
		attributes := make(map[string]cty.Value, len(r.told))
		for _, name := range sortedKeys(r.told) {
			attributes[name] = r.attribute(name)
		}
		return cty.ObjectVal(attributes)
	})
}

// untold is the value of what only Terraform could tell. Nothing is made up for such a resource: it may exist.
func (r *resource) untold() cty.Value {
	return r.parent.notGiven(r.all.name, r.block.Range, "the plan does not hold it")
}

// attribute returns an attribute as an expression sees it.
func (r *resource) attribute(name string) cty.Value {
	return r.memo.once(r.address+"."+name, r.block.Range, func() cty.Value {
		if r.typeName == config.Password && name == "result" {
			return r.parent.machine.Conceal(r.workOut(name))
		}
		return r.workOut(name)
	})
}

func (r *resource) workOut(name string) cty.Value {
	f := r.schema.child(name)
	known, told := r.known(name)
	switch {
	case f.credential:
		return credentialFor(false)
	case told && known.IsWhollyKnown():
		return r.typed(name, r.withSensitivity(name, known), known)
	case told && sets(r.block, name):
		return r.typed(name, r.evaluated(name, known, merger{}), known)
	case told:
		return f.conform(r.computed(name, known))
	case r.block.Argument(name) == nil || r.ignores(name) || f.isBlock():
		return r.untold()
	}
	// The source alone tells an argument, unless it leaves the value to the provider after all.
	if isEmpty(r.written(name)) {
		return r.untold()
	}
	return f.conform(r.evaluated(name, cty.DynamicVal, merger{}))
}

// typed gives an attribute's value the type that it has in Terraform, as far as that is known.
func (r *resource) typed(name string, value, known cty.Value) cty.Value {
	f := r.schema.child(name)
	switch {
	case f != unlisted:
		return f.conform(value)
	case r.parent.given != nil:
		return fieldOf(known.Type()).conform(value)
	}
	return expr.Untyped(value)
}

// written returns what the source says of an argument.
func (r *resource) written(name string) cty.Value {
	return r.memo.once("the argument "+name+" of "+r.address, placeIn(r.block, name), func() cty.Value {
		r.parent.verify(r.all.blockAddress, r.block, name)
		return written(r.scope, r.block, name, r.schema.child(name))
	})
}

// evaluated merges an argument from the source with what Terraform knows of it.
func (r *resource) evaluated(name string, known cty.Value, m merger) cty.Value {
	f := r.schema.child(name)
	at := placeIn(r.block, name)
	stays := func(reason string) cty.Value {
		return explained(known, expr.Gap{Reference: r.address + "." + name, Reason: reason, At: at})
	}
	if r.ignores(name) {
		return stays("ignore_changes may keep a part of its old value")
	}
	if r.schema == unlisted && r.block.Argument(name) == nil && !known.IsKnown() && !r.isOwn() {
		return stays("its blocks cannot be read without the provider's schema")
	}
	value := r.written(name)
	providerMayChoose := f == unlisted && value.IsNull() && !r.isOwn()
	if providerMayChoose || (f.computed && isEmpty(value) && !m.unsetIsNull) {
		return r.computed(name, known)
	}
	merged := m.merge(known, value, f)
	switch {
	case m.disagreement == "":
		return merged
	case known.IsWhollyKnown(), f == unlisted:
		// A provider may have changed the value in ways that no schema shows.
		return stays("the provider has changed it")
	}
	return r.parent.refuse(r.address+"."+name, at, m.disagreement)
}

// withSensitivity marks the parts of a known argument that are made of a sensitive variable. Terraform tells a
// provider nothing of marks.
func (r *resource) withSensitivity(name string, known cty.Value) cty.Value {
	if r.parent.given == nil || !r.parent.given.hasSensitive || !sets(r.block, name) {
		return known
	}
	merged := r.evaluated(name, known, merger{})
	if len(Secrets(merged)) == 0 {
		return known
	}
	return merged
}
