package rule

import (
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
	Varied map[request.Field]bool
	// Rest, if it is set, is the state of every variable that is left out.
	Rest State
	// Given lists what is known of variables that are left out or pending.
	Given []Lemma
	// Fill, if it is set, gives a value to each variable that has none.
	Fill func(*Var) *Value

	// Doubting takes no assumption for granted: every reading is open, and a list that a row only assumes to be
	// complete counts as left out. What is settled even so needs no caveat.
	Doubting bool

	tables    []*Table
	assumed   []assumption
	invention *invention
	// callerPending means that the request may turn out to name one of the stack's principals.
	callerPending bool

	slots []Value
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
	// Raw means that it speaks of the request's own values, and not of those that a row gives.
	Raw bool
}

// Reset empties the environment for reuse.
func (e *Env) Reset() { *e = Env{slots: e.slots[:0], named: e.named[:0]} }

// Defaults reports whether a default caller or location applies to a field.
func (e *Env) Defaults(f request.Field) bool {
	return e.Mode == OneRequest || e.Mode == Claim && !e.Varied[f]
}

// Set gives a variable a value.
func (e *Env) Set(v *Var, value Value) {
	if v.slot != 0 {
		if missing := v.slot + 1 - len(e.slots); missing > 0 {
			e.slots = append(e.slots, make([]Value, missing)...)
		}
		e.slots[v.slot] = value
	} else if held := e.held(v); held != nil {
		*held = value
	} else {
		e.named = append(e.named, binding{v, value})
	}
}

// Default gives a variable a value if it was left out.
func (e *Env) Default(v *Var, value Value) {
	if e.Get(v).State == Unset {
		e.Set(v, value)
	}
}

// Get returns the value that was set. The caller must not change it.
func (e *Env) Get(v *Var) *Value {
	switch {
	case v.slot == 0:
		if held := e.held(v); held != nil {
			return held
		}
	case v.slot < len(e.slots):
		return &e.slots[v.slot]
	}
	return &stateOnly[Unset]
}

func (e *Env) held(v *Var) *Value {
	for i := range e.named {
		if e.named[i].v.Name == v.Name {
			return &e.named[i].value
		}
	}
	return nil
}

// stateOnly holds the values that are no more than a state, so that a lookup need not make them.
var stateOnly = [...]Value{
	Unset:   {State: Unset},
	Absent:  {State: Absent},
	LeftOut: {State: LeftOut},
	Pending: {State: Pending},
}

// Lookup returns a variable's value within a frame, which may be nil, and the
// variable that it comes from.
func (e *Env) Lookup(v *Var, f *Frame) (*Value, *Var) {
	if e.tables == nil {
		// Most values are plainly there, and this is the evaluator's innermost step.
		if value := e.inFrame(v, f); value.State.Settled() {
			return value, v
		}
	}
	value, source := e.fromFacts(v, f)
	if value == nil {
		value, source = e.raw(v, f)
	}
	if e.Fill != nil && value.State == LeftOut {
		value = e.Fill(source)
	}
	return value, source
}

// raw is Lookup without the stack's facts.
func (e *Env) raw(v *Var, f *Frame) (*Value, *Var) {
	value := e.inFrame(v, f)
	for value.State == Alias {
		v = value.Same
		value = e.Get(v)
	}
	if value.State == Unset {
		value = &stateOnly[e.omitted(v)]
	}
	return value, v
}

// inFrame returns what the frame binds a variable to, or else what was set.
func (e *Env) inFrame(v *Var, f *Frame) *Value {
	if value := f.value(v); value != nil {
		return value
	}
	return e.Get(v)
}

// omitted returns the state of a variable that was not set.
func (e *Env) omitted(v *Var) State {
	switch {
	case v.Derived:
		return Absent
	case v.Family != nil && e.Get(v.Family).State != Unset:
		return e.Get(v.Family).State
	case e.Rest != Unset:
		return e.Rest
	case v.AbsentByDefault && e.Mode == OneRequest:
		return Absent
	}
	return LeftOut
}

// Named lists the variables without a slot that have been set.
func (e *Env) Named() []*Var {
	vars := make([]*Var, len(e.named))
	for i, b := range e.named {
		vars[i] = b.v
	}
	return vars
}
