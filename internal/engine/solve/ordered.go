package solve

import (
	"slices"

	"terraform-provider-policy/internal/engine/rule"
)

// reviseOrdered finds a number, a time or an address, by intersecting spans.
func (s *Space) reviseOrdered(v *Variable) (conflict []int32, ok bool) {
	value, ok := s.orderedValue(v, v.literals)
	if ok {
		s.set(v, value)
		return nil, true
	}
	// Two tests are mostly enough for a conflict, and a small conflict lets the search jump back further.
	latest := v.literals[len(v.literals)-1]
	for _, other := range v.literals {
		pair := []int32{other, latest}
		if _, ok := s.orderedValue(v, pair); !ok {
			return pair, false
		}
	}
	return v.literals, false
}

// limits is what some tests ask of an ordered variable.
type limits struct {
	present, absent bool
	// allowed holds, for each part of the value, the spans that it must lie in.
	allowed [rule.PartCount][]rule.Span
}

var everywhere = []rule.Span{{To: rule.LastPoint}}

func (s *Space) limitsOf(v *Variable, literals []int32) *limits {
	l := &limits{present: !v.optional}
	for part := range l.allowed {
		l.allowed[part] = everywhere
	}
	if v.Bounds != nil {
		l.allowed[rule.Whole] = v.Bounds
	}
	var excluded [rule.PartCount][]rule.Span
	for _, at := range literals {
		f := s.trail[at].f
		test := s.node(f).test
		s.Spend(1 + len(test.Spans) + len(l.allowed[test.Part]))
		switch {
		case test.Op == rule.OpPresent && f.negated():
			l.absent = true
		case test.Op == rule.OpPresent:
			l.present = true
		case f.negated():
			excluded[test.Part] = append(excluded[test.Part], test.Spans...)
		default:
			l.present = true
			l.allowed[test.Part] = rule.Intersect(l.allowed[test.Part], test.Spans)
		}
	}
	for part, spans := range excluded {
		l.allowed[part] = rule.Intersect(l.allowed[part], rule.Complement(rule.Normalize(spans)))
	}
	return l
}

// orderedValue returns a value that meets the tests at those places on the trail.
func (s *Space) orderedValue(v *Variable, literals []int32) (rule.Value, bool) {
	l := s.limitsOf(v, literals)
	switch {
	case !l.present:
		return rule.None(), true
	case l.absent:
		return rule.Value{}, false
	}
	for _, span := range nearestFirst(l.allowed[rule.Whole], Default(v.Var, false).Point) {
		if v.Kind != rule.Time {
			return rule.Value{State: rule.Known, Point: span.From}, true
		}
		point, found := s.firstInstant(span, l)
		if found {
			return rule.Value{State: rule.Known, Point: point}, true
		}
	}
	return rule.Value{}, false
}

// nearestFirst orders spans so that the first starts at or soon after usual or, failing that, just before it.
func nearestFirst(spans []rule.Span, usual rule.Point) []rule.Span {
	later := rule.Intersect(spans, []rule.Span{{From: usual, To: rule.LastPoint}})
	earlier := rule.Intersect(spans, rule.Complement(later))
	slices.Reverse(earlier)
	if len(earlier) > 0 {
		later = append(later, rule.Span{From: earlier[0].To, To: earlier[0].To})
	}
	return append(later, earlier...)
}

// firstInstant returns the first time in a span whose parts are all allowed.
func (s *Space) firstInstant(span rule.Span, l *limits) (rule.Point, bool) {
	// Every day of the year falls on every weekday within 40 years.
	const horizon = 41 * 366 * rule.Day
	week := rule.Intersect(l.allowed[rule.SecondOfWeek], []rule.Span{rule.Between(0, rule.Week-1)})
	t := span.From.Int()
	last := min(span.To.Int(), t+horizon)
	for len(week) > 0 && t <= last && s.Spend(2) {
		point := rule.Int(t)
		second := rule.SecondOfWeek.Of(point).Int()
		next := slices.IndexFunc(week, func(w rule.Span) bool { return w.To.Int() >= second })
		switch {
		case next < 0:
			t += rule.Week - second // to next Monday
		case week[next].From.Int() > second:
			t += week[next].From.Int() - second // to the next allowed time of this week
		case l.allows(rule.Month, point) && l.allows(rule.DayOfMonth, point):
			return point, true
		default:
			t += rule.Day - second%rule.Day // to the next day
		}
	}
	return rule.Point{}, false
}

func (l *limits) allows(part rule.Part, point rule.Point) bool {
	return rule.Contains(l.allowed[part], part.Of(point))
}
