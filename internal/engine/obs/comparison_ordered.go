package obs

import (
	"strings"
	"time"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// someOther is someValue for the known Booleans, numbers, dates or addresses.
func (x comparison) someOther(wanted outcome) *rule.Expr {
	var spans []rule.Span
	var flags []string
	for _, value := range x.test.values {
		switch {
		case value.Pending:
		case x.op.compares == boolType:
			flags = append(flags, x.flag(value))
		default:
			spans = append(spans, x.spans(value)...)
		}
	}
	matches := rule.Or(rule.Within(x.key.variable, rule.Whole, spans...), rule.Is(x.key.variable, flags...))
	if wanted == matching {
		return rule.And(x.applies, matches)
	}
	return rule.And(x.present(), rule.Not(matches))
}

func (x comparison) flag(value input.Text) string {
	if x.policy.iam() {
		return x.OneOf(value, "Boolean", "true", "false").S
	}
	flag := strings.ToLower(value.S)
	if flag != "true" && flag != "false" {
		x.Report(finding.SuspectValue, value.At, `OBS takes %q, like anything but "true", for false. `+
			`Write "true" or "false".`, value.S)
		return "false"
	}
	return flag
}

func (x comparison) spans(value input.Text) []rule.Span {
	var spans []rule.Span
	var bound rule.Bound
	var err error
	switch x.op.compares {
	case addressType:
		spans, err = rule.ParseNetwork(value.S)
	case numberType:
		bound, err = rule.ParseNumber(value.S, x.key.variable.Decimals)
		spans = []rule.Span{bound.Span(x.op.order)}
	default:
		bound, err = x.parseDate(value)
		spans = []rule.Span{bound.Span(x.op.order)}
	}
	if err != nil {
		x.Report(finding.InvalidValue, value.At, "%q does not fit %s; expected %s.", value.S, x.test.operator.S, err)
	}
	return spans
}

// shortDates are the other forms of the W3C's profile of ISO 8601, which the vendor cites.
var shortDates = []string{"2006-01-02T15:04Z07:00", time.DateOnly, "2006-01", "2006"}

func (x comparison) parseDate(value input.Text) (rule.Bound, error) {
	text := strings.TrimSpace(value.S)
	at, err := time.Parse(time.RFC3339, text)
	if err == nil {
		return rule.Instant(at), nil
	}
	for _, layout := range shortDates {
		at, err = time.Parse(layout, text)
		if err == nil {
			whole := at.UTC().Format(time.RFC3339)
			x.Report(finding.Unsettled, value.At, "The vendor's samples give a time to the second. Write %q.", whole)
			x.statement.addCaveat("The time %s is read as %s; OBS is taken to accept the short form.", text, whole)
			return rule.Instant(at), nil
		}
	}
	// The variable words what is expected.
	_, err = x.key.variable.Parse(text)
	return rule.Bound{}, err
}
