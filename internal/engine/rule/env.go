package rule

import (
	"strconv"

	"terraform-provider-policy/internal/engine/request"
)

// Mode says what a field that is left out means.
type Mode uint8

const (
	// OneRequest applies the cloud's defaults.
	OneRequest Mode = iota
	// Claim takes any value, except for the fields that Env.Defaults names.
	Claim
	// Everything takes any value, with no exception.
	Everything
	// Selection is Everything for a claim's exception, which lists only what it fixes.
	Selection
)

// Env holds the variables of one request, or of every request of a kind.
type Env struct {
	Mode Mode
	// Varied marks the fields whose default a claim lifts, because one of its
	// exceptions tells their values apart.
	Varied [request.FieldCount]bool
	// Rest, if it is set, is the state of every variable that is left out.
	Rest State
	// Given lists what is known of unknown variables.
	Given []Lemma
	// Fill, if it is set, gives a value to each variable that has none.
	Fill func(*Var) *Value

	slots [MaxSlots]Value
	named []binding
}

type binding struct {
	v     *Var
	value Value
}

// Lemma is a fact about every request, needed only where On is.
type Lemma struct {
	On    *Var
	Holds *Expr
}

// Reset empties the environment for reuse.
func (e *Env) Reset() { *e = Env{named: e.named[:0]} }

// Defaults reports whether a default caller or location applies to a field.
func (e *Env) Defaults(f request.Field) bool {
	return e.Mode == OneRequest || e.Mode == Claim && !e.Varied[f]
}

// Set gives a variable a value.
func (e *Env) Set(v *Var, value Value) {
	if v.slot != 0 {
		e.slots[v.slot] = value
	} else if held := e.held(v); held != nil {
		*held = value
	} else {
		e.named = append(e.named, binding{v, value})
	}
}

// Default gives a variable a value if it was left out.
func (e *Env) Default(v *Var, value Value) {
	if e.Get(v).State == LeftOut {
		e.Set(v, value)
	}
}

// Get returns the value that was set.
func (e *Env) Get(v *Var) *Value {
	if v.slot != 0 {
		return &e.slots[v.slot]
	}
	if held := e.held(v); held != nil {
		return held
	}
	return &stateOnly[LeftOut]
}

func (e *Env) held(v *Var) *Value {
	for i := range e.named {
		if e.named[i].v.Name == v.Name {
			return &e.named[i].value
		}
	}
	return nil
}

var stateOnly = [...]Value{{State: LeftOut}, {State: Alias}, {State: Known}, {State: Absent}, {State: Unknown}, {State: Pending}}

// Lookup returns a variable's value within a frame, which may be nil, and the
// variable that it comes from.
func (e *Env) Lookup(v *Var, f *Frame) (*Value, *Var) {
	var value *Value
	if f != nil && f.slots&v.bit() != 0 {
		value = f.values[v.slot]
	} else {
		value = e.Get(v)
	}
	if value.State == Known || value.State == Absent {
		return value, v
	}
	for value.State == Alias {
		v = value.Same
		value = e.Get(v)
	}
	if value.State == LeftOut {
		value = &stateOnly[e.omitted(v)]
	}
	if e.Fill != nil && value.State == Unknown {
		value = e.Fill(v)
	}
	return value, v
}

func (e *Env) omitted(v *Var) State {
	switch {
	case v.Derived:
		return Absent
	case v.Family != nil && e.Get(v.Family).State != LeftOut:
		return e.Get(v.Family).State
	case e.Rest != LeftOut:
		return e.Rest
	case v.AbsentByDefault && e.Mode == OneRequest:
		return Absent
	}
	return Unknown
}

// Named lists the variables without a slot that have been set.
func (e *Env) Named() []*Var {
	vars := make([]*Var, len(e.named))
	for i, b := range e.named {
		vars[i] = b.v
	}
	return vars
}

// Frame rebinds variables for one check: the source of a copy takes the place of
// the target, or the storage service that of the caller.
type Frame struct {
	slots  uint32
	values [MaxSlots]*Value
}

// With returns the frame with one more variable bound. An alias refers to the
// request, not to the frame.
func (f Frame) With(v *Var, value Value) Frame {
	f.slots |= v.bit()
	f.values[v.slot] = &value
	return f
}

// Without returns the frame in which the variables are absent.
func (f Frame) Without(vars ...*Var) Frame {
	for _, v := range vars {
		f = f.With(v, None())
	}
	return f
}

// Scope is a set of variables that frames can bind.
type Scope uint32

// Scope returns the bindable variables that the expression reads.
func (e *Expr) Scope() Scope { return Scope(e.slots) }

// Signature is equal for two frames that bind the variables of a scope alike.
func (f *Frame) Signature(scope Scope) string {
	var b []byte
	for slot, value := range f.values {
		if value != nil && scope>>slot&1 != 0 {
			b = strconv.AppendQuote(append(b, byte(slot), byte(value.State)), value.Text)
			if value.Same != nil {
				b = append(b, value.Same.Name...)
			}
		}
	}
	return string(b)
}
