package oci

import "slices"

// reads records what the statements test, so that binding can pass over the rest.
type reads struct {
	// ids lists the OCIDs that are sought in the place.
	ids             []string
	compartmentID   bool
	compartmentName bool
	region          bool
	endorse         bool
	admit           bool
	// identity means that a statement tests what only a principal's row can tell, besides its groups.
	identity bool
	// tags lists the tags of compartments and of groups, in lower case, by the prefix of their variables.
	tags map[string][]string
	// services lists the services that statements name.
	services []string
}

var identityVariables = []string{"request.user.name", "request.user.id", "request.principal.id", domainName}

// note records a variable, given in lower case.
func (r *reads) note(variable string) {
	prefix, tag := cutTag(variable)
	if slices.Contains(identityVariables, variable) {
		r.identity = true
	}
	switch {
	case variable == home.id.Name:
		r.compartmentID = true
	case variable == compartmentName:
		r.compartmentName = true
	case variable == regionKey.Name:
		r.region = true
	case (prefix == compartmentTagPrefix || prefix == groupTagPrefix) && !slices.Contains(r.tags[prefix], tag):
		r.tags[prefix] = append(r.tags[prefix], tag)
	}
}

func (r *reads) noteServices(names []string) {
	for _, name := range names {
		if !slices.Contains(r.services, name) {
			r.services = append(r.services, name)
		}
	}
}
