package oci

import (
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// compiler turns what the reader has read into a program.
type compiler struct {
	*reader
	catalog *catalog
	aliases map[*input.Node]*aliases

	statements []*rule.Statement
	named      cloud.Named
	// quiet lists the caveats that are not worth a warning.
	quiet []string

	reads   reads
	seenIDs map[string]bool
	// taken keeps what takenPlaces has returned for each anchor.
	taken map[string][]glob.Pattern
	// others holds the variables that only the set names, in lower case.
	others map[string]*rule.Var
	// deleteDenies holds the denies that take away OBJECT_DELETE but leave versions to be erased.
	deleteDenies []statement
}

func compile(r *input.Reader, items []cloud.Item) *rule.Program {
	c := &compiler{
		reader:  newReader(r),
		catalog: theCatalog(),
		quiet:   []string{unnamedAdministrators, noGuests, cloud.NoOtherGroup},
		reads:   reads{tags: map[string][]string{}},
		seenIDs: map[string]bool{},
		taken:   map[string][]glob.Pattern{},
		others:  map[string]*rule.Var{},
	}
	c.readAll(items)
	c.aliases = collectAliases(c.policies)
	c.compileMatchingRules()
	c.introduceStack()
	for _, p := range c.policies {
		c.compilePolicy(p)
	}
	c.lintDeleteDenies()
	c.lintLimits()
	c.statements = append(c.statements, builtInPolicy())
	c.compileAccessTypes()
	c.compileLinks()

	principals := c.callerTable()
	keys := contextKeys(c.others, r.PendingCount > 0)
	b := &binder{stack: c.stack, reads: c.reads, keys: keys, principal: principals.Key}
	program := &rule.Program{
		Catalog:    c.catalog.Catalog,
		Statements: c.statements,
		Tables:     []*rule.Table{c.bucketTable(target), c.bucketTable(source), principals},
		Ties:       b.ties(),
		Bind:       b.bind,
		Key:        b.keys.Find,
		Lacking:    b.lacking,
		Doubts:     c.doubts(),
		Callers:    c.callers(principals),
		Targets:    c.named.Targets,
		Mentions:   c.named.Mentions,
		Caveats:    c.setCaveats,
		Quiet:      c.quiet,
	}
	r.Defer(func() { c.lintServiceGrants(program) })
	return program
}

func (c *compiler) compilePolicy(p *policy) {
	refusals := cloud.Refusals(c.Reader, cloudName)
	first := len(c.statements)
	for _, s := range p.statements {
		switch {
		case s.Pending.Whole:
			c.statements = append(c.statements, cloud.Anything(s.at, c.poolsOpenTo(p)...)...)
		case s.Kind == syntax.Define, s.Problem != nil:
			// A statement that is kept in spite of a problem is about another service.
		default:
			w := &clause{compiler: c, policy: p, statement: s}
			w.compile()
		}
	}
	// OCI refuses a policy as a whole.
	if !p.bare && p.caveats == nil {
		p.caveats = refusals(p.name)
	}
	for _, s := range c.statements[first:] {
		s.Caveats = append(s.Caveats, p.caveats...)
	}
}

// poolsOpenTo lists the pools that a pending statement of a policy may turn out to be in. Bare text that is pending
// may be any value, such as a public bucket, but no statement opens a bucket to anonymous callers.
func (c *compiler) poolsOpenTo(p *policy) []*rule.Pool {
	if p.bare {
		return c.catalog.Pools
	}
	var open []*rule.Pool
	for _, kind := range []syntax.Kind{syntax.Allow, syntax.Endorse, syntax.Admit} {
		open = append(open, poolsOf[kind].allow, poolsOf[kind].deny)
	}
	return open
}
