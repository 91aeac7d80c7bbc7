package oci

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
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

// lacking names each permission that is lacking, for whom, with statements that would grant it.
func (b *binder) lacking(req *request.Request, op *rule.Operation, _, checks []*rule.Check) []string {
	lackedBy := func(who string, kind syntax.Kind) []*rule.Check {
		isOther := func(c *rule.Check) bool { return c.Who != who || c.Pool != poolsOf[kind].allow }
		return slices.DeleteFunc(slices.Clone(checks), isOther)
	}
	var lines []string
	if lacked := lackedBy(theCaller, syntax.Allow); len(lacked) > 0 {
		lines = b.grantsFor(b.callerGrant(req), req, op, lacked).lines("The caller lacks " + describe(lacked) + ".")
	}
	for _, kind := range []syntax.Kind{syntax.Endorse, syntax.Admit} {
		if lacked := lackedBy(theCaller, kind); len(lacked) > 0 {
			lines = append(lines, "No "+string(kind)+" statement gives the caller "+describe(lacked)+
				"; a request across tenancies needs both endorse and admit.")
		}
	}
	lacked := lackedBy(theService, syntax.Allow)
	if len(lacked) == 0 {
		return lines
	}
	to := serviceGrant(cmp.Or(req.Text(regionField), b.regionOfBucket(req.Text(request.Bucket))))
	offered := b.grantsFor(to, req, op, lacked)
	lack := "The " + to.subject + " lacks " + describe(lacked) + "."
	// With only what the call needs, a rule could not delete, and a copy could not write.
	if forJob := advisedPermissions(theCatalog().needs[op.Name]); forJob != nil {
		offered.add(to, b.scopeOf(req, op, ""), forJob...)
		lack += " The job that follows also needs " + input.Join(forJob, "and") + "."
	}
	return append(lines, offered.lines(lack)...)
}

func (b *binder) grantsFor(to grant, req *request.Request, op *rule.Operation, checks []*rule.Check) grants {
	var offered grants
	for i, c := range checks {
		// Of two alternatives, the second gives the less.
		hasLesser := c.For == forEither && i+1 < len(checks) && checks[i+1].For == forEither
		if !hasLesser {
			offered.add(to, b.scopeOf(req, op, c.For), vars.Permissions[c.Permission])
		}
	}
	return offered
}

// scopeOf returns the bucket or the key that a permission is needed on.
func (b *binder) scopeOf(req *request.Request, op *rule.Operation, purpose string) scope {
	// Binding has refused any request for which these fail.
	compartment, _ := b.siteOf(req, compartmentField, rule.OneRequest)
	keyCompartment, _ := b.siteOf(req, keyCompartmentField, rule.OneRequest)

	ofSource := purpose == forSourceKey || (purpose == forSource && op.Takes(request.SourceBucket))
	var name string
	if op.Takes(request.Bucket) {
		name = req.Text(request.Bucket)
	}
	held, _ := b.findBucket(name)
	compartment = compartment.orWhere(held)
	if ofSource {
		name = req.Text(request.SourceBucket)
		held, _ = b.findBucket(name)
		compartment = compartment.orWhere(held)
	}
	if purpose != forKey && purpose != forKeyApart && purpose != forSourceKey {
		return bucketScope(compartment, name)
	}
	if held != nil && held.key != nil {
		return keyScope(site{address: held.key.home, given: true}, held.keyID.S)
	}
	if purpose == forKeyApart {
		compartment = keyCompartment
	}
	if held != nil && held.keyID.Known() {
		return keyScope(compartment, held.keyID.S)
	}
	return keyScope(compartment, statedKey(req))
}

// orWhere returns where the stack puts a bucket, if it holds one.
func (s site) orWhere(held *bucket) site {
	if held == nil {
		return s
	}
	return site{address: held.home, given: true}
}

// statedKey returns the key that a request's context gives, or "".
func statedKey(req *request.Request) string {
	for _, entry := range req.Context.Entries {
		if strings.EqualFold(entry.Key, target.keyID.Name) && len(entry.Values) == 1 {
			return entry.Values[0]
		}
	}
	return ""
}

// describe lists the permissions of checks for a sentence.
func describe(checks []*rule.Check) string {
	var phrases, alternatives []string
	for _, c := range checks {
		switch name := vars.Permissions[c.Permission]; c.For {
		case forEither:
			alternatives = append(alternatives, name)
		case "":
			phrases = append(phrases, name)
		default:
			phrases = append(phrases, name+" ("+c.For+")")
		}
	}
	if alternatives != nil {
		phrases = append(phrases, "either of "+input.Join(alternatives, "and"))
	}
	return input.Join(phrases, "and")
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
