// Package madeup invents the values that do not exist before apply, and tells what may be done with them.
//
// Take a new access group's id. Its shape is "AccessGroupId-{uuid}", so Set.Fill invents a run of 36 characters from
// the attribute's address, and records the whole value with its reference. Wherever that run later turns up in a
// string, the Set finds it: Independent tells whether a search could depend on its characters, and a Namer shows the
// reference in its place.
package madeup

import (
	"cmp"
	"crypto/sha256"
	"math/rand/v2"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/rule"
)

// MinLength is the length of the shortest run that is invented. A shorter one could not be told from other text.
const MinLength = 4

// The alphabets of invented characters.
const (
	digits    = "0123456789"
	lowercase = "abcdefghijklmnopqrstuvwxyz"
	uppercase = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	hexDigits = digits + "abcdef"
	base32    = lowercase + "234567"
)

// Value is a made-up value. Several may share their invented run, as an instance's GUID and CRN do.
type Value = rule.MadeUp

// form describes a run of characters that is not known before apply.
type form struct {
	// pattern has an x for each invented character.
	pattern  string
	alphabet string
	// varies is set if the real run may be longer or shorter.
	varies bool
	// existing is as in Value. An identifier holds such a run between the texts before and after.
	existing      bool
	before, after string
}

func fixed(alphabet string, length int) form {
	return form{pattern: strings.Repeat("x", length), alphabet: alphabet}
}

// run is an invented run of characters.
type run struct {
	form
	text      string
	reference string
	// origin is the run that this one was cut or respelt from, at however many removes. It is nil for any other.
	origin *run
}

// span is where a run stands in a text.
type span struct {
	*run
	start, end int
}

// index finds runs in texts. Its keys are their first MinLength characters.
type index map[string][]*run

func (x index) add(r *run) {
	key := r.text[:MinLength]
	x[key] = append(x[key], r)
	slices.SortStableFunc(x[key], func(a, b *run) int { return len(b.text) - len(a.text) })
}

// get returns the run with a text, or nil.
func (x index) get(text string) *run {
	for _, r := range x[text[:MinLength]] {
		if r.text == text {
			return r
		}
	}
	return nil
}

func (x index) find(text string) []span {
	var spans []span
	for at := 0; len(x) > 0 && at+MinLength <= len(text); at++ {
		for _, r := range x[text[at:at+MinLength]] {
			if strings.HasPrefix(text[at:], r.text) {
				spans = append(spans, span{run: r, start: at, end: at + len(r.text)})
				at += len(r.text) - 1
				break
			}
		}
	}
	return spans
}

// Set holds the values that were made up for one plan.
type Set struct {
	runs   index
	bySeed map[string]*run
	// values holds the whole values by their runs, and recorded their texts.
	values   map[*run][]Value
	recorded map[string]bool
	// numbers is set once a number has been made up, and standIns once an account or a region has.
	numbers, standIns bool
}

// NewSet returns an empty set.
func NewSet() *Set {
	return &Set{runs: index{}, bySeed: map[string]*run{}, values: map[*run][]Value{}, recorded: map[string]bool{}}
}

// Values returns all that was made up, sorted by reference.
func (s *Set) Values() []Value {
	var values []Value
	for _, ofRun := range s.values {
		values = append(values, ofRun...)
	}
	slices.SortFunc(values, func(a, b Value) int {
		return cmp.Or(strings.Compare(a.Reference, b.Reference), strings.Compare(a.Value, b.Value))
	})
	return values
}

// HasNumbers reports whether any number has been made up.
func (s *Set) HasNumbers() bool { return s.numbers }

// HasStandIns reports whether any made-up value may turn out equal to another value.
func (s *Set) HasStandIns() bool { return s.numbers || s.standIns }

// Holds reports whether a text has invented characters.
func (s *Set) Holds(text string) bool { return len(s.runs.find(text)) > 0 }

// Start returns the part of a text that comes before any invented characters.
func (s *Set) Start(text string) string {
	if spans := s.runs.find(text); len(spans) > 0 {
		return text[:spans[0].start]
	}
	return text
}

// Reference returns the reference of the first invented run in a text, or "".
func (s *Set) Reference(text string) string {
	if spans := s.runs.find(text); len(spans) > 0 {
		return spans[0].reference
	}
	return ""
}

// maxDraws bounds the search for a run that no other value has. Only very short runs can be used up.
const maxDraws = 1000

// invent returns the run of a seed, which differs from that of every other seed. It is nil if none is left.
func (s *Set) invent(seed, reference string, f form) *run {
	return s.inventWith(seed, reference, f, f.draw)
}

func (s *Set) inventWith(seed, reference string, f form, draw func(*rand.Rand) string) *run {
	if r := s.bySeed[seed]; r != nil {
		return r
	}
	random := rand.New(rand.NewChaCha8(sha256.Sum256([]byte(seed))))
	for range maxDraws {
		text := draw(random)
		if s.runs.get(text) == nil {
			r := &run{form: f, text: text, reference: reference}
			s.runs.add(r)
			s.bySeed[seed] = r
			return r
		}
	}
	return nil
}

// draw returns a run that has one character of each kind in its alphabet in every MinLength. No part of it is thus a
// word or a number, and a change of case changes it whenever it could change the real one.
func (f form) draw(random *rand.Rand) string {
	var kinds []string
	for _, kind := range []string{lowercase, digits, uppercase} {
		if shared := keepOnly(f.alphabet, kind); shared != "" {
			kinds = append(kinds, shared)
		}
	}
	rest := strings.Join(kinds, "")
	text := []byte(f.pattern)
	for i := range text {
		choices := rest
		if kind := i % MinLength; kind < len(kinds) {
			choices = kinds[kind]
		}
		if text[i] == 'x' {
			text[i] = choices[random.IntN(len(choices))]
		}
	}
	return string(text)
}

func keepOnly(text, allowed string) string {
	return strings.Map(func(c rune) rune {
		if strings.ContainsRune(allowed, c) {
			return c
		}
		return -1
	}, text)
}

// record lists a whole value under its last run. A run that stands in for something existing is used only if
// there is no other.
func (s *Set) record(value, reference string) {
	var chosen *run
	for _, found := range s.runs.find(value) {
		if chosen == nil || !found.existing {
			chosen = found.run
		}
	}
	if chosen == nil || s.recorded[value] {
		return
	}
	s.recorded[value] = true
	made := Value{
		Invented:  chosen.text,
		Value:     value,
		Reference: reference,
		Existing:  chosen.existing,
		Varies:    chosen.varies,
	}
	s.values[chosen] = append(s.values[chosen], made)
}
