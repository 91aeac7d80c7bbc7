package expr

import (
	"maps"
	"slices"

	"github.com/zclconf/go-cty/cty"
)

// Conceal marks a value as sensitive, and notes the texts in it.
func (m *Machine) Conceal(value cty.Value) cty.Value {
	value = Force(value)
	for _, part := range cty.DeepValues(value) {
		m.noteSecret(part)
	}
	return value.Mark(Sensitive)
}

func (m *Machine) noteSecret(value cty.Value) {
	if value.Type() == cty.String && value.IsKnown() && !value.IsNull() {
		m.secrets[Bare(value).AsString()] = true
	}
}

// Secrets returns each sensitive string that an evaluation has met. A result holds only the last of them, such as
// a whole policy in JSON, while a message may quote any.
func (m *Machine) Secrets() []string { return slices.Sorted(maps.Keys(m.secrets)) }
