package oci

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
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
	// others holds the variables that only the set names, in lower case.
	others map[string]*rule.Var
	// deleteDenies holds the denies that take away OBJECT_DELETE but leave versions to be erased.
	deleteDenies []statement
}

// reads records what the statements test, so that binding can pass over the rest.
type reads struct {
	// ids lists the OCIDs that are sought in the place.
	ids             []string
	compartmentID   bool
	compartmentName bool
	region          bool
	endorse         bool
	admit           bool
	// identity means that a statement tests what only a principal's row can tell, besides its groups.
	identity bool
	// tags lists the variables for the tags of compartments and of groups.
	tags []string
	// services lists the services that statements name.
	services []string
}

var identityVariables = []string{"request.user.name", "request.user.id", "request.principal.id"}

// note records a variable, given in lower case.
func (r *reads) note(variable string) {
	prefix, _ := cutTag(variable)
	if prefix == groupTagPrefix || slices.Contains(identityVariables, variable) {
		r.identity = true
	}
	switch {
	case variable == home.id.Name:
		r.compartmentID = true
	case variable == compartmentName:
		r.compartmentName = true
	case variable == regionKey.Name:
		r.region = true
	case (prefix == compartmentTagPrefix || prefix == groupTagPrefix) && !slices.Contains(r.tags, variable):
		r.tags = append(r.tags, variable)
	}
}

func (r *reads) noteServices(names []string) {
	for _, name := range names {
		if !slices.Contains(r.services, name) {
			r.services = append(r.services, name)
		}
	}
}

func compile(r *input.Reader, items []cloud.Item) *rule.Program {
	c := &compiler{
		reader:  newReader(r),
		catalog: theCatalog(),
		quiet:   []string{unnamedAdministrators},
		seenIDs: map[string]bool{},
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
	b := &binder{stack: c.stack, reads: c.reads, keys: contextKeys(c.others, r.PendingCount > 0), principal: principals.Key}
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
			c.statements = append(c.statements, cloud.Anything(s.at, c.catalog.Pools...)...)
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

// clause compiles one statement.
type clause struct {
	*compiler
	statement
	policy  *policy
	caveats []string
	// ours means that the statement is about storage or its keys. The variables of
	// other statements are not checked.
	ours bool
}

func (w *clause) report(code *finding.Code, format string, args ...any) {
	w.Report(code, w.at, format, args...)
}

// unreadable reports a part of the statement that has no meaning, and returns what stands for it.
func (w *clause) unreadable(code *finding.Code, format string, args ...any) *rule.Expr {
	w.report(code, format, args...)
	return rule.PendingPart()
}

func (w *clause) compile() {
	refusals := cloud.Refusals(w.Reader, cloudName)
	w.reads.endorse = w.reads.endorse || w.Kind == syntax.Endorse
	w.reads.admit = w.reads.admit || w.Kind == syntax.Admit

	reach := w.reach()
	w.ours = !reach.permissions.Empty()
	subject := w.subject()
	location := w.location()
	condition := w.condition(w.Where)
	if !w.ours {
		return
	}
	w.lintVariants()
	refused := refusals("this statement")
	if w.policy.bare {
		w.caveats = append(w.caveats, refused...)
	}
	compiled := &rule.Statement{
		Policy:      w.policy.name,
		Label:       w.Text,
		At:          w.at,
		Pool:        poolsOf[w.Kind].allow,
		Permissions: reach.permissions,
		Gives:       w.Action(),
		When:        rule.And(subject, location, condition, rule.Perhaps(w.Pending.Action), w.policy.inForce),
		Caveats:     w.caveats,
		Partial:     reach.partial || refused != nil || w.namesOtherOperations(),
	}
	if w.Deny {
		compiled.Pool = poolsOf[w.Kind].deny
	}
	w.statements = append(w.statements, compiled)
	if !w.Pending.Action {
		w.lintGrant(reach.permissions, condition)
	}
	w.introduce()
}

// namesOtherOperations reports whether the statement tests for an operation that
// the catalogue lacks, and so may match requests outside the model.
func (w *clause) namesOtherOperations() bool {
	isOther := func(v syntax.Value) bool { return w.catalog.Operation(v.Text) == nil }
	found := false
	w.Where.Walk(func(c *syntax.Condition) {
		if c.Variable() == operation.Name && slices.ContainsFunc(c.Right, isOther) {
			found = true
		}
	})
	return found
}
