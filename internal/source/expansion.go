package source

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/expr"
)

// maxCount is the largest count that is expanded.
const maxCount = 100_000

// expansion is the result of count or for_each.
type expansion struct {
	keys []cty.Value
	// values holds each.value by the text of the key.
	values map[string]cty.Value
	// pending is cty.NilVal if the keys are known.
	pending cty.Value
}

func (r *repeated[T]) eachValue(key cty.Value) cty.Value {
	if !key.IsKnown() {
		return key
	}
	expanded := r.expand()
	if expanded.pending != cty.NilVal {
		return expanded.pending
	}
	value, exists := expanded.values[textOf(key)]
	if !exists {
		return r.parent.refuse(r.address+keyText(key), r.block.Range, "for_each does not give this key")
	}
	return value
}

func (r *repeated[T]) expand() *expansion {
	if r.expanded != nil {
		return r.expanded
	}
	cycle := expr.Gap{Reference: r.address, Reason: "it depends on itself", At: r.block.Range}
	r.expanded = &expansion{pending: expr.Pending(cycle)}
	if r.keyType() == cty.Number {
		r.expanded = r.count()
	} else {
		r.expanded = r.forEach()
	}
	if r.expanded.pending == cty.NilVal {
		return r.expanded
	}
	if keys, told := r.parent.known.Keys(r.address); told {
		r.expanded = toldExpansion(keys, r.expanded.pending)
	}
	return r.expanded
}

// toldExpansion returns the expansion whose keys Terraform has told, and whose values are all the pending one.
func toldExpansion(keys []cty.Value, value cty.Value) *expansion {
	expanded := &expansion{keys: slices.Clone(keys), values: map[string]cty.Value{}}
	for _, key := range keys {
		expanded.values[textOf(key)] = value
	}
	slices.SortFunc(expanded.keys, func(a, b cty.Value) int {
		if a.Type() != cty.Number || b.Type() != cty.Number {
			return 0
		}
		return a.AsBigFloat().Cmp(b.AsBigFloat())
	})
	return expanded
}

func (r *repeated[T]) argument(name string) cty.Value {
	r.parent.verify(r.blockAddress, r.block, name)
	return r.parent.scope().Value(r.block.Argument(name))
}

func (r *repeated[T]) unusable(reason string) *expansion {
	return &expansion{pending: expr.Pending(expr.Gap{Reference: r.address, Reason: reason, At: r.block.Range})}
}

func (r *repeated[T]) count() *expansion {
	value := expr.Force(r.argument("count"))
	if !value.IsKnown() {
		return &expansion{pending: expr.PendingFrom(value)}
	}
	count, err := strconv.Atoi(textOf(value))
	if err != nil || count < 0 || count > maxCount {
		return r.unusable(fmt.Sprintf("its count is not a whole number up to the limit of %d", maxCount))
	}
	keys := make([]cty.Value, count)
	for i := range keys {
		keys[i] = cty.NumberIntVal(int64(i))
	}
	return toldExpansion(keys, null)
}

func (r *repeated[T]) forEach() *expansion {
	iteration, err := r.parent.scope().Iterate(r.argument("for_each"), r.block.Range)
	if err != nil {
		return r.unusable("its for_each is not a collection")
	}
	expanded := &expansion{values: map[string]cty.Value{}, pending: iteration.Pending}
	for _, element := range iteration.Elements {
		key := element.Key
		if key.Type() != cty.String {
			key = element.Value // a plan's JSON gives a set of strings as a list
		}
		if !key.IsKnown() {
			return &expansion{pending: expr.PendingFrom(key)}
		}
		if key.IsNull() || key.Type() != cty.String {
			return r.unusable("its for_each is not a map or a set of strings")
		}
		expanded.keys = append(expanded.keys, expr.Bare(key))
		expanded.values[textOf(key)] = element.Value
	}
	return expanded
}

// enabled returns whether a block without count or for_each has its instance, which OpenTofu lets it turn off.
func (r *repeated[T]) enabled() cty.Value {
	for _, lifecycle := range r.block.Declared("lifecycle") {
		argument := lifecycle.Argument("enabled")
		if argument == nil {
			continue
		}
		if _, told := r.parent.known.Value(r.address); told {
			break
		}
		return r.parent.once("whether "+r.address+" is enabled", argument.Range(), func() cty.Value {
			scope := r.parent.scope()
			return scope.Convert(expr.Force(scope.Value(argument)), cty.Bool, argument.Range())
		})
	}
	return cty.True
}
