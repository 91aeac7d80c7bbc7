// Package glob holds wildcard patterns: it matches a string against one, and
// finds a string that meets conditions on several.
package glob

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Tokens of a pattern that are not literal characters.
const (
	star    rune = -1 - iota // any run of characters
	one                      // exactly one character
	segment                  // any run of characters outside Separators
)

// Separators are the characters that Segment does not cross.
const Separators = ":="

type shape uint8

const (
	exact shape = iota
	prefixed
	general
)

// Pattern is a set of strings, matched as a whole and by code point. The zero
// Pattern holds only the empty string.
type Pattern struct {
	tokens  []rune
	head    string // the literal text before the first wildcard
	shape   shape
	fold    bool
	partial bool // also holds every prefix of a match
}

var (
	// Any matches every string.
	Any = build([]rune{star})
	// NonEmpty matches every string but the empty one.
	NonEmpty = build([]rune{one, star})
	// Segment matches a string that holds none of Separators.
	Segment = build([]rune{segment})
)

// Literal matches s alone.
func Literal(s string) Pattern { return Pattern{tokens: []rune(s), head: s} }

// Literals returns a Literal for each string.
func Literals(values ...string) []Pattern {
	patterns := make([]Pattern, len(values))
	for i, s := range values {
		patterns[i] = Literal(s)
	}
	return patterns
}

// Stars reads * as any run of characters, and nothing else as special.
func Stars(s string) Pattern { return parse(s, false, false) }

// Wild reads * as any run of characters and ? as one character.
func Wild(s string) Pattern { return parse(s, true, false) }

// Escaped is Wild, with {{*}} and {{?}} for the literal characters.
func Escaped(s string) Pattern { return parse(s, true, true) }

// Escape returns the text that Escaped reads as the literal s.
func Escape(s string) string { return strings.NewReplacer("*", "{{*}}", "?", "{{?}}").Replace(s) }

func parse(s string, question, escapes bool) Pattern {
	tokens := make([]rune, 0, len(s))
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case escapes && (strings.HasPrefix(s, "{{*}}") || strings.HasPrefix(s, "{{?}}")):
			r, size = rune(s[2]), len("{{*}}")
		case r == '*':
			r = star
		case r == '?' && question:
			r = one
		}
		tokens = push(tokens, r)
		s = s[size:]
	}
	return build(tokens)
}

// push keeps a run of wildcards in one form: its ? first, then at most one *.
func push(tokens []rune, t rune) []rune {
	last := len(tokens) - 1
	if last < 0 || tokens[last] != star || t >= 0 {
		return append(tokens, t)
	}
	if t == one {
		return append(tokens[:last], one, star)
	}
	return tokens
}

func build(tokens []rune) Pattern {
	n := slices.IndexFunc(tokens, func(t rune) bool { return t < 0 })
	switch {
	case n < 0:
		return Pattern{tokens: tokens, head: string(tokens)}
	case n == len(tokens)-1 && tokens[n] == star:
		return Pattern{tokens: tokens, head: string(tokens[:n]), shape: prefixed}
	}
	return Pattern{tokens: tokens, head: string(tokens[:n]), shape: general}
}

// Concat matches a string of each part in turn. The result heeds case.
func Concat(parts ...Pattern) Pattern {
	var tokens []rune
	for _, part := range parts {
		for _, t := range part.tokens {
			tokens = push(tokens, t)
		}
	}
	return build(tokens)
}

// Fold returns the pattern that ignores letter case.
func (p Pattern) Fold() Pattern {
	p.fold = true
	return p
}

// Caseless reports whether letter case never changes a match.
func (p Pattern) Caseless() bool {
	return p.fold || !slices.ContainsFunc(p.tokens, func(t rune) bool { return t >= 0 && unicode.SimpleFold(t) != t })
}

// InSegment returns the pattern whose stars do not cross Separators.
func (p Pattern) InSegment() Pattern {
	tokens := slices.Clone(p.tokens)
	for i, t := range tokens {
		if t == star {
			tokens[i] = segment
		}
	}
	return p.with(tokens)
}

// Prefixes matches every string that some match of p starts with.
func (p Pattern) Prefixes() Pattern {
	tokens := p.tokens
	if n := slices.Index(tokens, star); n >= 0 {
		tokens = tokens[:n+1]
	}
	return Pattern{tokens: tokens, shape: general, fold: p.fold, partial: true}
}

// OpenEnded reports whether whatever is appended to a match matches too.
func (p Pattern) OpenEnded() bool { return len(p.tokens) > 0 && p.tokens[len(p.tokens)-1] == star }

// Head returns the text that every match starts with, and whether that is the
// whole pattern.
func (p Pattern) Head() (head string, whole bool) { return p.head, p.shape == exact }

// Halves is one way for a pattern to match left + separator + right.
type Halves struct{ Left, Right Pattern }

// Split returns every way to match left + sep + right, for a left without sep.
func (p Pattern) Split(sep rune) []Halves {
	var ways []Halves
	for i, t := range p.tokens {
		switch t {
		case star:
			ways = append(ways, Halves{p.with(p.tokens[:i+1]), p.with(p.tokens[i:])})
		case one, sep:
			ways = append(ways, Halves{p.with(p.tokens[:i]), p.with(p.tokens[i+1:])})
		}
		if t == sep {
			break
		}
	}
	return ways
}

func (p Pattern) with(tokens []rune) Pattern {
	q := build(tokens)
	q.fold = p.fold
	return q
}

// AppendKey appends bytes that are equal only for patterns that match alike.
func (p Pattern) AppendKey(key []byte) []byte {
	// No UTF-8 text holds a byte above 0xF4, so those mark what is not text.
	for _, t := range p.tokens {
		switch {
		case t == star:
			key = append(key, 0xF8)
		case t == one:
			key = append(key, 0xF9)
		case t == segment:
			key = append(key, 0xFA)
		case p.fold:
			key = utf8.AppendRune(key, foldRune(t))
		default:
			key = utf8.AppendRune(key, t)
		}
	}
	if p.fold {
		key = append(key, 0xFB)
	}
	if p.partial {
		key = append(key, 0xFC)
	}
	return append(key, 0xFF)
}

// AppendFolded appends the one spelling that all cases of s share.
func AppendFolded(dst []byte, s string) []byte {
	start := len(dst)
	dst = append(dst, s...)
	for i, c := range dst[start:] {
		if c >= utf8.RuneSelf {
			dst = dst[:start+i]
			for _, r := range s[i:] {
				dst = utf8.AppendRune(dst, foldRune(r))
			}
			break
		}
		if 'A' <= c && c <= 'Z' {
			dst[start+i] = c + 'a' - 'A'
		}
	}
	return dst
}

// Folded returns the one spelling that all cases of s share.
func Folded(s string) string {
	for i := range len(s) {
		if c := s[i]; c >= utf8.RuneSelf || 'A' <= c && c <= 'Z' {
			return string(AppendFolded(make([]byte, 0, 64), s))
		}
	}
	return s
}

func foldRune(r rune) rune {
	if r >= utf8.RuneSelf {
		least := r
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			least = min(least, other)
		}
		r = least
	}
	if 'A' <= r && r <= 'Z' {
		return r + 'a' - 'A'
	}
	return r
}
