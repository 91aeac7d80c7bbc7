package glob

import (
	"unicode"
	"unicode/utf8"
)

// A token is one step of a pattern: a literal character, or one of these.
const (
	starToken rune = -1 - iota
	oneToken
	segmentToken
	endToken // past the last step
)

func isWildcard(b byte) bool { return b >= star[0] }

// tokenAt returns the token at a byte offset of a pattern's text, and the offset of the next.
func tokenAt(text string, at int) (t rune, next int) {
	if at < len(text) && text[at] < utf8.RuneSelf {
		return rune(text[at]), at + 1
	}
	return rareTokenAt(text, at)
}

func rareTokenAt(text string, at int) (t rune, next int) {
	if at == len(text) {
		return endToken, at
	}
	switch text[at] {
	case star[0]:
		return starToken, at + 1
	case one[0]:
		return oneToken, at + 1
	case segment[0]:
		return segmentToken, at + 1
	}
	r, size := utf8.DecodeRuneInString(text[at:])
	return r, at + size
}

func isLiteral(t rune) bool { return t >= 0 }

// repeats reports whether a token takes any number of characters.
func repeats(t rune) bool { return t == starToken || t == segmentToken }

func isSeparator(r rune) bool { return r == ':' || r == '=' }

// takes reports whether the pattern's token t accepts r. When one pattern is tested against another, r may be a
// wildcard too, and is accepted only if all that it stands for is.
func (p Pattern) takes(t, r rune) bool {
	switch t {
	case r, starToken:
		return true
	case oneToken:
		return isLiteral(r)
	case segmentToken:
		return isLiteral(r) && !isSeparator(r)
	}
	return p.fold && foldRune(t) == foldRune(r)
}

// literalStart returns the text before the first wildcard.
func literalStart(text string) string {
	for i := range len(text) {
		if isWildcard(text[i]) {
			return text[:i]
		}
	}
	return text
}

// literalEnd returns the text after the last wildcard.
func literalEnd(text string) string {
	for i := len(text); i > 0; i-- {
		if isWildcard(text[i-1]) {
			return text[i:]
		}
	}
	return text
}

// Folded returns the one spelling that all cases of s share.
func Folded(s string) string {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf || isUpper(rune(s[i])) {
			return string(AppendFolded(make([]byte, 0, 64), s))
		}
	}
	return s
}

// AppendFolded appends the one spelling that all cases of s share.
func AppendFolded(dst []byte, s string) []byte {
	// Most text is ASCII, which is folded in place.
	start := len(dst)
	dst = append(dst, s...)
	copied := dst[start:]
	for i, c := range copied {
		switch {
		case c >= utf8.RuneSelf:
			return appendFoldedRunes(dst[:start+i], s[i:])
		case isUpper(rune(c)):
			copied[i] = c + 'a' - 'A'
		}
	}
	return dst
}

func appendFoldedRunes(dst []byte, s string) []byte {
	for _, r := range s {
		dst = utf8.AppendRune(dst, foldRune(r))
	}
	return dst
}

// appendFoldedText is AppendFolded for a pattern's text, whose wildcards it keeps.
func appendFoldedText(dst []byte, text string) []byte {
	for {
		literal := literalStart(text)
		dst = AppendFolded(dst, literal)
		if len(literal) == len(text) {
			return dst
		}
		dst = append(dst, text[len(literal)])
		text = text[len(literal)+1:]
	}
}

func foldRune(r rune) rune {
	if r >= utf8.RuneSelf {
		r = leastCase(r)
	}
	if isUpper(r) {
		return r + 'a' - 'A'
	}
	return r
}

// leastCase returns the lowest code point among the cases of a letter, which for the Kelvin sign is K.
func leastCase(r rune) rune {
	least := r
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		least = min(least, other)
	}
	return least
}

func isUpper(r rune) bool { return 'A' <= r && r <= 'Z' }

func hasOtherCase(r rune) bool { return unicode.SimpleFold(r) != r }
