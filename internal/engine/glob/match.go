package glob

import (
	"strings"
	"unicode/utf8"
)

// Match reports whether the pattern holds s. It never returns to a star before
// the latest one, so no pattern takes exponential time.
func (p *Pattern) Match(s string) bool {
	switch {
	case p.shape == exact:
		return s == p.head || p.fold && strings.EqualFold(s, p.head)
	case p.shape == prefixed && strings.HasPrefix(s, p.head):
		return true
	case p.shape == prefixed && !p.fold:
		return false
	}
	return p.walk(s)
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

// Apart reports whether the way that patterns start shows that no string matches
// both one of a and one of b.
func Apart(a, b []Pattern) bool {
	for i := range a {
		for j := range b {
			if !a[i].apart(&b[j]) {
				return false
			}
		}
	}
	return true
}

func (p *Pattern) apart(q *Pattern) bool {
	goesOn := func(p *Pattern, i int) bool { return !p.partial && i < len(p.tokens) && p.tokens[i] >= 0 }
	for i := 0; !p.partial || !q.partial; i++ {
		if i == len(p.tokens) || i == len(q.tokens) {
			return goesOn(p, i) || goesOn(q, i)
		}
		a, b := p.tokens[i], q.tokens[i]
		if a < 0 || b < 0 {
			break
		}
		if a != b && (!p.fold && !q.fold || foldRune(a) != foldRune(b)) {
			return true
		}
	}
	return false
}

// retry is where matching resumes when a wildcard takes one more character.
type retry struct{ token, offset int }

func (p *Pattern) walk(s string) bool {
	var token, offset int
	var lastStar, lastSegment retry
	for {
		if token < len(p.tokens) && p.loops(token) {
			token++
			if p.tokens[token-1] == segment {
				lastSegment = retry{token, offset}
				continue
			}
			if token == len(p.tokens) {
				return true
			}
			lastStar, lastSegment = retry{token, offset}, retry{}
			continue
		}
		if offset == len(s) {
			if token == len(p.tokens) || p.partial {
				return true
			}
		} else if r, size := utf8.DecodeRuneInString(s[offset:]); token < len(p.tokens) && p.takes(token, r) {
			token, offset = token+1, offset+size
			continue
		}
		from := &lastSegment
		if from.token == 0 || from.offset == len(s) || separator(rune(s[from.offset])) {
			from, lastSegment = &lastStar, retry{}
		}
		if from.token == 0 || from.offset == len(s) {
			return false
		}
		_, size := utf8.DecodeRuneInString(s[from.offset:])
		from.offset += size
		token, offset = from.token, from.offset
	}
}

func (p *Pattern) loops(token int) bool { return p.tokens[token] == star || p.tokens[token] == segment }

func (p *Pattern) takes(token int, r rune) bool {
	t := p.tokens[token]
	switch t {
	case r, star, one:
		return true
	case segment:
		return !separator(r)
	}
	return p.fold && foldRune(t) == foldRune(r)
}

func separator(r rune) bool { return r == ':' || r == '=' }
