package glob

import "strings"

// Match reports whether the pattern holds s.
func (p *Pattern) Match(s string) bool {
	var asSpelt bool
	switch p.shape {
	case exact:
		return s == p.text || p.fold && strings.EqualFold(s, p.text)
	case prefixed:
		asSpelt = strings.HasPrefix(s, p.text[:len(p.text)-1])
	case suffixed:
		asSpelt = strings.HasSuffix(s, p.text[1:])
	case infixed:
		asSpelt = strings.Contains(s, p.text[1:len(p.text)-1])
	case general:
		return p.walk(valid(s))
	}
	return asSpelt || p.fold && p.walk(valid(s))
}

// MatchAny reports whether one of the patterns holds s.
func MatchAny(patterns []Pattern, s string) bool {
	for i := range patterns {
		if patterns[i].Match(s) {
			return true
		}
	}
	return false
}

// cursor is a place in a pattern's text and in the string that it is matched against.
type cursor struct{ pattern, subject int }

// retry is where matching resumes when a wildcard takes one more character.
type retry struct {
	cursor
	possible bool
}

// walk matches token by token. Each wildcard first takes nothing, and takes more only when what follows it fails.
// The walk never returns to a star before the latest one, so no pattern takes exponential time.
func (p *Pattern) walk(s string) bool {
	var at cursor
	var lastStar, lastSegment retry
	for {
		t, nextToken := tokenAt(p.text, at.pattern)
		r, nextCharacter := tokenAt(s, at.subject)
		switch {
		case t == starToken && nextToken == len(p.text):
			return true
		case t == starToken:
			at.pattern = nextToken
			lastStar = retry{at, true}
			lastSegment.possible = false
		case t == segmentToken:
			at.pattern = nextToken
			lastSegment = retry{at, true}
		case r == endToken && (t == endToken || p.partial):
			return true
		case r != endToken && p.takes(t, r):
			at = cursor{nextToken, nextCharacter}
		case p.widen(&lastSegment, segmentToken, s):
			at = lastSegment.cursor
		case p.widen(&lastStar, starToken, s):
			at = lastStar.cursor
		default:
			return false
		}
	}
}

// widen lets a wildcard take one more character of s, and reports whether it could.
func (p *Pattern) widen(from *retry, wildcard rune, s string) bool {
	if !from.possible {
		return false
	}
	r, next := tokenAt(s, from.subject)
	from.subject = next
	from.possible = r != endToken && p.takes(wildcard, r)
	return from.possible
}
