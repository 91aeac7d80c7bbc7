package solve

import (
	"slices"

	"terraform-provider-policy/internal/engine/rule"
)

// reviseOrdered finds a number, a time or an address, by intersecting spans.
func (s *Space) reviseOrdered(v *Variable) (conflict []int32, ok bool) {
	value, ok := s.ordered(v, v.literals)
	if ok {
		s.set(v, value)
		return nil, true
	}
	latest := v.literals[len(v.literals)-1]
	for _, other := range v.literals {
		if _, ok := s.ordered(v, []int32{other, latest}); !ok {
			return []int32{other, latest}, false
		}
	}
	return v.literals, false
}

func (s *Space) ordered(v *Variable, literals []int32) (rule.Value, bool) {
	var inside, outside [rule.PartCount][]rule.Span
	present, absent := !v.optional, false
	for part := range inside {
		inside[part] = rule.Complement(nil)
	}
	if v.Bounds != nil {
		inside[rule.Whole] = v.Bounds
	}
	for _, at := range literals {
		f := s.trail[at].f
		test := s.node(f).test
		s.Spend(1 + len(test.Spans) + len(inside[test.Part]))
		switch {
		case !f.negated():
			if present = true; test.Op == rule.OpRange {
				inside[test.Part] = rule.Intersect(inside[test.Part], test.Spans)
			}
		case test.Op == rule.OpPresent:
			absent = true
		default:
			outside[test.Part] = append(outside[test.Part], test.Spans...)
		}
	}
	if !present || absent {
		return rule.None(), !present
	}
	for part := range inside {
		inside[part] = rule.Intersect(inside[part], rule.Complement(rule.Normalize(outside[part])))
	}
	for _, span := range nearestFirst(inside[rule.Whole], Default(v.Var, false).Point) {
		if v.Kind != rule.Time {
			return rule.Value{State: rule.Known, Point: span.From}, true
		}
		if point, found := s.instant(span, &inside); found {
			return rule.Value{State: rule.Known, Point: point}, true
		}
	}
	return rule.Value{}, false
}

// nearestFirst orders spans so that the first starts at or soon after usual or,
// failing that, just before it.
func nearestFirst(spans []rule.Span, usual rule.Point) []rule.Span {
	later := rule.Intersect(spans, []rule.Span{{From: usual, To: rule.Complement(nil)[0].To}})
	earlier := rule.Intersect(spans, rule.Complement(later))
	slices.Reverse(earlier)
	if len(earlier) > 0 {
		later = append(later, rule.Span{From: earlier[0].To, To: earlier[0].To})
	}
	return append(later, earlier...)
}

// instant returns the first time in a span whose parts lie in the allowed spans.
func (s *Space) instant(span rule.Span, allowed *[rule.PartCount][]rule.Span) (rule.Point, bool) {
	// Every day of the year falls on every weekday within 40 years.
	const horizon = 41 * 366 * rule.Day
	week := rule.Intersect(allowed[rule.SecondOfWeek], []rule.Span{rule.Between(0, rule.Week-1)})
	t, last := span.From.Int(), min(span.To.Int(), span.From.Int()+horizon)
	for len(week) > 0 && t <= last && s.Spend(2) {
		point := rule.Int(t)
		second := rule.SecondOfWeek.Of(point).Int()
		switch next := slices.IndexFunc(week, func(w rule.Span) bool { return w.To.Int() >= second }); {
		case next < 0:
			t += rule.Week - second
		case week[next].From.Int() > second:
			t += week[next].From.Int() - second
		case rule.Contains(allowed[rule.Month], rule.Month.Of(point)) && rule.Contains(allowed[rule.DayOfMonth], rule.DayOfMonth.Of(point)):
			return point, true
		default:
			t += rule.Day - second%rule.Day
		}
	}
	return rule.Point{}, false
}
