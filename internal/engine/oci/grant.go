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
	// callerTest picks the caller out of a subject that is wider.
	callerTest string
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
	permissions := slices.Compact(slices.Sorted(slices.Values(g.permissions)))
	text := "Allow " + g.subject + " to {" + strings.Join(permissions, ", ") + "} in " + g.location()
	switch {
	case g.test != "" && g.callerTest != "":
		return text + " where all {" + g.callerTest + ", " + g.test + "}"
	case g.test != "" || g.callerTest != "":
		return text + " where " + g.callerTest + g.test
	}
	return text
}

// grants collects the statements for one subject, one for each scope.
type grants []grant

func (list *grants) add(to grant, on scope, permissions ...string) {
	for i, g := range *list {
		if g.test == on.test && g.location() == on.location() {
			(*list)[i].permissions = append(g.permissions, permissions...)
			return
		}
	}
	to.scope = on
	to.permissions = permissions
	*list = append(*list, to)
}

// lines writes the statements, under a sentence that says what is lacking.
func (list grants) lines(lack string) []string {
	lines := []string{lack + " This would grant it, in a policy at the root:"}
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
	groups := req.Groups.Values
	subject := syntax.Subject{Kind: syntax.Group}
	if isResourceType(kind) {
		subject.Kind = syntax.DynamicGroup
	}
	if len(groups) == 0 && name != "" && (kind == "dynamic_group" || (kind == "" && b.groupNamed(name, true) != nil)) {
		subject.Kind = syntax.DynamicGroup
		groups = []string{name}
	}
	switch {
	case kind == "service":
		return grant{subject: "service " + cmp.Or(name, "<service>")}
	case len(groups) > 0 && b.isID(groups[0]):
		subject.IDs = groups[:1]
	case len(groups) > 0:
		subject.Names = []syntax.Name{parseGroup(groups[0])}
	case b.isID(id) || (id != "" && len(b.users) == 0):
		return grant{subject: "any-user", callerTest: equality("request.principal.id", id)}
	case name+id != "" && subject.Kind == syntax.Group:
		// The name of one of the stack's users will do in place of its ID.
		return grant{subject: "any-user", callerTest: equality("request.user.name", cmp.Or(name, id))}
	default:
		return grant{subject: string(subject.Kind) + " <group>"}
	}
	return grant{subject: subject.String()}
}

func parseGroup(group string) syntax.Name {
	domain, name, found := strings.Cut(normalGroup(group), "/")
	if !found {
		return syntax.Name{Name: domain}
	}
	return syntax.Name{Domain: domain, Name: name}
}
