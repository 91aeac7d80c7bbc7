package madeup

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// What a function makes of an invented run is not known either, so it becomes a made-up value in turn. Its reference
// is the call, as in substr(random_uuid.suffix.result, 0, 8).

// derivation matches such a reference. Its groups are the function, what it is applied to, and its other two arguments.
var derivation = regexp.MustCompile(
	`^(?:(lower|upper)\((.*)|(substr|replace)\((.*), "?([\w.-]*)"?, "?([\w.-]*)"?)\)$`)

// Resolve returns what a made-up value's reference stands for, given the real value of the attribute that it starts
// from. It returns "" if that is "".
func Resolve(reference string, attribute func(reference string) string) string {
	groups := derivation.FindStringSubmatch(reference)
	if groups == nil {
		return attribute(reference)
	}
	argument := Resolve(groups[2]+groups[4], attribute)
	switch groups[1] + groups[3] {
	case "lower":
		return strings.ToLower(argument)
	case "upper":
		return strings.ToUpper(argument)
	case "replace":
		return strings.ReplaceAll(argument, groups[5], groups[6])
	}
	offset, _ := strconv.Atoi(groups[5])
	length, _ := strconv.Atoi(groups[6])
	return argument[min(offset, len(argument)):min(offset+length, len(argument))]
}

// derive adds a run that was made from another. It reports false if the run is too short to be told from other
// text, or happens to be the same as an unrelated one.
func (s *Set) derive(derived run, from *run) bool {
	if len(derived.text) < MinLength {
		return false
	}
	derived.origin = cmp.Or(from.origin, from)
	if same := s.runs.get(derived.text); same != nil {
		return cmp.Or(same.origin, same) == derived.origin
	}
	s.runs.add(&derived)
	return true
}

// Recase records what a change of case makes of the made-up values in a text. The function has the given name.
// It reports false if the result cannot be a made-up value.
func (s *Set) Recase(text, name string, change func(string) string) bool {
	return s.rewrite(text, name+"(%s)", change)
}

// Respell records what the replacement of a separator, such as a UUID's hyphens, makes of the made-up values in a
// text. It reports false if the result would turn on their characters.
func (s *Set) Respell(text, separator, replacement string) bool {
	if !isSeparator(separator) || replacement != "" && !isSeparator(replacement) {
		return false
	}
	for _, found := range s.runs.find(text) {
		// The words of a pet's name always have a separator between them. Other runs only may have one.
		isCertain := found.varies && !found.existing && strings.Contains(found.text, separator)
		if strings.Contains(found.alphabet, separator) && !isCertain {
			return false
		}
	}
	call := fmt.Sprintf("replace(%%s, %q, %q)", separator, replacement)
	return s.rewrite(text, call, strings.NewReplacer(separator, replacement).Replace)
}

func isSeparator(text string) bool { return text == "-" || text == "_" || text == "." }

// rewrite records what a change to each character makes of the made-up values in a text. The call has %s for its
// argument.
func (s *Set) rewrite(text, call string, change func(string) string) bool {
	spans := s.runs.find(text)
	for _, found := range spans {
		changed := *found.run
		changed.text = change(found.text)
		changed.alphabet = change(found.alphabet)
		changed.before = change(found.before)
		changed.reference = fmt.Sprintf(call, found.reference)
		if !s.derive(changed, found.run) {
			return false
		}
	}
	for _, found := range spans {
		for i, value := range s.values[found.run] {
			// The first is the value for which the run was invented.
			if i == 0 || strings.Contains(text, value.Value) {
				s.record(change(value.Value), fmt.Sprintf(call, value.Reference))
			}
		}
	}
	return true
}

// Slice records the parts of runs that lie between two byte offsets of a text. It reports false if such a part
// cannot be a made-up value.
func (s *Set) Slice(text string, start, end int) bool {
	for _, found := range s.runs.find(text) {
		from := max(start, found.start) - found.start
		to := min(end, found.end) - found.start
		if from < to && !s.cutOut(found.run, from, to) {
			return false
		}
	}
	return true
}

// Split records the parts that a separator makes of the runs in a text, as hyphens do of a UUID. It reports false
// if the result would turn on their characters.
func (s *Set) Split(text, separator string) bool {
	if !isSeparator(separator) {
		return false
	}
	for _, found := range s.runs.find(text) {
		if strings.Contains(found.alphabet, separator) {
			return false
		}
		from := 0
		for part := range strings.SplitSeq(found.text, separator) {
			if !s.cutOut(found.run, from, from+len(part)) {
				return false
			}
			from += len(part) + len(separator)
		}
	}
	return true
}

// cutOut records the part of a run between two offsets.
func (s *Set) cutOut(whole *run, from, to int) bool {
	if to-from == len(whole.text) {
		return true
	}
	values := s.values[whole]
	if whole.existing || whole.varies || len(values) == 0 {
		return false
	}
	part := *whole
	part.text = whole.text[from:to]
	offset := strings.Index(values[0].Value, whole.text) + from
	part.reference = fmt.Sprintf("substr(%s, %d, %d)", values[0].Reference, offset, to-from)
	if !s.derive(part, whole) {
		return false
	}
	s.record(part.text, part.reference)
	return true
}
