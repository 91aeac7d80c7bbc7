package glob

import "strings"

// The marks that stand for the start and the end of a string, so that "starts with a" is "contains startMark + a".
const (
	startMark = "\xF5"
	endMark   = "\xF6"
)

// Outline is what an Index knows of a pattern: its runs of literal text, in order and in any letter case. Every
// match of the pattern fits its outline.
type Outline string

// Outline returns the pattern's outline. ok is false if that would fit every string.
func (p Pattern) Outline() (outline Outline, ok bool) {
	if p.partial {
		return "", false
	}
	if p.shape == exact {
		return Outline(Folded(p.text)), true
	}
	for i := range len(p.text) {
		if !isWildcard(p.text[i]) {
			return p.foldedText(), true
		}
	}
	return "", false
}

func (p Pattern) foldedText() Outline {
	folded := appendFoldedText(make([]byte, 0, 128), p.text)
	if string(folded) == p.text {
		return Outline(p.text) // most patterns need no copy
	}
	return Outline(folded)
}

// Whole reports whether the outline has no wildcard.
func (o Outline) Whole() bool { return literalStart(string(o)) == string(o) }

// runs splits an outline at its wildcards: "a*b?c*" gives startMark + "a", "b" and "c".
func (o Outline) runs() []string {
	var runs []string
	rest := startMark + string(o) + endMark
	for rest != "" {
		run := literalStart(rest)
		if run != "" && run != startMark && run != endMark {
			runs = append(runs, run)
		}
		rest = rest[min(len(run)+1, len(rest)):]
	}
	return runs
}

// Index holds a value for each of many outlines, and finds those that a string fits. That takes time for the length
// of the string, and not for the number of outlines. The zero Index is empty.
type Index[T any] struct {
	whole map[string]*T // the outlines without a wildcard
	runs  *runTree[T]
}

// runTree is a radix tree of runs. Where a run ends, then holds the runs that follow it in some outline.
type runTree[T any] struct {
	run      string // the text from the root to here
	initials string // for each child, the byte that follows run
	children []*runTree[T]
	value    *T // of the outline that ends here
	then     *runTree[T]
	// someInitials, at the root, has the initialBit of each run. Most places in a text start no run.
	someInitials uint64
}

func initialBit(b byte) uint64 { return 1 << (b % 64) }

// At returns the value of an outline, which at first is the zero value.
func (x *Index[T]) At(outline Outline) *T {
	if outline.Whole() {
		return x.atWhole(string(outline))
	}
	var node *runTree[T]
	tree := &x.runs
	for _, run := range outline.runs() {
		if *tree == nil {
			*tree = &runTree[T]{}
		}
		(*tree).someInitials |= initialBit(run[0])
		node = (*tree).insert(run)
		tree = &node.then
	}
	if node.value == nil {
		node.value = new(T)
	}
	return node.value
}

func (x *Index[T]) atWhole(text string) *T {
	if x.whole == nil {
		x.whole = map[string]*T{}
	}
	value := x.whole[text]
	if value == nil {
		value = new(T)
		x.whole[text] = value
	}
	return value
}

// insert returns the node of a run that starts with the run of t.
func (t *runTree[T]) insert(run string) *runTree[T] {
	depth := len(t.run)
	if depth == len(run) {
		return t
	}
	at := strings.IndexByte(t.initials, run[depth])
	if at < 0 {
		leaf := &runTree[T]{run: run}
		t.initials += run[depth : depth+1]
		t.children = append(t.children, leaf)
		return leaf
	}
	child := t.children[at]
	shared := depth
	for shared < min(len(run), len(child.run)) && run[shared] == child.run[shared] {
		shared++
	}
	if shared < len(child.run) {
		// The run leaves the child's edge half way, so the edge forks there.
		child = &runTree[T]{run: run[:shared], initials: child.run[shared : shared+1], children: []*runTree[T]{child}}
		t.children[at] = child
	}
	return child.insert(run)
}

// AppendFitting appends the value of each outline that s fits.
func (x *Index[T]) AppendFitting(found []*T, s string) []*T {
	if x.whole == nil && x.runs == nil {
		return found
	}
	marked := append(make([]byte, 0, 128), startMark...)
	marked = AppendFolded(marked, s)
	if value := x.whole[string(marked[len(startMark):])]; value != nil {
		found = append(found, value)
	}
	if x.runs == nil {
		return found
	}
	return x.runs.appendFitting(found, append(marked, endMark...))
}

func (t *runTree[T]) appendFitting(found []*T, text []byte) []*T {
	for start, initial := range text {
		if t.someInitials&initialBit(initial) == 0 {
			continue
		}
		for node := t.child(text[start:]); node != nil; node = node.child(text[start:]) {
			// Only a run's first occurrence counts, as that leaves the most room for the runs after it.
			end := start + len(node.run)
			if node.value == nil && node.then == nil || contains(text[:end-1], node.run) {
				continue
			}
			if node.value != nil {
				found = append(found, node.value)
			}
			if node.then != nil {
				found = node.then.appendFitting(found, text[end:])
			}
		}
	}
	return found
}

// child returns the child whose run the text starts with, or nil. The text starts with the run of t.
func (t *runTree[T]) child(text []byte) *runTree[T] {
	if len(text) == len(t.run) {
		return nil
	}
	at := strings.IndexByte(t.initials, text[len(t.run)])
	if at < 0 || !startsWith(text, t.children[at].run) {
		return nil
	}
	return t.children[at]
}

// startsWith and contains test bytes against a string, without the copy that package bytes would need.

func startsWith(text []byte, run string) bool {
	return len(text) >= len(run) && string(text[:len(run)]) == run
}

func contains(text []byte, run string) bool {
	for start := range len(text) - len(run) + 1 {
		if startsWith(text[start:], run) {
			return true
		}
	}
	return false
}
