package ibm

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file compiles the tests of the date, the hour and the day of the week.

// The names of the time keys.
const (
	dateTimeKey = "current_date_time"
	clockKey    = "current_time"
	dayKey      = "day_of_week"
)

// orders gives the comparison that an operator ends in.
var orders = map[string]rule.Order{
	"LessThan":            rule.Less,
	"LessThanOrEquals":    rule.AtMost,
	"GreaterThan":         rule.Greater,
	"GreaterThanOrEquals": rule.AtLeast,
}

func orderOperators(family string) []string {
	return []string{
		family + "GreaterThanOrEquals", family + "LessThanOrEquals", family + "GreaterThan", family + "LessThan",
	}
}

// timeOperators lists the operators of each time key.
var timeOperators = map[string][]string{
	dateTimeKey: orderOperators("dateTime"),
	clockKey:    orderOperators("time"),
	dayKey:      {"dayOfWeekAnyOf", "dayOfWeekEquals"},
}

// timeKeyOf returns the name of the time key that takes an operator, or "".
func timeKeyOf(operator string) string {
	for name, operators := range timeOperators {
		if slices.Contains(operators, operator) {
			return name
		}
	}
	return ""
}

func (c *compiler) timeTest(p *policy, t *condition) *rule.Expr {
	if slices.Contains(orderOperators("date"), t.operator.S) {
		c.Report(finding.Unsettled, t.operator.At,
			"IBM documents no key for %s, so answers that depend on it are undetermined. Use a dateTime operator.",
			t.operator.S)
		return rule.Unsettled("IBM documents no key for the condition " + t.String() + ".")
	}
	if fitting := timeKeyOf(t.operator.S); fitting != "" && fitting != t.name() {
		c.Report(finding.InvalidValue, t.key.At,
			"%s does not apply to %s. Use the key %q.", t.operator.S, t.name(), environmentKeyStart+fitting+keyEnd)
		return rule.PendingPart()
	}
	c.checkTest(t, timeOperators[t.name()])

	var test *rule.Expr
	switch {
	case t.unread != nil:
		return t.unread
	case t.isPending():
		return rule.PendingPart()
	case t.name() == dayKey:
		test = c.dayTest(p, t)
	case t.name() == dateTimeKey:
		test = c.dateTimeTest(t)
	default:
		test = c.clockTest(t)
	}
	return test.Noted(rule.Condition, t.String(), vars.Time)
}

func (c *compiler) dateTimeTest(t *condition) *rule.Expr {
	value := t.values[0]
	at, err := time.Parse(time.RFC3339, value.S)
	if err != nil {
		c.Report(finding.InvalidValue, value.At,
			"%q is not a date and time with an offset, such as 2030-03-04T09:00:00-05:00.", value.S)
		return rule.PendingPart()
	}
	order := orders[strings.TrimPrefix(t.operator.S, "dateTime")]
	return rule.Within(vars.Time, rule.Whole, rule.Instant(at).Span(order))
}

// clock is a time of day: the second of the local day, and that place's offset from UTC in seconds.
type clock struct{ second, offset int64 }

func (c clock) inUTC() int64 { return c.second - c.offset }

// clockOf returns the time of day of a current_time test, and whether it has one.
func clockOf(t *condition) (clock, bool) {
	if t.name() != clockKey || len(t.values) != 1 {
		return clock{}, false
	}
	at, err := time.Parse("15:04:05Z07:00", t.values[0].S)
	_, offset := at.Zone()
	second := at.Hour()*3600 + at.Minute()*60 + at.Second()
	return clock{second: int64(second), offset: int64(offset)}, err == nil
}

// clockTest holds from a bound to the end of the local day, or from its start to the bound.
func (c *compiler) clockTest(t *condition) *rule.Expr {
	bound, ok := clockOf(t)
	if !ok {
		c.Report(finding.InvalidValue, t.values[0].At,
			"%q is not a time of day with an offset, such as 09:00:00-05:00.", t.values[0].S)
		return rule.PendingPart()
	}
	order := orders[strings.TrimPrefix(t.operator.S, "time")]
	local := rule.Bound{Floor: bound.second, Ceiling: bound.second}.Span(order)
	first := max(local.From.Int(), 0)
	last := min(local.To.Int(), rule.Day-1)
	return rule.Within(vars.Time, rule.SecondOfWeek, rule.Daily(first-bound.offset, last-bound.offset)...)
}

