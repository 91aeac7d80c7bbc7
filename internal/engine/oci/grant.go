package oci

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/request"
)

// grant is a statement that is offered to the user.
type grant struct {
	subject     string
	permissions []string
	scope
	// callerTests pick the caller out of a subject that is wider.
	callerTests []string
}

// scope is what a grant is on: one bucket or one key, as far as that is known.
type scope struct {
	site
	// test picks it out of its compartment.
	test string
}

// bucketScope is the scope of one bucket, or of all in a compartment if name is "".
func bucketScope(s site, name string) scope {
	return scope{site: s, test: equality(bucketName, name)}
}

func keyScope(s site, id string) scope { return scope{site: s, test: equality(target.keyID.Name, id)} }

// equality writes a test for one value, or "" without a value.
func equality(variable, value string) string {
	switch {
	case value == "":
		return ""
	case strings.ContainsAny(value, "'*"):
		// A quote cannot be written, and a star would match other values too.
		value = "<name>"
	}
	return variable + " = '" + value + "'"
}

func (s scope) location() string {
	switch {
	case s.given && s.rooted():
		return syntax.Location{Path: s.names()}.String()
	case s.given && s.floats:
		return syntax.Location{ID: cmp.Or(s.last().id, s.anchor())}.String()
	case s.test != "":
		return "tenancy"
	}
	return "compartment <compartment>"
}

func (g grant) String() string {
	sorted := append(make([]string, 0, 8), g.permissions...)
	slices.Sort(sorted)
	permissions := strings.Join(slices.Compact(sorted), ", ")
	where := g.test
	if len(g.callerTests) > 0 {
		where = allOf(append(slices.Clone(g.callerTests), g.test))
	}
	keyword := ""
	if where != "" {
		keyword = " where "
	}
	return "Allow " + g.subject + " to {" + permissions + "} in " + g.location() + keyword + where
}

// allOf writes a condition of those of the tests that are not "".
func allOf(tests []string) string {
	tests = slices.DeleteFunc(tests, func(test string) bool { return test == "" })
	if len(tests) == 1 {
		return tests[0]
	}
	return "all {" + strings.Join(tests, ", ") + "}"
}

// grants collects the statements for one subject, one for each scope.
type grants []grant

func (list *grants) add(to grant, on scope, permissions ...string) {
	for i, g := range *list {
		if g.test == on.test && g.location() == on.location() {
			(*list)[i].permissions = slices.Concat(g.permissions, permissions)
			return
		}
	}
	to.scope = on
	to.permissions = permissions
	*list = append(*list, to)
}

// lines writes the statements, under a sentence that says what is lacking.
func (list grants) lines(lack string) []string {
	lines := make([]string, 0, 1+len(list))
	lines = append(lines, lack+" This would grant it, in a policy at the root:")
	for _, g := range list {
		lines = append(lines, "  "+g.String())
	}
	return lines
}

// serviceGrant starts a grant to the storage service of a region, which may be "".
func serviceGrant(region string) grant {
	return grant{subject: "service " + regionOf(cmp.Or(region, "<region>")).service}
}

// callerGrant starts a grant to the caller's first group, or else to the caller alone.
func (b *binder) callerGrant(req *request.Request) grant {
	kind := req.Text(request.PrincipalType)
	name := req.Text(request.PrincipalName)
	id := req.Text(request.PrincipalID)
	namesDynamicGroup := kind == "dynamic_group" || (kind == "" && b.groupNamed(name, true) != nil)
	switch {
	case kind == "service":
		return grant{subject: "service " + cmp.Or(name, "<service>")}
	case len(req.Groups.Values) > 0:
		return b.groupGrant(req.Groups.Values[0], isResourceType(kind))
	case name != "" && namesDynamicGroup:
		return b.groupGrant(name, true)
	}
	switch held := b.userCalled(cmp.Or(id, name)); {
	case held != nil && !isResourceType(kind):
		return userGrant(*held)
	case id != "":
		return anyUserGrant(equality("request.principal.id", id))
	case name != "" && !isResourceType(kind):
		return anyUserGrant(equality("request.user.name", name))
	}
	subject, _ := memberOf(isResourceType(kind))
	return grant{subject: string(subject) + " <group>"}
}

// groupGrant starts a grant to a group, which is given by its name or its ID.
func (s *stack) groupGrant(group string, dynamic bool) grant {
	kind, _ := memberOf(dynamic)
	subject := syntax.Subject{Kind: kind, Names: []syntax.Name{parseGroup(group)}}
	if s.isID(group) {
		subject = syntax.Subject{Kind: kind, IDs: []string{group}}
	}
	return grant{subject: subject.String()}
}

// anyUserGrant starts a grant to one caller, since OCI has no subject for a single user.
func anyUserGrant(tests ...string) grant { return grant{subject: "any-user", callerTests: tests} }

func userGrant(u user) grant {
	byName := equality("request.user.name", u.name.S)
	if u.domainHeld {
		return anyUserGrant(byName, equality(domainName, u.domain.S))
	}
	return anyUserGrant(byName)
}

// userCalled returns the user of the stack that a name or an ID finds, or nil.
func (s *stack) userCalled(text string) *user {
	isText := func(other string) bool { return strings.EqualFold(other, text) }
	for _, u := range s.users {
		if u.fullName().Known() && slices.ContainsFunc(append(u.ids(), u.name.S, u.fullName().S), isText) {
			return &u
		}
	}
	return nil
}

func parseGroup(group string) syntax.Name {
	domain, name, found := strings.Cut(normalGroup(group), "/")
	if !found {
		return syntax.Name{Name: domain}
	}
	return syntax.Name{Domain: domain, Name: name}
}
