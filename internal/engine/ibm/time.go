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

var orders = map[string]rule.Order{"LessThan": rule.Less, "LessThanOrEquals": rule.AtMost, "GreaterThan": rule.Greater, "GreaterThanOrEquals": rule.AtLeast}

func orderOperators(family string) []string {
	return []string{family + "GreaterThanOrEquals", family + "LessThanOrEquals", family + "GreaterThan", family + "LessThan"}
}

// timeOperators lists the operators of each time key.
var timeOperators = map[string][]string{
	"current_date_time": orderOperators("dateTime"),
	"current_time":      orderOperators("time"),
	"day_of_week":       {"dayOfWeekAnyOf", "dayOfWeekEquals"},
}

func (c *compiler) timeTest(p *policy, t *condition) *rule.Expr {
	if slices.Contains(orderOperators("date"), t.operator.S) {
		c.Report(finding.Unsettled, t.operator.At, "IBM documents no key for %s, so answers that depend on it are undetermined. Use a dateTime operator.", t.operator.S)
		return rule.Unsettled("IBM documents no key for the condition " + t.String() + ".")
	}
	for key, operators := range timeOperators {
		if key != t.name() && slices.Contains(operators, t.operator.S) {
			c.Report(finding.InvalidValue, t.key.At, "%s does not apply to %s. Use the key %q.", t.operator.S, t.name(), environmentKey+key+"}}")
			return rule.PendingPart()
		}
	}
	if !c.checkTest(t, timeOperators[t.name()]) || t.waits() {
		return rule.PendingPart()
	}
	test, value := rule.PendingPart(), t.values[0]
	switch t.name() {
	case "day_of_week":
		test = c.days(p, t)
	case "current_date_time":
		if at, err := time.Parse(time.RFC3339, value.S); err == nil {
			test = rule.Within(vars.Time, rule.Whole, rule.Instant(at).Span(orders[strings.TrimPrefix(t.operator.S, "dateTime")]))
		} else {
			c.Report(finding.InvalidValue, value.At, "%q is not a date and time with an offset, such as 2030-03-04T09:00:00-05:00.", value.S)
		}
	default:
		if second, offset, ok := clock(t); ok {
			local := rule.Bound{Floor: second, Ceiling: second}.Span(orders[strings.TrimPrefix(t.operator.S, "time")])
			test = rule.Within(vars.Time, rule.SecondOfWeek, rule.Daily(max(local.From.Int(), 0)-offset, min(local.To.Int(), rule.Day-1)-offset)...)
		} else {
			c.Report(finding.InvalidValue, value.At, "%q is not a time of day with an offset, such as 09:00:00-05:00.", value.S)
		}
	}
	return test.Noted(rule.Condition, t.String(), vars.Time)
}

// clock returns the local second of the day of a current_time test, and its offset.
func clock(t *condition) (second, offset int64, ok bool) {
	if t.name() != "current_time" || len(t.values) != 1 {
		return 0, 0, false
	}
	at, err := time.Parse("15:04:05Z07:00", t.values[0].S)
	_, zone := at.Zone()
	return int64(at.Hour()*3600 + at.Minute()*60 + at.Second()), int64(zone), err == nil
}

var dayPattern = regexp.MustCompile(`^[1-7](Z|[+-]\d\d:\d\d)?$`)

func (c *compiler) days(p *policy, t *condition) *rule.Expr {
	var days []rule.Span
	for _, value := range t.values {
		zone, err := time.Parse("Z07:00", input.Text{S: value.S[min(1, len(value.S)):]}.Or("Z").S)
		if !dayPattern.MatchString(value.S) || err != nil {
			c.Report(finding.InvalidValue, value.At, `%q is not a day from 1 (Monday) to 7 with an offset, such as "3+06:00".`, value.S)
			continue
		}
		if _, offset := zone.Zone(); len(value.S) > 1 {
			days = append(days, dayAt(value.S, int64(offset))...)
		}
	}
	return rule.Or(rule.Within(vars.Time, rule.SecondOfWeek, days...), c.bareDays(p, t))
}

// bareDays tests the days that have no offset, both in UTC and at the offset of
// the rule's other conditions.
func (c *compiler) bareDays(p *policy, t *condition) *rule.Expr {
	bare := slices.DeleteFunc(slices.Clone(t.values), func(v input.Text) bool { return len(v.S) != 1 || !dayPattern.MatchString(v.S) })
	if len(bare) == 0 {
		return rule.False
	}
	c.Report(finding.Unsettled, bare[0].At, `This day has no offset, and IBM does not say in which time zone it is taken. Write "%s+00:00", or your own offset.`, bare[0].S)
	at := func(offset int64) *rule.Expr {
		var spans []rule.Span
		for _, day := range bare {
			spans = append(spans, dayAt(day.S, offset)...)
		}
		return rule.Within(vars.Time, rule.SecondOfWeek, spans...)
	}
	for _, other := range p.rule.tests() {
		if other.waits() && !other.onObjects() {
			return rule.PendingPart()
		}
		if _, offset, ok := clock(other); ok && offset != 0 {
			return rule.Either(at(0), at(offset), rule.Unsettled("The day has no offset, and it is a different day in UTC and at the offset of the rule's other conditions."))
		}
	}
	return rule.If(rule.Assume("The day has no offset; it is taken in UTC."), at(0), rule.Not(at(0)))
}

func dayAt(day string, offset int64) []rule.Span {
	start := int64(day[0]-'1')*rule.Day - offset
	return rule.Weekly(start, start+rule.Day-1)
}

// crossing returns the bounds of a group's window of hours if it ends before it starts.
func crossing(tests []condition) (start, end int, crosses bool) {
	start = slices.IndexFunc(tests, func(t condition) bool { return strings.HasPrefix(t.operator.S, "timeGreater") })
	end = slices.IndexFunc(tests, func(t condition) bool { return strings.HasPrefix(t.operator.S, "timeLess") })
	if start < 0 || end < 0 {
		return start, end, false
	}
	from, fromOffset, fromOK := clock(&tests[start])
	to, toOffset, toOK := clock(&tests[end])
	return start, end, fromOK && toOK && from-fromOffset > to-toOffset
}

// overMidnight replaces the bounds of such a window, of which IBM says nothing.
func overMidnight(tests []condition, compiled []*rule.Expr) []*rule.Expr {
	switch start, end, crosses := crossing(tests); {
	case crosses:
		compiled[start], compiled[end] = rule.True, rule.Unsettled("IBM does not say what a window of hours that crosses midnight means.")
	case start >= 0 && end >= 0 && (tests[start].waits() || tests[end].waits()):
		compiled[start], compiled[end] = rule.True, rule.PendingPart()
	}
	return compiled
}
