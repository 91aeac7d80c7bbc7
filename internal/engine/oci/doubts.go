package oci

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/request"
)

// doubts returns the function that gives OCI's own reasons to distrust a denial.
func (c *compiler) doubts() func(*request.Request) []string {
	written := map[groupKey]bool{}
	for key := range c.groupsByName {
		written[key] = true
	}
	for _, p := range c.policies {
		for _, s := range p.statements {
			for _, name := range s.Subject.Names {
				written[groupKey{glob.Folded(groupName(name)), s.Subject.Kind == syntax.DynamicGroup}] = true
			}
		}
	}
	return func(req *request.Request) []string {
		return slices.Concat(regionDoubts(req), groupDoubts(req, written), domainDoubts(req, written))
	}
}

func regionDoubts(req *request.Request) []string {
	name := req.Text(regionField)
	if name == "" || regionOf(name).key != "" {
		return nil
	}
	meant, near := input.Misspelt(servicePrefix+name, storageServices...)
	if !near {
		return nil
	}
	return []string{fmt.Sprintf("The region %q is not in the catalogue, but is close to %q.",
		name, strings.TrimPrefix(meant, servicePrefix))}
}

// groupDoubts finds a user who is put in a dynamic group, and a resource that is put in a group of users.
func groupDoubts(req *request.Request, written map[groupKey]bool) []string {
	var doubts []string
	dynamic := isResourceType(req.Text(request.PrincipalType))
	// Without principal.type, the context may say what the caller is.
	if !req.Has(request.PrincipalType) && contextHas(req, func(key string) bool { return key == principalType.Name }) {
		return nil
	}
	for _, group := range req.Groups.Values {
		name := glob.Folded(normalGroup(group))
		switch {
		case written[groupKey{name, dynamic}] || !written[groupKey{name, !dynamic}]:
		case dynamic:
			doubts = append(doubts, fmt.Sprintf("%q is a group of users, but principal.type is not user.", group))
		default:
			doubts = append(doubts,
				fmt.Sprintf(`%q is a dynamic group, but the caller has no principal.type = "dynamic_group".`, group))
		}
	}
	return doubts
}

// domainDoubts finds a bare name that the set has only with an identity domain before it.
func domainDoubts(req *request.Request, written map[groupKey]bool) []string {
	var doubts []string
	dynamic := isResourceType(req.Text(request.PrincipalType))
	for _, group := range req.Groups.Values {
		name := glob.Folded(normalGroup(group))
		if strings.Contains(group, "/") || written[groupKey{name, dynamic}] {
			continue
		}
		for key := range written {
			if key.dynamic == dynamic && withoutDomain(key.text) == name {
				doubts = append(doubts, fmt.Sprintf("The set names the group %q only in another identity domain. "+
					"Write Domain/Name for a group outside the default domain.", group))
				break
			}
		}
	}
	return doubts
}
