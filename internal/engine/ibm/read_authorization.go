package ibm

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// side is the source or the target of an authorization. Terraform names it either by flat arguments or
// by a set of blocks. All of those are computed too: a first plan shows the unused ones as pending, and
// after apply the vendor's Read fills them in.
type side struct {
	set  string
	flat []argument
}

var (
	sourceSide = side{"subject_attributes", []argument{
		{"source_service_name", serviceKey},
		{"source_service_account", accountKey},
		{"source_resource_instance_id", instanceKey},
		{"source_resource_type", resourceTypeKey},
		{"source_resource_group_id", resourceGroupKey},
	}}
	targetSide = side{"resource_attributes", []argument{
		{"target_service_name", serviceKey},
		{"target_resource_instance_id", instanceKey},
		{"target_resource_type", resourceTypeKey},
		{"target_resource_group_id", resourceGroupKey},
	}}

	flatArguments          = slices.Concat(argumentNames(sourceSide.flat), argumentNames(targetSide.flat))
	authorizationArguments = slices.Concat(sharedArguments, flatArguments, []string{sourceSide.set})
)

// readAuthorization reads ibm_iam_authorization_policy.
func (s *set) readAuthorization(item cloud.Item) {
	if item.Type == nil {
		s.Resource(item.Node, authorizationArguments...)
	}
	if isListedAuthorization(item.Node) {
		s.readListedAuthorization(item)
		return
	}
	s.add(item, func() *policy { return readAuthorizationArguments(s.Reader, item) })
}

func readAuthorizationArguments(r *input.Reader, item cloud.Item) *policy {
	p := newTerraformPolicy(r, item)
	p.authorization = true

	p.ownSource = sourceSide.isFlat(item.Node)
	p.subject = p.readSide(r, item, sourceSide)
	for _, a := range p.subject {
		// IBM's provider sends "*" without an operator as a test that there is a resource group.
		if a.key.S == resourceGroupKey && a.literal() == "*" && a.at.Get("operator").Empty() {
			a.operator.S = stringExists
			a.values[0].S = "true"
		}
	}

	p.ownAccount = targetSide.isFlat(item.Node)
	p.resource = p.readSide(r, item, targetSide)
	if set := item.Get(targetSide.set); p.ownAccount && r.Pending(set) {
		// The vendor's Read will put the provider's account there.
		account := equals(accountKey, pendingAt(set))
		account.mayBeUnset = true
		p.resource = append(p.resource, account)
	}
	return p
}

// isFlat reports whether the side is named by its flat arguments.
func (s side) isFlat(n *input.Node) bool {
	set := n.Get(s.set)
	isKnown := func(a argument) bool { return n.Member(a.name).Text != "" }
	return set.Empty() || set.Kind == input.Pending && slices.ContainsFunc(s.flat, isKnown)
}

func (p *policy) readSide(r *input.Reader, item cloud.Item, s side) attributes {
	if !s.isFlat(item.Node) {
		return p.readAttributeBlocks(r, item.Get(s.set))
	}
	var arguments []argument
	for _, a := range s.flat {
		if a.name != "target_resource_type" || !isTypeTakenAsUnset(item.Node) {
			arguments = append(arguments, a)
		}
	}
	list := readArguments(r, item.Node, arguments)
	for _, a := range list {
		a.mayBeUnset = a.isPending()
	}
	// A mock provider without the mock files leaves none of them unset.
	kind := list.find(resourceTypeKey)
	filled := len(list) == len(s.flat) && cloud.LooksMocked(list.literal(resourceGroupKey))
	if item.Mocked() && filled {
		item.ReportMocked(r, mockedOne(kind, list.find(resourceGroupKey)))
	}
	return list
}

// isTypeTakenAsUnset reports whether a target type is pending as an unset one is on a first plan. No cloud generates
// such a name. But a type whose start is known is set, and a data source may list any.
func isTypeTakenAsUnset(n *input.Node) bool {
	kind := n.Member("target_resource_type")
	return kind.Kind == input.Pending && kind.Prefix == "" && !isListedAuthorization(n)
}

// mockedOne returns the argument that is most plainly filled in by a mock provider.
func mockedOne(kind, group *condition) *input.Node {
	if kind.literal() != bucketType && cloud.LooksMocked(kind.literal()) {
		return kind.at
	}
	return group.at
}
