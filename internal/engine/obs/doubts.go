package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
)

// doubter finds reasons to distrust a denial that the rule language cannot see.
type doubter struct {
	stack *stack
	// covered lists the buckets of which the set says something, unless that may be any.
	covered         []string
	isCovered       map[string]bool
	coversAll       bool
	unlistedActions []string
}

func (c *compiler) newDoubter() *doubter {
	d := &doubter{stack: c.stack, unlistedActions: c.unlistedActions}
	d.covered, d.coversAll = c.stack.coveredBuckets()
	d.isCovered = make(map[string]bool, len(d.covered))
	for _, bucket := range d.covered {
		d.isCovered[bucket] = true
	}
	return d
}

func (d *doubter) doubts(req *request.Request) []string {
	var doubts []string
	if !req.Has(request.Action) && d.unlistedActions != nil {
		doubts = append(doubts, "The policies name "+input.Join(d.unlistedActions, "and")+", which the catalogue "+
			"lacks; requests that need such an action are not covered.")
	}
	bucket := d.stack.withBucketName(req.Text(request.Bucket))
	// IAM policies are about every bucket, but only for those who have them.
	kind := req.Text(request.PrincipalType)
	iamSpeaks := len(d.stack.roles) > 0 && kind != typeAnonymous && kind != typeAccount && kind != typeService
	if bucket != "" && len(d.covered) > 0 && !d.coversAll && !iamSpeaks && !d.covers(bucket) {
		doubts = append(doubts, "No policy or ACL of the bucket "+request.Plain(bucket)+" is given, only those of "+
			"other buckets.")
	}
	return doubts
}

// covers reports whether the set says something of a bucket, or of one that a claim's pattern matches.
func (d *doubter) covers(bucket string) bool {
	found := d.isCovered[bucket]
	if found || !strings.ContainsAny(bucket, "*?") {
		return found
	}
	pattern := glob.Escaped(bucket)
	return slices.ContainsFunc(d.covered, pattern.Match)
}
