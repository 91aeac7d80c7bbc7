package oci

import (
	"fmt"
	"slices"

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
