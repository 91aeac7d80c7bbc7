package table

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// problems collects what is wrong with one case.
type problems []string

func (p *problems) add(format string, args ...any) { *p = append(*p, fmt.Sprintf(format, args...)) }

// notes are the keys that explain a case and check nothing.
var notes = []string{"name", "why", "source", "group", "note", "inferred"}

// checkKeys reports a key that no check would read, since a slip in one would pass in silence.
func (p *problems) checkKeys(c input.Value, keys ...string) {
	for _, key := range c.Keys {
		if !slices.Contains(keys, key) && !slices.Contains(notes, key) {
			p.add("the case has the key %q, but its format has only %v and %v", key, keys, notes)
		}
	}
}

// checkError compares an error with part of its text, where "" means none.
func (p *problems) checkError(err error, want string) {
	switch {
	case err == nil && want == "":
	case err == nil || want == "" || !strings.Contains(err.Error(), want):
		p.add("got the error %v, want %q", err, want)
	}
}

// checkSays checks a text against a case's says and never_says.
func (p *problems) checkSays(c input.Value, text string) {
	p.checkParts(text, c.Member("says"))
	for _, part := range texts(c.Member("never_says")) {
		if strings.Contains(text, part) {
			p.add("%q must not be in: %s", part, text)
		}
	}
}

func (p *problems) checkParts(text string, parts input.Value) {
	for _, part := range texts(parts) {
		if !strings.Contains(text, part) {
			p.add("%q is not in: %s", part, text)
		}
	}
}

// checkCaveats wants as many caveats as there are parts, and each part in one of them.
func (p *problems) checkCaveats(result, parts input.Value) {
	caveats := result.Member("caveats")
	if len(caveats.Items) != len(texts(parts)) {
		p.add("got the caveats %s, want %q", caveats.JSON(), texts(parts))
		return
	}
	p.checkParts(allText(caveats), parts)
}

// checkFields compares whole members of a result.
func (p *problems) checkFields(result, want input.Value) {
	for i, key := range want.Keys {
		got := result.Member(key)
		if got.Digest() != want.Items[i].Digest() {
			p.add("%s: got %s (known: %t), want %s", key, got.JSON(), got.Known(), want.Items[i].JSON())
		}
	}
}
