package ibm

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// compiler turns a set into statements and facts.
type compiler struct {
	*set
	statements []*rule.Statement
	shown      shownVars
	// anySubject is the subject test for a request without a principal.
	anySubject *rule.Expr
	// dynamicGroups holds the IDs of the groups that have a dynamic rule, and "" if one is pending.
	dynamicGroups map[string]bool
	zoneTests     map[string]*rule.Expr
	// subjectsWithPath is filled in when lint first asks.
	subjectsWithPath map[string]bool
}

func compile(r *input.Reader, items []cloud.Item) *rule.Program {
	s := readSet(r, items)
	s.link()
	c := &compiler{set: s, shown: s.stack.shownVars(), zoneTests: map[string]*rule.Expr{}}
	c.anySubject = defaultCaller(s.policies)
	c.dynamicGroups = s.stack.dynamicGroups()

	for _, n := range s.pendingItems {
		c.statements = append(c.statements, cloud.Anything(n, grantPool)...)
	}
	for _, p := range s.policies {
		c.compilePolicy(p)
	}
	r.Defer(c.lintSet)

	grants := len(c.statements)
	c.compileKeys()
	c.compileGuards()
	layers := policyLayers
	if len(c.statements) > grants {
		layers = stackLayers
	}
	return c.program(catalogs.For(layers))
}

func (c *compiler) program(catalog *rule.Catalog) *rule.Program {
	callers := c.callerTable(catalog)
	named := c.collectNamed(callers)
	return &rule.Program{
		Catalog:    catalog,
		Statements: c.statements,
		Tables:     append(c.placeTables(), callers),
		Ties:       c.sourceTies(),
		Bind:       newBinder(c.set).bind,
		Key:        contextKeys.Find,
		Lacking:    lacking,
		Callers:    named.Callers,
		Targets:    named.Targets,
		Mentions:   named.Mentions,
		Caveats:    c.setCaveats(),
		Doubts:     c.doubter().doubts,
		Quiet:      quietCaveats,
	}
}

func (c *compiler) setCaveats() []string {
	caveats := c.stack.caveats
	for _, listing := range c.unfinished {
		caveats = append(caveats,
			cloud.Name(listing)+" is one page of a longer listing. The other pages are taken to grant nothing more.")
	}
	return caveats
}

func (c *compiler) compilePolicy(p *policy) {
	refusals := cloud.Refusals(c.Reader, cloudName)
	c.validate(p)
	g := c.grantOf(p)
	subject := c.subjectTest(p)
	resource := c.resourceTest(p)
	conditions := c.ruleTest(p)
	if p.refusal == nil {
		p.refusal = refusals(p.name)
	}
	c.Defer(func() { c.lintPolicy(p, g, conditions) })

	matches := rule.And(subject, resource, conditions, p.doubted())
	plain := rule.Statement{
		Policy:  p.name,
		Label:   g.String() + " on " + p.scope(),
		At:      p.at,
		Pool:    grantPool,
		Gives:   g.String(),
		Caveats: slices.Concat(p.refusal, p.caveats, p.formCaveats(), c.tagCaveats(p)),
		Partial: g.beyondStorage || p.doesMore(),
	}
	add := func(permissions rule.Permissions, when *rule.Expr) *rule.Statement {
		s := plain
		s.Permissions = permissions
		s.When = rule.And(matches, when)
		c.statements = append(c.statements, &s)
		return &s
	}
	if g.administrator && (p.isPublic() || p.mayBePublic()) {
		reads := add(theCatalog().builtInRole("Content Reader").actions, rule.Perhaps(!p.isPublic()))
		reads.When = rule.And(reads.When, publicAdministrator)
		reads.Gives = ""
	}
	if g.more == rule.False || !g.actions().Empty() {
		add(g.actions(), rule.And(g.disputes(), p.inferences(g)))
	}
	if g.more != rule.False {
		add(rule.Every, g.more).Partial = true
	}
}

var (
	publicAdministrator = rule.Unsettled(
		"IBM's pages disagree on whether the Administrator role lets the Public Access group list and read.")
	inferredAttributes = rule.Implies(rule.Present(isInferred), rule.Assume(
		"IBM does not list the attributes of this action; it is taken to have a path if it acts on an object, "+
			"and none otherwise."))
)

// doesMore reports whether a policy that grants nothing new here is still not one to call dead: it is for
// other services too, the user did not write it, or another finding says why it matches nothing.
func (p *policy) doesMore() bool {
	forStorageAlone := p.resource.literal(serviceKey) == storageService && p.resource.reachStorage()
	return !forStorageAlone || !p.isWritten() || slices.ContainsFunc(p.attributes(), (*condition).isFlawed)
}

// doubted is undetermined if the policy may hold more than was read.
func (p *policy) doubted() *rule.Expr {
	var doubts []*rule.Expr
	for _, doubt := range p.doubts {
		doubts = append(doubts, rule.Unsettled(doubt))
	}
	return rule.And(doubts...)
}

// inferences is the assumption that a rule on keys makes about the actions whose attributes IBM does not list.
func (p *policy) inferences(g *grant) *rule.Expr {
	if g.actions().Common(theCatalog().inferred).Empty() || !slices.ContainsFunc(p.rule.tests(), (*condition).onObjects) {
		return rule.True
	}
	return inferredAttributes
}
