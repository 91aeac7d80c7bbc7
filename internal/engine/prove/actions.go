package prove

import (
	"strings"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// Named is an operation, under the name that selected it.
type Named struct {
	*rule.Operation
	As string
	// ByName means that the user wrote that name, and not only a glob or a class.
	ByName bool
}

// Operations returns the operations that names, globs and classes select, in the catalogue's order.
// Without any selector, it returns all that a client can call.
func Operations(r *input.Reader, p *rule.Program, selectors []input.Text) []Named {
	if len(selectors) == 0 {
		return callable(p)
	}
	chosen := map[*rule.Operation]Named{}
	for _, selector := range selectors {
		if selector.Pending {
			return everyOperation(p)
		}
		selected := selectedBy(p, selector.S)
		if len(selected) == 0 {
			reportUnknown(r, p, selector)
		}
		for _, op := range selected {
			if op.ByName || chosen[op.Operation].Operation == nil {
				chosen[op.Operation] = op
			}
		}
	}
	var list []Named
	for _, op := range p.Operations {
		if named := chosen[op]; named.Operation != nil {
			list = append(list, named)
		}
	}
	return list
}

func callable(p *rule.Program) []Named {
	var list []Named
	for _, op := range p.Operations {
		if !op.Secondary {
			list = append(list, Named{Operation: op, As: op.Name})
		}
	}
	return list
}

// everyOperation is all that a pending selector may turn out to name.
func everyOperation(p *rule.Program) []Named {
	var list []Named
	for _, op := range p.Operations {
		list = append(list, Named{Operation: op, As: op.Name, ByName: true})
	}
	return list
}

func reportUnknown(r *input.Reader, p *rule.Program, selector input.Text) {
	if strings.HasPrefix(selector.S, "@") {
		r.UnknownName(selector, "class", rule.Classes)
		return
	}
	r.Report(finding.UnknownName, selector.At, "%s", input.Sentence(decide.UnknownAction(p, selector.S)))
}

// selectedBy returns the operations of one name, glob or class.
func selectedBy(p *rule.Program, selector string) []Named {
	if op := p.Operation(selector); op != nil {
		return []Named{{Operation: op, As: selector, ByName: true}}
	}
	var list []Named
	for _, op := range p.Operations {
		if name := nameUnder(selector, op); name != "" {
			list = append(list, Named{Operation: op, As: name})
		}
	}
	return list
}

// nameUnder returns the name under which a class or a glob selects an operation, or "".
func nameUnder(selector string, op *rule.Operation) string {
	isItsClass := selector != "" && selector == string(op.Class)
	pattern := glob.Wild(selector)
	if op.Secondary {
		// A bare permission is reached only by a glob that spells part of it, in its own letter case.
		if isItsClass || strings.Trim(selector, "*") == "" {
			return ""
		}
	} else {
		pattern = pattern.Fold()
	}
	if isItsClass || pattern.Match(op.Name) {
		return op.Name
	}
	for _, alias := range op.Aliases {
		// A glob reaches a name with a prefix, such as obs:object:GetObject, only if it has one too.
		sameStyle := !strings.ContainsAny(alias, ":.") || strings.ContainsAny(selector, ":._")
		if sameStyle && pattern.Match(alias) {
			return alias
		}
	}
	return ""
}
