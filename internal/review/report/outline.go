package report

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// tone says how much a section should worry a reviewer.
type tone uint8

const (
	neutral tone = iota
	good
	doubtful
	bad
)

// section is one heading of a report for people, with its lines.
type section struct {
	title string
	tone  tone
	items []item
}

// item is one line, with any lines that explain it.
type item struct {
	line    string
	details []string
}

// outline returns the sections that have something to say, worst first. Who can do what comes after them all.
func (r *Report) outline() []section {
	var losses, inherited []Grant
	for _, change := range r.Changes {
		losses = append(losses, change.Lost...)
		inherited = append(inherited, change.Inherited...)
	}
	sections := []section{
		{"Will fail at apply or at work", bad, r.findingItems(func(f Finding) bool { return f.StopsApply })},
		{"Cannot be read", bad, r.findingItems(func(f Finding) bool { return !f.StopsApply && f.Severity == Error })},
		{"Checks that fail", bad, r.checkItems(Fail)},
		{"Checks that are not settled", bad, r.checkItems(Unsettled)},
		{"Becomes public", bad, sentenceItems(r.gains(true), gained)},
		{"Gains", doubtful, sentenceItems(r.gains(false), gained)},
		{"Existing grants that reach new buckets", doubtful, sentenceItems(inherited, standing)},
		{"Losses", neutral, sentenceItems(losses, lost)},
		{"Warnings", doubtful, r.findingItems(func(f Finding) bool { return !f.StopsApply && f.Severity == Warning })},
		{"Not settled", doubtful, r.unsettledItems()},
		{"Denied only on an assumption", doubtful, r.doubtItems()},
		{"Not read", doubtful, r.unreadItems()},
		{r.publicTitle(), doubtful, sentenceItems(r.stillPublic(), standing)},
		{"Checks that pass", good, r.checkItems(Pass)},
	}
	return slices.DeleteFunc(sections, func(s section) bool { return len(s.items) == 0 })
}

// findingItems says each message once, with every place that it is about.
func (r *Report) findingItems(belongs func(Finding) bool) []item {
	var items []item
	findings := slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return !belongs(f) })
	for _, same := range groupBy(findings, func(f Finding) string { return f.Code + "\n" + f.Message }) {
		var places []string
		for _, ofResource := range groupBy(same, Finding.String) {
			places = append(places, placeOf(ofResource))
		}
		first := same[0]
		i := item{strings.TrimSpace(first.Severity + " " + first.Code + " " + places[0]), lines(first.Message)}
		for _, place := range places[1:] {
			i.details = append(i.details, "Also "+place)
		}
		items = append(items, i)
	}
	return items
}

// placeOf says where some findings on one resource are.
func placeOf(findings []Finding) string {
	var arguments []string
	for _, f := range findings {
		if f.Argument != "" {
			arguments = append(arguments, f.Argument)
		}
	}
	switch resource := findings[0].String(); {
	case resource == "":
		return ""
	case arguments == nil:
		return "in " + resource
	default:
		return "in " + resource + ", at " + input.Join(arguments, "and")
	}
}

// groupBy returns the items that share a key together, in the order of the first of each.
func groupBy[T any](items []T, key func(T) string) [][]T {
	var groups [][]T
	places := map[string]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := places[k]; !seen {
			places[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[k]] = append(groups[places[k]], item)
	}
	return groups
}

func (r *Report) checkItems(status Status) []item {
	var items []item
	for _, c := range r.Checks {
		if c.Status != status {
			continue
		}
		var details []string
		if status != Pass {
			details = lines(c.Reason)
		}
		for _, caveat := range c.Caveats {
			if status == Pass || !strings.Contains(c.Reason, caveat) {
				details = append(details, "Caveat: "+caveat)
			}
		}
		items = append(items, item{fmt.Sprintf("%s %s (%s:%d)", c.Kind, c.Name, c.File, c.Line), details})
	}
	return items
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(c rune) bool { return c == '\n' })
}

func sentenceItems(grants []Grant, t tense) []item {
	var items []item
	for _, l := range linesOf(grants, t) {
		items = append(items, l.item(t))
	}
	return items
}

func (r *Report) unsettledItems() []item {
	var items []item
	for _, same := range groupBy(r.Unsettled, func(n Note) string { return n.Message }) {
		i := item{line: strings.Join(lines(same[0].Message), " ")}
		for _, note := range same {
			if place := note.String(); place != "" {
				i.details = append(i.details, "In "+place)
			}
		}
		items = append(items, i)
	}
	return items
}

func (r *Report) doubtItems() []item {
	var items []item
	for _, d := range r.Doubts {
		i := item{line: d.Assumption}
		for _, l := range linesOf(d.Otherwise, doubted) {
			i.details = append(i.details, "Otherwise "+l.sentence(doubted))
		}
		items = append(items, i)
	}
	return items
}

func (r *Report) unreadItems() []item {
	var items []item
	for _, unread := range r.Unread {
		var places []string
		for _, location := range unread.Resources {
			places = append(places, location.String())
		}
		items = append(items, item{unread.Type + ", which may bear on access", places})
	}
	return items
}

func (r *Report) publicTitle() string {
	if r.Input == "state" {
		return "Public"
	}
	return "Stays public"
}

// stillPublic returns the public access that is not reported as a gain.
func (r *Report) stillPublic() []Grant {
	type use struct{ provider, bucket, action string }
	isGained := map[use]bool{}
	for _, change := range r.Changes {
		for _, g := range change.Gained {
			for i := 0; g.Public && i < len(g.Actions); i++ {
				isGained[use{change.Provider, g.Bucket, g.Actions[i]}] = true
			}
		}
	}
	var public []Grant
	for _, bucket := range r.Buckets {
		for _, g := range bucket.Access {
			isOld := func(action string) bool { return !isGained[use{bucket.Provider, g.Bucket, action}] }
			if g.Public && slices.ContainsFunc(g.Actions, isOld) {
				public = append(public, g)
			}
		}
	}
	return public
}

// gains returns the gains of the public, or those of everyone else.
func (r *Report) gains(public bool) []Grant {
	var grants []Grant
	for _, change := range r.Changes {
		for _, g := range change.Gained {
			if g.Public == public {
				grants = append(grants, g)
			}
		}
	}
	return grants
}
