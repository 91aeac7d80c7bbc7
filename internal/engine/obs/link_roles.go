package obs

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// roleIndex finds roles by what assignments call them.
type roleIndex struct {
	byID   map[string][]*role
	byName map[string][]*role
	// A reference that finds nothing may yet turn out to be pendingID or pendingName, if there is one.
	pendingID   *input.Node
	pendingName *input.Node
}

// linkAssignments gives each assignment its holder, and each role its assignments.
func (r *stackReader) linkAssignments() {
	r.account = r.assignedAccount()
	index := r.indexRoles()
	for _, a := range r.assignments {
		if a.holder == nil {
			a.holder = r.resolve(a.holders, a.holderID)
		}
		for _, held := range r.rolesOf(a, index) {
			held.assignments = append(held.assignments, a)
		}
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
		if candidate.id.Pending {
			index.pendingID = candidate.id.At
		}
		if candidate.name.Pending {
			index.pendingName = candidate.name.At
		}
	}
	r.roles = kept
	return index
}

// rolesOf returns the roles that an assignment gives. One that the set lacks is added by its name or ID.
func (r *stackReader) rolesOf(a *assignment, index *roleIndex) []*role {
	found := index.byID
	mayYetFind := index.pendingID
	if a.byName {
		found = index.byName
		mayYetFind = index.pendingName
	}
	if a.role.S != "" && found[a.role.S] != nil {
		r.checkOneRole(a, found[a.role.S])
		return found[a.role.S]
	}
	outside := &role{at: a.role.At, title: a.role.String(), id: a.role}
	if a.byName {
		outside = roleCalled(a.role)
	}
	isSystem := outside.system != nil || ofOtherService(outside.name.S)
	switch {
	case a.role.Pending:
		outside.name = a.role
	case mayYetFind != nil && !isSystem:
		r.Pending(mayYetFind)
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

// checkOneRole reports an assignment whose ID finds roles of different names.
func (r *stackReader) checkOneRole(a *assignment, found []*role) {
	differs := func(other *role) bool { return sameText(other.name, found[0].name) == rule.False }
	if at := slices.IndexFunc(found, differs); at >= 0 {
		r.reportSharedID(a.role, found[0].title, found[at].title)
	}
}
