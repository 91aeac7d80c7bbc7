package obs

import (
	"slices"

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

// scope is where an assignment applies. With neither field set, that is the whole account.
type scope struct {
	// project is a region's project.
	project input.Text
	// enterpriseProject is an ID or, if named is set, a name.
	enterpriseProject input.Text
	named             bool
}

// allProjects is Huawei's project_id for all resources, those of global services included.
const allProjects = "all"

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

func (r *stackReader) readScope(a *assignment, n *input.Node) {
	a.account = r.Given(n.Get("domain_id"))
	a.scope.enterpriseProject = r.Given(n.Get("enterprise_project_id"))
	if project := r.Given(n.Get("project_id")); project.S != allProjects {
		a.scope.project = project
	}
}

func (r *stackReader) readAttachment(item cloud.Item) {
	r.assign(item, item.Node, item.Get("policy_id"))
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
		var where scope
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

// roleIndex finds roles by what assignments call them.
type roleIndex struct {
	byID   map[string][]*role
	byName map[string][]*role
	// someIDPending and someNamePending mean that a reference which finds nothing may yet find one of them.
	someIDPending   bool
	someNamePending bool
}

// linkAssignments gives each assignment its holder, and each role its assignments.
func (r *stackReader) linkAssignments() {
	r.account = r.assignedAccount()
	index := r.indexRoles()
	for _, a := range r.assignments {
		if a.holder == nil {
			a.holder = r.resolve(a.holders, a.holderID)
		}
		if a.scope.enterpriseProject.Set {
			r.needProjects()
		}
		for _, held := range r.rolesOf(a, index) {
			held.assignments = append(held.assignments, a)
		}
	}
}

// needProjects notes that answers depend on the buckets' enterprise projects.
func (r *stackReader) needProjects() {
	if at := slices.IndexFunc(r.buckets, func(b *bucket) bool { return b.project.Pending }); at >= 0 {
		r.Pending(r.buckets[at].project.At)
	}
}

// indexRoles also drops each role of which the set has a fuller account.
func (r *stackReader) indexRoles() *roleIndex {
	best := map[string]*role{}
	for _, candidate := range r.roles {
		if rival := best[candidate.id.S]; candidate.id.Known() && (rival == nil || candidate.origin > rival.origin) {
			best[candidate.id.S] = candidate
		}
	}
	index := &roleIndex{byID: map[string][]*role{}, byName: map[string][]*role{}}
	var kept []*role
	for _, candidate := range r.roles {
		counted := candidate
		if fullest := best[candidate.id.S]; fullest != nil && candidate.origin < fromResource {
			counted = fullest
		}
		if counted == candidate {
			kept = append(kept, candidate)
			index.byID[candidate.id.S] = append(index.byID[candidate.id.S], candidate)
		}
		if !slices.Contains(index.byName[candidate.name.S], counted) {
			index.byName[candidate.name.S] = append(index.byName[candidate.name.S], counted)
		}
		index.someIDPending = index.someIDPending || candidate.id.Pending
		index.someNamePending = index.someNamePending || candidate.name.Pending
	}
	r.roles = kept
	return index
}

// rolesOf returns the roles that an assignment gives. One that the set lacks is added by its name or ID.
func (r *stackReader) rolesOf(a *assignment, index *roleIndex) []*role {
	found := index.byID
	mayYetFind := index.someIDPending
	if a.byName {
		found = index.byName
		mayYetFind = index.someNamePending
	}
	if a.role.Known() && a.role.S != "" && found[a.role.S] != nil {
		return found[a.role.S]
	}
	outside := &role{at: a.role.At, title: a.role.String(), id: a.role}
	if a.byName {
		outside = roleCalled(a.role)
	}
	isSystem := outside.system != nil || ofOtherService(outside.name.S)
	switch {
	case a.role.Pending, mayYetFind && !isSystem:
		r.PendingCount++
		outside.name = pendingText(a.role.At)
	case a.byName && !isSystem && isSystemSlip(a.role.S):
		r.UnknownName(a.role, "OBS system permission", systemNames())
	case !a.byName && (index.byName[a.role.S] != nil || findSystemPermission(a.role.S) != nil):
		r.Report(finding.Malformed, a.role.At, "%q is the role's name, but the API takes its ID. Use the id of its "+
			"resource or data source.", a.role.S)
	}
	r.roles = append(r.roles, outside)
	if a.role.Known() {
		found[a.role.S] = []*role{outside}
	}
	return []*role{outside}
}
