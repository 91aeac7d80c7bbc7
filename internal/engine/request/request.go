// Package request holds a request as users write it. It knows no cloud: each cloud declares
// the fields that are its own.
//
// Read turns the object { action = "GetObject", bucket = "reports" } into a Request, in which each
// field is given, left out, or pending until apply. A cloud then binds the fields to its variables.
// A counterexample goes the other way, and Value turns it into an object again.
package request

import "slices"

// State says whether a request gives a value.
type State uint8

// The states. Pending is a value that Terraform learns only at apply.
const (
	LeftOut State = iota
	Given
	Pending
)

// Value is the content of a field that holds one value. A Boolean is "true" or "false".
type Value struct {
	State State
	Text  string
}

// Entry is one key of a map, with its values.
type Entry struct {
	Key     string
	Values  []string
	Pending bool
}

// Map is the content of a field that holds keys.
type Map struct {
	State   State
	Entries []Entry
}

// Put sets a key.
func (m *Map) Put(key string, values ...string) {
	m.Entries = slices.DeleteFunc(slices.Clone(m.Entries), func(e Entry) bool { return e.Key == key })
	m.Entries = append(m.Entries, Entry{Key: key, Values: values})
	m.State = Given
}

// HasPending reports whether the map, or any of its values, is pending.
func (m *Map) HasPending() bool {
	return m.State == Pending || slices.ContainsFunc(m.Entries, func(e Entry) bool { return e.Pending })
}

// List is the content of a field that holds several values.
type List struct {
	State  State
	Values []string
}

// Request is a question's action, target, caller and circumstances. A copy of a Request is
// independent of it: every change replaces the list that it touches.
type Request struct {
	// Principal says whether there is a principal, whatever its fields.
	Principal State
	Groups    List
	// Context holds the keys of both context and context_lists.
	Context Map

	values []held[Value]
	maps   []held[Map]
}

// held is the content of a field that is not left out. Lists of them are sorted by field.
type held[T any] struct {
	field   Field
	content T
}

func contentOf[T any](list []held[T], f Field) T {
	for i := range list {
		if list[i].field == f {
			return list[i].content
		}
	}
	var leftOut T
	return leftOut
}

// replaced returns a new list in which a field has that content, or none if it is left out.
func replaced[T any](list []held[T], f Field, content T, state State) []held[T] {
	at, found := slices.BinarySearchFunc(list, f, func(h held[T], f Field) int { return int(h.field - f) })
	rest := list[at:]
	if found {
		rest = rest[1:]
	}
	if state == LeftOut {
		return slices.Concat(list[:at], rest)
	}
	return slices.Concat(list[:at], []held[T]{{f, content}}, rest)
}

// Get returns the content of a field that holds one value.
func (r *Request) Get(f Field) Value { return contentOf(r.values, f) }

// Put replaces the content of a field that holds one value.
func (r *Request) Put(f Field, v Value) { r.values = replaced(r.values, f, v, v.State) }

// Set gives a field a value. A request that has a field of the principal has a principal.
func (r *Request) Set(f Field, text string) {
	r.Put(f, Value{State: Given, Text: text})
	if f.OfPrincipal() {
		r.Principal = Given
	}
}

// Remove leaves a field out, whatever its shape.
func (r *Request) Remove(f Field) {
	switch {
	case f == Groups:
		r.Groups = List{}
	case f == Context, f == ContextLists:
		r.Context = Map{}
	case specs[f].Shape == TextMap:
		r.PutMap(f, Map{})
	default:
		r.Put(f, Value{})
	}
}

// Text returns a field's value, or "".
func (r *Request) Text(f Field) string { return r.Get(f).Text }

// State says whether the request gives a field, whatever its shape.
func (r *Request) State(f Field) State {
	switch {
	case f == Groups:
		return r.Groups.State
	case f == Context, f == ContextLists:
		return r.Context.State
	case specs[f].Shape == TextMap:
		return r.Map(f).State
	}
	return r.Get(f).State
}

// Has reports whether a field is given or pending.
func (r *Request) Has(f Field) bool { return r.State(f) != LeftOut }

// Map returns the content of a map that a cloud has declared.
func (r *Request) Map(f Field) Map { return contentOf(r.maps, f) }

// PutMap replaces the content of a map that a cloud has declared.
func (r *Request) PutMap(f Field, m Map) { r.maps = replaced(r.maps, f, m, m.State) }

// PutEntry sets a key of such a map. Without values, it only says that the map is given.
func (r *Request) PutEntry(f Field, key string, values ...string) {
	m := r.Map(f)
	m.State = Given
	if len(values) > 0 {
		m.Put(key, values...)
	}
	r.PutMap(f, m)
}

// Values yields each field that holds one value and is not left out, in the order of All.
func (r *Request) Values(yield func(Field, Value) bool) {
	for _, h := range r.values {
		if !yield(h.field, h.content) {
			return
		}
	}
}

// Maps yields each map that a cloud has declared and that is not left out.
func (r *Request) Maps(yield func(Field, Map) bool) {
	for _, h := range r.maps {
		if !yield(h.field, h.content) {
			return
		}
	}
}

// TakePrincipal gives a request that has no principal that of another.
func (r *Request) TakePrincipal(other *Request) {
	for f, v := range other.Values {
		if f.OfPrincipal() {
			r.Put(f, v)
		}
	}
	r.Principal = other.Principal
	r.Groups = other.Groups
}

// HasPending reports whether any part of the request is pending.
func (r *Request) HasPending() bool {
	for _, v := range r.Values {
		if v.State == Pending {
			return true
		}
	}
	for _, m := range r.Maps {
		if m.HasPending() {
			return true
		}
	}
	return r.Groups.State == Pending || r.Context.HasPending()
}
