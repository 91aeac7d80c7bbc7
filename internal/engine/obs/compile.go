package obs

import (
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// compiler turns a stack into statements of the rule language.
type compiler struct {
	*input.Reader
	*catalog
	stack      *stack
	statements []*rule.Statement
	named      cloud.Named
	// unlistedKeys holds, in lower case, the condition keys that only the policies name.
	unlistedKeys map[string]*key
	// unlistedActions holds the actions that only the policies name.
	unlistedActions []string
	// listKeys holds the keys that a policy treats as having several values.
	listKeys map[*rule.Var]bool
	// testsRegion means that some resource names a region.
	testsRegion bool
	publicLists []publicList
}

func compile(r *input.Reader, items []cloud.Item) *rule.Program {
	c := &compiler{
		Reader:       r,
		catalog:      theCatalog(),
		stack:        readStack(r, items),
		unlistedKeys: map[string]*key{},
		listKeys:     map[*rule.Var]bool{},
	}
	c.introduceStack()
	c.compileRoles()
	c.compileBuckets()
	for _, block := range c.stack.publicBlocks {
		c.compilePublicBlock(block)
	}
	c.compileSCPs()
	for _, n := range c.stack.pendingItems {
		// Whatever a session policy or a guard could refuse, these Deny statements can too.
		c.statements = append(c.statements, cloud.Anything(n, iamAllow, iamDeny, bucketAllow, bucketDeny, aclGrant)...)
	}
	c.lintPublicLists()
	return c.program()
}

func (c *compiler) program() *rule.Program {
	catalog := catalogs.For(c.layers())
	b := c.newBinder(catalog)
	program := &rule.Program{
		Catalog:    catalog,
		Statements: c.statements,
		Tables:     []*rule.Table{c.bucketTable(), b.callers},
		Bind:       b.bind,
		Key:        b.keys.Find,
		Lacking:    lacking,
		Targets:    c.named.Targets,
		Mentions:   c.named.Mentions,
		Caveats:    c.stack.caveats,
		Uncompared: c.stack.delegations,
		Quiet:      quietCaveats,
		Doubts:     c.newDoubter().doubts,
	}
	if b.needsPrincipal || c.stack.assigned {
		program.Callers = c.named.Callers
	}
	if b.needsPrincipal {
		program.Creation = program.Operation("CreateBucket")
	}
	return program
}

// addIn adds a statement that no user wrote to a pool, unless it can never match.
func (c *compiler) addIn(pool *rule.Pool, s rule.Statement, when *rule.Expr) {
	if when == rule.False {
		return
	}
	s.Pool = pool
	s.When = when
	s.Partial = true
	c.statements = append(c.statements, &s)
}
