package glob

import (
	"container/heap"
	"encoding/binary"
	"slices"
)

// state is where the automaton is after reading some text.
type state struct {
	positions []position
	parent    *state
	via       rune // the last character of the text
	distance  int
	order     int // among the states, by when they were first seen
	// hunched means that the likeliest next character has been tried, and the others have not.
	hunched bool
}

// explorer holds the progress of one search.
type explorer struct {
	*automaton
	queue frontier
	seen  map[string]bool
	key   []byte
}

// search returns a text that the automaton accepts. It is best-first: it follows the state with the fewest
// characters to go.
func (m *automaton) search(spend func(int) bool) (text string, found bool) {
	const stepCost = 8 // of a new state, apart from its positions
	x := explorer{automaton: m, seen: map[string]bool{}}
	x.visit(&state{positions: m.start()})
	for len(x.queue) > 0 {
		s := x.queue[0]
		if s.distance == 0 && !m.forbids(s.positions) {
			return s.text(), true
		}
		for _, r := range x.nextCharacters(s) {
			if !spend(stepCost + len(s.positions)) {
				return "", false
			}
			x.visit(&state{positions: m.step(s.positions, r), parent: s, via: r})
		}
	}
	return "", false
}

// nextCharacters returns what to try after the first state of the queue. At first that is the likeliest character
// alone, so that a long literal costs one step a character. The state stays in the queue for the others.
func (x *explorer) nextCharacters(s *state) []rune {
	if !s.hunched {
		s.hunched = true
		if r, found := x.likeliest(s.positions); found {
			return []rune{r}
		}
	}
	heap.Pop(&x.queue)
	return x.alphabet(s.positions)
}

// visit queues a state that is new, and from which a match can be reached.
func (x *explorer) visit(s *state) {
	x.key = x.key[:0]
	for _, at := range s.positions {
		x.key = binary.AppendVarint(x.key, int64(at.track))
		x.key = binary.AppendVarint(x.key, int64(at.token))
	}
	if x.seen[string(x.key)] {
		return
	}
	x.seen[string(x.key)] = true
	if distance, alive := x.distance(s.positions); alive {
		s.distance = distance
		s.order = len(x.seen)
		heap.Push(&x.queue, s)
	}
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
	a := (*f)[i]
	b := (*f)[j]
	if a.distance != b.distance {
		return a.distance < b.distance
	}
	return a.order < b.order
}

func (f *frontier) Push(x any) {
	if s, ok := x.(*state); ok {
		*f = append(*f, s)
	}
}

// Pop drops the last state. The search reads the first one before it pops.
func (f *frontier) Pop() any {
	*f = (*f)[:len(*f)-1]
	return nil
}
