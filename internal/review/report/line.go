package report

import (
	"cmp"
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
		at := slices.IndexFunc(all[start:], func(b bundle) bool { return alike(b[0], g) })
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
		slices.Equal(refusals(a.Refusals), refusals(b.Refusals)) &&
		slices.Equal(resources(a.Through), resources(b.Through))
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
		if l.buckets[0] == OtherBuckets {
			return ""
		}
		return strings.Join(l.principals, "\n") + "\n\n" + l.terms(t)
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
	return l.ability(t, named(nil)) + strings.Join(slices.Concat(l.limits(t), l.sources(t)), "\n")
}

// merge joins the lines that have the same key, unless that is "".
func merge(lines []*line, key func(*line) string) []*line {
	var merged []*line
	byKey := map[string]*line{}
	for _, l := range lines {
		k := key(l)
		first := byKey[k]
		if first == nil || k == "" {
			byKey[k] = l
			merged = append(merged, l)
			continue
		}
		first.principals = append(first.principals, l.principals...)
		first.buckets = append(first.buckets, l.buckets...)
		first.via = append(first.via, l.via...)
		first.causes = append(first.causes, l.causes...)
	}
	for _, l := range merged {
		l.principals = distinct(l.principals)
		l.buckets = distinct(l.buckets)
		l.via = distinct(l.via)
		l.causes = distinct(l.causes)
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

// gravity is that of the gravest class. Reading a bucket's settings is not as grave as reading its objects.
func (b bundle) gravity() int {
	gravest := 0
	for _, g := range b {
		changes := classGravity[g.Class] > classGravity["read"]
		if g.Main || changes {
			gravest = max(gravest, classGravity[g.Class])
		}
	}
	return gravest
}

// location is the resource to look at for a line: the first of those behind it that the source has.
func (l *line) location() Location {
	candidates := slices.Clone(l.causes)
	for _, s := range slices.Concat(l.bundle[0].Refusals, l.bundle[0].Through) {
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
