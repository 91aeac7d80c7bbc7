package access

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// cited holds statements, each with the requests that it matches.
type cited []mention

type mention struct {
	Citation
	check *rule.Check
	when  solve.F
	// pending means that whether it matches is not known until apply.
	pending bool
}

// cite returns the statements behind an expression that match some of the requests in a region. The helpers are
// those that give another party what the operation needs, as the storage service's grant on a key does.
func (c *cell) cite(v *view, e *rule.Expr, region solve.F) (own cited, helpers []*rule.Statement) {
	for _, m := range v.matches(nil, e) {
		if slices.ContainsFunc(own, func(seen mention) bool { return seen.Statement == m.statement }) {
			continue
		}
		truth := v.ev.Eval(m.statement.When, m.check.Frame)
		when := solve.True
		if truth != rule.Yes {
			when = v.Statement(m.statement, m.check)
		}
		switch {
		case !c.possible(c.And(region, when)):
			continue
		case v.isForAnother(m.check):
			helpers = append(helpers, m.statement)
			continue
		}
		citation := Citation{Statement: m.statement}
		if !c.always(when) {
			d := describer{cell: c, view: v, check: m.check}
			citation.Needs = d.describe(m.statement.When, false)
			citation.loose = d.subjectIsOpen
		}
		own = append(own, mention{citation, m.check, when, truth == rule.MaybePending})
	}
	return own, helpers
}

func (all cited) citations() []Citation {
	var citations []Citation
	for _, m := range all {
		citations = append(citations, m.Citation)
	}
	return citations
}

// any holds for the requests that one of the statements matches.
func (all cited) any(c *cell) solve.F {
	formulas := make([]solve.F, len(all))
	for i, m := range all {
		formulas[i] = m.when
	}
	return c.Or(formulas...)
}

// withoutPending leaves out the statements that may not match at all, unless there are no others.
func (all cited) withoutPending() cited {
	sure := slices.DeleteFunc(slices.Clone(all), func(m mention) bool { return m.pending })
	if len(sure) == 0 {
		return all
	}
	return sure
}

// limits lists the statements' conditions. It is empty if one of them has none.
func (all cited) limits() []string {
	var limits []string
	for _, m := range all {
		if m.Needs == "" {
			return nil
		}
		limits = union(limits, []string{m.Needs})
	}
	return limits
}

// hints returns what the statements say of how they come to be the principal's.
func (all cited) hints(v *view) []string {
	var hints []string
	for _, m := range all {
		m.When.Walk(func(e *rule.Expr) {
			isWay := e.Note != nil && e.Note.Weight == rule.Subject && e.Note.Hint != ""
			if isWay && v.ev.Eval(e, m.check.Frame) == rule.Yes {
				hints = union(hints, []string{e.Note.Hint})
			}
		})
	}
	return hints
}

// describer says what one statement still asks of a request, in its author's terms.
type describer struct {
	*cell
	view  *view
	check *rule.Check
	// subjectIsOpen is set once the description has a part on who the caller is.
	subjectIsOpen bool
}

// describe returns "" for an expression that is settled, or that has no words. A nested list is in brackets.
func (d *describer) describe(e *rule.Expr, nested bool) string {
	if truth := d.view.ev.Eval(e, d.check.Frame); truth == rule.Yes || truth == rule.No {
		return ""
	}
	if e.Note != nil && e.Note.Text != "" {
		f := d.view.Statement(&rule.Statement{When: e}, d.check)
		if d.always(f) || !d.possible(f) {
			return ""
		}
		d.subjectIsOpen = d.subjectIsOpen || e.Note.Weight == rule.Subject && !d.holdsPending(f)
		return e.Note.Text
	}

	var texts []string
	for _, arg := range e.Args {
		if text := d.describe(arg, arg.Op != e.Op); text != "" {
			texts = union(texts, []string{text})
		}
	}
	conjunction := " and "
	if e.Op == rule.OpOr {
		conjunction = " or "
	}
	text := strings.Join(texts, conjunction)
	switch {
	case e.Op == rule.OpNot && text != "":
		return "anything but " + text
	case nested && len(texts) > 1:
		return "(" + text + ")"
	}
	return text
}

func cites(citations []Citation, statement *rule.Statement) bool {
	return slices.ContainsFunc(citations, func(c Citation) bool { return c.Statement == statement })
}

// addressOf returns the key under which the set holds a statement's resource.
func addressOf(statement *rule.Statement) string {
	top := statement.At
	if top.Parent == nil {
		return ""
	}
	for top.Parent.Parent != nil {
		top = top.Parent
	}
	return top.Key
}

// isBuiltIn reports whether a statement is the cloud's own, and not one of the user's.
func isBuiltIn(statement *rule.Statement) bool { return statement.At.Parent == nil }
