package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file finds the resources that identifiers refer to. Each reference is then spelt as the one ID that
// requests are bound to, so that a mock provider's shapeless IDs work as real ones do.

func (s *set) link() {
	s.reportClashes()
	for _, b := range s.stack.buckets {
		b.place = s.stack.placeOf(b.item, b.instanceID)
		s.linkKey(b)
	}
	for _, key := range s.stack.resourceKeys {
		s.addKeyPolicy(key)
	}
	for _, m := range s.stack.members {
		s.linkMembership(m)
	}

	mentioned := map[string]bool{}
	for _, p := range s.policiesAndScopes() {
		s.linkPolicy(p)
		mentioned[p.subject.literal(resourceGroupKey)] = true
		mentioned[p.resource.literal(resourceGroupKey)] = true
	}
	// A mock provider fills in the resource group of an instance that names none.
	for _, i := range s.stack.instances.all {
		id := i.resourceGroup.S
		if isMocked(i.item, i.resourceGroup) && s.stack.resourceGroups.byID[id] == nil && !mentioned[id] {
			i.resourceGroup = input.Text{}
		}
	}
}

// reportClashes reports the resources that share an ID, since a reference to it could mean either.
func (s *set) reportClashes() {
	st := s.stack
	for _, c := range slices.Concat(st.groups.clashes, st.principals.clashes, st.resourceGroups.clashes,
		st.instances.clashes, st.rootKeys.clashes, st.zones.clashes) {
		s.Report(finding.InvalidValue, c.second.item.Node,
			"This %s has the ID %q, as %s does, but is not the same. If the defaults of a mock_resource set the ID, "+
				"remove it there, or give each resource its own with override_resource.",
			c.second.kind, c.second.id.S, c.first.item.Label())
	}
}

// policiesAndScopes lists everything that has a resource's attributes.
func (s *set) policiesAndScopes() []*policy {
	var all []*policy
	for _, r := range s.stack.restrictions {
		all = append(all, r.scopes...)
	}
	return append(all, s.policies...)
}

// linkKey tells a bucket's key from what a mock provider has put into both of the arguments for one.
func (s *set) linkKey(b *bucket) {
	older := b.item.Get("key_protect")
	bothFilled := isMocked(b.item, b.keyCRN) && older.Text != "" && older.Text != b.keyCRN.S
	switch {
	case !bothFilled, s.stack.rootKeys.byID[b.keyCRN.S] != nil:
	case s.stack.rootKeys.byID[older.Text] != nil:
		b.keyCRN = known(older.Text, older)
	default:
		b.item.ReportMocked(s.Reader, b.keyCRN.At)
		b.keyCRN = input.Text{}
	}
}

func (s *set) linkMembership(m *membership) {
	if held := s.stack.groups.byID[m.group.S]; held != nil {
		m.group = held.id
	}
	held := s.stack.principals.byID[m.member.S]
	switch {
	case m.principalType == userType:
	case held != nil:
		m.member = held.id
	case m.member.Known():
		m.member.S = iamID(m.principalType, m.member.S)
	}
}

func (s *set) linkPolicy(p *policy) {
	for _, a := range p.subject {
		switch a.key.S {
		case groupKey:
			refer(a, &s.stack.groups)
		case iamIDKey:
			s.linkPrincipal(p, a)
		default:
			s.linkPlace(p, a)
		}
	}
	for _, a := range p.resource {
		s.linkPlace(p, a)
	}
}

// refer links an attribute to the resource that its value identifies, if a directory has that.
func refer[T filed](a *condition, d *directory[T]) {
	entry, found := d.byID[a.literal()]
	if !found {
		a.mayRefer = d.pendingID
		return
	}
	a.refersTo = entry.identified()
	at := a.values[0].At
	a.values = []input.Text{a.refersTo.id}
	a.values[0].At = at
}

// linkPrincipal links iam_id. A mock provider fills it in when the deprecated argument beside it is the one set.
func (s *set) linkPrincipal(p *policy, a *condition) {
	principals := &s.stack.principals
	filledIn := p.mocked && p.otherID != "" && cloud.LooksMocked(a.literal()) && principals.byID[a.literal()] == nil
	if filledIn && (principals.byID[p.otherID] != nil || !cloud.LooksMocked(p.otherID)) {
		a.values = subjectAttribute("profile_id", known(p.otherID, a.at)).values
	}
	refer(a, principals)
}

// linkPlace links an instance or a resource group, unless the value is one that no real request has.
func (s *set) linkPlace(p *policy, a *condition) {
	value := a.literal()
	switch a.key.S {
	case instanceKey:
		a.flaw = flawOf(a, "GUID", s.stack.instances.byName[value] != nil && s.stack.instances.byID[value] == nil)
		if a.flaw == "" {
			refer(a, &s.stack.instances)
		}
		if a.refersTo != nil && a.refersTo.item.Mocked() && value != a.refersTo.item.Member("guid").Text {
			p.caveats = append(p.caveats, "A mocked CRN has no parts, so "+p.name+" is taken to use the GUID of "+
				a.refersTo.String()+". The whole CRN would match nothing.")
		}
	case resourceGroupKey:
		groups := &s.stack.resourceGroups
		a.flaw = flawOf(a, "ID", groups.byName[value] != nil && groups.byID[value] == nil)
		refer(a, groups)
	case accountKey:
		a.flaw = flawOf(a, "ID", false)
	case resourceNameKey:
		if isCRN(value) && p.resource.literal(serviceKey) == storageService && p.resource.find(resourceNameKey) == a {
			a.flaw = "a CRN, where the bucket_name belongs"
		}
	}
}

// flawOf says why no real request has the value of an attribute that takes an identifier, or returns "".
func flawOf(a *condition, identifier string, isName bool) string {
	switch value := a.literal(); {
	case a.holdsCRN():
		return "a CRN, where the " + identifier + " belongs"
	case value == "" && a.operator.S == stringEquals && len(a.values) == 1 && !a.isPending():
		return "empty"
	case isName:
		return "a name, where the " + identifier + " belongs"
	case value != strings.TrimSpace(value):
		return "padded"
	case strings.Contains(value, "*") && !a.mayBePattern():
		return "a pattern under " + stringEquals
	}
	return ""
}
