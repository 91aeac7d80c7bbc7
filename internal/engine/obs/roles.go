package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// compileRoles compiles the caller's side: roles, session policies and disabled users.
func (c *compiler) compileRoles() {
	for _, held := range c.stack.roles {
		c.compileRole(held)
	}
	for _, p := range c.stack.sessions {
		place := placement{allow: sessionAllow, deny: sessionDeny, reaches: rule.True}
		c.statements = append(c.statements, c.compilePolicy(p, place)...)
	}
	for _, user := range c.stack.users.all {
		if user.disabled != rule.False {
			disabled := rule.Statement{
				Policy: user.item.Label("name", "user_name"), Label: "the user is disabled", At: user.item.Get("enabled"),
				Permissions: c.every,
			}
			c.addIn(guardDeny, disabled, rule.And(user.hasCaller(), c.stack.ofStack(), user.disabled))
		}
	}
}

func (c *compiler) compileRole(held *role) {
	holders := c.holdersOf(held)
	switch {
	case held.policy != nil:
		// A statement may look dead only because nobody is sure to hold it.
		doubtful := c.stack.assigned && !slices.ContainsFunc(held.assignments, (*assignment).inWholeAccount)
		place := placement{allow: iamAllow, deny: iamDeny, reaches: holders, doubtful: doubtful}
		c.statements = append(c.statements, c.compilePolicy(held.policy, place)...)
	case held.system != nil:
		c.statements = append(c.statements, held.system.statement(held.at, holders))
	case c.stack.assigned && len(held.assignments) == 0 && held.id.Set:
		// A data source may list many roles that nobody holds.
	case held.name.Pending:
		c.statements = append(c.statements, pendingStatements(held.at, holders, iamAllow, iamDeny)...)
	default:
		c.addUnreadRole(held, holders)
	}
}

// addUnreadRole stands in for a role of which the set has no policy.
func (c *compiler) addUnreadRole(held *role, holders *rule.Expr) {
	unread := rule.Statement{Policy: held.title, Label: "its policy", At: held.at, Permissions: c.every}
	if ofOtherService(held.name.S) || internalShape.MatchString(held.name.S) {
		// Some of these do list OBS actions, for the service's own use.
		mayAllow := rule.Doubt(held.title + " is a system permission of another service, and is taken to allow " +
			"nothing in OBS.")
		c.addIn(iamAllow, unread, rule.And(holders, mayAllow))
		return
	}
	const advice = " Pass its resource or its data source."
	c.Report(finding.Unfamiliar, held.at, "The policy of the role %q is neither given nor in the catalogue, so what it "+
		"allows its holders is undetermined.%s", held.title, advice)
	lacks := "The policy of the role " + held.title + " is not given"
	c.addIn(iamAllow, unread, rule.And(holders, rule.Unsettled(lacks+", so it may allow this."+advice)))
	c.addIn(iamDeny, unread, rule.And(holders, rule.Doubt(lacks+"; it is taken not to deny this."+advice)))
}

// holdersOf holds for the requests in which the caller has a role.
func (c *compiler) holdersOf(held *role) *rule.Expr {
	if !c.stack.assigned {
		return rule.True
	}
	var ways []*rule.Expr
	for _, a := range held.assignments {
		ways = append(ways, rule.And(c.isHolder(a, held), c.inScope(a.scope)))
	}
	switch {
	case ways != nil:
		return rule.And(rule.Or(ways...), c.stack.ofStack())
	case held.id.Set:
		return rule.False.Noted(rule.Subject, "an assignment, and none gives this role to anyone")
	}
	// No assignment can refer to a bare policy, so it may have been meant for the caller.
	return rule.Doubt("The set says who holds each role, and gives "+held.title+" to nobody, so that is not counted.").
		Noted(rule.Subject, "an assignment, and none gives this policy to anyone")
}

func (c *compiler) isHolder(a *assignment, held *role) *rule.Expr {
	who := a.holder
	holds := who.hasCaller()
	if a.holders != nil && a.holders.mayBeAnother(who) && !who.id.Pending {
		holds = rule.Or(holds, rule.PendingPart())
	}
	way := "The " + who.describe() + " holds " + held.title + through(a.item) + "."
	if who.kind == typeGroup {
		holds = rule.And(holds, rule.Or(isUser, isFederated))
		shown, _ := who.groupValue()
		return holds.Noted(rule.Subject, "a member of the "+who.describe(), shown).Hinted(way)
	}
	return holds.Noted(rule.Subject, "the "+who.describe(), vars.Type, callerName).Hinted(way)
}

func (a *assignment) inWholeAccount() bool {
	return !a.scope.project.Set && !a.scope.enterpriseProject.Set
}

// inScope holds for the requests that an assignment's scope covers.
func (c *compiler) inScope(s scope) *rule.Expr {
	switch {
	case s.project.Pending, s.enterpriseProject.Pending:
		return rule.PendingPart()
	case s.project.Set:
		return rule.Doubt("OBS is a global service, so a role that is assigned only in the project "+s.project.S+
			" is taken not to apply to it.").
			Noted(rule.Place, "an assignment in the whole account, not in the project "+s.project.S)
	case s.enterpriseProject.Set:
		return c.stack.inEnterpriseProject(s).
			Noted(rule.Place, "a bucket in the enterprise project "+s.enterpriseProject.S, vars.Bucket)
	}
	return rule.True
}

// inEnterpriseProject holds for the requests on the buckets of the scope's enterprise project.
func (s *stack) inEnterpriseProject(where scope) *rule.Expr {
	id := where.enterpriseProject
	// Of the names, only that of the default project shows its ID.
	idKnown := !where.named || id.S == "default"
	if where.named && idKnown {
		id = knownText(defaultProject, nil)
	}
	var inside, settled []*rule.Expr
	for _, b := range s.buckets {
		project := b.project
		if isFiller(b.item, "enterprise_project_id") && project.S != id.S {
			project = knownText(defaultProject, nil)
		}
		onIt := hasValue(vars.Bucket, b.name)
		if idKnown || project.Pending {
			inside = append(inside, rule.And(onIt, sameText(project, id)))
		}
		if idKnown || project.S == defaultProject {
			settled = append(settled, onIt)
		}
	}
	mayBeInside := rule.Unsettled("The stack does not say whether the request's bucket is in the enterprise project " +
		where.enterpriseProject.S + ".")
	return rule.Or(rule.Or(inside...), rule.And(rule.Not(rule.Or(settled...)), mayBeInside))
}

// soleHolder returns the one identity that holds all the roles, or nil.
func (s *stack) soleHolder() *identity {
	var sole *identity
	for _, a := range s.assignments {
		if sole != nil && sole != a.holder {
			return nil
		}
		sole = a.holder
	}
	return sole
}

// valueOf is the value of a variable that has a text.
func valueOf(text input.Text) rule.Value {
	if text.Pending {
		return rule.Value{State: rule.Pending}
	}
	return rule.Str(text.S)
}
