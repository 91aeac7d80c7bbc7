// Package request holds a request as users write it, the same for every cloud.
package request

import (
	"slices"
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// Field is a request field that holds one value.
type Field uint8

// The fields. Those of the principal come last.
const (
	Action Field = iota
	Bucket
	Key
	Prefix
	Delimiter
	SourceBucket
	SourceKey
	Account
	Instance
	ResourceGroup
	Compartment
	Region
	ObjectExists
	ObjectOwner
	CustomerManagedKey
	KeyCompartment
	ChangesTier
	LocksRule
	ForeignIAMAllows
	Time
	PrincipalType
	PrincipalID
	PrincipalName
	PrincipalAccount
	IdentityProvider
	FieldCount
)

// State says whether a request gives a value.
type State uint8

// The states. Pending is a value that Terraform learns only at apply.
const (
	LeftOut State = iota
	Given
	Pending
)

// Value is the content of a Field. A Boolean is "true" or "false".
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

// Map is a field that holds keys.
type Map struct {
	State   State
	Entries []Entry
}

// Put sets a key.
func (m *Map) Put(key string, values ...string) {
	m.Entries = slices.DeleteFunc(slices.Clone(m.Entries), func(e Entry) bool { return e.Key == key })
	m.State, m.Entries = Given, append(m.Entries, Entry{Key: key, Values: values})
}

// List is a field that holds several values.
type List struct {
	State  State
	Values []string
}

// Request is a question's action, target, caller and circumstances.
type Request struct {
	Fields [FieldCount]Value
	// Principal says whether there is a principal, whatever its fields.
	Principal State
	Groups    List
	// Context holds the keys of both context and context_lists.
	Context, Tags, CompartmentIDs Map
}

// Set gives a field a value.
func (r *Request) Set(f Field, text string) {
	r.Fields[f] = Value{State: Given, Text: text}
	if f >= PrincipalType {
		r.Principal = Given
	}
}

// Text returns a field's value, or "".
func (r *Request) Text(f Field) string { return r.Fields[f].Text }

// Has reports whether a field is given or pending.
func (r *Request) Has(f Field) bool { return r.Fields[f].State != LeftOut }

// Waits reports whether any part of the request is pending.
func (r *Request) Waits() bool {
	for _, m := range []Map{r.Context, r.Tags, r.CompartmentIDs} {
		if m.State == Pending || slices.ContainsFunc(m.Entries, func(e Entry) bool { return e.Pending }) {
			return true
		}
	}
	return r.Groups.State == Pending || slices.ContainsFunc(r.Fields[:], func(v Value) bool { return v.State == Pending })
}

// Target is the bucket and key, as people write them.
func (r *Request) Target() string { return r.path(Bucket, Key) }

// Place is the target, with its compartment if it has one.
func (r *Request) Place() string {
	if r.Text(Compartment) != "" {
		return strings.TrimSpace(r.Target() + " in " + r.show(Compartment))
	}
	return r.Target()
}

func (r *Request) path(bucket, key Field) string {
	switch {
	case r.Has(bucket) && r.Has(key):
		return r.show(bucket) + "/" + r.show(key)
	case r.Has(key):
		return "key " + r.show(key)
	}
	return r.show(bucket)
}

func (r *Request) show(f Field) string {
	switch v := r.Fields[f]; v.State {
	case Pending:
		return input.Later
	case Given:
		return Plain(v.Text)
	case LeftOut:
	}
	return ""
}

// Plain quotes a text only if it would not stand out in a sentence.
func Plain(s string) string {
	if s == "" || strings.ContainsFunc(s, func(c rune) bool { return c == ' ' || !strconv.IsPrint(c) }) {
		return strconv.Quote(s)
	}
	return s
}

// Caller describes the principal, or is "" without one.
func (r *Request) Caller() string {
	if r.Principal == LeftOut {
		return ""
	}
	words := []string{"user"}
	if r.Has(PrincipalType) {
		words[0] = r.show(PrincipalType)
	}
	if words[0] == "account" && !r.Has(PrincipalAccount) && !r.Has(PrincipalID) {
		words[0] = "the owning account"
	}
	for _, f := range []Field{PrincipalName, PrincipalID} {
		if r.Has(f) {
			words = append(words, r.show(f))
		}
	}
	if len(r.Groups.Values) > 0 {
		words = append(words, "in", strings.Join(r.Groups.Values, ", "))
	}
	if r.Has(IdentityProvider) {
		words = append(words, "from", r.show(IdentityProvider))
	}
	if r.Has(PrincipalAccount) {
		if words[0] != "account" {
			words = append(words, "of account")
		}
		words = append(words, r.show(PrincipalAccount))
	}
	return strings.Join(words, " ")
}

// Headline is the action, the target and the caller.
func (r *Request) Headline() string {
	s := r.show(Action)
	if target := r.Target(); target != "" {
		s += " on " + target
	}
	if source := r.path(SourceBucket, SourceKey); source != "" {
		s += " from " + source
	}
	for _, f := range []Field{Prefix, Delimiter} {
		if r.Fields[f].State == Given {
			s += " with " + f.String() + " " + strconv.Quote(r.Text(f))
		}
	}
	if caller := r.Caller(); caller != "" {
		s += " by " + caller
	}
	return s
}

// String is the whole request on one line.
func (r *Request) String() string {
	var details []string
	for f := Account; f < PrincipalType; f++ {
		if (f == Compartment || f == KeyCompartment) && r.Fields[f] == (Value{State: Given}) {
			details = append(details, f.String()+" = the root")
		} else if r.Has(f) {
			details = append(details, f.String()+" = "+r.show(f))
		}
	}
	for i, m := range []Map{r.Tags, r.CompartmentIDs, r.Context} {
		for _, e := range m.Entries {
			switch e.Key = []string{"tag ", "ID of ", ""}[i] + e.Key; len(e.Values) {
			case 0:
				details = append(details, "no "+e.Key)
			case 1:
				details = append(details, e.Key+" = "+Plain(e.Values[0]))
			default:
				details = append(details, e.Key+" = ["+strings.Join(e.Values, ", ")+"]")
			}
		}
	}
	if len(details) == 0 {
		return r.Headline()
	}
	return r.Headline() + " (" + strings.Join(details, ", ") + ")"
}
