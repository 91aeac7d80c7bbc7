package stack

import (
	"regexp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// The engine takes a set's OBS roles to be every caller's until the set has an assignment, an attachment or an
// agency. That suits a question about one role. A review must not let it turn the first assignment of a role
// into a loss for everyone else, so this file says which way each side of a plan is read.

var (
	assigns = regexp.MustCompile(`_(assignments?|attach|attached_\w+|agency|agency_v3)$`)
	isRole  = regexp.MustCompile(`^(policy_obs_iam|(huaweicloud|opentelekomcloud)_identity\w*_(role|polic)\w*)$`)
)

func (m *Member) assignsRoles() bool {
	findsAgency := m.Data && strings.Contains(m.Type, "_agency_v3")
	return m.Schema != nil && strings.Contains(m.Type, "_identity") && assigns.MatchString(m.Type) && !findsAgency
}

// IsRole reports whether the member is an OBS role or identity policy.
func (m *Member) IsRole() bool { return isRole.MatchString(m.Type) }

// AssignsRoles reports whether the prior state, and whether the planned one, says who holds which OBS role.
func (s *Stack) AssignsRoles() (before, after bool) {
	before = slices.ContainsFunc(s.Members, func(m *Member) bool { return len(m.Old) > 0 && m.assignsRoles() })
	after = slices.ContainsFunc(s.Members, func(m *Member) bool { return len(m.New) > 0 && m.assignsRoles() })
	return before, after
}

// WithoutHolders adds an agency that has no role to a side's resources. It is allowed nothing, and with it the
// engine gives each role only to those whom the resources say.
func WithoutHolders(resources input.Value) input.Value {
	agency := input.Value{Kind: input.Object}.With("id", input.Str("none")).With("name", input.Str("(none)"))
	return resources.With("huaweicloud_identity_agency.none", agency)
}

// trustArguments are those by which an OBS agency says who may act as it.
var trustArguments = []string{"delegated_domain_name", "delegated_service_name", "trust_policy"}

// ChangedTrust returns an argument by which the plan has an existing agency trust someone else, or "".
func (m *Member) ChangedTrust() string {
	if m.Before == nil || m.After == nil {
		return ""
	}
	for _, name := range trustArguments {
		planned := m.New[0].Member(name)
		if !isBlank(planned) && !same(m.Old[0].Member(name), planned) {
			return name
		}
	}
	return ""
}
