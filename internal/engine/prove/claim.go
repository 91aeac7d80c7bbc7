// Package prove decides claims about every request, compares two policy sets,
// and finds statements that have no effect. It reads the rule language only.
package prove

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Expectations lists the values of a claim's expect.
var Expectations = []string{"allow", "deny"}

// Claim says that every request of a selection, bar its exceptions, is allowed or denied.
type Claim struct {
	Selection
	Expect input.Text
	Except []Selection
	// OwnBucket means that the bucket is a resource's default, which does not
	// rule out an operation without one that the claim names.
	OwnBucket bool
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
	actions := n.Get("actions")
	s := Selection{At: n, Request: request.Read(r, n, append(others, "actions")...), Actions: r.Texts(actions)}
	switch action := n.Get("action"); {
	case actions.Kind == input.List && len(s.Actions) == 0:
		r.Report(finding.InvalidValue, actions, "actions is empty, which selects no request. Leave it out to mean every action.")
	case action.Kind == input.Null:
	case actions.Kind != input.Null && n.Kind != input.Pending:
		r.Report(finding.InvalidValue, action, "Give either action or actions, not both.")
	default:
		s.Actions = r.Texts(action)
	}
	s.Request.Remove(request.Action)
	return s
}

func (s *Selection) waits() bool {
	return s.Request.HasPending() || slices.ContainsFunc(s.Actions, func(t input.Text) bool { return t.Pending })
}

// Named is an operation, under the name that selected it.
type Named struct {
	*rule.Operation
	As string
	// ByName means that no glob or class selected it.
	ByName bool
}

// Operations returns the operations that names, globs and classes select, in the
// catalogue's order. No names select all.
func Operations(r *input.Reader, p *rule.Program, names []input.Text) []Named {
	chosen := map[*rule.Operation]Named{}
	for _, name := range names {
		if name.Pending {
			return Operations(r, p, nil)
		}
		if op := p.Operation(name.S); op != nil {
			chosen[op] = Named{op, name.S, true}
			continue
		}
		found := false
		for _, op := range p.Operations {
			if as := selects(name.S, op); as != "" {
				if found = true; chosen[op].As == "" {
					chosen[op] = Named{Operation: op, As: as}
				}
			}
		}
		switch {
		case found:
		case strings.HasPrefix(name.S, "@"):
			r.UnknownName(name, "class", rule.Classes)
		default:
			r.Report(finding.UnknownName, name.At, "%s", input.Sentence(decide.UnknownAction(p, name.S)))
		}
	}
	var list []Named
	for _, op := range p.Operations {
		if len(names) == 0 && !op.Secondary {
			list = append(list, Named{Operation: op, As: op.Name})
		} else if named := chosen[op]; named.As != "" {
			list = append(list, named)
		}
	}
	return list
}

// selects returns the name under which a class or a glob selects an operation, or "".
func selects(selector string, op *rule.Operation) string {
	pattern := glob.Wild(selector)
	if op.Secondary && (strings.Trim(selector, "*") == "" || selector == string(op.Class)) {
		return ""
	} else if !op.Secondary {
		pattern = pattern.Fold()
	}
	if selector != "" && selector == string(op.Class) || pattern.Match(op.Name) {
		return op.Name
	}
	for _, alias := range op.Aliases {
		// A glob reaches a name with a prefix, such as obs:object:GetObject, only if it has one too.
		if pattern.Match(alias) && (!strings.ContainsAny(alias, ":.") || strings.ContainsAny(selector, ":._")) {
			return alias
		}
	}
	return ""
}
