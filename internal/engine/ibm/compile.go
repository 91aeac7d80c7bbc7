package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

type compiler struct {
	*input.Reader
	*catalog
	book       *roleBook
	policies   []*policy
	statements []*rule.Statement
	named      cloud.Named
	// anySubject is the subject test for a request without a principal.
	anySubject *rule.Expr
}

func compile(r *input.Reader, items []cloud.Item) *rule.Program {
	c := &compiler{Reader: r, catalog: theCatalog(), book: newRoleBook()}
	for _, item := range items {
		c.read(item.Node)
	}
	c.anySubject = defaultCaller(c.policies)
	for _, p := range c.policies {
		c.compile(p)
	}
	all := c.policies
	r.Defer(func() { lintSet(r, all) })
	return &rule.Program{
		Catalog: c.Catalog, Statements: c.statements, Bind: bind, Key: keys.Find, Lacking: lacking, Callers: c.named.Callers, Targets: c.named.Targets, Mentions: c.named.Mentions,
	}
}

func (c *compiler) read(n *input.Node) {
	var p *policy
	refusals := cloud.Refusals(c.Reader, cloudName)
	switch f := formOf(n); f {
	case version1, version2:
		p = readJSON(c.Reader, n, f)
	case accessResource:
		p = readAccessResource(c.Reader, n)
		for _, block := range c.List(n.Get("custom_role")) {
			c.book.define(c.Reader, block)
		}
	case authorizationResource:
		p = readAuthorizationResource(c.Reader, n)
	case roleDefinition:
		c.book.define(c.Reader, n)
	case listing:
		for _, item := range unwrap(c.Reader, n) {
			c.read(item)
		}
	case foreign:
		if !c.Pending(n) {
			c.Report(finding.InvalidValue, n, "This is neither an IBM policy nor a custom role.")
		}
		c.book.open, c.statements = true, append(c.statements, cloud.Anything(n, policies)...)
	}
	if p != nil {
		p.caveats, c.policies = refusals(p.name), append(c.policies, p)
	}
}

// grant is what a policy's roles give together.
type grant struct {
	names                    []string
	firm, omitted, added     rule.Permissions
	pending, platform, admin bool
}

func (c *compiler) compile(p *policy) {
	refusals := cloud.Refusals(c.Reader, cloudName)
	c.validate(p)
	reaches := c.reaches(p)
	g := c.grant(p, reaches)
	subject, resource, condition := c.subject(p), c.resource(p, reaches), c.condition(p, reaches)
	if p.caveats == nil {
		p.caveats = refusals(p.name)
	}
	s := &rule.Statement{
		Policy: p.name, Label: input.Join(g.names, "and") + " on " + p.scope(), At: p.at, Pool: policies, Gives: input.Join(g.names, "and"),
		Permissions: g.firm.Union(g.omitted).Union(g.added), When: rule.And(subject, resource, condition),
		Caveats: slices.Concat(p.caveats, ruleCaveats(p)), Partial: g.platform || p.find("serviceName").literal() != service,
	}
	c.lint(p, s, condition, reaches)
	if group := find(p.subject, "access_group_id"); g.admin && (p.public() || group != nil && group.waits()) {
		c.statements = append(c.statements, c.publicAdministrator(*s, group.waits()))
	}
	if s.When = rule.And(s.When, c.disputes(g), c.inferences(p, s.Permissions)); g.pending {
		if !s.Permissions.Empty() {
			c.statements = append(c.statements, new(*s))
		}
		s.Permissions, s.When = rule.Every, rule.And(subject, resource, condition, rule.PendingPart())
	}
	c.statements = append(c.statements, s)
	if reaches {
		p.introduce(&c.named)
	}
}

func (c *compiler) grant(p *policy, reaches bool) grant {
	var g grant
	for _, name := range p.roles {
		found, custom := c.book.lookup(name.S, p.fromTerraform)
		switch {
		case name.Pending:
			g.names, g.pending = append(g.names, input.PendingText), true
			continue
		case found == nil:
			// The roles of other services are not in the catalogue.
			g.names = append(g.names, name.S[strings.LastIndexByte(name.S, ':')+1:])
			if a := p.find("serviceName"); c.book.open || p.pendingScope || a != nil && a.waits() {
				g.names[len(g.names)-1], g.pending = input.PendingText, true
			} else if reaches || strings.Contains(name.S, "UnsupportedVersion") {
				c.book.unknown(c.Reader, name, p.fromTerraform)
			}
			continue
		case custom != nil:
			p.caveats = append(p.caveats, custom.caveats...)
		case found.kind == "storage" && p.find("serviceName") == nil && !p.pendingScope && reaches:
			c.Report(codeServiceName, name.At, "Only %s has the role %s, and IBM's provider may not find it unless the policy names that service.", service, found.display)
		}
		g.names, g.pending = append(g.names, found.display), g.pending || found.pending
		g.firm, g.omitted, g.added = g.firm.Union(found.actions.Without(found.omitted)), g.omitted.Union(found.omitted), g.added.Union(found.added)
		g.platform, g.admin = g.platform || found.kind == "platform", g.admin || custom == nil && found.display == "Administrator"
	}
	g.omitted = g.omitted.Without(g.firm)
	g.added = g.added.Without(g.firm).Without(g.omitted)
	return g
}

// disputes holds for the actions on which IBM's role tables agree, and follows
// the table of roles and actions for the others.
func (c *compiler) disputes(g grant) *rule.Expr {
	if g.omitted.Empty() && g.added.Empty() {
		return rule.True
	}
	var omitted, added []string
	for i, name := range c.Permissions {
		if g.omitted.Has(i) {
			omitted = append(omitted, name)
		} else if g.added.Has(i) {
			added = append(added, name)
		}
	}
	const caveat = "IBM's pages disagree on whether this role holds the action; the table of roles and actions is followed, which says that it "
	return rule.And(
		rule.Implies(rule.Is(disputed, omitted...), rule.Assume(caveat+"does.")),
		rule.Implies(rule.Is(disputed, added...), rule.Doubt(caveat+"does not.")).Noted(rule.Permission, "a role that holds this action"),
	)
}

var inferredAttributes = rule.Implies(rule.Present(inferred), rule.Assume(
	"IBM does not list the attributes of this action; it is taken to have a path if it acts on an object, and none otherwise."))

func (c *compiler) inferences(p *policy, actions rule.Permissions) *rule.Expr {
	if actions.Common(c.inferred).Empty() || !slices.ContainsFunc(p.rule.tests(), func(t *condition) bool { return t.onObjects() }) {
		return rule.True
	}
	return inferredAttributes
}

// publicAdministrator returns the reads that Public Access may have through Administrator.
func (c *compiler) publicAdministrator(s rule.Statement, pending bool) *rule.Statement {
	reader, _ := c.book.lookup(crnPrefix+service+"::::serviceRole:ContentReader", false)
	s.Permissions, s.Gives = reader.actions, ""
	s.When = rule.And(s.When, rule.Perhaps(pending), rule.Unsettled("IBM's pages disagree on whether the Administrator role lets the Public Access group list and read."))
	return &s
}
