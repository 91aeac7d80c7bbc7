package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// lacking says, for each action that a refused request needs, which side allows it and which does not.
func lacking(_ *request.Request, _ *rule.Operation, granted, missing []*rule.Check) []string {
	var lines []string
	for i, check := range missing {
		if slices.ContainsFunc(missing[:i], func(earlier *rule.Check) bool { return sameNeed(earlier, check) }) {
			continue
		}
		needed := strings.TrimSpace(theCatalog().names[check.Permission] + " " + check.For)
		lines = append(lines, "It needs "+needed+": "+verdicts(sides(granted, check), sides(missing, check)))
	}
	return lines
}

func sameNeed(a, b *rule.Check) bool { return a.Permission == b.Permission && a.For == b.For }

// sides names the pools of the checks that are for the same need as like.
func sides(checks []*rule.Check, like *rule.Check) []string {
	var names []string
	for _, check := range checks {
		if sameNeed(check, like) && !check.Pool.Deny && !slices.Contains(names, check.Pool.Name) {
			names = append(names, check.Pool.Name)
		}
	}
	return names
}

func verdicts(allowing, silent []string) string {
	switch {
	case len(allowing) > 0:
		return withVerb(allowing, "allows", "allow") + " this, " + withVerb(silent, "does", "do") + " not."
	case len(silent) == 1:
		return silent[0] + " does not allow this."
	}
	return "neither " + strings.Join(silent, " nor ") + " allows this."
}

func withVerb(subjects []string, singular, plural string) string {
	if len(subjects) == 1 {
		return subjects[0] + " " + singular
	}
	return input.Join(subjects, "and") + " " + plural
}
