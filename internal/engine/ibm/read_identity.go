package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// This file reads who exists, and who is in which access group.

const publicAccessName = "Public Access"

type group struct{ identity }

// principal is a user, a service ID or a trusted profile. Its id is its IAM ID.
type principal struct {
	identity
	principalType string
	// aliases lists its other identifiers.
	aliases []string
}

// kindOfType is what messages call each type of principal.
var kindOfType = map[string]string{userType: "user", serviceIDType: "service ID", profileType: "trusted profile"}

// membership puts one principal into one group.
type membership struct {
	item cloud.Item
	// group is unset for a user who is only invited to the account.
	group         input.Text
	principalType string
	// member is a user's e-mail address, or an identifier.
	member input.Text
	// dynamic means that member only describes the federated users whom a dynamic rule matches.
	dynamic bool
}

func (s *set) readGroup(item cloud.Item) {
	g := &group{identity{item: item, kind: "access group", name: s.Given(item.Get("name")), id: s.Given(item.Get("id"))}}
	written := g.id.S
	if g.id.Known() && !isGroupID(written) {
		g.id.S = groupPrefix + written // a mock provider's ID has no shape
	}
	if isMocked(item, known(written, nil)) && g.name.S == publicAccessName {
		g.id.S = publicAccess
	}
	s.stack.groups.add(g, written)
}

func (s *set) readListedGroups(item cloud.Item) {
	for _, n := range s.List(item.Get("groups")) {
		listed := part(item, n)
		id := s.Given(n.Get("id"))
		s.readGroup(listed)
		s.addMembers(listed, id)
		for _, rule := range s.List(n.Get("rules")) {
			s.addDynamicRule(part(item, rule), id)
		}
	}
}

func (s *set) readMembers(item cloud.Item) { s.addMembers(item, s.Required(item.Get(groupKey))) }

func (s *set) addMembers(item cloud.Item, group input.Text) {
	add := func(principalType, list string) {
		for _, member := range s.optionalTexts(item.Get(list)) {
			m := &membership{item: item, group: group, principalType: principalType, member: member}
			s.stack.members = append(s.stack.members, m)
		}
	}
	add(userType, "ibm_ids")
	add(serviceIDType, "iam_service_ids")
	add(profileType, "iam_profile_ids")
}

func (s *set) readDynamicRule(item cloud.Item) {
	s.addDynamicRule(item, s.Required(item.Get(groupKey)))
}

// addDynamicRule adds one member who stands for all that the rule matches. Its name spells the rule out, so
// that a comparison sees a change to the rule.
func (s *set) addDynamicRule(item cloud.Item, group input.Text) {
	var claims []string
	for _, n := range s.List(item.Get("conditions")) {
		claim := s.Given(n.Get("claim")).String()
		operator := s.Given(n.Get("operator")).String()
		claims = append(claims, claim+" "+operator+" "+s.Given(n.Get("value")).String())
	}
	slices.Sort(claims)
	provider := s.Given(item.Get("identity_provider")).String()
	member := known("from "+provider+" with "+input.Join(claims, "and"), item.Node)
	if strings.Contains(member.S, input.PendingText) {
		member = pendingAt(item.Node)
	}
	m := &membership{item: item, group: group, principalType: userType, member: member, dynamic: true}
	s.stack.members = append(s.stack.members, m)
}

func (s *set) readServiceID(item cloud.Item) {
	s.addPrincipal(item, serviceIDType, s.Given(item.Get("name")))
}

func (s *set) readProfile(item cloud.Item) {
	s.addPrincipal(item, profileType, s.Given(item.Get("name")))
}

func (s *set) readListedServiceIDs(item cloud.Item) {
	for _, n := range s.List(item.Get("service_ids")) {
		s.addPrincipal(part(item, n), serviceIDType, s.Given(item.Get("name")))
	}
}

func (s *set) addPrincipal(item cloud.Item, principalType string, name input.Text) {
	p := &principal{identity: identity{item: item, kind: kindOfType[principalType], name: name}}
	p.principalType = principalType
	p.id = s.Given(item.Get(iamIDKey))
	if !p.id.Set {
		p.id = s.Given(item.Get("id"))
	}
	if p.id.Known() {
		p.id.S = iamID(principalType, p.id.S)
	}
	for _, alias := range texts(item.Node, "id", iamIDKey, "profile_id") {
		// IBM's provider puts "iam-" before the deprecated arguments of a policy.
		bare := strings.TrimPrefix(alias, iamPrefix)
		p.aliases = append(p.aliases, bare, iamPrefix+bare)
	}
	p.aliases = append(p.aliases, texts(item.Node, "crn")...)
	s.stack.principals.add(p, p.aliases...)
}

// iamID returns the IAM ID of a service ID or a trusted profile, given any of its identifiers.
func iamID(principalType, identifier string) string {
	if isCRN(identifier) {
		identifier = parseCRN(identifier).resource
	}
	id := iamPrefix + strings.TrimPrefix(identifier, iamPrefix)
	if typeOf(id) == "" {
		return iamIDPrefixes[principalType] + identifier // a mock provider's ID has no shape
	}
	return id
}

// readInvite reads ibm_iam_user_invite, which gives each user the same groups and policies.
func (s *set) readInvite(item cloud.Item) {
	groups := s.optionalTexts(item.Get("access_groups"))
	if groups == nil {
		groups = []input.Text{{}}
	}
	for _, user := range s.Texts(item.Get("users")) {
		for _, group := range groups {
			m := &membership{item: item, group: group, principalType: userType, member: user}
			s.stack.members = append(s.stack.members, m)
		}
		for _, block := range s.List(item.Get("iam_policy")) {
			s.add(item, func() *policy {
				p := newTerraformPolicy(s.Reader, part(item, block))
				p.subject = attributes{equals(emailKey, user)}
				p.readScope(s.Reader, block)
				return p
			})
		}
	}
}
