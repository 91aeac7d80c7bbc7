package request

import (
	"slices"
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// Plain quotes a text only if it would not stand out in a sentence.
func Plain(s string) string {
	if s == "" || strings.ContainsFunc(s, func(c rune) bool { return c == ' ' || !strconv.IsPrint(c) }) {
		return strconv.Quote(s)
	}
	return s
}

// show spells a field's value for a message. It is "" if the field is left out.
func (r *Request) show(f Field) string {
	switch v := r.Get(f); {
	case v.State == LeftOut:
		return ""
	case v.State == Pending:
		return input.PendingText
	case v.Text == "" && specs[f].EmptyMeans != "":
		return specs[f].EmptyMeans
	default:
		return Plain(v.Text)
	}
}

// Target is the bucket and key, as people write them.
func (r *Request) Target() string { return r.path(Bucket, Key) }

func (r *Request) path(bucket, key Field) string {
	switch {
	case r.Has(bucket) && r.Has(key):
		return r.show(bucket) + "/" + r.show(key)
	case r.Has(key):
		return "key " + r.show(key)
	}
	return r.show(bucket)
}

// Place is the target, with the fields that locate it.
func (r *Request) Place() string {
	place := r.Target()
	for f, v := range r.Values {
		if specs[f].Locates && v.Text != "" {
			place += " in " + r.show(f)
		}
	}
	return strings.TrimSpace(place)
}

// Caller describes the principal, or is "" without one.
func (r *Request) Caller() string {
	if r.Principal == LeftOut {
		return ""
	}
	kind := "user"
	if r.Has(PrincipalType) {
		kind = r.show(PrincipalType)
	}
	if kind == "account" && !r.Has(PrincipalAccount) && !r.Has(PrincipalID) {
		kind = "the owning account"
	}
	words := []string{kind}
	for _, f := range []Field{PrincipalName, PrincipalID} {
		if r.Has(f) {
			words = append(words, r.show(f))
		}
	}
	if len(r.Groups.Values) > 0 {
		words = append(words, "in", strings.Join(r.Groups.Values, ", "))
	}
	for f := range r.Values {
		if f.OfPrincipal() && specs[f].Label != "" {
			words = append(words, specs[f].Label, r.show(f))
		}
	}
	if r.Has(PrincipalAccount) {
		if kind != "account" {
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
		if v := r.Get(f); v.State == Given {
			s += " with " + f.String() + " " + strconv.Quote(v.Text)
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
	for f := range r.Values {
		inHeadline := f == Action || f.OfPrincipal() || slices.Contains(TargetFields, f)
		if !inHeadline {
			details = append(details, f.String()+" = "+r.show(f))
		}
	}
	for f, m := range r.Maps {
		details = append(details, m.describe(specs[f].Label+" ")...)
	}
	details = append(details, r.Context.describe("")...)
	if len(details) == 0 {
		return r.Headline()
	}
	return r.Headline() + " (" + strings.Join(details, ", ") + ")"
}

// describe spells each entry, with a label before its key.
func (m *Map) describe(label string) []string {
	var details []string
	for _, e := range m.Entries {
		key := label + e.Key
		switch len(e.Values) {
		case 0:
			details = append(details, "no "+key)
		case 1:
			details = append(details, key+" = "+Plain(e.Values[0]))
		default:
			details = append(details, key+" = ["+strings.Join(e.Values, ", ")+"]")
		}
	}
	return details
}
