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
		case m.helps:
			helpers = append(helpers, m.statement)
			continue
		}
		citation := Citation{Statement: m.statement}
		if !c.always(when) {
			d := describer{cell: c, view: v, check: m.check}
			citation.Needs = d.describe(m.statement.When).text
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
		limits = rule.Union(limits, []string{m.Needs})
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
				hints = rule.Union(hints, []string{e.Note.Hint})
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

// phrase is some conditions in words. joint is the operator between them, if there are several.
type phrase struct {
	text  string
	joint rule.Op
}

// within returns the phrase as part of a longer one.
func (p phrase) within(outer rule.Op) string {
	if p.joint != outer && (p.joint == rule.OpAnd || p.joint == rule.OpOr) {
		return "(" + p.text + ")"
	}
	return p.text
}

var conjunctions = map[rule.Op]string{rule.OpAnd: " and ", rule.OpOr: " or "}

// describe returns no text for an expression that is settled, or that has no words.
func (d *describer) describe(e *rule.Expr) phrase {
	if truth := d.view.ev.Eval(e, d.check.Frame); truth == rule.Yes || truth == rule.No {
		return phrase{}
	}
	if e.Note != nil && e.Note.Text != "" {
		f := d.view.Statement(&rule.Statement{When: e}, d.check)
		if d.always(f) || !d.possible(f) {
			return phrase{}
		}
		d.subjectIsOpen = d.subjectIsOpen || e.Note.Weight == rule.Subject && !d.holdsPending(f)
		return phrase{text: e.Note.Text}
	}

	var parts []phrase
	for _, arg := range e.Args {
		if part := d.describe(arg); part.text != "" {
			parts = rule.Union(parts, []phrase{part})
		}
	}
	switch {
	case len(parts) == 0:
		return phrase{}
	case e.Op == rule.OpNot:
		return phrase{text: "anything but " + parts[0].within(e.Op)}
	case len(parts) == 1:
		return parts[0]
	}
	var texts []string
	for _, part := range parts {
		texts = append(texts, part.within(e.Op))
	}
	return phrase{strings.Join(texts, conjunctions[e.Op]), e.Op}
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
