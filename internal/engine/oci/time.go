package oci

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

var weekdays = []string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}

// timeTest compiles a test of the request's time, which is in UTC.
func (w *clause) timeTest(c *condition, name string) *rule.Expr {
	part := strings.TrimPrefix(name, timestamp)
	operators := map[string][]string{"": {"before", "after"}, ".time-of-day": {"between"}}[part]
	switch {
	case part == name:
		w.Report(finding.InvalidValue, w.s.at, "%s compares times, and %s is not one. Use %s.", c.operator, c.left[0].text, timestamp)
		return rule.PendingPart()
	case variables[name] == nil:
		return rule.PendingPart() // reported as an unknown variable
	case operators == nil:
		operators = []string{"=", "!=", "in", "not in"}
	}
	if !slices.Contains(operators, c.operator) {
		w.Report(finding.InvalidValue, w.s.at, "%s takes %s, not %s.", name, input.Join(operators, "or"), c.operator)
		return rule.PendingPart()
	}
	var numbers []int64
	for _, v := range c.right {
		n, example := timeValue(part, v.text)
		if example != "" || v.kind > doubleQuoted {
			w.Report(finding.InvalidValue, w.s.at, "%s is not a value of %s. Write it in quotes, such as %s.", v, name, input.Text{S: example}.Or("'"+v.text+"'").S)
			return rule.PendingPart()
		}
		numbers = append(numbers, n)
	}
	test := timeRange(part, c.operator, numbers)
	if c.operator == "!=" || c.operator == "not in" {
		return rule.Not(test)
	}
	return test
}

// timeValue reads a value of a part of the time. If it cannot, it returns an example.
func timeValue(part, text string) (n int64, example string) {
	parse := func(layouts ...string) (time.Time, bool) {
		for _, layout := range layouts {
			if t, err := time.Parse(layout, strings.ToUpper(text)); err == nil && t.Nanosecond() == 0 {
				return t, true
			}
		}
		return time.Time{}, false
	}
	number, _ := strconv.Atoi(text)
	switch part {
	case "":
		if t, ok := parse("2006-01-02T15:04:05Z", "2006-01-02T15:04Z", "2006-01-02Z"); ok {
			return t.Unix(), ""
		}
		return 0, "'2026-04-01T15:00:00Z', '2026-04-01T15:00Z' or '2026-04-01Z'"
	case ".time-of-day":
		if t, ok := parse("15:04:05Z", "15:04Z", "15:04:05"); ok {
			return int64(t.Hour()*3600 + t.Minute()*60 + t.Second()), ""
		}
		return 0, "'17:00:00Z'"
	case ".day-of-week":
		if day := slices.Index(weekdays, strings.ToLower(text)); day >= 0 {
			return int64(day), ""
		}
		return 0, "'monday'"
	}
	if number < 1 || number > 31 || number > 12 && part == ".month-of-year" {
		return 0, "'6'"
	}
	return int64(number), ""
}

func timeRange(part, operator string, numbers []int64) *rule.Expr {
	switch first := numbers[0]; {
	case operator == "before":
		return rule.Within(vars.Time, rule.Whole, rule.Bound{Floor: first, Ceiling: first}.Span(rule.Less))
	case operator == "after":
		return rule.Within(vars.Time, rule.Whole, rule.Bound{Floor: first, Ceiling: first}.Span(rule.Greater))
	case operator == "between" && numbers[1] < first:
		return rule.Within(vars.Time, rule.SecondOfWeek, rule.Daily(first, numbers[1]+rule.Day)...)
	case operator == "between":
		return rule.Within(vars.Time, rule.SecondOfWeek, rule.Daily(first, numbers[1])...)
	}
	var spans []rule.Span
	for _, n := range numbers {
		if part == ".day-of-week" {
			spans = append(spans, rule.Weekly(n*rule.Day, (n+1)*rule.Day-1)...)
		} else {
			spans = append(spans, rule.Between(n, n))
		}
	}
	return rule.Within(vars.Time, map[string]rule.Part{".day-of-week": rule.SecondOfWeek, ".day-of-month": rule.DayOfMonth, ".month-of-year": rule.Month}[part], spans...)
}
