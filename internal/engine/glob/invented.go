package glob

import (
	"strings"
	"unicode"
)

// TurnsOn reports whether the pattern would match a text for some spellings of its invented parts and
// not for others. Each part is a run of letters and digits that differs from every other value: so a
// pattern that spells a whole run matches only if it spells that very part.
func (p *Pattern) TurnsOn(text string, invented []string) bool {
	if _, whole := p.Head(); whole {
		return false
	}
	spelt := string(p.AppendKey(nil))
	masked := text
	for _, part := range invented {
		if part != "" && !strings.Contains(spelt, part) && !strings.Contains(spelt, Folded(part)) {
			masked = strings.ReplaceAll(masked, part, strings.Repeat(string(masking), len(part)))
		}
	}
	if masked == text || p.Match(masked) {
		return false
	}
	search := inventedSearch{pattern: p, text: []rune(masked), failed: map[inventedState]bool{}}
	return search.from(inventedState{})
}

// masking stands for an invented character. It is a noncharacter, which no pattern spells.
const masking = '\uFDD0'

// inventedSearch looks for a spelling of the masked characters that a pattern matches.
type inventedSearch struct {
	pattern *Pattern
	text    []rune
	failed  map[inventedState]bool
}

type inventedState struct {
	token, offset int // a byte of the pattern's text, and a character of the masked one
	// skipped means that a wildcard has taken part of the masked run that the offset lies in.
	skipped bool
}

func (s *inventedSearch) from(at inventedState) bool {
	p := s.pattern
	if s.failed[at] {
		return false
	}
	s.failed[at] = true
	token, nextToken := tokenAt(p.text, at.token)
	if at.offset == len(s.text) && (token == endToken || p.partial) {
		return true
	}
	if token == endToken {
		return false
	}
	if repeats(token) && s.from(inventedState{nextToken, at.offset, at.skipped}) {
		return true
	}
	next, ok := s.step(at)
	return ok && s.from(next)
}

// step lets the token at hand take one character, if it can.
func (s *inventedSearch) step(at inventedState) (inventedState, bool) {
	if at.offset == len(s.text) {
		return at, false
	}
	p := s.pattern
	c := s.text[at.offset]
	token, nextToken := tokenAt(p.text, at.token)
	next := inventedState{token: nextToken, offset: at.offset + 1}
	if repeats(token) {
		next.token = at.token
	}
	if c != masking {
		return next, p.takes(token, c)
	}
	literal := isLiteral(token)
	if literal && !unicode.IsLetter(token) && !unicode.IsDigit(token) && token != '-' {
		return at, false
	}
	skipped := at.skipped || !literal
	if next.offset < len(s.text) && s.text[next.offset] == masking {
		next.skipped = skipped
		return next, true
	}
	return next, skipped
}
