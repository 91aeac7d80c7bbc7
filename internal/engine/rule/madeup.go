package rule

import (
	"slices"
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/request"
)

// MadeUp is a value that stands for an identifier which a cloud will issue at apply.
type MadeUp struct {
	// Value is the whole identifier, and Invented the characters of it that were made up.
	Value, Invented string
	// Reference is what messages call it, such as oci_identity_compartment.apps.id.
	Reference string
	// Existing means that it stands for something that exists already, as the account inside a new
	// CRN does. It may then equal any real value, and nothing may be taken from it.
	Existing bool
}

// invention is what a program knows of its made-up values.
type invention struct {
	// byStart holds the invented characters of each value, under the first few of them. starts lists the lengths
	// of its keys.
	byStart map[string][]string
	starts  []int
	// found remembers the result of partsOf for each text, since the same few are asked about again and again.
	found sync.Map
	// spelt holds, by variable, the texts with invented characters that statements and facts spell out.
	spelt map[string][]string
}

// startLength is the length of the keys of byStart. Shorter invented parts are filed whole.
const startLength = 8

func newInvention(p *Program) *invention {
	if len(p.MadeUp) == 0 {
		return nil
	}
	in := &invention{byStart: map[string][]string{}, spelt: map[string][]string{}}
	for _, m := range p.MadeUp {
		start := m.Invented[:min(len(m.Invented), startLength)]
		if start != "" && !slices.Contains(in.byStart[start], m.Invented) {
			in.byStart[start] = append(in.byStart[start], m.Invented)
		}
		if start != "" && !slices.Contains(in.starts, len(start)) {
			in.starts = append(in.starts, len(start))
		}
	}
	// A claim has patterns only for these, and a policy's patterns meet the rest in Env.Test.
	patterned := []*Var{p.Fields[request.Bucket], p.Fields[request.Key], p.Fields[request.Prefix]}
	seen := map[[2]string]bool{}
	add := func(v *Var, text string) {
		if slices.Contains(patterned, v) && !seen[[2]string{v.Name, text}] && in.partsOf(text) != nil {
			seen[[2]string{v.Name, text}] = true
			in.spelt[v.Name] = append(in.spelt[v.Name], text)
		}
	}
	for _, s := range p.Statements {
		s.When.Walk(func(e *Expr) {
			for i := range e.Patterns {
				head, _ := e.Patterns[i].Head()
				add(e.Var, head)
			}
		})
	}
	for _, t := range p.Tables {
		for _, row := range t.Rows {
			add(t.Key, row.Key.S)
		}
	}
	return in
}

// partsOf lists the invented parts that a text holds. The caller must not change the list.
func (in *invention) partsOf(text string) []string {
	known, _ := in.found.Load(text)
	parts, isKnown := known.([]string)
	if isKnown {
		return parts
	}
	for i := range len(text) {
		for _, length := range in.starts {
			if i+length > len(text) {
				continue
			}
			for _, part := range in.byStart[text[i:i+length]] {
				if strings.HasPrefix(text[i:], part) {
					parts = append(parts, part)
				}
			}
		}
	}
	in.found.Store(text, parts)
	return parts
}

// turnsOn reports whether a test of patterns could come out either way for a text, depending on the
// characters that were invented in it.
func (in *invention) turnsOn(test *Expr, text string) bool {
	var parts []string
	for i := range test.Patterns {
		pattern := &test.Patterns[i]
		if _, whole := pattern.Head(); whole {
			continue
		}
		if parts == nil {
			parts = in.partsOf(text)
		}
		if parts == nil {
			return false
		}
		if pattern.TurnsOn(text, parts) {
			return true
		}
	}
	return false
}

// turnsOnInvented reports whether a test of a known value turns on invented characters.
func (e *Env) turnsOnInvented(test *Expr, value *Value) bool {
	if e.invention == nil || test.Op != OpMatch {
		return false
	}
	for i := range value.count() {
		if e.invention.turnsOn(test, value.at(i)) {
			return true
		}
	}
	return false
}

// HoldsInvented reports whether a text holds characters that were made up.
func (e *Env) HoldsInvented(text string) bool {
	return e.invention != nil && e.invention.partsOf(text) != nil
}

// Doubtful lists the made-up texts that the set spells out for a variable, and for which a test of
// that variable turns on the invented characters.
func (e *Env) Doubtful(test *Expr, v *Var) []string {
	if e.invention == nil || test.Op != OpMatch {
		return nil
	}
	var texts []string
	for _, text := range e.invention.spelt[v.Name] {
		if e.invention.turnsOn(test, text) {
			texts = append(texts, text)
		}
	}
	return texts
}
