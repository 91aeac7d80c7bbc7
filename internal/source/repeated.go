package source

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/expr"
	"terraform-provider-policy/internal/source/funcs"
)

// repeated is the instances of a resource or a module call, which may have count or for_each.
type repeated[T expr.Lazy] struct {
	parent *module
	block  *config.Block
	// name is the block's reference within its module. blockAddress has no keys.
	name, address, blockAddress string
	create                      func(*repeated[T], cty.Value) T
	instances                   map[string]T
	expanded                    *expansion
}

func newRepeated[T expr.Lazy](m *module, name string, block *config.Block, create func(*repeated[T], cty.Value) T,
) *repeated[T] {
	return &repeated[T]{
		parent:       m,
		block:        block,
		name:         name,
		address:      m.prefix + name,
		blockAddress: m.blockPrefix + name,
		create:       create,
		instances:    map[string]T{},
	}
}

// keyType is the type of the instances' keys, or cty.NilType for a block that has one instance.
func (r *repeated[T]) keyType() cty.Type {
	switch {
	case r.block.Argument("count") != nil:
		return cty.Number
	case r.block.Argument("for_each") != nil:
		return cty.String
	}
	return cty.NilType
}

// checkKey returns an error if a key from Terraform is of a kind that the block cannot have.
func (r *repeated[T]) checkKey(key cty.Value) error {
	if key.Type() == r.keyType() {
		return nil
	}
	detail := "its key does not fit the block's count or for_each"
	return &MismatchError{Address: r.address + keyText(key), Detail: detail, Place: placeOf(r.block.Range)}
}

func (r *repeated[T]) instance(key cty.Value) T {
	text := textOf(key)
	instance, exists := r.instances[text]
	if !exists {
		instance = r.create(r, key)
		r.instances[text] = instance
	}
	return instance
}

// value is what a reference to the block gives.
func (r *repeated[T]) value() cty.Value {
	if r.keyType() != cty.NilType {
		return expr.Wrap(r)
	}
	switch enabled := r.enabled(); {
	case !enabled.IsKnown():
		return expr.PendingFrom(enabled)
	case textOf(enabled) == "false":
		return null
	}
	return expr.Wrap(r.instance(cty.NilVal))
}

// scopeOf returns the scope of an instance's arguments. The key may be pending.
func (r *repeated[T]) scopeOf(key cty.Value) expr.Scope {
	scope := r.parent.scope()
	switch r.keyType() {
	case cty.Number:
		return scope.With("count", cty.ObjectVal(map[string]cty.Value{"index": key}))
	case cty.String:
		return scope.With("each", expr.Wrap(pair{key: key, value: func() cty.Value { return r.eachValue(key) }}))
	}
	return scope
}

// Member implements expr.Lazy.
func (r *repeated[T]) Member(key cty.Value, at hcl.Range) (cty.Value, error) {
	key = r.asKey(key, at)
	if !key.IsKnown() {
		return cty.NilVal, expr.Fail(at, "the key cannot be one of %s", r.address)
	}
	if _, told := r.parent.known.Value(r.address + keyText(key)); told {
		return expr.Wrap(r.instance(key)), nil
	}
	expanded := r.expand()
	if expanded.pending != cty.NilVal {
		return expanded.pending, nil
	}
	if _, exists := expanded.values[textOf(key)]; !exists {
		return cty.NilVal, expr.Fail(at, "%s has no such instance", r.address)
	}
	return expr.Wrap(r.instance(key)), nil
}

// Presume implements expr.Instances.
func (r *repeated[T]) Presume(key cty.Value, at hcl.Range) cty.Value {
	return expr.Wrap(r.instance(r.asKey(key, at)))
}

// asKey converts an index to the type of the instances' keys. It is pending if it cannot be one.
func (r *repeated[T]) asKey(index cty.Value, at hcl.Range) cty.Value {
	return expr.Bare(r.parent.scope().Convert(index, r.keyType(), at))
}

// Open implements expr.Lazy.
func (r *repeated[T]) Open() cty.Value {
	return r.collect("the instances of "+r.address, func(instance T) cty.Value { return expr.Wrap(instance) })
}

// Whole implements expr.Lazy.
func (r *repeated[T]) Whole() cty.Value { return r.collect(r.address, T.Whole) }

func (r *repeated[T]) collect(reference string, valueOf func(T) cty.Value) cty.Value {
	return r.parent.once(reference, r.block.Range, func() cty.Value {
		expanded := r.expand()
		if expanded.pending != cty.NilVal && r.parent.tracing && r.block.Type != "module" {
			return expr.Wrap(r).WithSameMarks(expanded.pending) // the value that it is traced to will tell the keys
		}
		if expanded.pending != cty.NilVal {
			return expanded.pending
		}
		var items []cty.Value
		members := map[string]cty.Value{}
		for _, key := range expanded.keys {
			value := valueOf(r.instance(key))
			items = append(items, value)
			members[textOf(key)] = value
		}
		if r.keyType() == cty.Number {
			return cty.TupleVal(items)
		}
		return cty.ObjectVal(members)
	})
}

// pair is each, or the iterator of a dynamic block. Its value is worked out only if it is used.
type pair struct {
	key   cty.Value
	value func() cty.Value
}

// Member implements expr.Lazy.
func (p pair) Member(key cty.Value, at hcl.Range) (cty.Value, error) {
	switch textOf(key) {
	case "key":
		return p.key, nil
	case "value":
		return p.value(), nil
	}
	return cty.NilVal, expr.Fail(at, "an iterator has only key and value")
}

// Open implements expr.Lazy.
func (p pair) Open() cty.Value { return p.Whole() }

// Whole implements expr.Lazy.
func (p pair) Whole() cty.Value {
	return cty.ObjectVal(map[string]cty.Value{"key": p.key, "value": expr.Force(p.value())})
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// isCollection reports whether a value is known and has members.
func isCollection(value cty.Value) bool {
	return value.IsKnown() && !value.IsNull() && (funcs.IsSequence(value.Type()) || funcs.IsMapping(value.Type()))
}
