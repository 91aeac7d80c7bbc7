package expr

import (
	"reflect"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

// Lazy is a value whose parts are worked out one at a time, such as a resource or a module.
type Lazy interface {
	// Member returns the part with a key, which is known and has no marks. It may be lazy in turn.
	Member(key cty.Value, at hcl.Range) (cty.Value, error)
	// Open returns the value with members that may still be lazy.
	Open() cty.Value
	// Whole returns all of the value.
	Whole() cty.Value
}

// Instances is a Lazy whose keys may be pending, as those of a block with count or for_each are.
type Instances interface {
	Lazy
	// Presume returns the member with a key, as if it were known to exist.
	Presume(key cty.Value, at hcl.Range) cty.Value
}

type lazyBox struct{ Lazy }

var lazyType = cty.Capsule("reference", reflect.TypeFor[lazyBox]())

// Wrap lets a Lazy stand where a value does.
func Wrap(lazy Lazy) cty.Value { return cty.CapsuleVal(lazyType, &lazyBox{lazy}) }

// Unwrap returns the Lazy that a value stands for, or nil.
func Unwrap(value cty.Value) Lazy {
	if !value.Type().IsCapsuleType() || !value.IsKnown() || value.IsNull() {
		return nil
	}
	if box, isBox := Bare(value).EncapsulatedValue().(*lazyBox); isBox {
		return box.Lazy
	}
	return nil
}

// Force returns all of a value that may be lazy.
func Force(value cty.Value) cty.Value {
	if lazy := Unwrap(value); lazy != nil {
		return lazy.Whole().WithSameMarks(value)
	}
	return value
}

// open returns a value that can be iterated over, and whose members may still be lazy.
func open(value cty.Value) cty.Value {
	if lazy := Unwrap(value); lazy != nil {
		return lazy.Open().WithSameMarks(value)
	}
	return value
}

// Members is a Lazy that has only named members, as var, local and each do.
type Members func(name string, at hcl.Range) (cty.Value, error)

// Member implements Lazy.
func (m Members) Member(key cty.Value, at hcl.Range) (cty.Value, error) {
	if key.Type() != cty.String {
		return cty.NilVal, Invalid(at, "a name is needed here")
	}
	return m(key.AsString(), at)
}

// Open implements Lazy.
func (m Members) Open() cty.Value { return m.Whole() }

// Whole implements Lazy. Terraform refuses such a reference.
func (m Members) Whole() cty.Value { return Pending(Gap{Reason: "a reference is not complete"}) }
