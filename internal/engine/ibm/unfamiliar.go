package ibm

import (
	"fmt"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// unfamiliar reports a name that is not among the known ones, and returns the test that stands for it. A
// likely misspelling is an error. Anything else may be newer than the catalogue, and is only a warning.
func (s *set) unfamiliar(name input.Text, what string, known []string) *rule.Expr {
	if _, near := input.Misspelt(name.S, known...); near {
		s.UnknownName(name, what, known)
		return rule.PendingPart()
	}
	return s.notInCatalogue(name, what)
}

// notInCatalogue is unfamiliar for a name that is no misspelling.
func (s *set) notInCatalogue(name input.Text, what string) *rule.Expr {
	s.Report(finding.Unfamiliar, name.At,
		"The %s %q is not in the catalogue, so answers that could depend on it are undetermined.", what, name.S)
	return unknownMeaning(name, what)
}

func unknownMeaning(name input.Text, what string) *rule.Expr {
	return rule.Unsettled(fmt.Sprintf("The %s %q is not in the catalogue.", what, name.S))
}
