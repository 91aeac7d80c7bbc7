package access

import (
	"maps"
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
)

type bucket struct {
	Bucket
	// destroyed means that the change destroys the bucket.
	destroyed bool
	rank      int
}

var otherBuckets = &bucket{Bucket: Bucket{Name: OtherBuckets}}

// listBuckets returns the buckets of both sides by name, and then the one that stands for all others.
func (s *survey) listBuckets() []*bucket {
	byName := map[string]*bucket{}
	spelling := func(name string) string {
		if s.after.own.Fields[request.Bucket].Fold {
			return glob.Folded(name)
		}
		return name
	}
	listed := map[string]bool{}
	for _, each := range s.sides {
		if each.buckets == nil {
			continue
		}
		for _, row := range each.buckets.Rows {
			if !row.Key.Pending && byName[row.Key.S] == nil {
				byName[row.Key.S] = &bucket{Bucket: Bucket{Name: row.Key.S, Address: row.Address}}
				listed[spelling(row.Key.S)] = true
			}
		}
	}
	for _, each := range s.sides {
		for _, name := range each.own.Mentions[request.Bucket] {
			if !listed[spelling(name)] {
				byName[name] = &bucket{Bucket: Bucket{Name: name}}
				listed[spelling(name)] = true
			}
		}
	}

	var all []*bucket
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		all = append(all, byName[name])
	}
	all = append(all, new(*otherBuckets))
	for i, b := range all {
		b.rank = i
		s.noteFate(b)
	}
	return all
}

// noteFate marks a bucket whose resource only one side has.
func (s *survey) noteFate(b *bucket) {
	if s.before == nil {
		return
	}
	old := s.before.rowOf(b)
	planned := s.after.rowOf(b)
	b.New = old == nil && planned != nil && s.IsBucket(planned.Address)
	// A bucket whose name is pending may turn out to be this one.
	b.destroyed = planned == nil && old != nil && s.IsBucket(old.Address) && !s.after.hasPendingBucket()
}
