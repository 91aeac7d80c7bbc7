package request

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// Plain quotes a text only if it would not stand out in a sentence.
func Plain(s string) string {
	for _, c := range s {
		isVisibleASCII := ' ' < c && c <= '~'
		if !isVisibleASCII && (c == ' ' || !strconv.IsPrint(c)) {
			return strconv.Quote(s)
		}
	}
	if s == "" {
		return `""`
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

// appendAll appends texts. Every decision has a headline, which is therefore written into one buffer.
func appendAll(b []byte, texts ...string) []byte {
	for _, text := range texts {
		b = append(b, text...)
	}
	return b
}

// Target is the bucket and key, as people write them.
func (r *Request) Target() string { return string(r.appendPath(nil, "", Bucket, Key)) }

// appendPath appends a lead and a path, if the request has either of its fields.
func (r *Request) appendPath(b []byte, lead string, bucketField, keyField Field) []byte {
	bucket := r.show(bucketField)
	key := r.show(keyField)
	switch {
	case bucket != "" && key != "":
		return appendAll(b, lead, bucket, "/", key)
	case key != "":
		return appendAll(b, lead, "key ", key)
	case bucket != "":
		return appendAll(b, lead, bucket)
	}
	return b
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
	return string(r.appendCaller(nil))
}

func (r *Request) appendCaller(b []byte) []byte {
	kind := cmp.Or(r.show(PrincipalType), "user")
	id := r.show(PrincipalID)
	account := r.show(PrincipalAccount)
	if kind == "account" && account == "" && id == "" {
		kind = "the owning account"
	}
	b = append(b, kind...)
	for _, spelling := range []string{r.show(PrincipalName), id} {
		if spelling != "" {
			b = appendAll(b, " ", spelling)
		}
	}
	if len(r.Groups.Values) > 0 {
		b = appendAll(b, " in ", strings.Join(r.Groups.Values, ", "))
	}
	for f := range r.Values {
		if f.OfPrincipal() && specs[f].Label != "" {
			b = appendAll(b, " ", specs[f].Label, " ", r.show(f))
		}
	}
	switch {
	case account == "":
		return b
	case kind == "account":
		return appendAll(b, " ", account)
	}
	return appendAll(b, " of account ", account)
}

// Headline is the action, the target and the caller.
func (r *Request) Headline() string {
	b := append(make([]byte, 0, 256), r.show(Action)...)
	b = r.appendPath(b, " on ", Bucket, Key)
	b = r.appendPath(b, " from ", SourceBucket, SourceKey)
	for _, f := range []Field{Prefix, Delimiter} {
		if v := r.Get(f); v.State == Given {
			b = appendAll(b, " with ", f.String(), " ", strconv.Quote(v.Text))
		}
	}
	if r.Principal != LeftOut {
		b = r.appendCaller(append(b, " by "...))
	}
	return string(b)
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
