package rule

import (
	"slices"
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/glob"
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
	// Varies means that the real characters may be more or fewer than the invented ones.
	Varies bool
}

// invention is what a program knows of its made-up values.
type invention struct {
	// byStart holds the invented characters of each value, under the first few of them. starts lists the lengths
	// of its keys.
	byStart map[string][]string
	starts  []int
	// varies holds the invented parts whose length may change.
	varies map[string]bool
	// found remembers the result of partsOf for each text, since the same few are asked about again and again.
	found sync.Map
	// spelt holds, by variable, the patterns and names with invented characters that statements and facts have.
	spelt map[string][]glob.Pattern
}

// startLength is the length of the keys of byStart. Shorter invented parts are filed whole.
const startLength = 8

func newInvention(p *Program) *invention {
	if len(p.MadeUp) == 0 {
		return nil
	}
	in := &invention{byStart: map[string][]string{}, varies: map[string]bool{}, spelt: map[string][]glob.Pattern{}}
	for _, m := range p.MadeUp {
		if m.Varies {
			in.varies[m.Invented] = true
		}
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
	add := func(v *Var, pattern glob.Pattern) {
		if !slices.Contains(patterned, v) || in.partsOf(pattern.Spelling()) == nil {
			return
		}
		if id := [2]string{v.Name, string(pattern.AppendKey(nil))}; !seen[id] {
			seen[id] = true
			in.spelt[v.Name] = append(in.spelt[v.Name], pattern)
		}
	}
	for _, s := range p.Statements {
		s.When.Walk(func(e *Expr) {
			for _, pattern := range e.Patterns {
				add(e.Var, pattern)
			}
		})
	}
	for _, t := range p.Tables {
		for _, row := range t.Rows {
			add(t.Key, glob.Literal(row.Key.S))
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

// turnsOn reports whether a test of patterns could come out either way for a string of a subject, depending on the
// characters that were invented in it.
func (in *invention) turnsOn(patterns []glob.Pattern, subject glob.Pattern) bool {
	var parts []string
	for i := range patterns {
		pattern := &patterns[i]
		if _, whole := pattern.Head(); whole {
			continue
		}
		if parts == nil {
			parts = in.partsOf(subject.Spelling())
		}
		if parts == nil {
			return false
		}
		if pattern.TurnsOn(subject, parts) {
			return true
		}
		for _, part := range parts {
			if in.varies[part] && pattern.TurnsOnLength(subject, part) {
				return true
			}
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
		if e.invention.turnsOn(test.Patterns, glob.Literal(value.at(i))) {
			return true
		}
	}
	return false
}

// HoldsInvented reports whether a text holds characters that were made up.
func (e *Env) HoldsInvented(text string) bool {
	return e.invention != nil && e.invention.partsOf(text) != nil
}

// Doubtful lists the patterns with invented characters on which a test of a variable turns. They are those that
// the set has for the variable, and those of a claim.
func (e *Env) Doubtful(test *Expr, v *Var, claimed []glob.Pattern) []glob.Pattern {
	hasWildcard := func(p glob.Pattern) bool {
		_, whole := p.Head()
		return !whole
	}
	if e.invention == nil || test.Op != OpMatch || !slices.ContainsFunc(test.Patterns, hasWildcard) {
		return nil
	}
	var subjects []glob.Pattern
	for _, list := range [][]glob.Pattern{e.invention.spelt[v.Name], claimed} {
		for _, subject := range list {
			if e.invention.turnsOn(test.Patterns, subject) {
				subjects = append(subjects, subject)
			}
		}
	}
	return subjects
}

// Apart is glob.Apart, whatever the invented characters in the patterns turn out to be.
func (e *Env) Apart(a, b []glob.Pattern) bool {
	if !glob.Apart(a, b) {
		return false
	}
	mayMeet := func(patterns, subjects []glob.Pattern) bool {
		return slices.ContainsFunc(subjects, func(s glob.Pattern) bool { return e.invention.turnsOn(patterns, s) })
	}
	return e.invention == nil || !mayMeet(a, b) && !mayMeet(b, a)
}
