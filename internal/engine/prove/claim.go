package prove

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
)

// The values of a claim's expect.
const (
	expectAllow = "allow"
	expectDeny  = "deny"
)

// Expectations lists the values of a claim's expect.
var Expectations = []string{expectAllow, expectDeny}

// Claim says that every request of a selection, bar its exceptions, is allowed or denied.
type Claim struct {
	Selection
	Expect input.Text
	Except []Selection
	// OwnBucket means that the bucket is a resource's default, which the user did not write.
	OwnBucket bool
}

// HasPending reports whether any part of the claim is unknown until apply.
func (c *Claim) HasPending() bool {
	isPending := func(except Selection) bool { return except.hasPending() }
	return c.Expect.Pending || c.hasPending() || slices.ContainsFunc(c.Except, isPending)
}

// Selection is some requests. A field that it leaves out may have any value.
type Selection struct {
	At *input.Node
	// Actions is empty for every action.
	Actions []input.Text
	Request *request.Request
}

// ReadClaim reads a claim from an object, which may also have the keys in others.
func ReadClaim(r *input.Reader, n *input.Node, others ...string) *Claim {
	c := &Claim{Selection: readSelection(r, n, append(others, "expect", "except")...)}
	if n.Kind != input.Object && n.Kind != input.Pending {
		return c
	}
	c.Expect = r.OneOf(r.Required(n.Get("expect")), "expectation of a claim", Expectations...)
	for _, item := range r.List(n.Get("except")) {
		c.Except = append(c.Except, readSelection(r, item))
	}
	return c
}

func readSelection(r *input.Reader, n *input.Node, others ...string) Selection {
	s := Selection{At: n, Request: request.Read(r, n, append(others, "actions")...)}
	s.Request.Remove(request.Action)
	s.Actions = readActions(r, n)
	s.refuseStars(r)
	return s
}

// readActions reads actions, or action, which is the same.
func readActions(r *input.Reader, n *input.Node) []input.Text {
	actions := n.Get("actions")
	action := n.Get("action")
	names := r.Texts(actions)
	switch {
	case actions.Kind == input.List && len(names) == 0:
		r.Report(finding.InvalidValue, actions,
			"actions is empty, which selects no request. Leave it out to mean every action.")
	case action.Kind == input.Null:
	case actions.Kind != input.Null && n.Kind != input.Pending:
		r.Report(finding.InvalidValue, action, "Give either action or actions, not both.")
	default:
		return r.Texts(action)
	}
	return names
}

// refuseStars reports a * in a field that is no glob. Taken as it stands, it would select one odd value,
// and the claim would hold while it seemed to cover many.
func (s *Selection) refuseStars(r *input.Reader) {
	refuse := func(at *input.Node, name, text, advice string) {
		if strings.Contains(text, "*") {
			r.Report(finding.InvalidValue, at,
				"%s has a *, but only actions, bucket, key and prefix are globs. %s", name, advice)
		}
	}
	const leaveOut = "Give one value, or leave it out to cover every value."
	for f, value := range s.Request.Values {
		switch {
		case slices.Contains(globFields, f), value.Text == "*" && f.Spec().Subtree:
		case f.Spec().Subtree:
			refuse(s.node(f), f.String(), strings.TrimSuffix(value.Text, ":*"), `Write "A:*" for A and all below it.`)
		default:
			refuse(s.node(f), f.String(), value.Text, leaveOut)
		}
	}
	refuse(s.node(request.Groups), request.Groups.String(), strings.Join(s.Request.Groups.Values, ""), leaveOut)
	for f, m := range s.Request.Maps {
		for _, entry := range m.Entries {
			refuse(s.node(f), f.String(), entry.Key+strings.Join(entry.Values, ""), leaveOut)
		}
	}
	for _, entry := range s.Request.Context.Entries {
		refuse(s.contextNode(entry.Key), entry.Key, strings.Join(entry.Values, ""), leaveOut)
	}
}

// node returns the place of one of the selection's fields.
func (s *Selection) node(f request.Field) *input.Node {
	if f.OfPrincipal() {
		return s.At.Get("principal").Get(f.Spec().Name)
	}
	return s.At.Get(f.Spec().Name)
}

// contextNode returns the place of a context key.
func (s *Selection) contextNode(key string) *input.Node {
	if s.node(request.Context).Has(key) {
		return s.node(request.Context).Get(key)
	}
	return s.node(request.ContextLists).Get(key)
}

func (s *Selection) hasPending() bool {
	return s.Request.HasPending() || slices.ContainsFunc(s.Actions, func(t input.Text) bool { return t.Pending })
}
