package obs

import (
	"slices"
	"strings"
	"time"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// comparison compiles one key under one operator.
type comparison struct {
	*statementCompiler
	test test
	op   operator
	key  *key
	// applies holds for the requests that can have the key.
	applies *rule.Expr
}

// outcome says which of the request's values a comparison looks for.
type outcome bool

const (
	matching    outcome = true
	mismatching outcome = false
)

var (
	missingDiffers = rule.Assume("The request lacks a key that a negated operator tests; the vendor does not say " +
		"what follows, and the test is taken to hold.")
	emptyIsMissing = rule.Assume("IAM's guide words IfExists both as missing and as empty; an empty value is taken " +
		"to count as missing.")
	allOfNone  = rule.Unsettled("IAM does not say whether ForAllValues holds for a request that lacks the key.")
	starInLike = rule.Doubt(`In IAM, StringLike means "contains", so its * and ? are taken as ordinary characters. ` +
		"StringMatch has wildcards.")
	likeInAnyCase = rule.Doubt("One page says that StringLike ignores case in the S3 format; it is taken to heed " +
		"case, as everywhere else.")
	ignoresCase = rule.Assume("Only an older IAM guide says that this operator ignores case; it is followed.")
)

func (x comparison) compile() *rule.Expr {
	if x.op.compares == anyType {
		return x.presence()
	}
	present := x.present()
	// A value satisfies a negated operator by matching none of the policy's values.
	satisfying := outcome(!x.op.negated)
	var holds *rule.Expr
	switch {
	case x.op.forAny:
		holds = rule.And(present, x.someValue(satisfying))
	case x.op.forAll:
		holds = rule.If(present, rule.Not(x.someValue(!satisfying)), allOfNone)
	case !x.op.negated:
		holds = x.matchesOrNull()
	case x.hasNull() || anyPending(x.test.values):
		holds = rule.Not(x.matchesOrNull())
	default:
		holds = rule.And(rule.Not(x.someValue(matching)), rule.Or(present, missingDiffers))
	}
	if x.op.ifExists {
		return rule.Or(rule.Not(present), holds, rule.And(x.blank(), emptyIsMissing))
	}
	return holds
}

func (x comparison) hasNull() bool { return !x.policy.iam() && x.test.hasValue(null) }

func (x comparison) matchesOrNull() *rule.Expr {
	if x.hasNull() {
		return rule.Or(x.someValue(matching), rule.Not(x.present()))
	}
	return x.someValue(matching)
}

// needsKey reports whether the test fails for every request that lacks its key.
func (x comparison) needsKey() bool {
	if x.op.compares == anyType || x.op.ifExists || x.op.forAll || anyPending(x.test.values) {
		return false
	}
	return x.op.forAny || !x.op.negated && !x.hasNull()
}

func (x comparison) present() *rule.Expr {
	if x.key == copySourceKey {
		return rule.And(x.applies, rule.Or(rule.Present(copying), rule.Present(x.key.variable)))
	}
	return rule.And(x.applies, rule.Present(x.key.variable))
}

func (x comparison) blank() *rule.Expr {
	if x.key.holds != stringType {
		return rule.False
	}
	return x.match(matching, glob.Literal(""))
}

// presence compiles Null and its kin, whose value says whether the test is to hold.
func (x comparison) presence() *rule.Expr {
	holds := rule.Not(x.present())
	switch x.op.base {
	case "IsNotNull":
		holds = x.present()
	case "IsNullOrEmpty":
		holds = rule.Or(holds, x.blank())
	}
	if len(x.test.values) == 0 {
		return holds
	}
	var ways []*rule.Expr
	for _, value := range x.test.values {
		switch x.OneOf(value, "Boolean", "true", "false").S {
		case "true":
			ways = append(ways, holds)
		case "false":
			ways = append(ways, rule.Not(holds))
		default:
			ways = append(ways, rule.PendingPart())
		}
	}
	return rule.Or(ways...)
}

// someValue holds if a value of the request matches one of the policy's, or matches none.
func (x comparison) someValue(wanted outcome) *rule.Expr {
	var known *rule.Expr
	if x.op.compares == stringType {
		known = x.someText(wanted)
	} else {
		known = x.someOther(wanted)
	}
	switch {
	case !anyPending(x.test.values):
		return known
	case wanted == matching:
		return rule.Or(known, rule.PendingPart())
	}
	return rule.And(known, rule.PendingPart())
}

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

// someText is someValue for the known strings. Where an operator's meaning is in
// doubt, it takes the preferred one and notes when the other would differ.
func (x comparison) someText(wanted outcome) *rule.Expr {
	values, _ := input.Strings(x.test.values)
	readAs := func(read func(string) glob.Pattern) *rule.Expr {
		var patterns []glob.Pattern
		for _, value := range values {
			if value == null && !x.policy.iam() {
				value = ""
			}
			patterns = append(patterns, read(value))
		}
		return x.match(wanted, patterns...)
	}
	preferred := readAs(x.op.pattern)
	like := strings.Contains(x.op.base, "Like")
	hasWildcard := slices.ContainsFunc(values, func(value string) bool { return strings.ContainsAny(value, "*?") })
	switch {
	case like && x.policy.format == formatS3:
		return rule.If(likeInAnyCase, readAs(func(s string) glob.Pattern { return glob.Wild(s).Fold() }), preferred)
	case like && x.policy.iam() && hasWildcard:
		x.reportWildcards("IAM's " + x.op.base + `, which means "contains"`)
		return rule.If(starInLike, readAs(glob.Wild), preferred)
	case x.policy.iam() && (like || strings.Contains(x.op.base, "With")):
		x.reportWildcards(x.op.base)
		// Concat makes a pattern that heeds case.
		heedingCase := readAs(func(s string) glob.Pattern { return glob.Concat(x.op.pattern(s)) })
		return rule.If(ignoresCase, preferred, heedingCase)
	case strings.Contains(x.op.base, "Equals"):
		x.reportWildcards(x.op.base)
	}
	return preferred
}

// reportWildcards warns of a * that the operator does not expand, and names the one that does.
func (x comparison) reportWildcards(operator string) {
	instead := "String"
	if x.op.negated {
		instead += "Not"
	}
	if x.policy.iam() {
		instead += "Match"
	} else {
		instead += "Like"
	}
	cloud.Wildcards(x.Reader, x.test.values, operator, instead)
}

func (x comparison) match(wanted outcome, patterns ...glob.Pattern) *rule.Expr {
	holds := rule.Match(x.key.variable, patterns...)
	if wanted == mismatching {
		holds = rule.Mismatch(x.key.variable, patterns...)
	}
	if x.key != copySourceKey {
		return rule.And(x.applies, holds)
	}
	copied := x.matchSource(patterns)
	if wanted == mismatching {
		copied = rule.Not(copied)
	}
	return rule.And(x.applies, rule.If(rule.Present(copying), copied, holds))
}

// matchSource tests the source of a copy, which is "/" + source_bucket + "/" + source_key.
func (x comparison) matchSource(patterns []glob.Pattern) *rule.Expr {
	var ways []*rule.Expr
	for _, pattern := range patterns {
		for _, start := range pattern.Split('/') {
			if !start.Left.Match("") {
				break
			}
			for _, halves := range start.Right.Split('/') {
				inBucket := rule.Match(vars.SourceBucket, halves.Left)
				ways = append(ways, rule.And(inBucket, rule.Match(vars.SourceKey, halves.Right)))
			}
			if len(ways) > input.MaxValue {
				x.Report(finding.TooLarge, x.test.key.At, "These patterns have more than %d wildcards in all.",
					input.MaxValue)
				return unreadable()
			}
		}
	}
	return rule.Or(ways...)
}
