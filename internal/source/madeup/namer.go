package madeup

import (
	"cmp"
	"slices"
	"strings"
)

// Namer shows made-up values as their references.
type Namer struct {
	runs   index
	values map[string][]Value
}

// NewNamer returns a Namer for the values.
func NewNamer(values []Value) *Namer {
	n := &Namer{runs: index{}, values: map[string][]Value{}}
	for _, value := range values {
		if n.values[value.Invented] == nil {
			n.runs.add(&run{text: value.Invented})
		}
		n.values[value.Invented] = append(n.values[value.Invented], value)
	}
	return n
}

// naming is a part of a message and the reference to show for it.
type naming struct {
	start, end int
	reference  string
}

// Replace returns the message with each made-up value replaced by its reference. One that is part of a longer name
// is written as in a template: logs-${random_id.suffix.hex}.
func (n *Namer) Replace(message string) string {
	var namings []naming
	for _, found := range n.runs.find(message) {
		namings = append(namings, n.name(message, found))
	}
	slices.SortStableFunc(namings, func(a, b naming) int { return cmp.Or(a.start-b.start, b.end-a.end) })
	var out strings.Builder
	done := 0
	for _, named := range namings {
		if named.start < done {
			continue // it is inside a longer value
		}
		out.WriteString(message[done:named.start])
		if joins(message, named.start-1) || joins(message, named.end) {
			out.WriteString("${" + named.reference + "}")
		} else {
			out.WriteString(named.reference)
		}
		done = named.end
	}
	return out.String() + message[done:]
}

// name finds the longest whole value around a run. If there is none, the run alone is named after the shortest.
func (n *Namer) name(message string, found span) naming {
	values := n.values[found.text]
	shortest := slices.MinFunc(values, func(a, b Value) int { return len(a.Value) - len(b.Value) })
	best := naming{start: found.start, end: found.end, reference: shortest.Reference}
	for _, value := range values {
		start := found.start - strings.Index(value.Value, value.Invented)
		end := start + len(value.Value)
		longer := end-start > best.end-best.start
		if longer && start >= 0 && end <= len(message) && strings.EqualFold(message[start:end], value.Value) {
			best = naming{start: start, end: end, reference: value.Reference}
		}
	}
	return best
}

// joins reports whether the character at an offset would run into a reference beside it.
func joins(message string, at int) bool {
	return at >= 0 && at < len(message) && strings.IndexByte(lowercase+uppercase+digits+"-_", message[at]) >= 0
}
