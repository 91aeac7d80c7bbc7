package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// customMarker stands before the name in a custom role's CRN.
const customMarker = ":customRole:"

// roleBook finds the roles that a set's policies name, built-in or custom.
type roleBook struct {
	custom                              []*role
	byDisplay, byName, byCRN, byActions map[string]*role
	// displayed holds, by CRN, the roles that only a response of the API describes.
	displayed map[string]*role
	// mayGrow means that a pending value may define more.
	mayGrow bool
}

func newRoleBook() *roleBook {
	return &roleBook{
		byDisplay: map[string]*role{},
		byName:    map[string]*role{},
		byCRN:     map[string]*role{},
		byActions: map[string]*role{},
		displayed: map[string]*role{},
	}
}

// find returns the role that a policy names, or nil.
func (b *roleBook) find(p *policy, name input.Text) *role {
	switch {
	case name.Pending:
		return nil
	case p.origin == fromJSON:
		return b.byRoleID(name.S)
	}
	return b.byDisplayName(name.S)
}

// byDisplayName looks among the custom roles first, as IBM's provider does.
func (b *roleBook) byDisplayName(name string) *role {
	if custom := b.byDisplay[name]; custom != nil {
		return custom
	}
	return theCatalog().builtInRole(name)
}

// byRoleID matches a custom role by the name in its CRN, since the service in that CRN is unconfirmed.
func (b *roleBook) byRoleID(crn string) *role {
	if custom := b.byCRN[crn]; custom != nil {
		return custom
	}
	if _, name, isCustom := strings.Cut(crn, customMarker); isCustom && b.byName[name] != nil {
		return b.byName[name]
	}
	for _, builtIn := range theCatalog().builtIn {
		if slices.Contains(builtIn.crns, crn) {
			return builtIn
		}
	}
	return b.displayed[crn]
}

const passCustomRole = "If it is a custom role, pass its definition too: the ibm_iam_custom_role, " +
	"or a custom_role block."

// reportUnknown reports a role that is not in the book. It is an error if it is probably a slip, or if
// policy_ibm would have to render it.
func (b *roleBook) reportUnknown(r *input.Reader, p *policy, name input.Text) {
	meant := b.meantDisplayName(name.S)
	if p.origin == fromJSON {
		meant = meantCRN(name.S)
	}
	byCRN := b.byRoleID(name.S)
	switch {
	case byCRN != nil:
		r.Report(finding.UnknownName, name.At, "roles takes display names, not CRNs. Write %q.", byCRN.display)
	case meant != "" && p.origin != fromDataSource:
		r.Report(finding.UnknownName, name.At, "Unknown role %q. Did you mean %q? %s", name.S, meant, passCustomRole)
	case p.origin == fromOwn:
		r.Report(finding.UnknownName, name.At, "Unknown role %q. %s", name.S, passCustomRole)
	default:
		r.Report(finding.Unfamiliar, name.At,
			"The actions of the role %q are not known, so answers that could depend on it are undetermined. %s",
			name.S, passCustomRole)
	}
}

// meantDisplayName returns the display name that a text is probably a slip for, or "".
func (b *roleBook) meantDisplayName(text string) string {
	if custom := b.byName[text]; custom != nil {
		return custom.display
	}
	var names []string
	for _, r := range slices.Concat(theCatalog().builtIn, b.custom) {
		names = append(names, r.display)
	}
	if meant, near := input.Misspelt(text, names...); near {
		return meant
	}
	return ""
}

// meantCRN returns the CRN of the built-in role whose name a text ends in, or nearly, or "".
func meantCRN(text string) string {
	if strings.Contains(text, customMarker) {
		return ""
	}
	for _, builtIn := range theCatalog().builtIn {
		crn := builtIn.crns[0]
		if afterLast(crn, ":") == afterLast(text, ":") {
			return crn
		}
	}
	for _, builtIn := range theCatalog().builtIn {
		crn := builtIn.crns[0]
		if _, near := input.Misspelt(afterLast(text, ":"), afterLast(crn, ":")); near {
			return crn
		}
	}
	return ""
}
