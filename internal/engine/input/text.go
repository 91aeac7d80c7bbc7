package input

import "strconv"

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
	spelt := make([]byte, 0, 128)
	for i, t := range texts {
		if i > 0 {
			spelt = append(spelt, ", "...)
		}
		if t.Pending {
			spelt = append(spelt, PendingText...)
		} else {
			spelt = AppendQuote(spelt, t.S)
		}
	}
	if len(texts) == 1 {
		return string(spelt)
	}
	return "[" + string(spelt) + "]"
}

// AppendQuote is strconv.AppendQuote, but several times as fast on text that needs no escape.
func AppendQuote(b []byte, s string) []byte {
	for _, c := range []byte(s) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			return strconv.AppendQuote(b, s)
		}
	}
	b = append(b, '"')
	b = append(b, s...)
	return append(b, '"')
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
