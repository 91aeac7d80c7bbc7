package decide

import (
	"math/bits"
	"slices"
	"strings"
	"unicode"
)

// tooFar is the distance between two names of which neither is a slip for the other.
const tooFar = 3

// The lengths from which a name can have slips. Shorter names differ that little by design.
const (
	shortestWithOneSlip  = 4
	shortestWithTwoSlips = 8
	// shortestIdentifier is the length from which a word is an ID, in which digits do not count up.
	shortestIdentifier = 12
)

// plain spells a name without what a slip most often changes: its case, its padding and its kind of separator.
func plain(name string) string {
	return strings.Map(func(c rune) rune {
		if isSeparator(c) {
			return '-'
		}
		return unicode.ToLower(c)
	}, strings.TrimFunc(name, isSeparator))
}

func isSeparator(c rune) bool {
	return strings.ContainsRune("-_.:/\\", c) || unicode.IsSpace(c) || unicode.Is(unicode.Cf, c)
}

// spelling is a plain name, with a bit for each byte that it holds. Bytes may share a bit.
type spelling struct {
	plain string
	bytes uint64
}

func spell(name string) spelling {
	s := spelling{plain: plain(name)}
	for _, c := range []byte(s.plain) {
		s.bytes |= 1 << (c % 61) // a prime, so that few letters share a bit with a digit
	}
	return s
}

// mayBeSlipFor rules out most names at a glance: each slip brings in at most one byte, and takes out at most one.
func (s spelling) mayBeSlipFor(other spelling) bool {
	return bits.OnesCount64(s.bytes&^other.bytes) < tooFar && bits.OnesCount64(other.bytes&^s.bytes) < tooFar
}

// slipDistance counts the slips between two plain names, or returns tooFar.
func slipDistance(a, b string) int {
	if a == b {
		return 0
	}
	for slips := 1; slips < tooFar; slips++ {
		if within(a, b, slips) && slips <= mostSlips(a, b) && !areSiblings(a, b) {
			return slips
		}
	}
	return tooFar
}

// mostSlips returns by how many slips two names may differ, and still be taken for one. What many names share
// does not make them longer: ann@example.com is not dan@example.com, nor acme-logs acme-docs.
func mostSlips(a, b string) int {
	userA, domainA, _ := strings.Cut(a, "@")
	userB, domainB, _ := strings.Cut(b, "@")
	if domainA == domainB {
		a = userA
		b = userB
	}
	switch {
	case max(ownLength(a, b), ownLength(b, a)) >= shortestWithTwoSlips:
		return 2
	case max(len(a), len(b)) >= shortestWithOneSlip:
		return 1
	}
	return 0
}

// ownLength adds up the lengths of the words of a name that another name lacks.
func ownLength(name, other string) int {
	shared := strings.Split(other, "-")
	length := 0
	for word := range strings.SplitSeq(name, "-") {
		if !slices.Contains(shared, word) {
			length += len(word)
		}
	}
	return length
}

// within reports whether so many slips turn one text into another. A slip adds, drops or changes a
// character, or swaps two.
func within(a, b string, slips int) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a = a[1:]
		b = b[1:]
	}
	if a == "" || b == "" {
		return len(a)+len(b) <= slips
	}
	if slips == 0 {
		return false
	}
	swapped := len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0]
	return within(a[1:], b[1:], slips-1) ||
		within(a[1:], b, slips-1) ||
		within(a, b[1:], slips-1) ||
		swapped && within(a[2:], b[2:], slips-1)
}

// areSiblings reports whether two names differ as those of a series do: logs-2025 and logs-2026, or
// team-a and team-b. People test one against the other on purpose.
func areSiblings(a, b string) bool {
	for {
		wordA, restA, moreA := strings.Cut(a, "-")
		wordB, restB, moreB := strings.Cut(b, "-")
		if moreA != moreB || wordA != wordB && !areSiblingWords(wordA, wordB) {
			return false
		}
		if !moreA {
			return true
		}
		a = restA
		b = restB
	}
}

func areSiblingWords(a, b string) bool {
	const longestMark = 2 // as in "a", "qa" or "eu"
	if len(a) <= longestMark && len(b) <= longestMark {
		return true
	}
	const digits = "0123456789"
	stemA := strings.TrimRight(a, digits)
	stemB := strings.TrimRight(b, digits)
	bothNumbered := stemA != a && stemB != b
	isIdentifier := len(a) >= shortestIdentifier && (stemA == "" || strings.ContainsAny(stemA, digits))
	return stemA == stemB && bothNumbered && !isIdentifier
}
