package rule

import (
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/glob"
)

// A stack may have a thousand buckets, and a statement for the compartment of each. To try every statement's
// pattern on every row would take a million tests, so the rows are filed under the patterns that they fit.

// patternIndex holds the rows of a column by the wildcard patterns with which statements test it.
type patternIndex struct {
	// fitting has an entry for each such pattern, and no other.
	fitting map[glob.Outline]*[]*Row
	// invented lists the rows whose cell has made-up characters, and byWord the same under each word of that cell.
	invented []*Row
	byWord   map[string][]*Row
}

// indexPatterns makes each column build its index when it is first asked for.
func (p *Program) indexPatterns(t *Table) {
	for _, column := range t.columns {
		column.patterns = sync.OnceValue(func() *patternIndex { return p.newPatternIndex(column) })
	}
}

func (p *Program) newPatternIndex(c *Column) *patternIndex {
	x := &patternIndex{fitting: map[glob.Outline]*[]*Row{}, byWord: map[string][]*Row{}}
	var index glob.Index[[]*Row]
	for _, s := range p.Statements {
		s.When.Walk(func(e *Expr) {
			for i := range e.Patterns {
				// A frame may put another variable in the place of the one that is tested, so all count.
				if outline, ok := e.Patterns[i].Outline(); ok && !outline.Whole() {
					x.fitting[outline] = index.At(outline)
				}
			}
		})
	}
	for _, row := range c.Rows {
		value := &row.cell(c.pending.Var).Value
		for i := range value.count() {
			for _, rows := range index.AppendFitting(nil, value.at(i)) {
				*rows = append(*rows, row)
			}
			if p.invention != nil && p.invention.partsOf(value.at(i)) != nil {
				x.addInvented(row, value.at(i))
			}
		}
	}
	return x
}

func (x *patternIndex) addInvented(row *Row, text string) {
	x.invented = append(x.invented, row)
	for word := range strings.FieldsFuncSeq(glob.Folded(text), endsWord) {
		x.byWord[word] = append(x.byWord[word], row)
	}
}

// endsWord reports whether a character is one that no made-up part has. A wildcard in an outline is no character.
func endsWord(c rune) bool {
	return c != '-' && c != utf8.RuneError && !unicode.IsLetter(c) && !unicode.IsDigit(c)
}

// mayMatch lists rows among which are all whose text a wildcard pattern matches, now or at apply. found is false
// for a pattern that no statement has.
func (x *patternIndex) mayMatch(pattern *glob.Pattern) (rows []*Row, found bool) {
	outline, _ := pattern.Outline()
	fitting := x.fitting[outline]
	if fitting == nil {
		return nil, false
	}
	// A word without a wildcard is matched only by the same word, whatever the made-up characters turn out to be.
	doubtful := x.invented
	for word := range strings.FieldsFuncSeq(string(outline), endsWord) {
		if utf8.ValidString(word) && len(x.byWord[word]) < len(doubtful) {
			doubtful = x.byWord[word]
		}
	}
	return slices.Concat(*fitting, doubtful), true
}
