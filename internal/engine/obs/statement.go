package obs

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// placement says where a policy's statements go, and which requests they can reach.
type placement struct {
	allow *rule.Pool
	deny  *rule.Pool
	// reaches holds for the requests on the policy's bucket, or by its holders.
	reaches *rule.Expr
	// doubtful means that the policy may not be in force, so that none of its
	// statements can be called dead.
	doubtful bool
}

// compilePolicy checks a policy, and returns its statements in the rule language.
func (c *compiler) compilePolicy(p *policy, place placement) []*rule.Statement {
	refusals := cloud.Refusals(c.Reader, cloudName)
	p.format = cmp.Or(p.format, p.shownFormat())
	var compiled []*rule.Statement
	for i, s := range p.statements {
		if s.pending || s.effect.Pending {
			compiled = append(compiled, pendingStatements(s.at, place.reaches, place.allow, place.deny)...)
			continue
		}
		sc := &statementCompiler{compiler: c, policy: p, statement: s}
		compiled = append(compiled, sc.compile(i, place))
	}
	c.validate(p)
	if p.refusal == nil {
		p.refusal = refusals(p.name)
	}
	for _, s := range compiled {
		s.Caveats = slices.Concat(s.Caveats, p.refusal, p.caveats)
	}
	return compiled
}

// pendingStatements stand for a piece of policy that may turn out to say anything
// about the requests that it reaches.
func pendingStatements(at *input.Node, reaches *rule.Expr, pools ...*rule.Pool) []*rule.Statement {
	statements := cloud.Anything(at, pools...)
	for _, s := range statements {
		s.When = rule.And(reaches, s.When)
	}
	return statements
}

// statementCompiler compiles one statement of one policy.
type statementCompiler struct {
	*compiler
	policy    *policy
	statement *statement
	selected  selection
}

func (c *statementCompiler) compile(index int, place placement) *rule.Statement {
	s := c.statement
	c.validateElements()
	c.selected = c.selectActions()
	compiled := &rule.Statement{
		Policy:      c.policy.name,
		Label:       s.sid.Or(fmt.Sprintf("Statement[%d]", index)).String(),
		At:          s.at,
		Pool:        place.allow,
		Permissions: c.selected.set,
		Gives:       s.actions.String(),
		When:        rule.False,
		Partial:     place.doubtful || c.selected.beyondCatalog || c.policy.version.S == presetVersion,
	}
	if s.denies() {
		compiled.Pool = place.deny
	}
	if c.policy.iam() && c.selected.set.Empty() {
		// The resources and conditions of other services are theirs to define.
		compiled.Gives = ""
		return compiled
	}
	resources := c.resources()
	compiled.When = rule.And(c.principals(), place.reaches, resources.holds, c.selected.when, c.condition())
	compiled.Caveats = s.caveats
	if c.policy.unscoped {
		compiled.When = rule.And(compiled.When, c.policy.droppedScope(compiled.Name()))
		compiled.Partial = true
	}
	if !c.lintFit(resources.fits) {
		// The finding has said why the statement never matches.
		compiled.Partial = true
	}
	c.lintListAll(resources)
	c.lintBucketStatement(c.selected.set.Common(resources.fits))
	return compiled
}

// droppedScope stands for the Resource and the Condition that a statement may have had.
func (p *policy) droppedScope(statement string) *rule.Expr {
	dropped := "Huawei's data source drops a statement's Resource and Condition, so "
	if p.preset {
		return rule.Assume(dropped + statement + " is taken to have none, as is usual in a system permission.")
	}
	return rule.Unsettled(dropped + "it is not known where " + statement + " applies. Read the role with " +
		"data.huaweicloud_identity_custom_role, which keeps them.")
}