var dayPattern = regexp.MustCompile(`^([1-7])(Z|[+-]\d\d:\d\d)?$`)

func (c *compiler) dayTest(p *policy, t *condition) *rule.Expr {
	var spans []rule.Span
	var bare []input.Text
	for _, value := range t.values {
		parts := dayPattern.FindStringSubmatch(value.S)
		if parts != nil && parts[2] == "" {
			bare = append(bare, value)
			continue
		}
		zone, err := time.Parse("Z07:00", value.S[min(1, len(value.S)):])
		if parts == nil || err != nil {
			c.Report(finding.InvalidValue, value.At,
				`%q is not a day from 1 (Monday) to 7 with an offset, such as "3+06:00".`, value.S)
			continue
		}
		_, offset := zone.Zone()
		spans = append(spans, dayAt(value.S, int64(offset))...)
	}
	return rule.Or(rule.Within(vars.Time, rule.SecondOfWeek, spans...), c.bareDayTest(p, bare))
}

// bareDayTest tests days that have no offset, both in UTC and at the offset of the rule's other conditions.
func (c *compiler) bareDayTest(p *policy, days []input.Text) *rule.Expr {
	if len(days) == 0 {
		return rule.False
	}
	c.Report(finding.Unsettled, days[0].At, `This day has no offset, and IBM does not say in which time zone it is `+
		`taken. Write "%s+00:00", or your own offset.`, days[0].S)
	at := func(offset int64) *rule.Expr {
		var spans []rule.Span
		for _, day := range days {
			spans = append(spans, dayAt(day.S, offset)...)
		}
		return rule.Within(vars.Time, rule.SecondOfWeek, spans...)
	}
	for _, other := range p.rule.tests() {
		if other.isPending() && !other.onObjects() {
			return rule.PendingPart()
		}
		if hour, ok := clockOf(other); ok && hour.offset != 0 {
			return rule.Either(at(0), at(hour.offset), rule.Unsettled(
				"The day has no offset, and it is a different day in UTC and at the offset of the rule's other conditions."))
		}
	}
	return rule.If(rule.Assume("The day has no offset; it is taken in UTC."), at(0), rule.Not(at(0)))
}

func dayAt(day string, offset int64) []rule.Span {
	start := int64(day[0]-'1')*rule.Day - offset
	return rule.Weekly(start, start+rule.Day-1)
}

// window is the two tests of a group that bound its hours, by their places in the group.
type window struct{ start, end int }

func windowOf(tests []*condition) (window, bool) {
	find := func(operator string) int {
		return slices.IndexFunc(tests, func(t *condition) bool { return strings.HasPrefix(t.operator.S, operator) })
	}
	w := window{start: find("timeGreater"), end: find("timeLess")}
	return w, w.start >= 0 && w.end >= 0
}

// crossesMidnight reports whether the window ends before it starts.
func (w window) crossesMidnight(tests []*condition) bool {
	start, hasStart := clockOf(tests[w.start])
	end, hasEnd := clockOf(tests[w.end])
	return hasStart && hasEnd && start.inUTC() > end.inUTC()
}

var unsettledWindow = rule.Unsettled("IBM does not say what a window of hours that crosses midnight means.")

// overMidnight returns a group's compiled tests without the bounds of such a window, of which IBM says nothing.
func overMidnight(tests []*condition, compiled []*rule.Expr) []*rule.Expr {
	isBound := func(t *condition) bool { return timeKeyOf(t.operator.S) == clockKey }
	if slices.ContainsFunc(tests, func(t *condition) bool { return t.pendingForm }) {
		// A test that is pending may be the other bound.
		replaced := slices.Clone(compiled)
		for i, t := range tests {
			if isBound(t) {
				replaced[i] = rule.PendingPart()
			}
		}
		return replaced
	}

	var instead *rule.Expr
	w, found := windowOf(tests)
	switch {
	case found && w.crossesMidnight(tests):
		instead = unsettledWindow
	case found && (tests[w.start].isPending() || tests[w.end].isPending()):
		instead = rule.PendingPart()
	default:
		return compiled
	}
	replaced := slices.Clone(compiled)
	replaced[w.start] = rule.True
	replaced[w.end] = instead
	return replaced
}
