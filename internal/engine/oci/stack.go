package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
)

// stack is all that a set holds besides its policies.
type stack struct {
	tree *tree
	// identified holds the resources that have each ID, folded.
	identified map[string][]named

	groups       []*group
	groupsByID   map[groupKey]*group
	groupsByName map[groupKey]*group
	// These mean that some group's name or ID is unknown until apply.
	groupNamePending bool
	groupIDPending   bool

	// hasUnnamedGroup means that a membership is of a group that the set does not hold.
	hasUnnamedGroup bool
	// groupsOfUnknownDomain lists the groups whose identity domain the set lacks.
	groupsOfUnknownDomain []*group

	domains     []domain
	users       []user
	memberships []membership
	// domainUserIDs holds the IDs, folded, that identity domains give their users beside an OCID.
	domainUserIDs map[string]bool

	buckets       []*bucket
	bucketsByName map[string][]*bucket
	keys          map[string]*key
	vaults        []vault
	links         []link
	jobs          []job
}

func newStack() *stack {
	return &stack{
		tree:          newTree(),
		identified:    map[string][]named{},
		groupsByID:    map[groupKey]*group{},
		groupsByName:  map[groupKey]*group{},
		bucketsByName: map[string][]*bucket{},
		domainUserIDs: map[string]bool{},
		keys:          map[string]*key{},
	}
}

// named is a resource that others refer to.
type named struct {
	resource
	id   input.Text
	name input.Text
}

// readNamed reads and records a resource's ID. The data source for one such
// resource has it under ownID too.
func (r *reader) readNamed(res resource, name input.Text, ownID string) named {
	id := res.Get(ownID)
	if id.Empty() {
		id = res.Get("id")
	}
	return r.identify(named{resource: res, id: r.Given(id), name: name})
}

// identify records that a resource has its ID, which no other thing may have.
func (r *reader) identify(n named) named {
	if !n.id.Known() {
		return n
	}
	id := glob.Folded(n.id.S)
	if at := slices.IndexFunc(r.identified[id], n.contradicts); at >= 0 {
		r.Report(finding.InvalidValue, n.id.At,
			"%q is the ID of several resources, among them %s and %s. Give each its own. In a test, an id in the "+
				"defaults of mock_resource goes to every instance; leave it out, as this project's mock files do, "+
				"or use override_resource.", n.id.S, r.identified[id][at].place(), n.place())
	}
	r.identified[id] = append(r.identified[id], n)
	return n
}

// contradicts reports whether two resources are surely not accounts of one thing.
func (n named) contradicts(other named) bool {
	host := func(of named) string { return domainHost(of.item.Member("idcs_endpoint").Text) }
	return differ(withoutDomain(n.name.S), withoutDomain(other.name.S)) ||
		differ(n.Member("compartment_id").Text, other.Member("compartment_id").Text) ||
		differ(host(n), host(other))
}

// Identifies reports whether a word is the ID of one of the stack's resources.
func (s *stack) Identifies(word string) bool {
	return len(s.identified) > 0 && s.identified[glob.Folded(word)] != nil
}

const mockAdvice = "Under mock_provider, pass the resource whose ID this is too, " +
	`and use this project's mock files: mock_provider "oci" { source = "./mocks/oci" }.`

// Advice returns what to do about a word that a mock provider may have made up.
func (s *stack) Advice(word string) string {
	if cloud.LooksMocked(word) {
		return mockAdvice
	}
	return ""
}

// isID reports whether a text stands for a resource by its ID, rather than by a name.
func (s *stack) isID(text string) bool {
	return (syntax.IsOCID(text) || s.Identifies(text)) && !strings.ContainsAny(text, glob.Separators)
}

// checkReference reports whether a known attribute refers to a resource, in the set or outside it.
func (r *reader) checkReference(res resource, id input.Text) bool {
	switch {
	case r.isID(id.S):
		return true
	case !res.item.Mocked() || !cloud.LooksMocked(id.S):
		r.Report(finding.InvalidValue, id.At, "%q is not an OCID.%s", id.S, pathAdvice(res))
	case res.item.Type.Attributes[id.At.Key] != nil && res.item.Type.Attributes[id.At.Key].Computed():
		res.item.ReportMocked(r.Reader, id.At)
	default:
		r.Report(finding.Mocked, id.At, "%q is not an OCID, and identifies nothing in the set. %s", id.S, mockAdvice)
	}
	return false
}

func pathAdvice(res resource) string {
	if res.item.Type != nil {
		return ""
	}
	return " For a path of names, use compartment."
}

// link resolves the references among the resources, once all are read.
func (r *reader) link() {
	r.placeCompartments()
	r.linkMemberships()
	r.linkBuckets()
}
