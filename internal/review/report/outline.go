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
	var losses []Grant
	for _, change := range r.Changes {
		losses = append(losses, change.Lost...)
	}
	sections := []section{
		{"Will fail at apply or at work", bad, r.findingItems(func(f Finding) bool { return f.StopsApply })},
		{"Cannot be read", bad, r.findingItems(func(f Finding) bool { return !f.StopsApply && f.Severity == Error })},
		{"Checks that fail", bad, r.checkItems(Fail)},
		{"Checks that are not settled", bad, r.checkItems(Unsettled)},
		{"Becomes public", bad, sentenceItems(bundles(r.gains(true)), gained)},
		{"Gains", doubtful, sentenceItems(bundles(r.gains(false)), gained)},
		{"Losses", neutral, sentenceItems(bundles(losses), lost)},
		{"Warnings", doubtful, r.findingItems(func(f Finding) bool { return !f.StopsApply && f.Severity == Warning })},
		{"Not settled", doubtful, r.unsettledItems()},
		{"Not read", doubtful, r.unreadItems()},
		{"Public buckets", doubtful, sentenceItems(r.stillPublic(), standing)},
		{"Checks that pass", good, r.checkItems(Pass)},
	}
	return slices.DeleteFunc(sections, func(s section) bool { return len(s.items) == 0 })
}

func (r *Report) findingItems(belongs func(Finding) bool) []item {
	var items []item
	for _, f := range r.Findings {
		if !belongs(f) {
			continue
		}
		line := f.Severity + " " + f.Code
		if place := f.String(); place != "" {
			line += " in " + place
		}
		if f.Argument != "" {
			line += ", at " + f.Argument
		}
		items = append(items, item{line, lines(f.Message)})
	}
	return items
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

func sentenceItems(all []bundle, t tense) []item {
	var items []item
	for _, b := range all {
		items = append(items, item{line: b.sentence(t)})
	}
	return items
}

func (r *Report) unsettledItems() []item {
	var items []item
	for _, note := range r.Unsettled {
		if place := note.String(); place != "" {
			items = append(items, item{place, lines(note.Message)})
		} else {
			items = append(items, item{line: strings.Join(lines(note.Message), " ")})
		}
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

// stillPublic returns the public access that is not reported as a gain.
func (r *Report) stillPublic() []bundle {
	said := map[string]bool{}
	for _, b := range bundles(r.gains(true)) {
		said[b.sentence(standing)] = true
	}
	var public []Grant
	for _, bucket := range r.Buckets {
		for _, g := range bucket.Access {
			if g.Public {
				public = append(public, g)
			}
		}
	}
	return slices.DeleteFunc(bundles(public), func(b bundle) bool { return said[b.sentence(standing)] })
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

// verdict is the outcome in one sentence.
func (r *Report) verdict() string {
	if r.Passed() {
		return "The review passes."
	}
	return "The review fails: " + strings.Join(r.Failures, "; ") + "."
}

var relationWords = map[string]string{
	"equal":        "does not change",
	"narrower":     "narrows",
	"wider":        "widens",
	"incomparable": "widens in places and narrows in others",
}

// overview says what happens to access in each cloud.
func (r *Report) overview() []string {
	var sentences []string
	for _, change := range r.Changes {
		sentence := "Access in " + r.cloudWords(change) + " " + relationWords[change.Relation]
		if !change.Settled {
			sentence += ", as far as that is settled"
		}
		sentences = append(sentences, sentence+".")
	}
	if len(r.Changes) == 0 && len(r.Buckets) == 0 {
		sentences = append(sentences, "This "+r.Input+" has no bucket and no grant on one that policy-check reads.")
	}
	if len(r.Unsettled) > 0 {
		sentences = append(sentences, input.Plural(len(r.Unsettled), "point")+" could not be settled.")
	}
	return sentences
}

// cloudWords names a cloud, with its provider if the plan has several for it.
func (r *Report) cloudWords(change Change) string {
	name := strings.ToUpper(change.Cloud)
	for _, other := range r.Changes {
		if other.Cloud == change.Cloud && other.Provider != change.Provider {
			return name + " (" + change.Provider + ")"
		}
	}
	return name
}

// accessTitle heads the list of who can do what.
func (r *Report) accessTitle() string {
	if r.Input == "state" {
		return "Who can do what"
	}
	return "Who can do what after apply"
}

// heading names a bucket in the list of who can do what.
func (b Bucket) heading() string {
	heading := bucketWords(b.Name) + " in " + strings.ToUpper(b.Cloud)
	if b.Public {
		heading += ", public"
	}
	if b.Address != "" {
		return heading + ": " + b.String()
	}
	if b.Name != Account && b.Name != OtherBuckets {
		return heading + ": not in this plan, which only names it"
	}
	return heading
}

const nobody = "no statement in the plan gives anyone access"
