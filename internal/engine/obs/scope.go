package obs

import (
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// scope is where an assignment applies. With neither project set, that is the whole account.
type scope struct {
	// project is one of IAM's projects, most of which belong to a region.
	project input.Text
	// enterpriseProject is one of Huawei's groups of resources.
	enterpriseProject input.Text
	// named means that the project is given by its name, as in an agency, and not by its ID.
	named bool
	// onTelekom means that the assignment is on Open Telekom Cloud.
	onTelekom bool
}

const (
	// allProjects is Huawei's project_id for all resources, those of global services included.
	allProjects = "all"
	// storageProject names the project that Open Telekom Cloud keeps for OBS.
	storageProject = "MOS"
	// defaultProject is the ID of the enterprise project that is called default.
	defaultProject = "0"
)

// project is one of Open Telekom Cloud's projects, as a data source gives it.
type project struct {
	id   input.Text
	name input.Text
}

func (r *stackReader) readProject(item cloud.Item) {
	found := project{id: r.firstGiven(item.Node, "id", "project_id"), name: r.Given(item.Get("name"))}
	r.projects = append(r.projects, found)
}

func (r *stackReader) readScope(a *assignment, n *input.Node) {
	a.account = r.Given(n.Get("domain_id"))
	a.scope.enterpriseProject = r.Given(n.Get("enterprise_project_id"))
	a.scope.onTelekom = senderOf(a.item) == telekomProvider
	id := r.Given(n.Get("project_id"))
	if id.S != allProjects {
		a.scope.project = id
	}
}

func (a *assignment) inWholeAccount() bool {
	return !a.scope.project.Set && !a.scope.enterpriseProject.Set
}

// inScope holds for the requests that an assignment's scope covers.
func (c *compiler) inScope(where scope) *rule.Expr {
	switch {
	case where.project.Pending, where.enterpriseProject.Pending:
		return rule.PendingPart()
	case where.project.Set:
		return c.inProject(where).
			Noted(rule.Place, "an assignment in the whole account, not in the project "+where.project.S)
	case where.enterpriseProject.Set:
		return c.inEnterpriseProject(where).
			Noted(rule.Place, "a bucket in the enterprise project "+where.enterpriseProject.S, vars.Bucket)
	}
	return rule.True
}

// inProject holds if a role that is assigned in one project applies to OBS.
func (c *compiler) inProject(where scope) *rule.Expr {
	given := where.project.S
	regional := rule.Doubt("OBS is a global service, so a role that is assigned only in the project " + given +
		" is taken not to apply to it.")
	if !where.onTelekom {
		return regional
	}
	name := where.project
	if !where.named {
		name = c.stack.projectName(given)
	}
	switch {
	case name.Pending:
		return rule.PendingPart()
	case !name.Set:
		return rule.Unsettled("A role applies to OBS in the project " + storageProject + ", and it is not known " +
			"whether " + given + " is that project. Pass its data.opentelekomcloud_identity_project_v3.")
	case name.S == storageProject:
		return rule.True
	}
	return regional
}

// projectName returns the name of the project with an ID. It is unset if the stack lacks that project.
func (s *stack) projectName(id string) input.Text {
	var name input.Text
	for _, p := range s.projects {
		if p.id.S == id {
			return p.name
		}
		if p.id.Pending {
			name = p.id
		}
	}
	return name
}

// inEnterpriseProject holds for the requests on the buckets of the scope's enterprise project.
func (c *compiler) inEnterpriseProject(where scope) *rule.Expr {
	mayBeInside := rule.Unsettled("The stack does not say whether the request's bucket is in the enterprise project " +
		where.enterpriseProject.S + ".")
	var inside, listed []*rule.Expr
	for _, b := range c.stack.buckets {
		onIt := hasValue(vars.Bucket, b.name)
		inside = append(inside, rule.And(onIt, c.holdsBucket(where, b, mayBeInside)))
		listed = append(listed, onIt)
	}
	unlisted := rule.And(rule.Not(rule.Or(listed...)), mayBeInside)
	return rule.Or(append(inside, unlisted)...)
}

var inDefaultProject = rule.Assume("The bucket names no enterprise project, and is taken to be in the default one. " +
	"If the provider's configuration names another, set the bucket's enterprise_project_id.")

// holdsBucket is the condition that the scope's enterprise project holds a bucket.
func (c *compiler) holdsBucket(where scope, b *bucket, mayBeInside *rule.Expr) *rule.Expr {
	const attribute = "enterprise_project_id"
	wanted := where.enterpriseProject.S
	// Of the names, only that of the default project shows its ID.
	wantsDefault := wanted == defaultProject || where.named && wanted == "default"
	has := c.Given(b.item.Get(attribute))
	switch {
	case has.Pending:
		return rule.PendingPart()
	case !where.named && has.S == wanted:
		return rule.True
	case !has.Set, isFiller(b.item, attribute):
		return rule.If(inDefaultProject, rule.Const(wantsDefault), rule.Const(!wantsDefault))
	case has.S == defaultProject:
		return rule.Const(wantsDefault)
	case where.named && !wantsDefault:
		return mayBeInside
	}
	return rule.False
}
