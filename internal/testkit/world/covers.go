package world

import (
	"path"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Manual says which requests a claim covers, as the guide on proofs does. It shares no code with the prover,
// and takes only each action's class and kind of target from the catalogue.
type Manual struct {
	Catalog *rule.Catalog
	// Policies is the text of the set, in which a stack's memberships are looked up.
	Policies string
	Claim    Selection
	Except   []Selection
}

// Selection is a claim or one of its exceptions, as it was written.
type Selection struct {
	Actions []input.Text
	*request.Request
}

// Covers reports whether the claim covers a request.
func (m Manual) Covers(req *request.Request) bool {
	op := m.Catalog.Operation(req.Text(request.Action))
	if !m.selectsAction(m.Claim, op) || !m.claimHasTarget(op, req) || !m.hasFields(m.Claim, req, false) {
		return false
	}
	for _, except := range m.Except {
		if m.selectsAction(except, op) && exceptHasTarget(except, op, req) && m.hasFields(except, req, true) {
			return false
		}
	}
	return true
}

func (m Manual) namesAction(s Selection, op *rule.Operation) bool {
	return slices.ContainsFunc(s.Actions, func(a input.Text) bool { return m.Catalog.Operation(a.S) == op })
}

func (m Manual) selectsAction(s Selection, op *rule.Operation) bool {
	inClass := slices.ContainsFunc(s.Actions, func(a input.Text) bool { return a.S == string(op.Class) })
	return len(s.Actions) == 0 || inClass || m.namesAction(s, op)
}

// claimHasTarget applies the globs. An action that the claim names is covered even where it lacks their field.
func (m Manual) claimHasTarget(op *rule.Operation, req *request.Request) bool {
	s := m.Claim
	named := m.namesAction(s, op)
	if op.Target == rule.OnAccount && s.Has(request.Bucket) {
		return named
	}
	if !s.matches(request.Bucket, req.Text(request.Bucket)) {
		return false
	}
	switch {
	case op.Target == rule.OnListing:
		reaches, _ := s.listingReaches(req)
		return reaches && s.matches(request.Prefix, req.Text(request.Prefix))
	case op.Target == rule.OnObject && s.Has(request.Key):
		return s.matches(request.Key, req.Text(request.Key))
	case op.Bulk && s.Has(request.Key):
		return true
	}
	return named || !s.Has(request.Key) && !s.Has(request.Prefix)
}

// exceptHasTarget is stricter: the request must have each field, and reach nothing else.
func exceptHasTarget(s Selection, op *rule.Operation, req *request.Request) bool {
	if s.Has(request.Bucket) && (op.Target == rule.OnAccount || !s.matches(request.Bucket, req.Text(request.Bucket))) {
		return false
	}
	switch {
	case !s.Has(request.Key):
		return true
	case op.Target == rule.OnObject:
		return s.matches(request.Key, req.Text(request.Key))
	case op.Target == rule.OnListing:
		_, escapes := s.listingReaches(req)
		return !escapes
	}
	return op.Bulk && s.Text(request.Key) == "*"
}

// matches reports whether a text matches the selection's glob for a field, if it has one.
func (s Selection) matches(f request.Field, text string) bool {
	// The stars of path.Match stop at a slash, and those of a claim do not.
	flat := func(text string) string { return strings.ReplaceAll(text, "/", "|") }
	matched, err := path.Match(flat(s.Text(f)), flat(text))
	return !s.Has(f) || matched && err == nil
}

// listingReaches reports whether a listing can show a key of the selection, and whether it can show another.
func (s Selection) listingReaches(req *request.Request) (inside, outside bool) {
	for _, tail := range []string{"", "a", "b", "c", "A", "/", "/a", "/b", "a/", "a/b"} {
		key := req.Text(request.Prefix) + tail
		switch {
		case key == "":
		case s.matches(request.Key, key):
			inside = true
		default:
			outside = true
		}
	}
	return inside, outside
}

// hasFields compares all but the action and the target. An exception's lists need only be among the request's.
func (m Manual) hasFields(s Selection, req *request.Request, isException bool) bool {
	if s.Principal == request.Given && typeOf(s.Request) != typeOf(req) {
		return false
	}
	for f, want := range s.Values {
		compared := f != request.PrincipalType && !slices.Contains(request.TargetFields, f)
		if compared && want != req.Get(f) {
			return false
		}
	}
	for f, want := range s.Maps {
		got := req.Map(f)
		// Tags are the whole list, but other compartments have IDs too.
		hasMore := len(got.Entries) > len(want.Entries) && f.String() == "tags"
		if hasMore || !hasEntries(got, want) {
			return false
		}
	}
	if !hasEntries(req.Context, s.Context) {
		return false
	}
	if !s.Has(request.Groups) {
		return true
	}
	if isException {
		return m.isMember(req, s.Groups.Values[0])
	}
	return slices.Equal(s.Groups.Values, req.Groups.Values)
}

func (m Manual) isMember(req *request.Request, group string) bool {
	inStack := strings.Contains(m.Policies, membership("", req.Text(request.PrincipalName), group))
	return inStack || slices.Contains(req.Groups.Values, group)
}

func typeOf(req *request.Request) string {
	if req.Has(request.PrincipalType) {
		return req.Text(request.PrincipalType)
	}
	return "user"
}

func hasEntries(got, want request.Map) bool {
	for _, entry := range want.Entries {
		same := func(e request.Entry) bool { return e.Key == entry.Key && slices.Equal(e.Values, entry.Values) }
		if !slices.ContainsFunc(got.Entries, same) {
			return false
		}
	}
	return true
}
