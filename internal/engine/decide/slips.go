package decide

import "strings"

// tooFar is the distance between two names of which neither is a slip for the other.
const tooFar = 3

// The lengths from which a name can have slips. Shorter names differ that little by design.
const (
	shortestWithOneSlip  = 4
	shortestWithTwoSlips = 8
	// shortestIdentifier is the length from which a word is an ID, in which digits do not count up.
	shortestIdentifier = 12
)

// slipDistance counts the slips between two plain names, or returns tooFar.
func slipDistance(a, b string) int {
	if a == b {
		return 0
	}
	allowed := 0
	switch length := max(len(a), len(b)); {
	case length >= shortestWithTwoSlips:
		allowed = 2
	case length >= shortestWithOneSlip:
		allowed = 1
	}
	for slips := 1; slips <= allowed; slips++ {
		if within(a, b, slips) && !areSiblings(a, b) {
			return slips
		}
	}
	return tooFar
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
	wordsA := strings.Split(a, "-")
	wordsB := strings.Split(b, "-")
	if len(wordsA) != len(wordsB) {
		return false
	}
	for i := range wordsA {
		if wordsA[i] != wordsB[i] && !areSiblingWords(wordsA[i], wordsB[i]) {
			return false
		}
	}
	return true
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
