package oci

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/request"
)

// writtenGroups holds the groups that the set holds or its statements name, by their folded names.
type writtenGroups struct {
	whole map[groupKey]bool
	// own holds the same without their identity domains.
	own map[groupKey]bool
}

func (c *compiler) writtenGroups() writtenGroups {
	written := writtenGroups{whole: map[groupKey]bool{}, own: map[groupKey]bool{}}
	add := func(key groupKey) {
		written.whole[key] = true
		written.own[groupKey{withoutDomain(key.text), key.dynamic}] = true
	}
	for key := range c.groupsByName {
		add(key)
	}
	for _, p := range c.policies {
		for _, s := range p.statements {
			for _, name := range s.Subject.Names {
				add(groupKey{glob.Folded(groupName(name)), s.Subject.Kind == syntax.DynamicGroup})
			}
		}
	}
	return written
}

// doubts returns the function that gives OCI's own reasons to distrust a denial.
func (c *compiler) doubts() func(*request.Request) []string {
	written := sync.OnceValue(c.writtenGroups)
	return func(req *request.Request) []string {
		return slices.Concat(regionDoubts(req), c.rootDoubts(req), written().doubts(req))
	}
}

// rootDoubts finds a path that spells out the root, and so is taken to start at a child of that name.
func (c *compiler) rootDoubts(req *request.Request) []string {
	first, _, _ := strings.Cut(req.Text(compartmentField), ":")
	isFirst := func(name string) bool { return strings.EqualFold(name, first) }
	if !isFirst("root") && !isFirst("tenancy") || slices.ContainsFunc(c.named.Mentions[compartmentField], isFirst) {
		return nil
	}
	return []string{fmt.Sprintf("A compartment's path starts below the root, so %q is taken for a child of that name. "+
		`Leave it out of the path; the root itself is "".`, first)}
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

// doubts finds a group of the request that the set has only as the other kind of group, or in another domain.
func (written writtenGroups) doubts(req *request.Request) []string {
	// Without principal.type, the context may say what the caller is.
	if !req.Has(request.PrincipalType) && contextHas(req, func(key string) bool { return key == principalType.Name }) {
		return nil
	}
	var doubts []string
	dynamic := isResourceType(req.Text(request.PrincipalType))
	for _, group := range req.Groups.Values {
		name := glob.Folded(normalGroup(group))
		isOtherKind := written.whole[groupKey{name, !dynamic}]
		switch {
		case written.whole[groupKey{name, dynamic}]:
		case isOtherKind && dynamic:
			doubts = append(doubts, fmt.Sprintf("%q is a group of users, but principal.type is not user.", group))
		case isOtherKind:
			doubts = append(doubts,
				fmt.Sprintf(`%q is a dynamic group, but the caller has no principal.type = "dynamic_group".`, group))
		case written.own[groupKey{name, dynamic}] && !strings.Contains(group, "/"):
			doubts = append(doubts, fmt.Sprintf("The set names the group %q only in another identity domain. "+
				"Write Domain/Name for a group outside the default domain.", group))
		}
	}
	return doubts
}
