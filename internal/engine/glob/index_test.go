package glob

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
)

func TestIndexFindsEveryPatternThatMatches(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	var index Index[[]*regexp.Regexp]
	var filed []*regexp.Regexp
	for range 300 {
		p, re := randomPattern(r)
		if outline, ok := p.Outline(); ok {
			list := index.At(outline)
			*list = append(*list, re)
			filed = append(filed, re)
		}
	}
	for _, s := range words(4) {
		found := map[*regexp.Regexp]int{}
		for _, list := range index.AppendFitting(nil, s) {
			for _, re := range *list {
				found[re]++
			}
		}
		for _, re := range filed {
			if found[re] > 1 || found[re] == 0 && re.MatchString(s) {
				t.Fatalf("%s was found %d times for %q", re, found[re], s)
			}
		}
	}
}

func TestIndexPassesOverPatternsThatDoNotFit(t *testing.T) {
	var index Index[string]
	for _, text := range []string{"a/b", "a/*", "a/b/*", "*.csv", "*.csv.gz", "*/b/*", "a/*/c/*.csv", "*b*a*"} {
		outline, _ := Stars(text).Outline()
		*index.At(outline) = text
	}
	for s, want := range map[string][]string{
		"a/b":         {"a/*", "a/b"},
		"A/B/C/D.CSV": {"*.csv", "*/b/*", "a/*", "a/*/c/*.csv", "a/b/*"},
		"x/a/b":       nil,
		"b.csv.gza":   {"*b*a*"},
		"":            nil,
	} {
		var got []string
		for _, text := range index.AppendFitting(nil, s) {
			got = append(got, *text)
		}
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Errorf("%q fits %q, want %q", s, got, want)
		}
	}
}

func TestPatternsWithoutTextHaveNoOutline(t *testing.T) {
	for _, p := range []Pattern{Any, NonEmpty, Segment, Literal("a").Prefixes()} {
		if outline, ok := p.Outline(); ok {
			t.Errorf("%q has the outline %q", p.text, outline)
		}
	}
}
