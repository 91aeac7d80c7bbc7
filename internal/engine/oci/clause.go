package oci

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// clause compiles one statement.
type clause struct {
	*compiler
	statement
	policy  *policy
	caveats []string
	// ours means that the statement is about storage or its keys. The variables of
	// other statements are not checked.
	ours bool
}

func (w *clause) report(code *finding.Code, format string, args ...any) {
	w.Report(code, w.at, format, args...)
}

// unreadable reports a part of the statement that has no meaning, and returns what stands for it.
func (w *clause) unreadable(code *finding.Code, format string, args ...any) *rule.Expr {
	w.report(code, format, args...)
	return rule.PendingPart()
}

func (w *clause) compile() {
	refusals := cloud.Refusals(w.Reader, cloudName)
	w.reads.endorse = w.reads.endorse || w.Kind == syntax.Endorse
	w.reads.admit = w.reads.admit || w.Kind == syntax.Admit

	reach := w.reach()
	w.ours = !reach.permissions.Empty()
	subject := w.subject()
	location := w.location()
	condition := w.condition(w.Where)
	if !w.ours {
		return
	}
	w.lintVariants()
	refused := refusals("this statement")
	if w.policy.bare {
		w.caveats = append(w.caveats, refused...)
	}
	compiled := &rule.Statement{
		Policy:      w.policy.name,
		Label:       w.Text,
		At:          w.at,
		Pool:        poolsOf[w.Kind].allow,
		Permissions: reach.permissions,
		Gives:       w.Action(),
		When:        rule.And(subject, location, condition, rule.Perhaps(w.Pending.Action), w.policy.inForce),
		Caveats:     w.caveats,
		Partial:     reach.partial || refused != nil || w.namesOtherOperations(),
	}
	if w.Deny {
		compiled.Pool = poolsOf[w.Kind].deny
	}
	w.statements = append(w.statements, compiled)
	if !w.Pending.Action {
		w.lintGrant(reach.permissions, condition)
	}
	w.introduce()
}

// namesOtherOperations reports whether the statement tests for an operation that
// the catalogue lacks, and so may match requests outside the model.
func (w *clause) namesOtherOperations() bool {
	isOther := func(v syntax.Value) bool { return w.catalog.Operation(v.Text) == nil }
	found := false
	w.Where.Walk(func(c *syntax.Condition) {
		if c.Variable() == operation.Name && slices.ContainsFunc(c.Right, isOther) {
			found = true
		}
	})
	return found
}
