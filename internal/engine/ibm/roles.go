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

var roleName = regexp.MustCompile(`^[A-Z][A-Za-z0-9]{0,29}$`)

const customMarker = ":customRole:"

// roleBook holds the custom roles of a policy set.
type roleBook struct {
	byDisplay, byName map[string]*customRole
	byActions         map[string]*customRole
	displays          []string
	// open means that an unknown value may define more.
	open bool
}

type customRole struct {
	role
	name    string
	at      *input.Node
	list    string // its actions, sorted
	caveats []string
}

func newRoleBook() *roleBook {
	return &roleBook{byDisplay: map[string]*customRole{}, byName: map[string]*customRole{}, byActions: map[string]*customRole{}}
}

// define reads a custom role: a block, an object, the vendor's resource or the API's answer.
func (b *roleBook) define(r *input.Reader, n *input.Node) {
	if !r.Resource(n, "name", "display_name", "actions", "crn", "service", "service_name", "description", "id", "href", "account_id",
		"created_at", "created_by_id", "last_modified_at", "last_modified_by_id", "resource_name", "resource_crn", "resource_controller_url", "resource_status") {
		b.open = true
		return
	}
	refusals := cloud.Refusals(r, cloudName)
	name, display := r.Given(n.Get("name")), r.Given(n.Get("display_name"))
	if name.Known() && !roleName.MatchString(name.S) {
		r.Report(finding.Malformed, name.At, "A custom role's name starts with a capital and has at most 30 letters and digits; %q does not.", name.S)
	}
	if utf8.RuneCountInString(display.S) > 50 {
		r.Report(finding.CloudLimit, display.At, "A custom role's display name has at most 50 characters.")
	}
	c := &customRole{name: name.S, at: n, role: role{display: display.Or(name.S).S}}
	if crn := n.Member("crn").Text; crn != "" {
		if c.crns = []string{crn}; c.name == "" {
			c.name = crn[strings.LastIndexByte(crn, ':')+1:]
		}
	}
	b.open = b.open || name.Pending || display.Pending
	c.readActions(r, n.Get("actions"))
	c.caveats = refusals("the custom role " + c.display)
	b.add(r, c)
}

func (c *customRole) readActions(r *input.Reader, list *input.Node) {
	cat, actions := theCatalog(), r.Texts(list)
	if len(actions) == 0 {
		r.Report(finding.Malformed, list, "A custom role needs at least one action.")
	}
	services := map[string]bool{}
	for _, a := range actions {
		if !a.Known() {
			continue
		}
		owner, _, dotted := strings.Cut(a.S, ".")
		_, near := input.Misspelt(owner, service)
		if i, known := cat.index[a.S]; known {
			c.actions.Add(i)
		} else if op := cat.Operation(a.S); op != nil && !dotted && len(op.Aliases) > 0 {
			r.Report(finding.UnknownName, a.At, "%q is an operation, and a role holds actions. Write %q.", a.S, op.Aliases[len(op.Aliases)-1])
		} else if near || !dotted || owner == "object" || owner == "bucket" {
			r.UnknownName(a, "action", cat.Permissions)
		}
		// A role of any service may hold the platform's actions.
		if !slices.Contains([]string{"iam", "resource-controller", "global-search-tagging", "cbr", "context-based-restrictions"}, owner) {
			services[owner] = true
		}
	}
	if len(services) > 1 && r.Failures() == 0 {
		r.Report(finding.Malformed, list, "A custom role covers one service, but these actions belong to %d. Write a role for each.", len(services))
	}
	var names []string
	names, c.pending = input.Strings(actions)
	slices.Sort(names)
	c.list = strings.Join(slices.Compact(names), ",")
}

func (b *roleBook) add(r *input.Reader, c *customRole) {
	for _, earlier := range []*customRole{b.byName[c.name], b.byDisplay[c.display]} {
		if earlier == nil {
			continue
		}
		// The same role may come with each of several policy_ibm resources.
		if earlier.pending = earlier.pending || c.pending; !earlier.pending && earlier.list != c.list {
			r.Report(finding.InvalidValue, c.at, "The custom role %q is defined at %s too, with other actions. Keep one.", c.display, earlier.at.Location())
		}
		if earlier.name == c.name && earlier.display == c.display {
			return
		}
	}
	if twin := b.byActions[c.list]; twin != nil && !twin.pending && !c.pending {
		r.Report(finding.Malformed, c.at, "IBM refuses two custom roles with the same actions, and %q has these. Use that role.", twin.display)
	}
	b.byActions[c.list], b.byName[c.name], b.byDisplay[c.display], b.displays = c, c, c, append(b.displays, c.display)
	delete(b.byName, "")
	delete(b.byDisplay, "")
	if len(b.displays) == 41 {
		r.Report(finding.NearLimit, c.at, "This is the 41st custom role; an account holds 40.")
	}
}

// lookup finds a role by display name or by CRN. The second result is nil for a built-in role.
func (b *roleBook) lookup(name string, byDisplay bool) (*role, *customRole) {
	custom := b.byDisplay[name]
	if !byDisplay {
		_, short, _ := strings.Cut(name, customMarker)
		custom = b.byName[short]
	}
	if custom != nil {
		return &custom.role, custom
	}
	rest, isCRN := strings.CutPrefix(name, crnPrefix)
	for _, builtIn := range theCatalog().roles {
		if byDisplay && builtIn.display == name || !byDisplay && isCRN && slices.Contains(builtIn.crns, rest) {
			return builtIn, nil
		}
	}
	return nil, nil
}

// unknown reports a role that a policy for this service cannot give.
func (b *roleBook) unknown(r *input.Reader, name input.Text, byDisplay bool) {
	var known []string
	for _, builtIn := range theCatalog().roles {
		if byDisplay {
			known = append(known, builtIn.display)
		} else {
			known = append(known, crnPrefix+builtIn.crns[0])
		}
	}
	same := slices.IndexFunc(known, func(crn string) bool {
		return strings.HasSuffix(crn, name.S[max(strings.LastIndexByte(name.S, ':'), 0):])
	})
	const custom = "If it is a custom role, pass its definition too: the ibm_iam_custom_role, or a custom_role block."
	switch byCRN, _ := b.lookup(name.S, false); {
	case strings.Contains(name.S, "UnsupportedVersion"):
		r.Report(finding.Unsupported, name.At, "This is the placeholder that the version 1 API lists for a version 2 policy. List the policies with version 2.")
	case byDisplay && byCRN != nil:
		r.Report(finding.UnknownName, name.At, "roles takes display names, not CRNs. Write %q.", byCRN.display)
	case byDisplay:
		r.Report(finding.UnknownName, name.At, "Unknown role %q.%s %s", name.S, input.Hint(name.S, append(known, b.displays...)), custom)
	case strings.Contains(name.S, customMarker):
		r.Report(finding.UnknownName, name.At, "The actions of %q are not known. %s", name.S, custom)
	case same >= 0:
		r.Report(finding.UnknownName, name.At, "Unknown role %q. Did you mean %q?", name.S, known[same])
	default:
		r.UnknownName(name, "role", known)
	}
}
