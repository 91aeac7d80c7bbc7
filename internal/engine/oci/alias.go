package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// aliases holds what the define statements of one policy give.
type aliases struct {
	// ocids has "" for an alias that is defined twice, with different OCIDs.
	ocids map[alias]string
	// pending means that a statement which is unknown until apply may define more.
	pending bool
}

type alias struct{ of, name string }

// scope is what a policy's define statements cover. Bare statements in one list count as one policy.
func (p *policy) scope() *input.Node {
	if p.bare && p.at.Parent != nil && p.at.Parent.Kind == input.List {
		return p.at.Parent
	}
	return p.at
}

// collectAliases returns the aliases of each scope.
func collectAliases(policies []*policy) map[*input.Node]*aliases {
	byScope := map[*input.Node]*aliases{}
	for _, p := range policies {
		if byScope[p.scope()] == nil {
			byScope[p.scope()] = &aliases{ocids: map[alias]string{}}
		}
		for _, s := range p.statements {
			byScope[p.scope()].add(s)
		}
	}
	return byScope
}

func (a *aliases) add(s statement) {
	a.pending = a.pending || s.Pending.Whole
	if s.Kind != syntax.Define {
		return
	}
	key := alias{of: s.Definition.Of, name: glob.Folded(s.Definition.Alias)}
	earlier, found := a.ocids[key]
	if !found {
		a.ocids[key] = s.Definition.OCID
	} else if !strings.EqualFold(earlier, s.Definition.OCID) {
		a.ocids[key] = ""
	}
}

// ocid returns the OCID of an alias, or "" unless it has exactly one.
func (a *aliases) ocid(of, name string) string {
	return a.ocids[alias{of: of, name: glob.Folded(name)}]
}

// testAlias returns a test of the OCID that the policy defines an alias as.
func (w *clause) testAlias(of, name string, test func(ocid string) *rule.Expr) *rule.Expr {
	defined := w.aliases[w.policy.scope()]
	ocid, found := defined.ocids[alias{of: of, name: glob.Folded(name)}]
	switch {
	case ocid != "":
		return test(ocid)
	case defined.pending:
		return rule.PendingPart()
	case w.policy.bare && w.ours:
		w.report(finding.Unsettled,
			"The %s %s does not have one definition among these statements. "+
				"Pass each policy whole, with its define statements.", of, name)
	case w.policy.bare:
		// The definition may be in a part of the policy that was not passed.
	case found:
		w.report(finding.Malformed, "The %s %s is defined twice, with different OCIDs. Keep one.", of, name)
	default:
		w.report(finding.Malformed,
			"The %[1]s %[2]s must be defined in the same policy. Add: Define %[1]s %[2]s as <OCID>", of, name)
	}
	return rule.Unsettled("The " + of + " " + name + " does not have one definition in its policy.")
}
