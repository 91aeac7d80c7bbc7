package ibm

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// This file reads the data sources that list policies. They show less than a policy holds.

// readListedPolicies reads the data source of one subject's access policies.
func (s *set) readListedPolicies(item cloud.Item) {
	owner := &policy{}
	owner.readSubject(s.Reader, item.Node)
	for _, n := range s.List(item.Get("policies")) {
		s.readListedPolicy(part(item, n), owner.subject)
	}
}

// subjectInID returns the subject of an item that was taken out of its data source.
func subjectInID(n *input.Node) attributes {
	id, _, _ := strings.Cut(n.Member("id").Text, "/")
	name := "iam_service_id"
	switch {
	case isGroupID(id):
		name = groupKey
	case strings.Contains(id, "@"):
		name = emailKey
	}
	return attributes{subjectAttribute(name, known(id, n.Get("id")))}
}

// readListedPolicy reads one access policy. The data source shows an attribute under stringMatch as
// if it were exact, and leaves out one under an AnyOf operator.
func (s *set) readListedPolicy(item cloud.Item, subject attributes) {
	if s.managed[item.Member("id").Text] {
		return
	}
	s.add(item, func() *policy {
		p := newTerraformPolicy(s.Reader, item)
		p.origin = fromDataSource
		for _, a := range subject {
			p.subject = append(p.subject, new(*a))
		}
		p.readScope(s.Reader, item.Node)
		p.readConditions(s.Reader, item.Node)
		p.doubtHiddenParts("an attribute with several values")
		return p
	})
}

// isListedAuthorization tells an item of data.ibm_iam_authorization_policies from the resource, which
// has the two sets of attributes as well.
func isListedAuthorization(n *input.Node) bool {
	for _, name := range flatArguments {
		if !n.Has(name) {
			return false
		}
	}
	return n.Has("id") && !n.Has(sourceSide.set, targetSide.set)
}

func (s *set) readListedAuthorizations(item cloud.Item) {
	for _, n := range s.List(item.Get("policies")) {
		s.readListedAuthorization(part(item, n))
	}
}

// readListedAuthorization reads one authorization. The data source has no field for a resource's name.
func (s *set) readListedAuthorization(item cloud.Item) {
	// Its ID is the account's and the resource's, with a slash between them.
	owner, id, hasOwner := strings.Cut(item.Member("id").Text, "/")
	if s.managed[id] {
		return
	}
	s.add(item, func() *policy {
		p := readAuthorizationArguments(s.Reader, item)
		p.origin = fromDataSource
		p.pendingScope = p.pendingScope || s.Pending(item.Get("id"))
		if hasOwner {
			p.resource = append(p.resource, equals(accountKey, known(owner, item.Get("id"))))
		}
		p.doubtHiddenParts("the name of a bucket, a key or another resource")
		return p
	})
}

// doubtHiddenParts records what follows from a data source's hiding of operators and of some attributes.
func (p *policy) doubtHiddenParts(hidden string) {
	for _, a := range p.resource {
		a.hiddenOperator = true
	}
	if kind := p.resource.literal(resourceTypeKey); kind != "" && !p.resource.has(resourceNameKey) {
		p.doubts = append(p.doubts,
			"The data source does not show whether "+p.at.Name()+" is for every "+kind+" or only for some.")
		return
	}
	p.caveats = append(p.caveats,
		"The data source does not show "+hidden+", and "+p.name+" is taken to have none.")
}
