package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/rule"
)

// compileRoles compiles the caller's side: roles, session policies and disabled users.
func (c *compiler) compileRoles() {
	for _, held := range c.stack.roles {
		c.compileRole(held)
	}
	c.compileAdminGroup()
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

// adminGroup is the group that every account has, and whose permissions cannot be changed.
const adminGroup = "admin"

// compileAdminGroup gives the built-in group every action, if the set holds it.
func (c *compiler) compileAdminGroup() {
	group := c.stack.groups.byName[adminGroup]
	if group == nil || !isData(group.item) {
		return
	}
	builtIn := rule.Statement{
		Policy: "the built-in group " + adminGroup, Label: "full access", At: group.item.Node, Permissions: c.every,
	}
	isMember := rule.And(group.hasCaller(), rule.Or(isUser, isFederated))
	shown, _ := group.groupValue()
	noted := isMember.Noted(rule.Subject, "a member of the "+group.describe(), shown)
	c.addIn(iamAllow, builtIn, rule.And(noted, c.stack.ofStack()))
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
		c.Pending(held.name.At)
		c.statements = append(c.statements, pendingStatements(held.at, holders, iamAllow, iamDeny)...)
	default:
		c.addUnreadRole(held, holders)
	}
}

// addUnreadRole stands in for a role of which the set has no policy.
func (c *compiler) addUnreadRole(held *role, holders *rule.Expr) {
	unread := rule.Statement{Policy: held.title, Label: "its policy", At: held.at, Permissions: c.every}
	if ofOtherService(held.name.S) || internalToOtherService(held.name.S) {
		// Some of these do list OBS actions, for the service's own use.
		mayAllow := rule.Doubt(held.title + " is taken to be a system permission of another service, which allows " +
			"nothing in OBS. If it is a custom role, pass its resource.")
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
	if a.holderIsPending() && !who.id.Pending {
		holds = rule.Or(holds, rule.PendingPart())
	}
	way := "The " + who.describe() + " holds " + held.title + a.item.Through()
	if who.kind == typeGroup {
		holds = rule.And(holds, rule.Or(isUser, isFederated))
		shown, _ := who.groupValue()
		return holds.Noted(rule.Subject, "a member of the "+who.describe(), shown).Hinted(way)
	}
	return holds.Noted(rule.Subject, "the "+who.describe(), vars.Type, callerName).Hinted(way)
}

// soleHolder returns the one identity that holds all the roles, or nil. pending means that
// several holders may yet turn out to be one.
func (s *stack) soleHolder() (sole *identity, pending bool) {
	all := map[*identity]bool{}
	settled := map[*identity]bool{}
	for _, a := range s.assignments {
		sole = a.holder
		all[sole] = true
		if !a.holderIsPending() {
			settled[sole] = true
		}
	}
	if len(all) == 1 {
		return sole, false
	}
	return nil, len(all) > 1 && len(settled) <= 1
}

// holderIsPending reports whether the holder may yet turn out to be another of the stack's identities.
func (a *assignment) holderIsPending() bool {
	return a.holderID.Pending || a.holders != nil && a.holders.mayBeAnother(a.holder)
}
