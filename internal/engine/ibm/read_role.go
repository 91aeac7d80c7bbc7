package ibm

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// customRole is what a custom role has beyond a built-in one.
type customRole struct {
	at   *input.Node
	name string
	// actionNames lists its known actions of every service, sorted. pending means that there are more.
	actionNames []string
	pending     bool
	caveats     []string
}

const (
	maxCustomRoles = 40
	maxDisplayName = 50
)

var (
	customRoleName = regexp.MustCompile(`^[A-Z][A-Za-z0-9]{0,29}$`)
	customRoleKeys = []string{
		"name", "display_name", "actions", "crn", "service", "service_name", "description", "id", "href", "account_id",
		"created_at", "created_by_id", "last_modified_at", "last_modified_by_id",
		"resource_name", "resource_crn", "resource_controller_url", "resource_status",
	}
	// A role of any service may hold the actions of these.
	platformOwners = []string{"iam", "resource-controller", "global-search-tagging", "cbr", "context-based-restrictions"}
)

// readCustomRole reads a block, an object, the vendor's resource or the API's answer.
func (s *set) readCustomRole(item cloud.Item) {
	if !s.Resource(item.Node, customRoleKeys...) {
		s.roles.mayGrow = true
		return
	}
	refusals := cloud.Refusals(s.Reader, cloudName)
	name := s.Given(item.Get("name"))
	display := s.Given(item.Get("display_name"))
	if name.Known() && !customRoleName.MatchString(name.S) {
		s.Report(finding.Malformed, name.At,
			"A custom role's name starts with a capital and has at most 30 letters and digits; %q does not.", name.S)
	}
	if utf8.RuneCountInString(display.S) > maxDisplayName {
		s.Report(finding.CloudLimit, display.At, "A custom role's display name has at most %d characters.", maxDisplayName)
	}
	if name.Pending || display.Pending || !name.Set && s.Pending(item.Get("crn")) {
		s.roles.mayGrow = true
	}

	actions := s.Texts(item.Get("actions"))
	s.checkActions(item.Get("actions"), actions)
	r := newCustomRole(item.Node, actions)
	r.custom.name = name.S
	if crn := item.Member("crn").Text; crn != "" {
		r.crns = []string{crn}
		r.custom.name = name.Or(afterLast(crn, ":")).S
	}
	r.display = display.Or(r.custom.name).S
	r.custom.caveats = slices.Concat(refusals("the custom role "+r.display), item.Caveats)
	s.roles.add(s.Reader, r)
}

// readDisplayedRole reads a role of a policy that the API has shown with its actions.
func (s *set) readDisplayedRole(n *input.Node) {
	var actions []input.Text
	for _, action := range s.List(n.Get("actions")) {
		if action.Kind == input.Object {
			action = action.Get("id")
		}
		actions = append(actions, s.Required(action))
	}
	crn := n.Member("role_id").Text
	r := newCustomRole(n, actions)
	r.display = s.Given(n.Get("display_name")).Or(afterLast(crn, ":")).String()
	s.roles.displayed[crn] = r
}

func newCustomRole(at *input.Node, actions []input.Text) *role {
	names, pending := input.Strings(actions)
	slices.Sort(names)
	r := &role{custom: &customRole{at: at, actionNames: slices.Compact(names), pending: pending}}
	for _, name := range names {
		if a := theCatalog().byName[name]; a != nil {
			r.actions.Add(a.index)
		}
	}
	return r
}

func (s *set) checkActions(list *input.Node, actions []input.Text) {
	if len(actions) == 0 {
		s.Report(finding.Malformed, list, "A custom role needs at least one action.")
	}
	services := map[string]bool{}
	for _, a := range actions {
		if a.Pending {
			continue
		}
		owner, _, _ := strings.Cut(a.S, ".")
		if theCatalog().byName[a.S] == nil {
			s.reportAction(a)
		}
		if !slices.Contains(platformOwners, owner) {
			services[owner] = true
		}
	}
	if len(services) > 1 && s.Failures() == 0 {
		s.Report(finding.Malformed, list,
			"A custom role covers one service, but these actions belong to %d. Write a role for each.", len(services))
	}
}

// reportAction reports an action that is not in the catalogue, unless it is another service's.
func (s *set) reportAction(a input.Text) {
	names := theCatalog().actionNames
	owner, _, dotted := strings.Cut(a.S, ".")
	_, nearlyThisService := input.Misspelt(owner, storageService)
	op := catalogs.For(policyLayers).Operation(a.S)
	switch {
	case !dotted && op != nil && len(op.Aliases) > 0:
		s.Report(finding.UnknownName, a.At,
			"%q is an operation, and a role holds actions. Write %q.", a.S, op.Aliases[len(op.Aliases)-1])
	case owner == storageService && strings.ContainsAny(a.S, "*?"):
		s.Report(finding.UnknownName, a.At, "A role's actions take no wildcard. List each action in place of %q.", a.S)
	case owner == storageService:
		// No request can ask for such an action, so no answer depends on it.
		s.unfamiliar(a, "action", names)
	case !dotted, nearlyThisService, owner == "object", owner == bucketType:
		s.UnknownName(a, "action", names)
	}
}

func (b *roleBook) add(r *input.Reader, added *role) {
	custom := added.custom
	for _, earlier := range []*role{b.byName[custom.name], b.byDisplay[added.display]} {
		if earlier == nil {
			continue
		}
		earlier.custom.pending = earlier.custom.pending || custom.pending
		if !earlier.custom.pending && !slices.Equal(earlier.custom.actionNames, custom.actionNames) {
			r.Report(finding.InvalidValue, custom.at, "The custom role %q is defined at %s too, with other actions. Keep one.",
				added.display, earlier.custom.at.Location())
		}
		// The same role may come with each of several policy_ibm resources.
		if earlier.custom.name == custom.name && earlier.display == added.display {
			return
		}
	}

	actions := strings.Join(custom.actionNames, ",")
	if twin := b.byActions[actions]; twin != nil && !twin.custom.pending && !custom.pending {
		r.Report(finding.Malformed, custom.at,
			"IBM refuses two custom roles with the same actions, and %q has these. Use that role.", twin.display)
	}
	b.byActions[actions] = added
	file(b.byName, added, custom.name)
	file(b.byDisplay, added, added.display)
	file(b.byCRN, added, added.crns...)
	b.custom = append(b.custom, added)
	if len(b.custom) == maxCustomRoles+1 {
		r.Report(finding.NearLimit, custom.at, "An account holds %d custom roles, and this one is past that.", maxCustomRoles)
	}
}
