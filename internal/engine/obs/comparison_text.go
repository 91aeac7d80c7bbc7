package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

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
	case like && x.policy.identity():
		return rule.If(likeIsGlob, readAs(glob.Wild), preferred)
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
