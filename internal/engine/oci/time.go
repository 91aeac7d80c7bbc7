package oci

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

const timestamp = "request.utc-timestamp"

// timePart is a variable that is taken from the request's time, which is in UTC.
type timePart struct {
	operators []syntax.Operator
	// parse reads a value, and reports whether it could. example is a value that it can read.
	parse   func(string) (int64, bool)
	example string
	// test holds if the time is one of the values, or stands to them as the operator says.
	test func(syntax.Operator, []int64) *rule.Expr
}

var equalities = []syntax.Operator{syntax.Equal, syntax.NotEqual, syntax.In, syntax.NotIn}

var timeParts = map[string]timePart{
	timestamp: {
		operators: []syntax.Operator{syntax.Before, syntax.After},
		parse:     parseInstant,
		example:   "'2026-04-01T15:00:00Z', '2026-04-01T15:00Z' or '2026-04-01Z'",
		test:      testInstant,
	},
	timestamp + ".time-of-day": {
		operators: []syntax.Operator{syntax.Between},
		parse:     parseTimeOfDay,
		example:   "'17:00:00Z'",
		test:      testTimeOfDay,
	},
	timestamp + ".day-of-week":   {operators: equalities, parse: parseWeekday, example: "'monday'", test: testWeekday},
	timestamp + ".day-of-month":  numberedPart(rule.DayOfMonth, 31),
	timestamp + ".month-of-year": numberedPart(rule.Month, 12),
}

func comparesTimes(operator syntax.Operator) bool {
	return operator == syntax.Before || operator == syntax.After || operator == syntax.Between
}

// timeTest compiles a test of a part of the time.
func (w *clause) timeTest(c *syntax.Condition, name string) *rule.Expr {
	part := timeParts[name]
	if !slices.Contains(part.operators, c.Operator) {
		var operators []string
		for _, operator := range part.operators {
			operators = append(operators, string(operator))
		}
		return w.unreadable(finding.InvalidValue, "%s takes %s, not %s.", name, input.Join(operators, "or"), c.Operator)
	}
	var values []int64
	for _, v := range c.Right {
		value, ok := part.parse(v.Text)
		if !ok || v.Kind == syntax.Pattern {
			return w.unreadable(finding.InvalidValue,
				"%s is not a value of %s. Write it in quotes, such as %s.", v, name, part.example)
		}
		values = append(values, value)
	}
	test := part.test(c.Operator, values)
	if c.Operator == syntax.NotEqual || c.Operator == syntax.NotIn {
		return rule.Not(test)
	}
	return test
}

func parseTime(text string, layouts ...string) (time.Time, bool) {
	for _, layout := range layouts {
		t, err := time.Parse(layout, strings.ToUpper(text))
		if err == nil && t.Nanosecond() == 0 {
			return t, true
		}
	}
	return time.Time{}, false
}

func parseInstant(text string) (int64, bool) {
	t, ok := parseTime(text, "2006-01-02T15:04:05Z", "2006-01-02T15:04Z", "2006-01-02Z")
	return t.Unix(), ok
}

// testInstant leaves the instant itself out, on either side.
func testInstant(operator syntax.Operator, values []int64) *rule.Expr {
	instant := rule.Bound{Floor: values[0], Ceiling: values[0]}
	if operator == syntax.Before {
		return rule.Within(vars.Time, rule.Whole, instant.Span(rule.Less))
	}
	return rule.Within(vars.Time, rule.Whole, instant.Span(rule.Greater))
}

func parseTimeOfDay(text string) (int64, bool) {
	t, ok := parseTime(text, "15:04:05Z", "15:04Z", "15:04:05")
	return int64(t.Hour()*3600 + t.Minute()*60 + t.Second()), ok
}

// testTimeOfDay includes both ends, and may cross midnight.
func testTimeOfDay(_ syntax.Operator, values []int64) *rule.Expr {
	from := values[0]
	to := values[1]
	if to < from {
		to += rule.Day
	}
	return rule.Within(vars.Time, rule.SecondOfWeek, rule.Daily(from, to)...)
}

var weekdays = []string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}

func parseWeekday(text string) (int64, bool) {
	day := slices.Index(weekdays, strings.ToLower(text))
	return int64(day), day >= 0
}

func testWeekday(_ syntax.Operator, days []int64) *rule.Expr {
	var spans []rule.Span
	for _, day := range days {
		start := day * rule.Day
		spans = append(spans, rule.Weekly(start, start+rule.Day-1)...)
	}
	return rule.Within(vars.Time, rule.SecondOfWeek, spans...)
}

// numberedPart is a part of the date that counts from 1 to last.
func numberedPart(part rule.Part, last int64) timePart {
	parse := func(text string) (int64, bool) {
		number, err := strconv.ParseInt(text, 10, 64)
		return number, err == nil && number >= 1 && number <= last
	}
	test := func(_ syntax.Operator, numbers []int64) *rule.Expr {
		var spans []rule.Span
		for _, number := range numbers {
			spans = append(spans, rule.Between(number, number))
		}
		return rule.Within(vars.Time, part, spans...)
	}
	return timePart{operators: equalities, parse: parse, example: "'6'", test: test}
}
