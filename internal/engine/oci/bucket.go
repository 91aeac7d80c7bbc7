package oci

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
)

// bucket is one that the set holds.
type bucket struct {
	resource
	name   input.Text
	access input.Text
	// summary means that it comes from a listing, which has neither its access type nor its key.
	summary bool

	compartmentID input.Text
	home          address
	tags          tags
	keyID         input.Text
	// key is nil if the bucket has none, or the set lacks it.
	key *key
}

// tags is a resource's defined tags. Freeform tags have no bearing on policies.
type tags struct {
	// pending means that even the names of the tags are unknown until apply.
	pending bool
	values  []tag
}

type tag struct {
	name  string
	value input.Text
}

type key struct {
	named
	compartmentID input.Text
	home          address
	vaultID       input.Text
}

type vault struct {
	named
	endpoint string
}

// link is a pre-authenticated request. Its URL is a credential, and is never read.
type link struct {
	resource
	bucket input.Text
	access input.Text
}

func (r *reader) readBucket(res resource) {
	b := r.addBucket(res)
	access := r.Given(res.Get("access_type")).Or(noPublicAccess)
	if res.item.Type.Data() && res.item.Mocked() && len(access.S) < len(objectRead) {
		res.item.ReportMocked(r.Reader, access.At)
		access.Pending = true
	}
	b.access = r.OneOf(access, "access type", noPublicAccess, objectRead, objectReadWithoutList)
	b.keyID = r.Given(res.Get("kms_key_id"))
}

func (r *reader) readBucketSummary(res resource) { r.addBucket(res).summary = true }

func (r *reader) addBucket(res resource) *bucket {
	b := &bucket{
		resource:      res,
		name:          r.Required(res.Get("name")),
		compartmentID: r.Required(res.Get("compartment_id")),
		tags:          r.readTags(res.Get("defined_tags")),
	}
	r.buckets = append(r.buckets, b)
	return b
}

func (r *reader) readTags(n *input.Node) tags {
	if r.Pending(n) {
		return tags{pending: true}
	}
	if n.Kind != input.Object && n.Kind != input.Null {
		r.Report(finding.InvalidValue, n, "Expected a map of tags, found %s.", n.Kind)
	}
	var read tags
	for _, member := range n.Children() {
		if value := r.Raw(member); value.Set {
			read.values = append(read.values, tag{name: member.Key, value: value})
		}
	}
	return read
}

func (r *reader) readKey(res resource) {
	k := &key{named: r.readNamed(res, input.Text{}, "key_id"), compartmentID: r.Required(res.Get("compartment_id"))}
	if k.id.Known() {
		r.keys[glob.Folded(k.id.S)] = k
	}
}

func (r *reader) readVault(res resource) {
	v := vault{named: r.readNamed(res, input.Text{}, "vault_id"), endpoint: res.Member("management_endpoint").Text}
	r.vaults = append(r.vaults, v)
}

func (r *reader) readLink(res resource) {
	// A data source that lists links has their bucket itself.
	l := link{resource: res, bucket: r.Required(res.item.Get("bucket")), access: r.Required(res.Get("access_type"))}
	l.access = r.OneOf(l.access, "access type",
		"ObjectRead", "ObjectWrite", "ObjectReadWrite", "AnyObjectRead", "AnyObjectWrite", "AnyObjectReadWrite")
	r.links = append(r.links, l)
}

// linkBuckets finds the compartment and the key of each bucket.
func (r *reader) linkBuckets() {
	r.buckets = withoutRepeats(r.buckets)
	for _, b := range r.buckets {
		b.home = r.compartmentAt(b.resource, b.compartmentID)
		if b.keyID.Known() && r.checkReference(b.resource, b.keyID) {
			b.key = r.linkKey(b.keyID.S)
			r.addEncryptionJob(b)
		}
		if b.name.Known() {
			r.bucketsByName[b.name.S] = append(r.bucketsByName[b.name.S], b)
		}
	}
}

// withoutRepeats drops a data source's bucket if the set has a better account of it:
// the resource, or the whole bucket in place of a summary.
func withoutRepeats(buckets []*bucket) []*bucket {
	type identity struct{ name, compartmentID string }
	rank := func(b *bucket) int {
		switch {
		case b.summary:
			return 0
		case b.item.Type.Data():
			return 1
		}
		return 2
	}
	best := map[identity]int{}
	for _, b := range buckets {
		id := identity{b.name.S, b.compartmentID.S}
		best[id] = max(best[id], rank(b))
	}
	return slices.DeleteFunc(buckets, func(b *bucket) bool {
		return b.name.Known() && rank(b) < best[identity{b.name.S, b.compartmentID.S}]
	})
}

func (r *reader) linkKey(id string) *key {
	k := r.keys[glob.Folded(id)]
	if k != nil {
		k.home = r.compartmentAt(k.resource, k.compartmentID)
		k.vaultID = r.vaultOf(k)
	}
	return k
}

// vaultOf returns the ID of a key's vault, if it can be told. Until the key
// exists, only the endpoint that it is created at says which that is.
func (r *reader) vaultOf(k *key) input.Text {
	stated := k.Get("vault_id")
	if r.isID(stated.Text) {
		return r.Given(stated)
	}
	endpoint := k.Member("management_endpoint").Text
	var ids []input.Text
	for _, v := range r.vaults {
		if endpoint != "" && v.endpoint == endpoint {
			ids = append(ids, v.id)
		}
	}
	if len(ids) == 1 {
		return ids[0]
	}
	if stated.Kind == input.Pending {
		return r.Given(stated)
	}
	return input.Text{}
}

// findBucket returns the bucket with a name, or nil. Buckets of different regions may
// share a name, and count as one if they lie in one compartment and are equally public.
func (s *stack) findBucket(name string) (*bucket, error) {
	namesakes := s.bucketsByName[name]
	if len(namesakes) == 0 {
		return nil, nil
	}
	first := namesakes[0]
	for _, other := range namesakes[1:] {
		if !sameText(other.compartmentID, first.compartmentID) || !sameText(other.access, first.access) {
			return nil, fmt.Errorf("the name %q fits two buckets, %s and %s; pass only one of them",
				name, first.place(), other.place())
		}
	}
	return first, nil
}

// sameText reports whether two texts are the same, as far as is known.
func sameText(a, b input.Text) bool { return a.S == b.S && a.Pending == b.Pending }
