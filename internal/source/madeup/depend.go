package madeup

import (
	"slices"
	"strings"
)

// cuts reports whether any of the byte offsets falls inside an invented run of the text.
func (s *Set) cuts(text string, offsets ...int) bool {
	for _, found := range s.runs.find(text) {
		if slices.ContainsFunc(offsets, func(at int) bool { return found.start < at && at < found.end }) {
			return true
		}
	}
	return false
}

// LengthVaries reports whether the real text may have another length.
func (s *Set) LengthVaries(text string) bool {
	return slices.ContainsFunc(s.runs.find(text), func(found span) bool { return found.varies })
}

// Exposes reports whether a stand-in for a region has been cut out of its identifier. It has no real shape.
func (s *Set) Exposes(text string) bool {
	return slices.ContainsFunc(s.runs.find(text), func(found span) bool { return found.varies && found.exposed(text) })
}

// outline is what is certain of a text when it is compared with another.
type outline struct {
	text string
	// runs lists its new runs. No text without the same ones can equal it.
	runs string
	// isOpen is set for a mere number, and for a text with a stand-in for an account or a region. These may turn out
	// to be anything. start and end are the parts of the text before and after all of them.
	isOpen     bool
	start, end string
}

func (s *Set) outline(text string) outline {
	spans := s.runs.find(text)
	if len(spans) > 0 && strings.Trim(text, digits) == "" {
		return outline{text: text, isOpen: true}
	}
	o := outline{text: text, start: text, end: text}
	for _, found := range spans {
		if !found.existing {
			o.runs += found.text + " "
			continue
		}
		if !o.isOpen {
			o.start = text[:found.start]
		}
		o.isOpen = true
		o.end = text[found.end:]
	}
	return o
}

func (o outline) mayBecome(other outline) bool {
	startsAgree := strings.HasPrefix(o.start, other.start) || strings.HasPrefix(other.start, o.start)
	endsAgree := strings.HasSuffix(o.end, other.end) || strings.HasSuffix(other.end, o.end)
	return o.text != other.text && startsAgree && endsAgree
}

// MayEqual reports whether a made-up text may turn out equal to one that differs from it now.
func (s *Set) MayEqual(text string) bool { return s.outline(text).isOpen }

// MayCoincide reports whether any two of the texts differ now, but may turn out equal.
func (s *Set) MayCoincide(texts []string) bool {
	byRuns := map[string][]outline{}
	var open []outline
	for _, text := range slices.Compact(slices.Sorted(slices.Values(texts))) {
		o := s.outline(text)
		byRuns[o.runs] = append(byRuns[o.runs], o)
		if o.isOpen {
			open = append(open, o)
		}
	}
	return slices.ContainsFunc(open, func(o outline) bool { return slices.ContainsFunc(byRuns[o.runs], o.mayBecome) })
}

// FoundOnlyAsItself reports whether a text will hold a made-up one only where it does now.
func (s *Set) FoundOnlyAsItself(wanted, text string) bool {
	o := s.outline(wanted)
	if !o.isOpen {
		return true
	}
	// Its account or region may be spelt out in the text, so the new runs must tell.
	lacks := func(run string) bool { return !strings.Contains(text, run) }
	return o.runs != "" && (strings.Contains(text, wanted) || slices.ContainsFunc(strings.Fields(o.runs), lacks))
}

// exposed reports whether a stand-in for something that exists is outside the identifier that it was made for.
func (found span) exposed(text string) bool {
	enclosed := strings.HasSuffix(text[:found.start], found.before) && strings.HasPrefix(text[found.end:], found.after)
	return found.existing && (found.before == "" || !enclosed)
}

// DecidesOrder reports whether invented characters decide which of two texts sorts first.
func (s *Set) DecidesOrder(a, b string) bool {
	if a == b {
		return false
	}
	differ := 0
	for differ < min(len(a), len(b)) && a[differ] == b[differ] {
		differ++
	}
	covers := func(found span) bool { return found.start <= differ && differ < found.end }
	return slices.ContainsFunc(s.runs.find(a), covers) || slices.ContainsFunc(s.runs.find(b), covers)
}
