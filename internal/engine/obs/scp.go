package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// scp is a policy of Huawei's Organizations service. A service control policy
// grants nothing, and bounds what the accounts below it may do.
type scp struct {
	item cloud.Item
	id   input.Text
	name string
	// controls is the condition, true, false or pending, that it is a service control policy.
	controls *rule.Expr
	// policy is nil if the item has no content.
	policy *policy
}

// scpAttachment binds a root, an organizational unit or an account.
type scpAttachment struct {
	item     cloud.Item
	policyID input.Text
	entity   input.Text
}

const (
	scpType = "service_control_policy"
	// fullAccess is the system policy that every entity has until it is detached.
	fullAccess = "FullAccess"
)

// scpAllow holds an SCP's Allow statements while they are compiled. No operation asks it.
var scpAllow = &rule.Pool{}

func (r *stackReader) readSCP(item cloud.Item) {
	s := &scp{item: item, id: r.Given(item.Get("id")), name: item.Label("name")}
	kind := r.Required(item.Get("type"))
	s.controls = textIs(kind, scpType)
	_, near := input.Misspelt(kind.S, scpType)
	switch {
	case s.controls == rule.False && near:
		r.UnknownName(kind, "policy type", []string{scpType})
	case s.controls != rule.False && !item.Type.Data():
		s.policy = r.identityPolicy(item, s.name, item.Get("content"))
	}
	sharesID := func(other *scp) bool {
		return s.id.Known() && other.id.S == s.id.S && other.item.Member("name").Text != item.Member("name").Text
	}
	if at := slices.IndexFunc(r.scps, sharesID); at >= 0 && s.policy != nil && r.scps[at].policy != nil {
		r.reportSharedID(s.id, r.scps[at].name, s.name)
	}
	r.scps = append(r.scps, s)
}

func (r *stackReader) readSCPAttachment(item cloud.Item) { r.attachSCP(item, item.Get("entity_id")) }

func (r *stackReader) readSCPEntities(item cloud.Item) {
	for _, entity := range r.listed(item, "attached_entities") {
		r.attachSCP(item, entity.Get("id"))
	}
}

func (r *stackReader) attachSCP(item cloud.Item, entity *input.Node) {
	attachment := scpAttachment{item: item, policyID: r.Required(item.Get("policy_id")), entity: r.Required(entity)}
	r.caveats = append(r.caveats, item.Caveats...)
	r.scpAttachments = append(r.scpAttachments, attachment)
}

// binds holds for the callers in the attachment's entity.
func (a scpAttachment) binds() *rule.Expr {
	var inside *rule.Expr
	switch {
	case a.entity.Pending:
		inside = rule.PendingPart()
	case isID(a.entity.S):
		inside = rule.Is(callerAccount, a.entity.S)
	default:
		// No resource here says which accounts a unit holds.
		inside = rule.If(sameAccount,
			rule.Assume("The bucket's account is taken to be a member account under "+a.entity.S+"."),
			rule.Doubt("The caller's account, which is not the bucket's, is taken not to be under "+a.entity.S+"."))
	}
	return rule.And(isSignedIn, inside).
		Noted(rule.Subject, "a caller under "+a.entity.String(), callerAccount).
		Hinted("It is attached to " + a.entity.String() + a.item.Through())
}

// attaches is the condition, true, false or pending, that the attachment is the policy's.
func (a scpAttachment) attaches(s *scp) *rule.Expr { return sameText(a.policyID, s.id) }

func (c *compiler) compileSCPs() {
	allowed := map[*scp]*rule.Expr{}
	for _, s := range c.stack.scps {
		if s.policy != nil {
			allowed[s] = c.compileSCP(s)
		} else if s.item.Member("name").Text == fullAccess {
			allowed[s] = rule.True
		}
	}
	var entities []string
	byEntity := map[string][]scpAttachment{}
	for _, a := range c.stack.scpAttachments {
		c.addUnreadSCP(a)
		if byEntity[a.entity.S] == nil {
			entities = append(entities, a.entity.S)
		}
		byEntity[a.entity.S] = append(byEntity[a.entity.S], a)
	}
	for _, entity := range entities {
		c.addAllowList(byEntity[entity], allowed)
	}
}

