package report

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
)

// verdict is the outcome in one sentence.
func (r *Report) verdict() string {
	switch {
	case !r.Passed():
		return "The review fails: " + strings.Join(r.Failures, "; ") + "."
	case len(r.Findings) > 0:
		return "The review passes, with " + input.Plural(len(r.Findings), "warning") + "."
	}
	return "The review passes."
}

var relationWords = map[string]string{
	prove.Equal:        "does not change",
	prove.Narrower:     "narrows",
	prove.Wider:        "widens",
	prove.Incomparable: "widens in places and narrows in others",
}

// overview says what happens to access in each cloud, and how far that can be trusted.
func (r *Report) overview() []string {
	var sentences []string
	for _, change := range r.Changes {
		sentences = append(sentences, r.describe(change))
	}
	if len(r.Changes) == 0 && len(r.Buckets) == 0 {
		sentences = append(sentences, "This "+r.Input+" has no bucket, and no grant on one, that policy-check reads.")
	}
	if len(r.Unsettled) > 0 {
		sentences = append(sentences, input.Plural(len(r.Unsettled), "point")+" could not be settled.")
	}
	if len(r.Doubts) > 0 {
		sentences = append(sentences, "More may be allowed: see "+input.Plural(len(r.Doubts), "assumption")+" below.")
	}
	unread := 0
	for _, each := range r.Unread {
		unread += len(each.Resources)
	}
	if unread > 0 {
		sentences = append(sentences, input.Plural(unread, "resource")+" that may bear on access could not be read.")
	}
	return sentences
}

func (r *Report) describe(change Change) string {
	sentence := "Access in " + r.cloudWords(change) + " "
	isSure := func(g Grant) bool { return g.Certainty != access.Pending }
	mayWiden := change.Relation == prove.Wider || change.Relation == prove.Incomparable
	switch {
	case mayWiden && !slices.ContainsFunc(change.Gained, isSure):
		sentence += "may widen"
	case !change.Settled:
		sentence += relationWords[change.Relation] + ", as far as that is settled"
	default:
		sentence += relationWords[change.Relation]
	}
	if len(change.Inherited) > 0 && len(change.Gained) == 0 {
		sentence += ", though existing grants reach a new bucket"
	}
	return sentence + "."
}

// cloudWords names a cloud, with its provider if the plan has several for it.
func (r *Report) cloudWords(change Change) string {
	name := strings.ToUpper(change.Cloud)
	isRival := func(other Change) bool { return other.Cloud == change.Cloud && other.Provider != change.Provider }
	if slices.ContainsFunc(r.Changes, isRival) {
		return name + " (" + change.Provider + ")"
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
func (r *Report) heading(b Bucket) string {
	cloud := " in " + strings.ToUpper(b.Cloud)
	if b.Name == OtherBuckets {
		return "elsewhere" + cloud
	}
	heading := "bucket " + b.Name + cloud
	if b.Public {
		heading += ", public"
	}
	if b.Address == "" {
		return heading + ": not in this " + r.Input + ", which only names it"
	}
	return heading + ": " + b.String()
}

// withoutAccess says why a bucket has no rows.
func (b Bucket) withoutAccess() string {
	if !b.Settled {
		return "not known"
	}
	return "nobody is given access"
}
