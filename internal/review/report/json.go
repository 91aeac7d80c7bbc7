package report

import (
	"encoding/json"
	"io"
	"slices"
)

// jsonGrant adds to a grant what the other formats say of it.
type jsonGrant struct {
	Message string `json:"message"`
	Location
	Grant
}

type jsonChange struct {
	Change
	Gained    []jsonGrant `json:"gained"`
	Lost      []jsonGrant `json:"lost"`
	Inherited []jsonGrant `json:"inherited"`
}

type jsonBucket struct {
	Bucket
	Access []jsonGrant `json:"access"`
}

type jsonDoubt struct {
	Doubt
	Otherwise []jsonGrant `json:"otherwise"`
}

// writeJSON writes every list as a list, and never as null, so that a script can range over it.
func (r *Report) writeJSON(w io.Writer) error {
	document := struct {
		Passed bool `json:"passed"`
		Report
		Changes []jsonChange `json:"changes"`
		Buckets []jsonBucket `json:"buckets"`
		Doubts  []jsonDoubt  `json:"doubts"`
	}{Passed: r.Passed(), Report: *r, Changes: []jsonChange{}, Buckets: []jsonBucket{}, Doubts: []jsonDoubt{}}
	document.Failures = list(r.Failures)
	document.Findings = list(r.Findings)
	document.Unsettled = list(r.Unsettled)
	document.Unread = list(r.Unread)
	document.Assumptions = list(r.Assumptions)
	document.Checks = list(slices.Clone(r.Checks))
	for i, check := range r.Checks {
		document.Checks[i].Caveats = list(check.Caveats)
	}
	for _, c := range r.Changes {
		document.Changes = append(document.Changes, jsonChange{
			Change:    c,
			Gained:    jsonGrants(c.Gained, gained),
			Lost:      jsonGrants(c.Lost, lost),
			Inherited: jsonGrants(c.Inherited, standing),
		})
	}
	for _, b := range r.Buckets {
		document.Buckets = append(document.Buckets, jsonBucket{b, jsonGrants(b.Access, standing)})
	}
	for _, d := range r.Doubts {
		document.Doubts = append(document.Doubts, jsonDoubt{d, jsonGrants(d.Otherwise, doubted)})
	}
	return encode(w, document)
}

func jsonGrants(grants []Grant, t tense) []jsonGrant {
	all := make([]jsonGrant, len(grants))
	for i, g := range grants {
		g.Limits = list(g.Limits)
		g.Kept = list(g.Kept)
		g.Except = list(g.Except)
		g.Excluded = list(g.Excluded)
		g.Through = list(g.Through)
		g.DependsOn = list(g.DependsOn)
		g.Via = list(g.Via)
		g.Causes = list(g.Causes)
		g.Refusals = list(g.Refusals)
		alone := newLine(bundle{g})
		all[i] = jsonGrant{alone.sentence(t), alone.location(), g}
	}
	return all
}

func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

func encode(w io.Writer, document any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}
