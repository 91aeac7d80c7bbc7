package review

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/review/report"
	"terraform-provider-policy/internal/review/stack"
)

// A gain may come through statements that the plan leaves as they are: a custom role has grown, a bucket has
// moved, a zone has another address. This file finds the resources to look at then.

// identifiers lists the attributes by which one resource refers to another.
var identifiers = []string{"id", "name", "display_name", "crn", "guid", "key_id"}

// changeIndex holds the resources of one cloud that the plan changes.
type changeIndex struct {
	changed   []*stack.Member
	byAddress map[string]*stack.Member
	// referredTo remembers, for a resource, those of changed that it refers to.
	referredTo map[string][]string
}

func newChangeIndex(s *stack.Stack) *changeIndex {
	index := &changeIndex{byAddress: map[string]*stack.Member{}, referredTo: map[string][]string{}}
	for _, m := range s.Members {
		index.byAddress[m.Address] = m
		if m.Changes() {
			index.changed = append(index.changed, m)
		}
	}
	return index
}

// causes returns the changed resources behind a gain or a loss, unless the grant names one already. suspects lists
// other resources that bear on it, such as its bucket.
func (x *changeIndex) causes(g report.Grant, suspects []string) []string {
	cited := slices.Clone(g.Via)
	for _, s := range slices.Concat(g.Through, g.Refusals) {
		cited = append(cited, s.Location)
	}
	if slices.ContainsFunc(cited, func(at report.Location) bool { return at.Changes }) {
		return nil
	}
	var causes []string
	for _, at := range cited {
		causes = append(causes, x.changedBehind(at.Address)...)
	}
	for _, address := range suspects {
		if m := x.byAddress[address]; m != nil && m.Changes() {
			causes = append(causes, address)
		}
	}
	// If nothing else changes, the cause must be among these.
	const few = 3
	if causes == nil && len(x.changed) <= few {
		for _, m := range x.changed {
			causes = append(causes, m.Address)
		}
	}
	slices.Sort(causes)
	return slices.Compact(causes)
}

// changedBehind lists the changed resources that the one at an address refers to.
func (x *changeIndex) changedBehind(address string) []string {
	found, known := x.referredTo[address]
	if known || x.byAddress[address] == nil {
		return found
	}
	words := map[string]bool{}
	for _, object := range x.byAddress[address].New {
		stack.EachText(object, func(text string) {
			words[text] = true
			for word := range strings.FieldsFuncSeq(text, isSeparator) {
				words[word] = true
			}
		})
	}
	isNamed := func(object input.Value) bool {
		return slices.ContainsFunc(identifiers, func(name string) bool {
			text := object.Member(name).Text
			return text != "" && words[text]
		})
	}
	for _, m := range x.changed {
		if slices.ContainsFunc(m.Old, isNamed) || slices.ContainsFunc(m.New, isNamed) {
			found = append(found, m.Address)
		}
	}
	x.referredTo[address] = found
	return found
}

// isSeparator splits a statement or a document into the names that it holds.
func isSeparator(c rune) bool { return strings.ContainsRune(` ,'"{}[]`, c) }
