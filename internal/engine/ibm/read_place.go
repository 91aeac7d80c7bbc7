package ibm

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// This file reads where buckets live: resource groups, service instances and their access tags.

type resourceGroup struct {
	identity
	// isDefault is "true" for the account's default group, "false" for another, and otherwise "".
	isDefault string
}

// instance is a service instance, of any service. Its id is its GUID.
type instance struct {
	identity
	service, account input.Text
	// resourceGroup is unset for an instance in the account's default group.
	resourceGroup input.Text
}

// mayBeStorage reports whether the instance can hold buckets.
func (i *instance) mayBeStorage() bool { return !i.service.Known() || i.service.S == storageService }

// tagging is the access tags that one ibm_resource_tag attaches.
type tagging struct {
	item   cloud.Item
	target input.Text
	// tags holds each as "key:value".
	tags []input.Text
}

func (s *set) readResourceGroup(item cloud.Item) {
	g := &resourceGroup{identity: identity{item: item, kind: "resource group"}}
	g.name = s.Given(item.Get("name"))
	g.id = s.Given(item.Get("id"))
	switch {
	case item.Member("default").Text == "true", item.Member("is_default").Text == "true":
		g.isDefault = "true"
	case !isDataSource(item):
		g.isDefault = "false" // the default group comes with the account
	}
	s.stack.resourceGroups.add(g)
	if g.id.Known() && (s.Pending(item.Get("default")) || s.Pending(item.Get("is_default"))) {
		g.isDefault = ""
		s.stack.resourceGroups.pendingID = true // that of the default group
	}
}

func (s *set) readInstance(item cloud.Item) {
	i := &instance{identity: identity{item: item, kind: "instance", name: s.Given(item.Get("name"))}}
	crn := s.Given(item.Get("id"))
	parts := parseCRN(crn.S)
	i.id = firstSet(s.Given(item.Get("guid")), given(parts.instance, crn.At), crn)
	i.account = s.stack.accountIn(crn)
	i.service = firstSet(given(parts.service, crn.At), s.Given(item.Get("service")))
	if isDataSource(item) && isMocked(item, i.service) {
		i.service = input.Text{} // only a data source may leave it to the provider
	}
	i.resourceGroup = s.Given(item.Get("resource_group_id"))

	aliases := texts(item.Node, "id", "crn", "resource_crn", "identifier")
	aliases = append(aliases, parseCRN(item.Member("identifier").Text).instance)
	s.stack.instances.add(i, aliases...)
}

func (s *set) readTags(item cloud.Item) {
	kind := s.Given(item.Get("tag_type"))
	t := &tagging{item: item}
	switch {
	case kind.Pending:
		t.tags = []input.Text{kind}
	case kind.S == "access":
		t.tags = s.optionalTexts(item.Get("tags"))
	default:
		return // policies test no other tags
	}
	t.target = s.Required(item.Get("resource_id"))
	for i, tag := range t.tags {
		t.tags[i].S = strings.ToLower(tag.S)
	}
	s.stack.taggings = append(s.stack.taggings, t)
}

// place is the instance that a resource names. Its guid is unset if that cannot be told.
type place struct {
	guid, account input.Text
	// held is the instance, if the stack has it.
	held *instance
}

// placeOf finds the instance that an item names by its CRN or its GUID.
func (s *stack) placeOf(item cloud.Item, reference input.Text) place {
	if reference.Pending {
		// How a CRN starts says nothing of the GUID in it.
		return place{guid: pendingAt(reference.At), account: pendingAt(reference.At)}
	}
	guid := reference
	if isCRN(reference.S) {
		guid = given(parseCRN(reference.S).instance, reference.At)
	}
	held := s.instances.byID[reference.S]
	if held == nil {
		held = s.instances.byID[guid.S]
	}
	switch {
	case held != nil:
		return place{guid: held.id, account: firstSet(s.accountIn(reference), held.account), held: held}
	case isMocked(item, reference):
		return place{} // nothing ties a mocked CRN to the mocked GUID of the same instance
	}
	return place{guid: guid, account: s.accountIn(reference)}
}
