package prove

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// reportDead reports a statement that the others cover. With no others, it can never match.
func reportDead(r *input.Reader, s *rule.Statement, others []*rule.Statement) {
	inSamePool := func(other *rule.Statement) bool { return other.Pool == s.Pool }
	switch {
	case len(others) == 0:
		r.Report(finding.NeverMatches, s.At,
			"No request can match this statement (%s): its actions, resources and conditions exclude one another.",
			s.Label)
	case slices.ContainsFunc(others, inSamePool):
		r.Report(finding.Redundant, s.At,
			"This statement (%s) changes nothing: every request that it matches is already decided by %s.",
			s.Label, listStatements(others))
	default:
		r.Report(finding.Overridden, s.At,
			"Every request that this statement (%s) allows is denied by %s.", s.Label, listStatements(others))
	}
}

// listStatements names the first few statements, and counts the rest.
func listStatements(statements []*rule.Statement) string {
	const shown = 5
	var names []string
	for _, s := range statements[:min(len(statements), shown)] {
		names = append(names, whereIs(s)+" ("+s.Label+")")
	}
	if len(statements) > shown {
		names = append(names, input.Plural(len(statements)-shown, "other"))
	}
	return input.Join(names, "or")
}

// whereIs returns the address of a statement's resource, if a map key gave one, and otherwise its exact place.
func whereIs(s *rule.Statement) string {
	place := s.At.Location()
	if place == "" || strings.Contains(s.Policy, ".") && !strings.HasPrefix(place, s.Policy) {
		return s.Policy
	}
	return place
}
