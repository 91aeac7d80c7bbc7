package ibm

import (
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// grant is what a policy's roles give together.
type grant struct {
	// names is what messages call the roles.
	names []string
	// firm holds the actions on which IBM's pages agree. omitted and added hold the rest, as in a role.
	firm, omitted, added rule.Permissions
	// more holds where a pending or an unfamiliar role gives some other action.
	more *rule.Expr
	// beyondStorage means that a role also does something outside the model.
	beyondStorage bool
	administrator bool
}

func (g *grant) actions() rule.Permissions { return g.firm.Union(g.omitted).Union(g.added) }

func (g *grant) String() string { return input.Join(g.names, "and") }

func (c *compiler) grantOf(p *policy) *grant {
	g := &grant{more: rule.False}
	for _, name := range p.roles {
		if found := c.roles.find(p, name); found != nil {
			g.add(found)
			c.checkRole(p, name, found)
		} else {
			c.addUnknownRole(g, p, name)
		}
	}
	g.omitted = g.omitted.Without(g.firm)
	g.added = g.added.Without(g.firm).Without(g.omitted)
	return g
}

func (g *grant) add(r *role) {
	g.names = append(g.names, r.display)
	g.firm = g.firm.Union(r.actions.Without(r.omitted))
	g.omitted = g.omitted.Union(r.omitted)
	g.added = g.added.Union(r.added)
	if r.custom != nil && r.custom.pending {
		g.more = rule.Or(g.more, rule.PendingPart())
	}
	if r.kind == platformRole || r.kind == otherRole {
		g.beyondStorage = true
	}
	if r.isAdministrator() {
		g.administrator = true
	}
}

func (r *role) isAdministrator() bool { return r.custom == nil && r.display == "Administrator" }

// checkRole reports what is doubtful about the way that a policy names a role.
func (c *compiler) checkRole(p *policy, name input.Text, r *role) {
	namesNoService := !p.resource.has(serviceKey) && !p.pendingScope && p.isWritten()
	switch {
	case r.custom != nil:
		p.caveats = append(p.caveats, r.custom.caveats...)
	case name.S == r.doubtfulCRN:
		c.Report(finding.Unsettled, name.At,
			"Some IBM pages give %s this CRN, but the API may refuse it. Write %q.", r.display, r.crns[0])
		p.caveats = append(p.caveats, "IBM's pages differ on the CRN of "+r.display+"; this one is taken to be accepted.")
	case r.kind == storageRole && namesNoService && p.resource.reachStorage():
		c.Report(codeServiceName, name.At,
			"Only %s has the role %s, and IBM's provider may not find it unless the policy names that service.",
			storageService, r.display)
	}
}

// addUnknownRole adds a role that is pending, or is not in the book.
func (c *compiler) addUnknownRole(g *grant, p *policy, name input.Text) {
	service := p.resource.find(serviceKey)
	mayBeOfAnotherService := p.pendingScope || service != nil && service.isPending()
	if name.Pending || c.roles.mayGrow || mayBeOfAnotherService {
		g.names = append(g.names, input.PendingText)
		g.more = rule.Or(g.more, rule.PendingPart())
		return
	}
	g.names = append(g.names, afterLast(name.S, ":"))
	g.more = rule.Or(g.more, unknownActions(name.S))
	g.beyondStorage = true
	switch {
	case p.origin == fromJSON && strings.Contains(name.S, "UnsupportedVersion"):
		c.Report(finding.Unsupported, name.At,
			"This is the placeholder that the version 1 API lists for a version 2 policy. List the policies with version 2.")
	case p.resource.reachStorage():
		// The roles of other services are not in the catalogue.
		c.roles.reportUnknown(c.Reader, p, name)
	}
}

func unknownActions(role string) *rule.Expr {
	return rule.Unsettled("The actions of the role " + strconv.Quote(role) + " are not known.")
}

// disputes holds for the actions on which IBM's role tables agree, and follows the table of roles and
// actions for the others.
func (g *grant) disputes() *rule.Expr {
	if g.omitted.Empty() && g.added.Empty() {
		return rule.True
	}
	var omitted, added []string
	for _, a := range theCatalog().actions {
		if g.omitted.Has(a.index) {
			omitted = append(omitted, a.name)
		}
		if g.added.Has(a.index) {
			added = append(added, a.name)
		}
	}
	const caveat = "IBM's pages disagree on whether this role holds the action; " +
		"the table of roles and actions is followed, which says that it "
	held := rule.Implies(rule.Is(disputedAction, omitted...), rule.Assume(caveat+"does."))
	notHeld := rule.Implies(rule.Is(disputedAction, added...), rule.Doubt(caveat+"does not."))
	return rule.And(held, notHeld.Noted(rule.Permission, "a role that holds this action"))
}
