package rule

import (
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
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
	// AbsentByDefault makes a value that is left out absent, where it would otherwise be any value.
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

// bit is the variable's place in a Scope. One without a slot has none, as no frame can bind it.
func (v *Var) bit() Scope {
	if v.slot == 0 {
		return 0
	}
	return slotBit(v.slot)
}

// slotBit gives each slot a bit of its own, as far as they go. The later slots share the last one.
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
func (v *Var) Show(value *Value) string { return string(v.AppendShown(nil, value)) }

// AppendShown appends what Show returns.
func (v *Var) AppendShown(text []byte, value *Value) []byte {
	isList := v.Multi || value.count() > 1
	if isList {
		text = append(text, '[')
	}
	for i := range value.count() {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = v.appendOne(text, value, i)
	}
	if isList {
		text = append(text, ']')
	}
	return text
}

func (v *Var) appendOne(text []byte, value *Value, i int) []byte {
	if v.Kind != Text {
		return append(text, v.format(value.Point)...)
	}
	s := value.at(i)
	if v.Decode != nil {
		s = v.Decode(s)
	}
	return input.AppendQuote(text, s)
}
