package rule

import "strings"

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

// Settled reports whether a value in that state is known or absent.
func (s State) Settled() bool { return s == Known || s == Absent }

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
