package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// This file reads identity domains, and the users and groups that are made through a domain's own API.
// Those say which domain they are in only by its URL, while statements call the domain by its name.

const defaultDomain = "Default"

type domain struct {
	name input.Text
	url  input.Text
}

func (r *reader) readDomain(res resource) {
	r.domains = append(r.domains, domain{name: r.Required(res.Get("display_name")), url: r.Given(res.Get("url"))})
}

// domainOf returns the name of a resource's identity domain, and whether the set has or may
// have that domain. If not, the domain is called by its host.
func (r *reader) domainOf(res resource) (name input.Text, held bool) {
	// A data source that lists users or groups has the endpoint itself.
	endpoint := r.Required(res.item.Get("idcs_endpoint"))
	pending := endpoint.Pending
	for _, d := range r.domains {
		if d.url.Known() && domainHost(d.url.S) == domainHost(endpoint.S) {
			return d.name, true
		}
		pending = pending || d.url.Pending
	}
	return input.Text{S: domainHost(endpoint.S), Set: true, Pending: pending}, pending
}

// domainHost returns the part of a domain's URL that is the same in every region, such as idcs-0a1b.
func domainHost(url string) string {
	host := strings.TrimPrefix(strings.ToLower(url), "https://")
	ends := ":/"
	if strings.HasPrefix(host, "idcs-") {
		ends += "."
	}
	if end := strings.IndexAny(host, ends); end >= 0 {
		return host[:end]
	}
	return host
}

// nameInDomain returns a name as statements write it. The default domain is left out.
func nameInDomain(domain, name input.Text) input.Text {
	if domain.Pending || name.Pending {
		return input.Text{Set: true, Pending: true, At: name.At}
	}
	name.S = normalGroup(domain.S + "/" + name.S)
	return name
}

// withoutDomain returns a group's own name.
func withoutDomain(name string) string { return name[strings.IndexByte(name, '/')+1:] }

func (r *reader) addDomainGroup(res resource, dynamic bool) *group {
	domain, held := r.domainOf(res)
	name := nameInDomain(domain, r.Required(res.Get("display_name")))
	g := &group{named: r.identify(named{resource: res, id: r.Given(res.Get("ocid")), name: name}), dynamic: dynamic}
	r.addGroup(g)
	if !held {
		r.groupsOfUnknownDomain = append(r.groupsOfUnknownDomain, g)
	}
	return g
}

func (r *reader) readDomainDynamicGroup(res resource) { r.addDomainGroup(res, true) }

func (r *reader) readDomainGroup(res resource) {
	g := r.addDomainGroup(res, false)
	for _, member := range r.List(res.Get("members")) {
		userID := r.Required(member.Get("value"))
		r.noteDomainUserID(userID)
		r.memberships = append(r.memberships, membership{resource: res, userID: userID, group: g})
	}
}

func (r *reader) readDomainUser(res resource) {
	name := r.Required(res.Get("user_name"))
	u := user{
		named:      r.identify(named{resource: res, id: r.Given(res.Get("ocid")), name: name}),
		idInDomain: r.Given(res.Get("id")),
	}
	u.domain, u.domainHeld = r.domainOf(res)
	r.noteDomainUserID(u.idInDomain)
	r.users = append(r.users, u)
}

func (s *stack) noteDomainUserID(id input.Text) {
	if id.Known() && !syntax.IsOCID(id.S) {
		s.domainUserIDs[glob.Folded(id.S)] = true
	}
}

// inNamesakeOfUnknownDomain is unsettled for a member of a group that may be the one with a
// name, since it has that name in a domain which the set lacks.
func (s *stack) inNamesakeOfUnknownDomain(name string, dynamic bool) *rule.Expr {
	ownName := glob.Stars(withoutDomain(name)).Fold()
	var tests []*rule.Expr
	for _, g := range s.groupsOfUnknownDomain {
		if g.dynamic == dynamic && (g.name.Pending || ownName.Match(withoutDomain(g.name.S))) {
			tests = append(tests, rule.And(g.takesIn(), rule.Unsettled("The identity domain of "+g.label()+
				" is not in the set, so it may or may not be the group that a statement names. "+
				"Pass the domain's oci_identity_domain, as a resource or a data source.")))
		}
	}
	return rule.Or(tests...)
}

// namesakeInOtherDomain returns a group that has a name's own part in another domain, unless the set
// also has the group with that whole name.
func (s *stack) namesakeInOtherDomain(name string, dynamic bool) *group {
	if len(s.domains) == 0 || s.groupNamePending || s.groupNamed(name, dynamic) != nil {
		return nil
	}
	for _, g := range s.groups {
		isNamesake := g.dynamic == dynamic && strings.EqualFold(withoutDomain(g.name.S), withoutDomain(name))
		if isNamesake && !slices.Contains(s.groupsOfUnknownDomain, g) {
			return g
		}
	}
	return nil
}
