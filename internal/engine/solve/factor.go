package solve

import "slices"

// rivals is two disjunctions that are compared: the statements of two policy sets for one check.
type rivals struct{ own, theirs F }

// factor returns the disjunction of own, with the ways that theirs covers too gathered into one formula. The other
// side gets that very formula, so a search for a difference dismisses it at one stroke, whatever the operation.
func (s *Space) factor(own, theirs []F) F {
	pair := rivals{own: s.Or(own...), theirs: s.Or(theirs...)}
	if pair.own == pair.theirs {
		return pair.own
	}
	if f, found := s.factored[pair]; found {
		return f
	}
	onlyOwn, coveredOwn := s.partition(own, theirs)
	onlyTheirs, coveredTheirs := s.partition(theirs, own)
	common := s.Or(slices.Concat(coveredOwn, coveredTheirs)...)

	remember(&s.factored, pair, s.Or(append(onlyOwn, common)...))
	remember(&s.factored, rivals{own: pair.theirs, theirs: pair.own}, s.Or(append(onlyTheirs, common)...))
	return s.factored[pair]
}

// partition sets apart those of some ways that are known to imply one of the others.
func (s *Space) partition(ways, others []F) (rest, covered []F) {
	isOther := make(map[F]bool, len(others))
	for _, other := range others {
		isOther[other] = true
	}
	var different []F
	for _, way := range ways {
		if isOther[way] {
			covered = append(covered, way)
		} else {
			different = append(different, way)
		}
	}
	if len(different) <= narrow {
		return different, covered // the search deals with so few by itself
	}

	noOther := s.Or(others...).Not()
	for _, way := range different {
		// Once many have turned out to be uncovered, a difference is easy to find, and is not worth more solving.
		if len(rest) > narrow || s.Solve(s.And(way, noOther)) {
			rest = append(rest, way)
		} else {
			covered = append(covered, way)
		}
	}
	return rest, covered
}
