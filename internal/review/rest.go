package review

import (
	"cmp"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/review/report"
)

// compareRest makes sure of a direction in which no principal's line has changed.
//
// Those lines take each group alone, and each bucket where the stack says that it is. A comparison ranges over
// every request, so it also finds what only a member of several groups gains, or only a copy.
func (c *cloudReview) compareRest(change *report.Change) {
	if c.before.empty || c.after.empty {
		return
	}
	c.stage("Comparing all requests in " + c.Cloud.Name)
	if len(change.Gained) == 0 {
		gains, err := engine.Gains(c.before.set, c.after.set)
		change.Gained = c.examples(gains, c.after.set)
		if err != nil {
			c.giveUp(change, report.Location{}, "No principal gains by itself, but not every other request could be compared: "+err.Error()+".")
		} else if gains.Pending && len(gains.Examples) == 0 {
			c.giveUp(change, report.Location{}, "Whether access in "+c.Cloud.Name+" widens is not known until apply.")
		}
	}
	if len(change.Lost) == 0 {
		losses, err := engine.Gains(c.after.set, c.before.set)
		change.Lost = c.examples(losses, c.before.set)
		if err != nil {
			c.unsettled(report.Location{}, "No principal loses by itself, but not every other request could be compared: %s.", err)
		}
		change.Settled = change.Settled && err == nil && (!losses.Pending || len(losses.Examples) > 0)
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
			Bucket:  access.Bucket{Name: example.Text(request.Bucket)},
			Class:   op.Class,
			Actions: []string{op.Name},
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
		grant := c.grants([]access.Grant{g})[0]
		grant.Example = c.words.line(example.String())
		grants = append(grants, grant)
	}
	return grants
}
