package obs

import (
	"strconv"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// readRoleList reads the API's answer, which comes a page at a time.
func (r *stackReader) readRoleList(item cloud.Item) {
	if !r.Object(item.Node, "roles", "links", "total_number") {
		return
	}
	roles := r.List(item.Get("roles"))
	next := item.Get("links").Get("next")
	total, _ := strconv.Atoi(item.Member("total_number").Text)
	r.pages = append(r.pages, page{next: next, totalAt: item.Get("total_number"), total: total, count: len(roles)})
	for _, n := range roles {
		switch {
		case r.Pending(n):
			r.pendingItems = append(r.pendingItems, n)
		case formOf(n) == roleForm:
			r.readRoleForm(cloud.Item{Node: n, Form: roleForm})
		default:
			r.Report(finding.InvalidValue, n, "This is not a role: it has no name and policy.")
		}
	}
}

// page is one answer of the API that lists roles.
type page struct {
	next    *input.Node
	totalAt *input.Node
	total   int
	count   int
}

// checkPages reports a listing of which some pages are missing.
func (r *stackReader) checkPages() {
	counts := map[int]int{}
	for _, p := range r.pages {
		counts[p.total] += p.count
	}
	for _, p := range r.pages {
		switch {
		case p.total > 0 && counts[p.total] >= p.total:
			continue
		case !p.next.Empty():
			cloud.NextPage(r.Reader, p.next)
		case p.total > 0:
			cloud.NextPage(r.Reader, p.totalAt)
		default:
			continue
		}
		r.caveats = append(r.caveats, "The roles are part of a longer listing; those on its other pages are not counted.")
	}
}
