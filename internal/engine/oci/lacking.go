package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// lacking names each permission that is lacking, for whom, with a statement that would grant it.
func lacking(req *request.Request, _ *rule.Operation, _, checks []*rule.Check) []string {
	type party struct {
		who, half string
		otherKey  bool
	}
	partyOf := func(c *rule.Check) party { return party{c.Who, c.Pool.Name, c.For == forOtherKey} }
	var lines []string
	var done []party
	for _, c := range checks {
		p := partyOf(c)
		if slices.Contains(done, p) {
			continue
		}
		done = append(done, p)
		described, permissions := describe(slices.DeleteFunc(slices.Clone(checks), func(other *rule.Check) bool { return partyOf(other) != p }))
		who := "The caller"
		subject, where := subjectOf(req)
		if p.who == theService {
			subject, where = "service "+serviceOf(req.Get(regionField)), ""
			who = "The " + subject
		}
		home := req.Get(compartmentField)
		if p.otherKey {
			home = req.Get(keyCompartmentField)
		}
		if p.half != allow {
			lines = append(lines, "No "+p.half+" statement gives the caller "+described+"; a request across tenancies needs both endorse and admit.")
			continue
		}
		lines = append(lines, who+" lacks "+described+". This would grant it, in a policy at the root:",
			"  Allow "+subject+" to {"+strings.Join(permissions, ", ")+"} in "+locationOf(home)+where)
	}
	return lines
}

// describe lists the permissions of checks for a sentence, and those to grant.
func describe(checks []*rule.Check) (described string, permissions []string) {
	var phrases, alternatives []string
	for _, c := range checks {
		name := vars.Permissions[c.Permission]
		if c.For == forEither {
			alternatives = append(alternatives, name)
			continue
		}
		if permissions = append(permissions, name); c.For != "" {
			name += " (" + c.For + ")"
		}
		phrases = append(phrases, name)
	}
	if len(alternatives) > 0 {
		// The second alternative gives the less.
		phrases, permissions = append(phrases, "either of "+input.Join(alternatives, "and")), append(permissions, alternatives[len(alternatives)-1])
	}
	slices.Sort(permissions)
	return input.Join(phrases, "and"), slices.Compact(permissions)
}

func serviceOf(field request.Value) string {
	if field.State != request.Given {
		return servicePrefix + "<region>"
	}
	return regionOf(field.Text).service
}

func locationOf(field request.Value) string {
	if field.State != request.Given {
		return "compartment <compartment>"
	}
	return location{path: strings.FieldsFunc(field.Text, func(c rune) bool { return c == ':' })}.String()
}

// subjectOf returns a subject for the caller and any condition that it needs.
func subjectOf(req *request.Request) (who, where string) {
	kind, own, id := req.Text(request.PrincipalType), req.Text(request.PrincipalName), req.Text(request.PrincipalID)
	s := subject{kind: "group"}
	if kind == "dynamic_group" || kind == "resource" {
		s.kind = "dynamic-group"
	}
	switch groups := req.Groups.Values; {
	case kind == "service":
		return "service " + input.Text{S: own}.Or("<service>").S, ""
	case len(groups) > 0 && isOCID(groups[0]):
		s.ids = groups[:1]
	case len(groups) > 0:
		domain, group, found := strings.Cut(normalGroup(groups[0]), "/")
		if s.names = []name{{domain, group}}; !found {
			s.names = []name{{name: domain}}
		}
	case id != "":
		return "any-user", " where request.principal.id = '" + id + "'"
	case own != "" && s.kind == "group":
		return "any-user", " where request.user.name = '" + own + "'"
	default:
		return s.kind + " <group>", ""
	}
	return s.String(), ""
}
