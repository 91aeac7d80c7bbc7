package glob

import (
	"container/heap"
	"encoding/binary"
	"slices"
	"unicode"
)

// Constraint asks that a string match one of Patterns or, with Match false, none.
type Constraint struct {
	Patterns []Pattern
	Match    bool
}

// Must asks for a match of one of the patterns.
func Must(patterns ...Pattern) Constraint { return Constraint{Patterns: patterns, Match: true} }

// MustNot asks for a match of none of the patterns.
func MustNot(patterns ...Pattern) Constraint { return Constraint{Patterns: patterns} }

// Holds reports whether s meets the constraint.
func (c Constraint) Holds(s string) bool { return MatchAny(c.Patterns, s) == c.Match }

// Find returns a short string that meets every constraint. If there is none, it
// returns the indexes of constraints that cannot be met together. spend is told
// of the work done, and ends the search, with no meaningful result, by
// returning false.
//
// Only constraints that a candidate has broken enter the automaton, which keeps
// it small when hundreds of patterns have nothing to do with the answer.
func Find(constraints []Constraint, spend func(steps int) bool) (s string, conflict []int, found bool) {
	var active []Constraint
	for {
		work := 0
		broken := slices.IndexFunc(constraints, func(c Constraint) bool {
			work += len(c.Patterns) * (1 + len(s)/16)
			return !c.Holds(s)
		})
		if within := spend(work); broken < 0 || !within {
			return s, nil, within
		}
		c := constraints[broken]
		if !c.Match {
			c.Patterns = slices.DeleteFunc(slices.Clone(c.Patterns), func(p Pattern) bool { return !p.Match(s) })
		}
		active, conflict = append(active, c), append(conflict, broken)
		if s, found = newProduct(active).search(spend); !found {
			return "", conflict, false
		}
	}
}

// product runs the automata of several patterns side by side.
type product struct {
	constraints []Constraint
	patterns    []*Pattern
	owner       []int   // the constraint of each pattern
	needs       [][]int // for each pattern and position, the characters still to come
}

type position struct{ pattern, token int }

type state struct {
	at       []position
	parent   *state
	via      rune
	distance int
	order    int
}

func newProduct(constraints []Constraint) *product {
	m := &product{constraints: constraints}
	for i, c := range constraints {
		for j := range c.Patterns {
			p := &c.Patterns[j]
			needs := make([]int, len(p.tokens)+1)
			for t := len(p.tokens) - 1; t >= 0 && !p.partial; t-- {
				if needs[t] = needs[t+1]; !p.loops(t) {
					needs[t]++
				}
			}
			m.patterns, m.owner, m.needs = append(m.patterns, p), append(m.owner, i), append(m.needs, needs)
		}
	}
	return m
}

// search is best-first: it follows the state with the fewest characters to go.
func (m *product) search(spend func(int) bool) (string, bool) {
	var queue frontier
	var key []byte
	seen := map[string]bool{}
	visit := func(s *state) {
		key = key[:0]
		for _, at := range s.at {
			key = binary.AppendVarint(binary.AppendVarint(key, int64(at.pattern)), int64(at.token))
		}
		if !seen[string(key)] {
			seen[string(key)] = true
			if s.order = len(seen); m.measure(s) {
				heap.Push(&queue, s)
			}
		}
	}
	start := &state{}
	for i := range m.patterns {
		start.at = m.enter(start.at, position{i, 0})
	}
	visit(start)
	for len(queue) > 0 {
		s := queue[0]
		heap.Pop(&queue)
		if m.accepts(s) {
			return s.text(), true
		}
		for _, r := range m.alphabet(s) {
			if !spend(8 + len(s.at)) {
				return "", false
			}
			visit(&state{at: m.step(s.at, r), parent: s, via: r})
		}
	}
	return "", false
}

// enter adds a position, and those that follow it for free, to a sorted list. A
// star makes the pattern's earlier positions redundant.
func (m *product) enter(list []position, at position) []position {
	p := m.patterns[at.pattern]
	for ; ; at.token++ {
		n := len(list)
		if n == 0 || list[n-1].pattern != at.pattern || list[n-1].token < at.token {
			for at.token < len(p.tokens) && p.tokens[at.token] == star && n > 0 && list[n-1].pattern == at.pattern {
				n--
			}
			list = append(list[:n], at)
		}
		if at.token == len(p.tokens) || !p.loops(at.token) {
			return list
		}
	}
}

func (m *product) step(from []position, r rune) []position {
	to := make([]position, 0, len(from)+1)
	for _, at := range from {
		p := m.patterns[at.pattern]
		if at.token == len(p.tokens) || !p.takes(at.token, r) {
			continue
		}
		if !p.loops(at.token) {
			at.token++
		}
		to = m.enter(to, at)
	}
	return to
}

// measure sets the state's distance, and reports whether it can still succeed.
func (m *product) measure(s *state) bool {
	at := s.at
	for i, c := range m.constraints {
		least := -1
		for ; len(at) > 0 && m.owner[at[0].pattern] == i; at = at[1:] {
			p := m.patterns[at[0].pattern]
			if !c.Match && at[0].token == len(p.tokens)-1 && p.OpenEnded() {
				return false
			}
			if n := m.needs[at[0].pattern][at[0].token]; least < 0 || n < least {
				least = n
			}
		}
		if c.Match {
			if least < 0 {
				return false
			}
			s.distance += least
		}
	}
	return true
}

func (m *product) accepts(s *state) bool {
	return s.distance == 0 && !slices.ContainsFunc(s.at, func(at position) bool {
		return !m.constraints[m.owner[at.pattern]].Match && m.needs[at.pattern][at.token] == 0
	})
}

// alphabet returns one character of each class that the state tells apart: the
// characters that it waits for, and one that it does not.
func (m *product) alphabet(s *state) []rune {
	runes := []rune{0}
	add := func(r rune) {
		if !slices.Contains(runes[1:], r) {
			runes = append(runes, r)
		}
	}
	for _, at := range s.at {
		p := m.patterns[at.pattern]
		if at.token == len(p.tokens) {
			continue
		}
		switch t := p.tokens[at.token]; {
		case t == segment:
			for _, r := range Separators {
				add(r)
			}
		case t >= 0:
			add(t)
			for r := unicode.SimpleFold(t); p.fold && r != t; r = unicode.SimpleFold(r) {
				add(r)
			}
		}
	}
	filler := 'a'
	for slices.Contains(runes[1:], filler) || !unicode.IsLetter(filler) && !unicode.IsDigit(filler) {
		switch filler {
		case 'z':
			filler = '0'
		case '9':
			filler = 'à'
		default:
			filler++
		}
	}
	runes[0] = filler
	return runes
}

func (s *state) text() string {
	var runes []rune
	for ; s.parent != nil; s = s.parent {
		runes = append(runes, s.via)
	}
	slices.Reverse(runes)
	return string(runes)
}

// frontier is a heap of states, nearest first and then oldest first.
type frontier []*state

func (f *frontier) Len() int      { return len(*f) }
func (f *frontier) Swap(i, j int) { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }

func (f *frontier) Less(i, j int) bool {
	a, b := (*f)[i], (*f)[j]
	return a.distance < b.distance || a.distance == b.distance && a.order < b.order
}

func (f *frontier) Push(x any) {
	if s, ok := x.(*state); ok {
		*f = append(*f, s)
	}
}

func (f *frontier) Pop() any {
	*f = (*f)[:len(*f)-1]
	return nil
}
