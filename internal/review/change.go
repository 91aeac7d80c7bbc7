package review

import (
	"cmp"
	"slices"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/review/report"
)

// summarise reports who can do what in the cloud, and what the plan changes.
func (c *cloudReview) summarise() {
	c.change = report.Change{Cloud: c.name(), Provider: c.Provider, Settled: true}
	isUnreadable := func(each round) bool { return each.before != nil && each.before.set == nil }
	if !c.isReadable() || slices.ContainsFunc(c.rounds, isUnreadable) {
		c.giveUp("", "The resources of %s cannot be read, so what is gained and lost is not known.", c.Cloud.Name)
	}
	if c.isReadable() {
		c.survey()
	}
	if !c.plan.IsState {
		c.relate()
		c.report.Changes = append(c.report.Changes, c.change)
	}
}

func (c *cloudReview) survey() {
	summaries := make([]access.Summary, len(c.rounds))
	for i, each := range c.rounds {
		var before *engine.Set
		if each.before != nil {
			before = each.before.set
		}
		summaries[i] = engine.Summarise(before, each.after.set, c.stage("Working out access in "+c.Cloud.Name))
		if i > 0 {
			summaries[i] = c.onlyNamesakes(summaries[i])
		}
		c.record(summaries[i])
	}
	for i, each := range c.rounds {
		if each.before != nil && each.before.set != nil && !each.before.empty && !each.after.empty {
			c.compareRest(each.before.set, each.after.set, summaries[i])
		}
	}
}

func (c *cloudReview) record(summary access.Summary) {
	c.listBuckets(summary)
	c.listDoubts(summary.Doubts)
	c.listNewTrust(summary)
	c.change.Gained = append(c.change.Gained, c.changes(summary.Gained)...)
	c.change.Lost = append(c.change.Lost, c.changes(summary.Lost)...)
	c.change.Inherited = append(c.change.Inherited, c.grants(summary.Inherited)...)
	for _, p := range summary.Problems {
		where := "the bucket " + p.Bucket.Name
		if p.Bucket.Name == access.OtherBuckets {
			where = "other buckets"
		}
		c.giveUp(p.Bucket.Address, "What %s can do on %s is not known: %v.", p.Principal.Label, where, p.Err)
	}
}

// giveUp records a part of the change that could not be worked out, and that so may be a gain.
func (c *cloudReview) giveUp(address, format string, args ...any) {
	c.unsettled(c.locate(address), format, args...)
	if c.before != nil {
		c.change.Settled = false
		c.mayWiden = true
	}
}

// compareRest makes sure of a direction in which no principal's line has changed.
//
// Those lines take each group alone. A comparison ranges over every request, so it also finds what only a member
// of several groups gains, or only a copy.
func (c *cloudReview) compareRest(before, after *engine.Set, summary access.Summary) {
	c.stage("Comparing all requests in " + c.Cloud.Name)
	if len(c.change.Gained) == 0 {
		gains, err := engine.GainsBeside(before, after, summary.Destroyed)
		c.change.Gained = c.examples(gains, after)
		if err != nil {
			c.giveUp("", "No principal gains by itself, but not every other request could be compared: %v.", err)
		} else if gains.Pending && len(gains.Examples) == 0 {
			c.giveUp("", "Whether access in %s widens is not known until apply.", c.Cloud.Name)
		}
	}
	if len(c.change.Lost) == 0 {
		var created []string
		for _, b := range summary.Buckets {
			if b.New {
				created = append(created, b.Name)
			}
		}
		losses, err := engine.GainsBeside(after, before, created)
		c.change.Lost = c.examples(losses, before)
		if err != nil {
			c.unsettled(report.Location{},
				"No principal loses by itself, but not every other request could be compared: %v.", err)
		}
		if err != nil || losses.Pending && len(losses.Examples) == 0 {
			c.change.Settled = false
		}
	}
}

// examples returns the requests of a comparison as grants. wider is the side that lets them through.
func (c *cloudReview) examples(change prove.Change, wider *engine.Set) []report.Grant {
	program, _ := wider.Program()
	var grants []report.Grant
	for _, example := range change.Examples {
		op := program.Operation(example.Text(request.Action))
		g := access.Grant{
			Principal: access.Principal{
				Label:  cmp.Or(example.Caller(), "some principal"),
				Anyone: example.Text(request.PrincipalType) == "anonymous",
			},
			Bucket:    access.Bucket{Name: example.Text(request.Bucket)},
			Class:     op.Class,
			Actions:   []string{op.Name},
			Certainty: access.Certain,
		}
		// An example may have a key that only the other side knows, and then goes without its statements.
		if result, err := wider.Decide(example.Request); err == nil {
			for _, statement := range result.Matched {
				g.Through = append(g.Through, access.Citation{Statement: statement})
			}
			if result.Decision != decide.Allow {
				g.Certainty = access.Undetermined
			}
		}
		grant := c.changes([]access.Grant{g})[0]
		grant.Example = c.words.line(example.String())
		grants = append(grants, grant)
	}
	return grants
}

// relate sums the change up. What may be gained or lost counts.
func (c *cloudReview) relate() {
	change := &c.change
	isSure := func(g report.Grant) bool { return g.Certainty != access.Pending }
	c.widens = slices.ContainsFunc(change.Gained, isSure)
	c.mayWiden = c.mayWiden || len(change.Gained) > 0
	narrows := len(change.Lost) > 0
	switch {
	case c.mayWiden && narrows:
		change.Relation = prove.Incomparable
	case c.mayWiden:
		change.Relation = prove.Wider
	case narrows:
		change.Relation = prove.Narrower
	default:
		change.Relation = prove.Equal
	}
	if c.mayWiden != c.widens || narrows != slices.ContainsFunc(change.Lost, isSure) {
		change.Settled = false
	}
}
