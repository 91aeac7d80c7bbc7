package decide

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// This file sets a request's values beside a condition: needs the key "a/*", but key is "b".

// shownValue is what a request has for one variable.
type shownValue struct {
	v     *rule.Var
	value *rule.Value
}

// sayValues ends a line with a lead and what the request has for the variables of a note, if anything is known.
func (x *explainer) sayValues(note *rule.Note, f *rule.Frame, lead string) {
	known := make([]shownValue, 0, 4)
	var absent []string
	for _, shown := range note.Show {
		value, v := x.ev.Env.Lookup(shown, f)
		switch value.State {
		case rule.Known:
			if shown == x.ev.Program.Fields[request.PrincipalType] && x.otherParty(f) != "" {
				x.say(lead, "this permission is needed by the ", x.otherParty(f))
				return
			}
			if next := (shownValue{v, value}); !slices.ContainsFunc(known, next.readsAs) {
				known = append(known, next)
			}
		case rule.Absent:
			absent = appendNew(absent, lacked(shown, v))
		case rule.Pending:
			x.result.Pending.Reason = true
		default:
		}
	}
	// A field can feed several variables, as groups feeds one for names and one for IDs.
	absent = slices.DeleteFunc(absent, func(field string) bool {
		return slices.ContainsFunc(known, func(k shownValue) bool { return k.v.FieldName() == field })
	})

	clauses := len(known) + min(len(absent), 1)
	for i, k := range known {
		x.write(beforeClause(i, clauses, lead), k.v.FieldName(), " is ")
		x.text = k.v.AppendShown(x.text, k.value) // which escapes what it quotes
	}
	if len(absent) > 0 {
		x.write(beforeClause(len(known), clauses, lead), "this request has no ", input.Join(absent, "or"))
	}
	x.say()
}

// lacked names what a request lacks, where looking up one variable has led to another. A request that lacks one tag
// may well have others.
func lacked(shown, found *rule.Var) string {
	if shown.Family != nil && found.FieldName() == "tags" {
		return shown.Name
	}
	return found.FieldName()
}

func (a shownValue) readsAs(b shownValue) bool {
	return a.v.FieldName() == b.v.FieldName() && a.v.Show(a.value) == b.v.Show(b.value)
}

// beforeClause returns what joins one of some clauses to the text before it.
func beforeClause(i, clauses int, lead string) string {
	switch i {
	case 0:
		return lead
	case clauses - 1:
		return " and "
	}
	return ", "
}

// otherParty describes who acts, if a frame puts another party in the caller's place. Otherwise it is "".
func (x *explainer) otherParty(f *rule.Frame) string {
	fields := x.ev.Program.Fields
	kind, _ := x.ev.Env.Lookup(fields[request.PrincipalType], f)
	callersKind, _ := x.ev.Env.Lookup(fields[request.PrincipalType], nil)
	if kind == callersKind {
		return ""
	}
	name, _ := x.ev.Env.Lookup(fields[request.PrincipalName], f)
	return strings.TrimSpace(kind.Text + " " + name.Text)
}
