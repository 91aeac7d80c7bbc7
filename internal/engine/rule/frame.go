package rule

import (
	"encoding/binary"
	"strconv"
)

// Frame rebinds variables for one check: the source of a copy takes the place of
// the target, or the storage service that of the caller.
type Frame struct {
	values []*Value // by slot
}

// value returns what the frame, which may be nil, binds a variable to, or nil.
func (f *Frame) value(v *Var) *Value {
	if f == nil || v.slot >= len(f.values) {
		return nil
	}
	return f.values[v.slot]
}

// With returns the frame with one more variable bound. An alias refers to the
// request, not to the frame. Only a variable with a slot can be bound.
func (f Frame) With(v *Var, value Value) Frame {
	if v.slot == 0 {
		return f
	}
	values := make([]*Value, max(len(f.values), v.slot+1))
	copy(values, f.values)
	values[v.slot] = &value
	return Frame{values: values}
}

// Without returns the frame in which the variables are absent.
func (f Frame) Without(vars ...*Var) Frame {
	for _, v := range vars {
		f = f.With(v, None())
	}
	return f
}

// Scope is a set of variables that frames can bind. It may hold more than were put in.
type Scope uint64

// Scope returns the bindable variables that the expression reads.
func (e *Expr) Scope() Scope { return e.slots }

// Signature is equal only for two frames that bind the variables of a scope alike.
func (f *Frame) Signature(scope Scope) string {
	var b []byte
	for slot, value := range f.values {
		if value == nil || scope&slotBit(slot) == 0 {
			continue
		}
		b = strconv.AppendInt(b, int64(slot), 10)
		b = append(b, byte(value.State))
		b = strconv.AppendQuote(b, value.Text)
		for _, text := range value.List {
			b = strconv.AppendQuote(b, text)
		}
		b = binary.AppendUvarint(b, value.Point.Hi)
		b = binary.AppendUvarint(b, value.Point.Lo)
		if value.Same != nil {
			b = strconv.AppendQuote(b, value.Same.Name)
		}
	}
	return string(b)
}
