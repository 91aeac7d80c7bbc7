package review

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/review/report"
)

// summarise reports who can do what in the cloud, and what the plan changes.
func (c *cloudReview) summarise() {
	change := report.Change{Cloud: c.name(), Provider: c.Provider, Settled: true}
	if c.after.set == nil || c.before != nil && c.before.set == nil {
		c.giveUp(&change, report.Location{}, "The resources of "+c.Cloud.Name+" cannot be read, so what is gained and lost is not known.")
	}
	if c.after.set != nil {
		var before *engine.Set
		if c.before != nil {
			before = c.before.set
		}
		summary := engine.Summarise(before, c.after.set, c.stage("Working out access in "+c.Cloud.Name))
		c.listBuckets(summary)
		change.Gained = c.grants(summary.Gained)
		change.Lost = c.grants(summary.Lost)
		for _, p := range summary.Problems {
			c.giveUp(&change, c.locate(p.Bucket.Address),
				"What "+p.Principal.Label+" can do on the bucket "+p.Bucket.Name+" is not known: "+p.Err.Error()+".")
		}
		if before != nil {
			c.compareRest(&change)
		}
	}
	if !c.plan.IsState {
		c.relate(&change)
		c.report.Changes = append(c.report.Changes, change)
	}
}

// giveUp records a part of the change that could not be worked out, and that so may be a gain.
func (c *cloudReview) giveUp(change *report.Change, at report.Location, why string) {
	c.unsettled(at, "%s", why)
	if c.before != nil {
		change.Settled = false
		c.mayWiden = true
	}
}

// relate sums a change up. What may be gained or lost counts.
func (c *cloudReview) relate(change *report.Change) {
	isSure := func(g report.Grant) bool { return g.Certainty != report.Pending }
	c.widens = slices.ContainsFunc(change.Gained, isSure)
	c.mayWiden = c.mayWiden || len(change.Gained) > 0
	narrows := len(change.Lost) > 0
	switch {
	case c.mayWiden && narrows:
		change.Relation = "incomparable"
	case c.mayWiden:
		change.Relation = "wider"
	case narrows:
		change.Relation = "narrower"
	default:
		change.Relation = "equal"
	}
	if c.mayWiden != c.widens || narrows != slices.ContainsFunc(change.Lost, isSure) {
		change.Settled = false
	}
}

// listBuckets adds each bucket with its grants. Other buckets and the account are listed only if they have some.
func (c *cloudReview) listBuckets(summary access.Summary) {
	byBucket := map[access.Bucket][]access.Grant{}
	for _, g := range summary.Grants {
		byBucket[g.Bucket] = append(byBucket[g.Bucket], g)
		for _, citation := range g.Through {
			for _, caveat := range citation.Caveats {
				c.assume(caveat)
			}
		}
	}
	buckets := summary.Buckets
	for _, name := range []string{access.OtherBuckets, access.Account} {
		if rest := (access.Bucket{Name: name}); byBucket[rest] != nil {
			buckets = append(buckets, rest)
		}
	}
	for _, b := range buckets {
		grants := c.grants(byBucket[b])
		c.report.Buckets = append(c.report.Buckets, report.Bucket{
			Cloud:    c.name(),
			Name:     c.bucketName(b),
			Location: c.locate(b.Address),
			Public:   slices.ContainsFunc(grants, func(g report.Grant) bool { return g.Public }),
			Access:   grants,
		})
	}
}

// bucketName keeps buckets whose names are masked apart, by their addresses.
func (c *cloudReview) bucketName(b access.Bucket) string {
	if b.Name == access.OtherBuckets {
		return b.Name
	}
	name := c.words.line(b.Name)
	if b.Address != "" && strings.Contains(name, printable.Masked) {
		return name + " of " + c.locate(b.Address).Address
	}
	return name
}

var certainties = map[access.Certainty]report.Certainty{
	access.Certain:      report.Certain,
	access.Undetermined: report.Undetermined,
	access.Pending:      report.Pending,
}

func (c *cloudReview) grants(grants []access.Grant) []report.Grant {
	converted := make([]report.Grant, len(grants))
	for i, g := range grants {
		converted[i] = report.Grant{
			Principal: c.words.line(g.Principal.Label),
			Public:    g.Principal.Anyone,
			Bucket:    c.bucketName(g.Bucket),
			Class:     className(g.Class),
			Actions:   g.Actions,
			Whole:     g.Whole,
			Certainty: certainties[g.Certainty],
			Limits:    c.words.lines(g.Limits),
			Kept:      c.words.lines(g.Kept),
			Excluded:  c.words.lines(g.Excluded),
			Except:    c.sources(g.Except),
			Through:   c.sources(g.Through),
			Refusals:  c.sources(g.Refusals),
		}
		for _, address := range g.Memberships {
			converted[i].Memberships = append(converted[i].Memberships, c.locate(address))
		}
	}
	return converted
}

func className(class rule.Class) string { return strings.TrimPrefix(string(class), "@") }

// sources returns the statements in the order of their resources.
func (c *cloudReview) sources(citations []access.Citation) []report.Source {
	var sources []report.Source
	for _, citation := range citations {
		address := addressOf(citation.At.Path())
		statement := citation.Label
		if address == "" {
			statement = citation.Policy // it is the cloud's own
		}
		sources = append(sources, report.Source{
			Location:  c.locate(address),
			Statement: c.words.line(statement),
			Needs:     c.words.line(citation.Needs),
		})
	}
	slices.SortStableFunc(sources, func(a, b report.Source) int { return cmp.Compare(a.Address, b.Address) })
	return slices.Compact(sources)
}
