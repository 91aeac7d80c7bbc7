package rule

import (
	"cmp"
	"slices"
)

// partIndex files the parts of a pool's statements: each one's subject, its place, and each of its conditions. A part
// that is not filed under any key of a request fails, which gives a least distance for every statement, without
// trying any.
type partIndex struct {
	parts []part
	filed *split
	// unshared holds the least distance of each statement from a request that has none of its keys.
	unshared []Weight
	// byUnshared lists the statements in the order of that distance.
	byUnshared []int32
}

type part struct {
	statement int32
	weight    Weight // the least that it costs if it fails
}

func newPartIndex(statements []*Statement) *partIndex {
	x := &partIndex{unshared: make([]Weight, len(statements))}
	var conditions []*Expr
	for i, s := range statements {
		if s.Gives == "" {
			continue // it is not one that a user could mend
		}
		x.byUnshared = append(x.byUnshared, int32(i))
		conditions = appendParts(conditions, s.When)
		for _, e := range conditions[len(x.parts):] {
			x.parts = append(x.parts, part{statement: int32(i), weight: leastWeight(e)})
		}
	}
	x.filed = newSplit(conditions, everyPlace(conditions), nil)
	for _, i := range x.filed.unguarded {
		x.parts[i].weight = 0 // it may hold, whatever the request's keys
	}
	for _, p := range x.parts {
		x.unshared[p.statement] += p.weight
	}
	slices.SortStableFunc(x.byUnshared, func(a, b int32) int { return cmp.Compare(x.unshared[a], x.unshared[b]) })
	return x
}

// heaviest returns the most weight that the parts of one statement have on a shelf.
func (x *partIndex) heaviest(s *shelf) Weight {
	if noted := s.heaviest.Load(); noted != 0 {
		return Weight(noted)
	}
	var most, sum Weight
	statement := int32(-1)
	for _, item := range s.items {
		p := x.parts[item]
		if p.statement != statement {
			statement = p.statement
			sum = 0
		}
		sum += p.weight
		most = max(most, sum)
	}
	s.heaviest.Store(int32(most))
	return most
}
