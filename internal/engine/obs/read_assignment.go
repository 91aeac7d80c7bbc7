package obs

import (
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// assignment gives a role to a group, a user or an agency.
type assignment struct {
	item cloud.Item
	// holderID is looked up in holders, unless the holder is known at once.
	holders  *directory
	holderID input.Text
	holder   *identity
	// role is an ID or, in an agency, a name.
	role   input.Text
	byName bool
	scope  scope
	// account is the one in which the role is given, if the item says so.
	account input.Text
}

// assign adds an assignment to whichever of a user, a group and an agency holderAt has the ID of.
func (r *stackReader) assign(item cloud.Item, holderAt *input.Node, roleID *input.Node) *assignment {
	a := &assignment{item: item, role: r.Required(roleID)}
	for _, d := range []*directory{&r.groups, &r.users, &r.agencies} {
		key := d.kind + "_id"
		// An item that is pending as a whole has every attribute, so its type must tell.
		fits := holderAt != item.Node || item.Type.Attributes[key] != nil
		if a.holders == nil && fits && !holderAt.Get(key).Empty() {
			a.holders = d
			a.holderID = r.Text(holderAt.Get(key))
		}
	}
	r.assigned = true
	r.caveats = append(r.caveats, item.Caveats...)
	if a.holders == nil {
		r.Report(finding.InvalidValue, holderAt, "This gives a role to nobody: it has no group_id, user_id or agency_id.")
	} else {
		r.assignments = append(r.assignments, a)
	}
	return a
}

func (r *stackReader) readAssignment(item cloud.Item) {
	r.readScope(r.assign(item, item.Node, item.Get("role_id")), item.Node)
}

func (r *stackReader) readListedAssignment(item cloud.Item) {
	r.readScope(r.assign(item, new(*item.Node), item.Get("role_id")), item.Get("scope"))
}

func (r *stackReader) readAttachment(item cloud.Item) {
	a := r.assign(item, item.Node, item.Get("policy_id"))
	// An ID with the shape of a system identity policy's name can mean nothing else.
	a.byName = isRoleName(a.role.S)
}

func (r *stackReader) readAttachedPolicies(item cloud.Item) {
	r.assigned = true
	for _, listed := range r.listed(item, "attached_policies") {
		r.readIdentityPolicyName(listed)
		r.assign(item, item.Node, listed.Get("policy_id"))
	}
}

func (r *stackReader) readAttachedEntities(item cloud.Item) {
	r.assigned = true
	for _, key := range []string{"policy_groups", "policy_users", "policy_agencies"} {
		for _, listed := range r.listed(item, key) {
			r.assign(item, listed.Node, item.Get("policy_id"))
		}
	}
}

func (r *stackReader) readAgency(item cloud.Item) {
	r.assigned = true
	agency := r.readIdentity(item, &r.agencies)
	if delegate := r.firstGiven(item.Node, "delegated_service_name", "delegated_domain_name"); delegate.Set {
		r.delegations = append(r.delegations, "The "+agency.describe()+" is delegated to "+delegate.String()+".")
	}
	give := func(names *input.Node, where scope) {
		for _, name := range r.Texts(names) {
			a := &assignment{item: item, holder: agency, role: name, byName: true, scope: where}
			r.assignments = append(r.assignments, a)
		}
	}
	for _, key := range []string{"domain_roles", "all_resources_roles", "policy_names"} {
		give(item.Get(key), scope{})
	}
	for _, block := range r.listed(item, "project_role") {
		where := scope{named: true, onTelekom: senderOf(item) == telekomProvider}
		switch r.flag(block.Get("all_projects")) {
		case rule.True:
		case rule.False:
			where.project = r.Required(block.Get("project"))
		default:
			where.project = pendingText(block.Node)
		}
		give(block.Get("roles"), where)
	}
	for _, block := range r.listed(item, "enterprise_project_roles") {
		give(block.Get("roles"), scope{enterpriseProject: r.Required(block.Get("enterprise_project")), named: true})
	}
}
