package rule

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"time"
)

// Point is a number, an instant in seconds or an address, as 128 ordered bits.
type Point struct{ Hi, Lo uint64 }

// signBit is flipped in the point of an integer, which puts the negative ones before the others.
const signBit = 1 << 63

// Int is the point of an integer.
func Int(n int64) Point { return Point{Lo: uint64(n) ^ signBit} }

// Int is the integer at a point.
func (p Point) Int() int64 { return int64(p.Lo ^ signBit) }

// Compare orders two points.
func (p Point) Compare(q Point) int { return cmp.Or(cmp.Compare(p.Hi, q.Hi), cmp.Compare(p.Lo, q.Lo)) }

func (p Point) next() Point {
	lo, carry := bits.Add64(p.Lo, 1, 0)
	return Point{p.Hi + carry, lo}
}

func (p Point) previous() Point {
	lo, borrow := bits.Sub64(p.Lo, 1, 0)
	return Point{p.Hi - borrow, lo}
}

// withLowBits returns the point with that many of its lowest bits set.
func (p Point) withLowBits(count int) Point {
	const half = 64
	ones := func(n int) uint64 { return 1<<n - 1 }
	return Point{Hi: p.Hi | ones(max(count-half, 0)), Lo: p.Lo | ones(count)}
}

// LastPoint lies after every other.
var LastPoint = Point{math.MaxUint64, math.MaxUint64}

// Span is the points from From to To, both included.
type Span struct{ From, To Point }

// Between is the span of the integers from a to b.
func Between(a, b int64) Span { return Span{Int(a), Int(b)} }

// Normalize sorts spans, and merges those that overlap.
func Normalize(spans []Span) []Span {
	spans = slices.DeleteFunc(slices.Clone(spans), func(s Span) bool { return s.From.Compare(s.To) > 0 })
	slices.SortFunc(spans, func(a, b Span) int { return a.From.Compare(b.From) })
	merged := spans[:0]
	for _, s := range spans {
		last := len(merged) - 1
		if last < 0 || merged[last].To.Compare(s.From) < 0 {
			merged = append(merged, s)
		} else if merged[last].To.Compare(s.To) < 0 {
			merged[last].To = s.To
		}
	}
	return merged
}

// Contains reports whether p lies in one of the normalized spans.
func Contains(spans []Span, p Point) bool {
	i, _ := slices.BinarySearchFunc(spans, p, func(s Span, p Point) int { return s.To.Compare(p) })
	return i < len(spans) && spans[i].From.Compare(p) <= 0
}

// Complement returns the points outside the normalized spans.
func Complement(spans []Span) []Span {
	var gaps []Span
	var from Point
	for _, s := range spans {
		if s.From != from {
			gaps = append(gaps, Span{from, s.From.previous()})
		}
		if s.To == LastPoint {
			return gaps
		}
		from = s.To.next()
	}
	return append(gaps, Span{from, LastPoint})
}

// Intersect returns the points that lie in both lists of normalized spans.
func Intersect(a, b []Span) []Span {
	return Complement(Normalize(slices.Concat(Complement(a), Complement(b))))
}

// Part is what a range test takes from a value. Every part of a time comes from
// the one instant, in UTC.
type Part uint8

// The parts.
const (
	Whole Part = iota
	SecondOfWeek
	DayOfMonth
	Month
	PartCount
)

// Day and Week are in seconds. A week starts on Monday.
const (
	Day  = 24 * 60 * 60
	Week = 7 * Day
)

// Of returns that part of a point.
func (part Part) Of(p Point) Point {
	switch part {
	case SecondOfWeek:
		const epochThursday = 3 * Day // 1 January 1970 was a Thursday
		return Int(modulo(p.Int()+epochThursday, Week))
	case DayOfMonth:
		return Int(int64(time.Unix(p.Int(), 0).UTC().Day()))
	case Month:
		return Int(int64(time.Unix(p.Int(), 0).UTC().Month()))
	case Whole, PartCount:
	}
	return p
}

func modulo(n, m int64) int64 { return (n%m + m) % m }

// Weekly returns the seconds of the week from first to last, which may lie
// before the week's start or after its end.
func Weekly(first, last int64) []Span {
	if last < first {
		return nil
	}
	start := modulo(first, Week)
	end := start + last - first
	// The second span is what runs over into the next week, and is empty if nothing does.
	return []Span{Between(start, min(end, Week-1)), Between(0, end-Week)}
}

// Daily returns those seconds of every day of the week.
func Daily(first, last int64) []Span {
	var spans []Span
	for day := int64(0); day < Week; day += Day {
		spans = append(spans, Weekly(day+first, day+last)...)
	}
	return spans
}
