package glob

import (
	"slices"
	"unicode/utf8"
)

// The tests in this file compare patterns by their text alone. They are quick, and a yes is certain. A no only means
// that Find would have to decide.

// Covers reports whether every string that matches one of narrow plainly matches one of wide.
func Covers(wide, narrow []Pattern) bool {
	for _, n := range narrow {
		if !slices.ContainsFunc(wide, func(w Pattern) bool { return w.covers(n) }) {
			return false
		}
	}
	return true
}

// covers matches p against the text of q, in which a wildcard can be taken only by one that is as wide.
func (p Pattern) covers(q Pattern) bool {
	switch {
	case p == q:
		return true
	case q.partial, q.fold && !p.Caseless():
		return false
	}
	return p.walk(q.text)
}

// Apart reports whether the way that patterns start or end shows that no string matches both one of a and one of b.
func Apart(a, b []Pattern) bool {
	for _, p := range a {
		for _, q := range b {
			if !startApart(p, q) && !endApart(p, q) {
				return false
			}
		}
	}
	return true
}

func startApart(p, q Pattern) bool {
	if p.partial && q.partial {
		return false // both hold the empty string
	}
	var i, j int
	for {
		a, nextA := tokenAt(p.text, i)
		b, nextB := tokenAt(q.text, j)
		switch {
		case a == endToken:
			return isLiteral(b) && !q.partial
		case b == endToken:
			return isLiteral(a) && !p.partial
		case p.endsAtSeparator(i) && q.endsAtSeparator(j):
			// Both segments take the same text, so the patterns stay in step.
		case !isLiteral(a) || !isLiteral(b):
			return false
		case !p.takes(a, b) && !q.takes(b, a):
			return true
		}
		i = nextA
		j = nextB
	}
}

// endsAtSeparator reports whether the token at an offset is a segment that a separator follows.
func (p Pattern) endsAtSeparator(at int) bool {
	t, next := tokenAt(p.text, at)
	following, _ := tokenAt(p.text, next)
	return t == segmentToken && isSeparator(following)
}

func endApart(p, q Pattern) bool {
	if p.partial || q.partial {
		return false
	}
	endP := literalEnd(p.text)
	endQ := literalEnd(q.text)
	for endP != "" && endQ != "" {
		a, sizeA := utf8.DecodeLastRuneInString(endP)
		b, sizeB := utf8.DecodeLastRuneInString(endQ)
		if !p.takes(a, b) && !q.takes(b, a) {
			return true
		}
		endP = endP[:len(endP)-sizeA]
		endQ = endQ[:len(endQ)-sizeB]
	}
	return false
}
