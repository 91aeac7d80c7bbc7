package rule

import (
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
)

// Kind is the type of a variable's values.
type Kind uint8

// The kinds. All but Text are ordered, and held as a Point.
const (
	Text Kind = iota
	Number
	Time
	Address
)

// Var is an attribute of a request. Variables of one cloud with the same Name
// are the same.
type Var struct {
	Name string
	// Field is what a user gives to settle the value, if that is not Name.
	Field string
	Kind  Kind
	// Multi allows several values, and Optional none.
	Multi, Optional bool
	// Fold means that equality ignores case.
	Fold bool
	// AbsentByDefault makes a value that is left out absent rather than unknown.
	AbsentByDefault bool
	// Derived marks a variable that no user gives, and that is absent unless it is bound.
	Derived bool
	// Decimals is the precision of a Number.
	Decimals int
	// Choices, if any, lists every value. Domain and Bounds restrict the values
	// of other texts and of ordered kinds.
	Choices []string
	Domain  []glob.Constraint
	Bounds  []Span
	// Examples are tried first for a counterexample, and Nice is kept if it can be.
	Examples []string
	Nice     []glob.Constraint
	// Family stands in for the variable when that is left out, as the map of
	// tags does for one tag.
	Family *Var
	// Write puts a value into a request, as a user would give it.
	Write func(*request.Request, []string)
	// Decode turns a value into what the user gave, if that differs.
	Decode func(string) string

	slot int // 0 if the variable is held by name
	// openCell names the open cell of a table whose value the variable stands for, if it stands for one.
	openCell string
}

// Slots hands out the places in an Env to one cloud's variables. Only a variable
// with a slot can be bound by a Frame.
type Slots struct{ used int }

// Add gives v the next slot.
func (s *Slots) Add(v Var) *Var {
	s.used++
	v.slot = s.used
	return &v
}

// bit is the variable's place in a Scope. The slots from the last bit on share that one.
func (v *Var) bit() Scope { return slotBit(v.slot) &^ 1 }

func slotBit(slot int) Scope { return 1 << min(slot, 63) }

// FieldName is what a user gives to settle the value.
func (v *Var) FieldName() string {
	if v.Field != "" {
		return v.Field
	}
	return v.Name
}

// Spell returns a value in the form that a request gives it.
func (v *Var) Spell(value *Value) []string {
	switch {
	case value.State != Known:
		return nil
	case v.Kind != Text:
		return []string{v.format(value.Point)}
	case value.List != nil:
		return value.List
	}
	return []string{value.Text}
}

// Show returns a known value for a message.
func (v *Var) Show(value *Value) string {
	var shown []string
	for _, s := range v.Spell(value) {
		if v.Decode != nil {
			s = v.Decode(s)
		}
		if v.Kind == Text {
			s = strconv.Quote(s)
		}
		shown = append(shown, s)
	}
	if v.Multi || len(shown) > 1 {
		return "[" + strings.Join(shown, ", ") + "]"
	}
	return strings.Join(shown, "")
}

// State says what is known of a variable.
type State uint8

// The states. Env.Lookup never returns the first two.
const (
	Unset State = iota
	Alias       // the value is that of Same
	Known
	Absent
	LeftOut // left out, and any value is possible
	Pending // unknown until apply
)

// Value is the content of a variable in one request.
type Value struct {
	State State
	Text  string
	// List, if it is not nil, holds the values in place of Text.
	List  []string
	Point Point
	Same  *Var
}

// Str is a known text.
func Str(s string) Value { return Value{State: Known, Text: s} }

// Strs is a known set of texts, or absent if there are none.
func Strs(values []string) Value {
	if len(values) == 0 {
		return Value{State: Absent}
	}
	return Value{State: Known, List: values}
}

// SameAs is whatever v is.
func SameAs(v *Var) Value { return Value{State: Alias, Same: v} }

// None is the absent value.
func None() Value { return Value{State: Absent} }

// First returns the first text of a value, or "" if it has none.
func (v *Value) First() string {
	if v.count() == 0 {
		return ""
	}
	return v.at(0)
}

func (v *Value) count() int {
	switch {
	case v.State != Known:
		return 0
	case v.List == nil:
		return 1
	}
	return len(v.List)
}

func (v *Value) at(i int) string {
	if v.List == nil {
		return v.Text
	}
	return v.List[i]
}

func (v *Value) has(s string, fold bool) bool {
	for i := range v.count() {
		if v.at(i) == s || fold && strings.EqualFold(v.at(i), s) {
			return true
		}
	}
	return false
}

// Test decides a test of variables for values that are known or absent. Only a
// comparison of two variables reads other.
func (e *Expr) Test(value, other *Value) bool {
	switch e.Op {
	case OpPresent:
		return value.State == Known
	case OpMatch:
		for i := range value.count() {
			if glob.MatchAny(e.Patterns, value.at(i)) != e.Invert {
				return true
			}
		}
	case OpRange:
		return value.State == Known && Contains(e.Spans, e.Part.Of(value.Point))
	case OpIntersects, OpSubset:
		for i := range value.count() {
			if shared := other.has(value.at(i), e.Var.Fold || e.Other.Fold); shared == (e.Op == OpIntersects) {
				return shared
			}
		}
		return e.Op == OpSubset
	case OpFalse, OpTrue, OpAnd, OpOr, OpNot, OpReading, OpPending, OpCheck:
	}
	return false
}
