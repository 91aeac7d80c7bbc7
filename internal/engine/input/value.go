// Package input holds what users pass in as a tree with a place for each value, and reads typed
// values out of it.
//
// The text {"Statement": [{"Effect": "Alow"}]} arrives as a Value of kind String. Root makes it a
// Node, which knows its place, and Reader.Decode turns that into the tree that it spells. A cloud
// walks the tree with Get and Reader.List, and asks Reader.OneOf for the effect. That reports a
// finding at policies[0].Statement[0].Effect, with the nearest name, and reading goes on.
package input

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"strings"
)

// Kind is the type of a Value.
type Kind uint8

// The kinds of value. Pending is one that Terraform learns only at apply.
const (
	Null Kind = iota
	Pending
	String
	Number
	Bool
	List
	Object
)

func (k Kind) String() string {
	return [...]string{"null", "an unknown value", "a string", "a number", "a Boolean", "a list", "an object"}[k]
}

// Value is a JSON or Terraform value. An object keeps its keys in order, with
// any repeats.
type Value struct {
	Kind Kind
	// Line is where the value starts, if it was parsed from text.
	Line int
	// Text is a string, or the spelling of a number or a Boolean.
	Text string
	// Prefix is how a pending string is known to start.
	Prefix string
	Keys   []string
	Items  []Value
}

// Str returns a string value.
func Str(s string) Value { return Value{Kind: String, Text: s} }

// Boolean returns a Boolean value.
func Boolean(b bool) Value {
	if b {
		return Value{Kind: Bool, Text: "true"}
	}
	return Value{Kind: Bool, Text: "false"}
}

// ListOf returns a list of the items.
func ListOf(items ...Value) Value { return Value{Kind: List, Items: items} }

// Strs returns a list of strings.
func Strs(values ...string) Value {
	list := Value{Kind: List, Items: make([]Value, len(values))}
	for i, s := range values {
		list.Items[i] = Str(s)
	}
	return list
}

// With returns the object with one more member. Null counts as an empty object.
func (v Value) With(key string, member Value) Value {
	n := len(v.Keys)
	return Value{Kind: Object, Keys: append(v.Keys[:n:n], key), Items: append(v.Items[:n:n], member)}
}

// Member returns the last member of that name, or null.
func (v Value) Member(key string) Value {
	if i := v.find(key); i >= 0 {
		return v.Items[i]
	}
	return Value{}
}

func (v Value) find(key string) int {
	for i := len(v.Keys) - 1; i >= 0; i-- {
		if v.Keys[i] == key {
			return i
		}
	}
	return -1
}

// Known reports whether no part of the value is pending.
func (v Value) Known() bool {
	for i := range v.Items {
		if !v.Items[i].Known() {
			return false
		}
	}
	return v.Kind != Pending
}

// Digest identifies a value by its content.
type Digest [sha256.Size]byte

// Digest returns the value's digest.
func (v Value) Digest() Digest { return DigestOf(v.AppendContent(nil)) }

// DigestOf returns the digest of a value in any one encoding.
func DigestOf(parts ...[]byte) (digest Digest) {
	hash := sha256.New()
	for _, part := range parts {
		hash.Write(part)
	}
	hash.Sum(digest[:0])
	return digest
}

// AppendContent appends bytes that are equal only for equal values.
func (v Value) AppendContent(b []byte) []byte {
	b = append(b, byte(v.Kind))
	b = appendText(b, v.Text)
	b = appendText(b, v.Prefix)
	b = binary.AppendUvarint(b, uint64(len(v.Items)))
	for _, key := range v.Keys {
		b = appendText(b, key)
	}
	for i := range v.Items {
		b = v.Items[i].AppendContent(b)
	}
	return b
}

// appendText appends a text after its length, so that no two lists of texts give the same bytes.
func appendText(b []byte, text string) []byte {
	b = binary.AppendUvarint(b, uint64(len(text)))
	return append(b, text...)
}

// JSON returns the value as compact JSON, with null for what is pending.
func (v Value) JSON() string {
	var b bytes.Buffer
	quoter := json.NewEncoder(&b)
	quoter.SetEscapeHTML(false)
	v.writeJSON(&b, func(s string) {
		if !strings.ContainsFunc(s, func(c rune) bool { return c < ' ' || c > '~' || c == '"' || c == '\\' }) {
			b.WriteByte('"')
			b.WriteString(s)
			b.WriteByte('"')
		} else if quoter.Encode(s) == nil {
			b.Truncate(b.Len() - len("\n"))
		}
	})
	return b.String()
}

func (v Value) writeJSON(b *bytes.Buffer, quote func(string)) {
	switch v.Kind {
	case Null, Pending:
		b.WriteString("null")
	case String:
		quote(v.Text)
	case Number, Bool:
		b.WriteString(v.Text)
	case List, Object:
		brackets := "[]"
		if v.Kind == Object {
			brackets = "{}"
		}
		b.WriteByte(brackets[0])
		for i := range v.Items {
			if i > 0 {
				b.WriteByte(',')
			}
			if v.Kind == Object {
				quote(v.Keys[i])
				b.WriteByte(':')
			}
			v.Items[i].writeJSON(b, quote)
		}
		b.WriteByte(brackets[1])
	}
}
