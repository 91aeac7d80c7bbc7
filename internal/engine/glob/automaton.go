package glob

import (
	"slices"
	"unicode"
)

// automaton runs the patterns of several constraints side by side. Its state is the list of all positions that the
// patterns can be at, after reading the same text.
type automaton struct {
	constraints []Constraint
	tracks      []track // in the order of the constraints
}

// track is one pattern of a constraint, as tokens.
type track struct {
	Pattern
	constraint int
	tokens     []rune // ends with endToken
	needs      []int  // for each token, the fewest characters that lead from it to a match
}

// position is the token that a track reads next.
type position struct{ track, token int }

func newAutomaton(constraints []Constraint) *automaton {
	m := &automaton{constraints: constraints}
	for i, c := range constraints {
		for _, p := range c.Patterns {
			m.tracks = append(m.tracks, newTrack(p, i))
		}
	}
	return m
}

func newTrack(p Pattern, constraint int) track {
	tokens := make([]rune, 0, len(p.text)+1)
	for at := 0; at < len(p.text); {
		t, next := tokenAt(p.text, at)
		tokens = append(tokens, t)
		at = next
	}
	needs := make([]int, len(tokens)+1)
	for i, t := range slices.Backward(tokens) {
		needs[i] = needs[i+1]
		if !repeats(t) && !p.partial {
			needs[i]++
		}
	}
	return track{Pattern: p, constraint: constraint, tokens: append(tokens, endToken), needs: needs}
}

func (m *automaton) token(at position) rune { return m.tracks[at.track].tokens[at.token] }
func (m *automaton) needs(at position) int  { return m.tracks[at.track].needs[at.token] }
func (m *automaton) wanted(at position) bool {
	return m.constraints[m.tracks[at.track].constraint].Match
}

// start returns the positions before any text is read.
func (m *automaton) start() []position {
	var positions []position
	for i := range m.tracks {
		positions = m.enter(positions, position{track: i})
	}
	return positions
}

// step returns the positions after one more character.
func (m *automaton) step(from []position, r rune) []position {
	to := make([]position, 0, len(from)+1)
	for _, at := range from {
		t := m.token(at)
		if !m.tracks[at.track].takes(t, r) {
			continue
		}
		if !repeats(t) {
			at.token++
		}
		to = m.enter(to, at)
	}
	return to
}

// enter adds a position to a sorted list, and those that follow it when wildcards take nothing.
func (m *automaton) enter(list []position, at position) []position {
	list = m.add(list, at)
	for repeats(m.token(at)) {
		at.token++
		list = m.add(list, at)
	}
	return list
}

func (m *automaton) add(list []position, at position) []position {
	own := len(list) // where the positions of this track start
	for own > 0 && list[own-1].track == at.track {
		own--
	}
	switch {
	case own < len(list) && list[len(list)-1].token >= at.token:
		return list // it is there already
	case m.token(at) == starToken:
		// Whatever an earlier position of the track could match, the star can.
		return append(list[:own], at)
	}
	return append(list, at)
}

// distance estimates how many characters are still to come. alive is false if no text can meet the constraints.
func (m *automaton) distance(positions []position) (distance int, alive bool) {
	for i, c := range m.constraints {
		count := 0
		for count < len(positions) && m.tracks[positions[count].track].constraint == i {
			count++
		}
		own := positions[:count]
		positions = positions[count:]
		switch {
		case !c.Match && slices.ContainsFunc(own, m.matchesForGood):
			return 0, false
		case c.Match && len(own) == 0:
			return 0, false
		case c.Match:
			distance += m.needs(slices.MinFunc(own, m.compareNeeds))
		}
	}
	return distance, true
}

func (m *automaton) compareNeeds(a, b position) int { return m.needs(a) - m.needs(b) }

// matchesForGood reports whether a track has reached its closing star, and so matches whatever follows.
func (m *automaton) matchesForGood(at position) bool {
	return m.token(at) == starToken && m.tracks[at.track].tokens[at.token+1] == endToken
}

// forbids reports whether the text so far matches a pattern that it must not.
func (m *automaton) forbids(positions []position) bool {
	return slices.ContainsFunc(positions, func(at position) bool { return !m.wanted(at) && m.needs(at) == 0 })
}

// likeliest returns the character that the wanted pattern nearest to its end waits for, if there is one.
func (m *automaton) likeliest(positions []position) (r rune, found bool) {
	fewest := 0
	for _, at := range positions {
		if m.wanted(at) && isLiteral(m.token(at)) && (!found || m.needs(at) < fewest) {
			r = m.token(at)
			fewest = m.needs(at)
			found = true
		}
	}
	return r, found
}

// alphabet returns one character of each class that the positions tell apart: first one that none waits for, and
// then those that they do.
func (m *automaton) alphabet(positions []position) []rune {
	var awaited []rune
	add := func(runes ...rune) {
		for _, r := range runes {
			if !slices.Contains(awaited, r) {
				awaited = append(awaited, r)
			}
		}
	}
	for _, at := range positions {
		t := m.token(at)
		switch {
		case t == segmentToken:
			add([]rune(Separators)...)
		case isLiteral(t) && m.tracks[at.track].fold:
			add(cases(t)...)
		case isLiteral(t):
			add(t)
		}
	}
	return slices.Insert(awaited, 0, filler(awaited))
}

// cases lists a character and its other cases.
func cases(r rune) []rune {
	all := []rune{r}
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		all = append(all, other)
	}
	return all
}

// filler returns a plain letter or digit that is not among those taken.
func filler(taken []rune) rune {
	for _, r := range "abcdefghijklmnopqrstuvwxyz0123456789" {
		if !slices.Contains(taken, r) {
			return r
		}
	}
	r := 'à'
	for slices.Contains(taken, r) || !unicode.IsLetter(r) {
		r++
	}
	return r
}
