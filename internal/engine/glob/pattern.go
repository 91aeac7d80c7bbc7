// Package glob holds wildcard patterns.
//
// Take the resource "logs/*.csv" of a policy. [Stars] reads it into a [Pattern]. [Pattern.Match] tests the key of one
// request against it, and an [Index] finds it among thousands without testing the others. When the key is left open,
// [Find] makes up one that matches this pattern and not some others, or shows that there is none.
package glob

import (
	"strings"
	"unicode/utf8"
)

// The wildcards, as they stand in a pattern's text. No UTF-8 text holds a byte above 0xF4.
const (
	star    = "\xF8" // any run of characters
	one     = "\xF9" // exactly one character
	segment = "\xFA" // any run of characters outside Separators
)

// Separators are the characters that Segment does not cross.
const Separators = ":="

// shape names the common forms of pattern, which package strings can match.
type shape uint8

const (
	exact    shape = iota // abc
	prefixed              // abc*
	suffixed              // *abc
	infixed               // *abc*
	general
)

// Pattern is a set of strings, matched as a whole and by code point. The zero Pattern holds only the empty string.
type Pattern struct {
	text    string // literal characters and wildcards
	shape   shape
	fold    bool // ignores letter case
	partial bool // also holds every prefix of a match
}

var (
	// Any matches every string.
	Any = build(star)
	// NonEmpty matches every string but the empty one.
	NonEmpty = build(one + star)
	// Segment matches a string that holds none of Separators.
	Segment = build(segment)
)

var (
	starsSyntax   = strings.NewReplacer("*", star)
	wildSyntax    = strings.NewReplacer("*", star, "?", one)
	escapedSyntax = strings.NewReplacer("{{*}}", "*", "{{?}}", "?", "*", star, "?", one)
	escapes       = strings.NewReplacer("*", "{{*}}", "?", "{{?}}")
)

// Literal matches s alone.
func Literal(s string) Pattern { return Pattern{text: valid(s)} }

// Literals returns a Literal for each string.
func Literals(values ...string) []Pattern {
	patterns := make([]Pattern, len(values))
	for i, s := range values {
		patterns[i] = Literal(s)
	}
	return patterns
}

// Stars reads * as any run of characters, and nothing else as special.
func Stars(s string) Pattern { return parse(starsSyntax, s) }

// Wild reads * as any run of characters and ? as one character.
func Wild(s string) Pattern { return parse(wildSyntax, s) }

// Escaped is Wild, with {{*}} and {{?}} for the literal characters.
func Escaped(s string) Pattern { return parse(escapedSyntax, s) }

// Escape returns the text that Escaped reads as the literal s.
func Escape(s string) string { return escapes.Replace(s) }

func parse(syntax *strings.Replacer, s string) Pattern {
	if !strings.ContainsAny(s, "*?") {
		return Literal(s)
	}
	return build(tidy(syntax.Replace(valid(s))))
}

// valid replaces each byte that is not UTF-8, so that none can pass for a wildcard.
func valid(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	return string([]rune(s))
}

// tidy gives a run of wildcards one form: after a star, a ? moves to the front and other wildcards add nothing.
func tidy(text string) string {
	tidied := make([]byte, 0, 128)
	for i := range len(text) {
		last := len(tidied) - 1
		afterStar := last >= 0 && tidied[last] == star[0]
		switch {
		case !afterStar || !isWildcard(text[i]):
			tidied = append(tidied, text[i])
		case text[i] == one[0]:
			tidied = append(tidied[:last], one+star...)
		}
	}
	if string(tidied) == text {
		return text
	}
	return string(tidied)
}

func build(text string) Pattern {
	core, openEnd := strings.CutSuffix(text, star)
	core, openStart := strings.CutPrefix(core, star)
	p := Pattern{text: text}
	switch {
	case literalStart(core) != core:
		p.shape = general
	case openStart && openEnd:
		p.shape = infixed
	case openStart:
		p.shape = suffixed
	case openEnd:
		p.shape = prefixed
	}
	return p
}

// with returns the pattern of another text, which ignores case if p does.
func (p Pattern) with(text string) Pattern {
	q := build(text)
	q.fold = p.fold
	return q
}

// Concat matches a string of each part in turn. The result heeds case.
func Concat(parts ...Pattern) Pattern {
	text := make([]byte, 0, 128)
	for _, part := range parts {
		text = append(text, part.text...)
	}
	return build(tidy(string(text)))
}

// Fold returns the pattern that ignores letter case.
func (p Pattern) Fold() Pattern {
	p.fold = true
	return p
}

// Caseless reports whether letter case never changes a match.
func (p Pattern) Caseless() bool { return p.fold || !strings.ContainsFunc(p.text, hasOtherCase) }

// InSegment returns the pattern whose stars do not cross Separators.
func (p Pattern) InSegment() Pattern { return p.with(strings.ReplaceAll(p.text, star, segment)) }

// Prefixes matches every string that some match of p starts with.
func (p Pattern) Prefixes() Pattern {
	text := p.text
	if at := strings.Index(text, star); at >= 0 {
		text = text[:at+len(star)]
	}
	return Pattern{text: text, shape: general, fold: p.fold, partial: true}
}

// OpenEnded reports whether whatever is appended to a match matches too.
func (p Pattern) OpenEnded() bool { return strings.HasSuffix(p.text, star) }

// Head returns the text that every match starts with, and whether that is the whole pattern.
func (p Pattern) Head() (head string, whole bool) {
	switch {
	case p.partial:
		return "", false
	case p.shape == exact:
		return p.text, true
	}
	return literalStart(p.text), false
}

// Halves is one way for a pattern to match left + separator + right.
type Halves struct{ Left, Right Pattern }

// Split returns every way to match left + sep + right, for a left without sep.
func (p Pattern) Split(sep rune) []Halves {
	var ways []Halves
	for at := 0; at < len(p.text); {
		t, next := tokenAt(p.text, at)
		switch t {
		case starToken:
			// The star takes the separator, and some text on either side of it.
			ways = append(ways, Halves{p.with(p.text[:next]), p.with(p.text[at:])})
		case oneToken, sep:
			ways = append(ways, Halves{p.with(p.text[:at]), p.with(p.text[next:])})
		}
		if t == sep {
			break
		}
		at = next
	}
	return ways
}

// AppendKey appends bytes that are equal only for patterns that match alike.
func (p Pattern) AppendKey(key []byte) []byte {
	const (
		foldMark    = 0xFB
		partialMark = 0xFC
		lastMark    = 0xFF
	)
	if p.fold {
		key = append(appendFoldedText(key, p.text), foldMark)
	} else {
		key = append(key, p.text...)
	}
	if p.partial {
		key = append(key, partialMark)
	}
	return append(key, lastMark)
}
