package glob

import (
	"strings"
	"unicode"
)

// Spelling returns the pattern's characters, with a byte that no text holds for each wildcard.
func (p Pattern) Spelling() string { return p.text }

// TurnsOn reports whether the pattern would match some string of a subject for some spellings of the subject's
// invented parts and not for others. Each part is a run of letters and digits that differs from every other value:
// so a pattern that spells a whole run matches only if it spells that very part.
func (p *Pattern) TurnsOn(subject Pattern, invented []string) bool {
	if _, whole := p.Head(); whole {
		return false
	}
	masked := subject.text
	for _, part := range invented {
		if part != "" && !p.spells(part) {
			masked = strings.ReplaceAll(masked, part, strings.Repeat(string(masking), len(part)))
		}
	}
	if masked == subject.text || p.walk(masked) {
		return false
	}
	subject.text = masked
	search := inventedSearch{pattern: p, subject: subject, failed: map[inventedState]bool{}}
	return search.from(inventedState{})
}

// TurnsOnLength reports whether the pattern counts characters, so that it would treat a subject in another way
// if an invented part of that were longer or shorter.
func (p *Pattern) TurnsOnLength(subject Pattern, part string) bool {
	counted := strings.Count(p.text, one)
	if counted == 0 || p.spells(part) {
		return false
	}
	type outcome struct{ covers, apart bool }
	withLength := func(length int) outcome {
		other := subject
		other.text = strings.ReplaceAll(subject.text, part, strings.Repeat(string(masking), length))
		return outcome{covers: p.walk(other.text), apart: Apart([]Pattern{*p}, []Pattern{other})}
	}
	asMadeUp := withLength(len(part))
	for length := 1; length <= counted+1; length++ {
		if withLength(length) != asMadeUp {
			return true
		}
	}
	return false
}

func (p *Pattern) spells(part string) bool {
	return strings.Contains(p.text, part) || p.fold && strings.Contains(string(p.AppendKey(nil)), Folded(part))
}

// masking stands for an invented character. It is a noncharacter, which no pattern spells.
const masking = '\uFDD0'

// inventedSearch looks for a string of the subject that a pattern matches by spelling a masked character.
type inventedSearch struct {
	pattern *Pattern
	subject Pattern
	failed  map[inventedState]bool
}

type inventedState struct {
	token, offset int // bytes of the pattern's text and of the subject's
	// skipped means that a wildcard has taken part of the masked run that the offset lies in, and spelt that a
	// literal has taken a masked character anywhere.
	skipped, spelt bool
}

func (s *inventedSearch) from(at inventedState) bool {
	if s.failed[at] {
		return false
	}
	s.failed[at] = true
	token, nextToken := tokenAt(s.pattern.text, at.token)
	c, nextOffset := tokenAt(s.subject.text, at.offset)
	patternMayEnd := token == endToken || s.pattern.partial
	subjectMayEnd := c == endToken || s.subject.partial
	if patternMayEnd && subjectMayEnd && at.spelt && (c != masking || at.skipped) {
		return true
	}
	if repeats(token) && s.from(inventedState{nextToken, at.offset, at.skipped, at.spelt}) {
		return true
	}
	if repeats(c) && s.from(inventedState{at.token, nextOffset, at.skipped, at.spelt}) {
		return true
	}
	next, ok := s.step(at)
	return ok && s.from(next)
}

// step lets the pattern and the subject take one and the same character, if they can.
func (s *inventedSearch) step(at inventedState) (inventedState, bool) {
	token, nextToken := tokenAt(s.pattern.text, at.token)
	c, nextOffset := tokenAt(s.subject.text, at.offset)
	next := inventedState{token: nextToken, offset: nextOffset, spelt: at.spelt}
	if repeats(token) {
		next.token = at.token
	}
	if repeats(c) {
		next.offset = at.offset
	}
	switch {
	case token == endToken, c == endToken:
		return at, false
	case !isLiteral(c):
		return next, true
	case c != masking:
		return next, s.pattern.takes(token, c) || isLiteral(token) && s.subject.takes(c, token)
	case isLiteral(token) && !unicode.IsLetter(token) && !unicode.IsDigit(token) && token != '-':
		return at, false
	}
	next.spelt = at.spelt || isLiteral(token)
	skipped := at.skipped || !isLiteral(token)
	if following, _ := tokenAt(s.subject.text, next.offset); following == masking {
		next.skipped = skipped
		return next, true
	}
	return next, skipped
}