// compileSCP adds a policy's Deny statements. It returns what its Allow statements
// cover, or nil if it has none.
func (c *compiler) compileSCP(s *scp) *rule.Expr {
	for _, st := range s.policy.statements {
		c.validateSCPStatement(st)
	}
	bound := rule.And(s.controls, c.boundBy(s))
	var allows []*rule.Expr
	for _, st := range c.compilePolicy(s.policy, placement{allow: scpAllow, deny: scpDeny, reaches: rule.True}) {
		if st.Pool == scpAllow {
			allows = append(allows, rule.And(rule.Is(actionName, c.namesIn(st.Permissions)...), st.When))
		} else {
			c.addIn(scpDeny, *st, rule.And(bound, st.When))
		}
	}
	if allows == nil {
		return nil
	}
	return rule.Or(allows...)
}

// validateSCPStatement reports an Allow that does more than list actions.
func (c *compiler) validateSCPStatement(s *statement) {
	if s.effect.S != effectAllow || s.partlyPending() {
		return
	}
	isNarrow := func(resource input.Text) bool { return resource.S != "*" }
	if len(s.tests) > 0 || s.actions.negated || slices.ContainsFunc(s.resources.values, isNarrow) {
		c.Report(finding.Malformed, s.at, `An Allow of a service control policy has no Condition, no NotAction and no `+
			`Resource but "*". Write a Deny for what it is to leave out.`)
	}
}

// boundBy holds for the callers that a policy is attached to.
func (c *compiler) boundBy(s *scp) *rule.Expr {
	var ways []*rule.Expr
	for _, a := range c.stack.scpAttachments {
		ways = append(ways, rule.And(a.attaches(s), a.binds()))
	}
	if attached := rule.Or(ways...); attached != rule.False {
		return attached
	}
	unattached := "Nothing that is given attaches the service control policy " + s.name
	if c.stack.assigned || len(c.stack.scpAttachments) > 0 {
		// The set does say what is attached to what.
		return rule.And(isSignedIn, sameAccount, rule.Doubt(unattached+", so it is taken to bind nobody."))
	}
	return rule.And(isSignedIn, sameAccount, rule.Unsettled(unattached+", so it is not known whom it binds. Pass its "+
		"huaweicloud_organizations_policy_attach too."))
}

// addUnreadSCP stands in for an attached policy whose content the set lacks.
func (c *compiler) addUnreadSCP(a scpAttachment) {
	isRead := func(s *scp) bool {
		harmless := s.controls == rule.False || s.item.Member("name").Text == fullAccess
		return a.attaches(s) == rule.True && (s.policy != nil || harmless)
	}
	if slices.ContainsFunc(c.stack.scps, isRead) {
		return
	}
	mayDeny := rule.Doubt("The content of the policy " + a.policyID.S + ", which is attached to " + a.entity.String() +
		", is not given; it is taken not to deny this. Pass its huaweicloud_organizations_policy.")
	if a.policyID.Pending {
		mayDeny = rule.PendingPart()
	}
	unread := rule.Statement{Policy: a.item.Label(), Label: "its policy", At: a.item.Node, Permissions: c.every}
	c.addIn(scpDeny, unread, rule.And(a.binds(), mayDeny))
}

// addAllowList refuses what no Allow that is attached to one entity covers. That
// holds only once FullAccess is detached, which no resource shows.
func (c *compiler) addAllowList(attachments []scpAttachment, allowed map[*scp]*rule.Expr) {
	var listed, covered []*rule.Expr
	for _, a := range attachments {
		for _, s := range c.stack.scps {
			if allowed[s] != nil {
				listed = append(listed, a.attaches(s))
				covered = append(covered, rule.And(a.attaches(s), allowed[s]))
			}
		}
	}
	first := attachments[0]
	detached := rule.Unsettled("No service control policy that is given for " + first.entity.String() + " allows " +
		"this, and it is not known whether FullAccess is still attached there.")
	list := rule.Statement{Policy: first.item.Label(), Label: "allow list", At: first.item.Node, Permissions: c.every}
	c.addIn(scpDeny, list, rule.And(rule.Or(listed...), first.binds(), rule.Not(rule.Or(covered...)), detached))
}
