package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// bundle is grants of one principal on one bucket that differ only in their class, so that one sentence can say
// them all. What the principal may do on the account goes with what it may do on any other bucket.
type bundle []Grant

// bundles joins grants, in the order of the first of each.
func bundles(grants []Grant) []bundle {
	var all []bundle
	// The grants of one principal on one bucket follow one another, and start is the first of their bundles.
	start := 0
	for _, g := range grants {
		if len(all) > 0 && (all[start][0].Principal != g.Principal || place(all[start][0]) != place(g)) {
			start = len(all)
		}
		at := slices.IndexFunc(all[start:], func(b bundle) bool { return alike(b[0], g) && b.sharesSource(g) })
		if at < 0 {
			all = append(all, bundle{g})
		} else {
			all[start+at] = append(all[start+at], g)
		}
	}
	return all
}

func place(g Grant) string { return cmp.Or(g.Bucket, OtherBuckets) }

func alike(a, b Grant) bool {
	return a.Certainty == b.Certainty &&
		a.Example == b.Example &&
		slices.Equal(a.Limits, b.Limits) &&
		slices.Equal(a.Excluded, b.Excluded) &&
		slices.Equal(a.Kept, b.Kept) &&
		slices.Equal(refusals(a.Except), refusals(b.Except)) &&
		slices.Equal(refusals(a.Refusals), refusals(b.Refusals))
}

// sharesSource reports whether a grant comes through one of the bundle's resources, or both come through none.
func (b bundle) sharesSource(g Grant) bool {
	own := b.through()
	isShared := func(s Source) bool {
		return slices.ContainsFunc(own, func(other Source) bool { return other.Location == s.Location })
	}
	return len(own)+len(g.Through) == 0 || slices.ContainsFunc(g.Through, isShared)
}

func (b bundle) through() []Source {
	var sources []Source
	for _, g := range b {
		sources = append(sources, g.Through...)
	}
	return sources
}

// line is one sentence: each of some principals has, gains or loses the same on each of some buckets.
type line struct {
	principals, buckets []string
	// bundle is that of the first principal and the first bucket.
	bundle
	via, causes []Location
}

// linesOf says some grants in as few lines as can say them all, the gravest first.
func linesOf(grants []Grant, t tense) []*line {
	var all []*line
	for _, b := range bundles(grants) {
		all = append(all, newLine(b))
	}
	all = merge(all, func(l *line) string { return l.buckets[0] + "\n" + l.terms(t) })
	all = merge(all, func(l *line) string {
		// "Any other bucket" is never in a list of names.
		return fmt.Sprintf("%q %t %s", l.principals, l.buckets[0] == OtherBuckets, l.terms(t))
	})
	slices.SortStableFunc(all, func(a, b *line) int { return cmp.Compare(b.gravity(), a.gravity()) })
	return all
}

func newLine(b bundle) *line {
	l := &line{principals: []string{b[0].Principal}, buckets: []string{place(b[0])}, bundle: b}
	for _, g := range b {
		l.via = append(l.via, g.Via...)
		l.causes = append(l.causes, g.Causes...)
	}
	return l
}

// terms is all that a line says but for whom, where and by what way.
func (l *line) terms(t tense) string {
	deeds := []string{l.ability(t, target{}), l.classes()}
	return strings.Join(slices.Concat(deeds, l.limits(t), l.sources(t)), "\n")
}

// merge joins the lines that have the same key.
func merge(lines []*line, key func(*line) string) []*line {
	var merged []*line
	for _, same := range groupBy(lines, key) {
		first := same[0]
		for _, l := range same[1:] {
			first.principals = append(first.principals, l.principals...)
			first.buckets = append(first.buckets, l.buckets...)
			first.via = append(first.via, l.via...)
			first.causes = append(first.causes, l.causes...)
		}
		first.principals = distinct(first.principals)
		first.buckets = distinct(first.buckets)
		first.via = distinct(first.via)
		first.causes = distinct(first.causes)
		merged = append(merged, first)
	}
	return merged
}

// distinct keeps the first of each item.
func distinct[T comparable](items []T) []T {
	if len(items) < 2 {
		return items
	}
	seen := make(map[T]bool, len(items))
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool {
		repeated := seen[item]
		seen[item] = true
		return repeated
	})
}

// classGravity ranks the classes by the harm that they can do.
var classGravity = map[string]int{"list": 1, "read": 2, "write": 3, "delete": 4, adminClass: 5}

// gravity is that of the gravest class on a bucket. To read its settings is not as grave as to read its objects.
func (b bundle) gravity() int {
	gravest := 0
	for _, g := range b {
		changes := classGravity[g.Class] > classGravity["read"]
		if g.Bucket != Account && (g.Main || changes) {
			gravest = max(gravest, classGravity[g.Class])
		}
	}
	return gravest
}

// location is the resource to look at for a line: the first of those behind it that the source has.
func (l *line) location() Location {
	candidates := slices.Clone(l.causes)
	for _, s := range slices.Concat(l.bundle[0].Refusals, l.through()) {
		candidates = append(candidates, s.Location)
	}
	candidates = append(candidates, l.via...)
	// The resource that the plan changes is the one that a pull request shows.
	for _, wanted := range []func(Location) bool{
		func(at Location) bool { return at.File != "" && at.Changes },
		func(at Location) bool { return at.File != "" },
		func(at Location) bool { return at.Address != "" },
	} {
		if at := slices.IndexFunc(candidates, wanted); at >= 0 {
			return candidates[at]
		}
	}
	return Location{}
}
