package input

import (
	"strconv"
	"strings"
)

// Text is a string that may be unset, or unknown until apply.
type Text struct {
	S       string
	Set     bool
	Pending bool
	// Prefix is how a pending text is known to start.
	Prefix string
	At     *Node
}

// PendingText stands in messages for a value that is unknown until apply.
const PendingText = "(known after apply)"

func (t Text) String() string {
	if t.Pending {
		return PendingText
	}
	return t.S
}

// Quoted spells texts as a policy's author would: one value, or a list.
func Quoted(texts ...Text) string {
	spelt := make([]string, len(texts))
	for i, t := range texts {
		spelt[i] = strconv.Quote(t.S)
		if t.Pending {
			spelt[i] = PendingText
		}
	}
	if len(spelt) == 1 {
		return spelt[0]
	}
	return "[" + strings.Join(spelt, ", ") + "]"
}

// Known reports whether S holds the value.
func (t Text) Known() bool { return t.Set && !t.Pending }

// Or returns the text, or s if it is unset or empty.
func (t Text) Or(s string) Text {
	if t.S == "" && !t.Pending {
		return Text{S: s, Set: true, At: t.At}
	}
	return t
}

// Strings returns the known texts, and whether any is pending.
func Strings(texts []Text) (known []string, pending bool) {
	known = make([]string, 0, len(texts))
	for _, t := range texts {
		if t.Pending {
			pending = true
		} else {
			known = append(known, t.S)
		}
	}
	return known, pending
}
