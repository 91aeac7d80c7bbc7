package report

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// bundle is grants that differ only in their class, so that one sentence can say them all.
type bundle []Grant

// bundles joins grants, in the order of the first of each.
func bundles(grants []Grant) []bundle {
	var all []bundle
	// The grants of one principal on one bucket follow one another, and start is the first of their bundles.
	start := 0
	for _, g := range grants {
		if len(all) > 0 && (all[start][0].Principal != g.Principal || all[start][0].Bucket != g.Bucket) {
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

func alike(a, b Grant) bool {
	return a.Certainty == b.Certainty &&
		a.Example == b.Example &&
		slices.Equal(a.Limits, b.Limits) &&
		slices.Equal(a.Excluded, b.Excluded) &&
		slices.Equal(a.Kept, b.Kept) &&
		slices.Equal(refusals(a.Except), refusals(b.Except)) &&
		slices.Equal(places(a.Through), places(b.Through)) &&
		slices.Equal(refusals(a.Refusals), refusals(b.Refusals))
}

// places names the resources of some statements, each once.
func places(sources []Source) []string {
	var names []string
	seen := map[Location]bool{}
	for _, s := range sources {
		if seen[s.Location] {
			continue
		}
		seen[s.Location] = true
		if s.Address == "" {
			names = append(names, s.Statement)
		} else {
			names = append(names, s.String())
		}
	}
	return names
}

// refusals names the resources of some Deny statements, with the requests that each is confined to.
func refusals(sources []Source) []string {
	var names []string
	for _, s := range sources {
		name := places([]Source{s})[0]
		if s.Needs != "" {
			name += " for requests with " + s.Needs
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// objectActions holds, for each class that has one, the action that people mean by its name.
var objectActions = map[string]string{
	"read":   "GetObject",
	"list":   "ListObjects",
	"write":  "PutObject",
	"delete": "DeleteObject",
}

const (
	adminClass   = "admin"
	deleteBucket = "DeleteBucket"
)

// deeds says what the grants let a principal do, as in "read and list objects in bucket a and administer it".
// A class is named only if its main action is among the grants: HeadBucket alone is not "read".
func (b bundle) deeds(bucket string) string {
	var verbs, minor []string
	var admin *Grant
	deletesBucket := false
	for i, g := range b {
		deletesBucket = deletesBucket || slices.Contains(g.Actions, deleteBucket)
		switch {
		case g.Bucket == Account:
			minor = append(minor, g.Actions...)
		case g.Class == adminClass:
			admin = &b[i]
		case slices.Contains(g.Actions, objectActions[g.Class]):
			verbs = append(verbs, g.Class)
		default:
			minor = append(minor, g.Actions...)
		}
	}
	minor = slices.DeleteFunc(minor, func(action string) bool { return action == deleteBucket })

	var deeds []string
	add := func(before, after string) {
		deeds = append(deeds, before+" "+bucket+after)
		bucket = "it"
	}
	if len(verbs) > 0 {
		add(input.Join(verbs, "and")+" objects in", "")
	}
	if admin != nil && admin.Whole {
		add("administer", "")
	} else if admin != nil {
		add("administer", " in part ("+someActions(admin.Actions)+")")
	}
	if deletesBucket {
		add("delete", "")
	}
	if len(minor) > 0 {
		add("call "+someActions(minor)+" on", "")
	}
	if len(deeds) > 1 {
		deeds[len(deeds)-1] = "and " + deeds[len(deeds)-1]
	}
	return strings.Join(deeds, ", ")
}

// someActions names the first few actions. The JSON report has them all.
func someActions(actions []string) string {
	const shown = 3
	if len(actions) <= shown {
		return input.Join(actions, "and")
	}
	return fmt.Sprintf("%s and %d more actions", strings.Join(actions[:shown-1], ", "), len(actions)-shown+1)
}

// tense is how a sentence stands to the plan.
type tense struct {
	sure, unsure string
	// These introduce a grant's Limits, Through, Refusals and Kept.
	limited, through, refused, kept string
}

var (
	standing = tense{sure: "can", unsure: "may be able to", limited: "only with", through: "through"}
	gained   = tense{
		sure: "can now", unsure: "may now be able to", limited: "only with", through: "through",
		refused: "no longer refused by", kept: "where before it could only with",
	}
	lost = tense{
		sure: "can no longer", unsure: "may no longer be able to", limited: "with", through: "as it could through",
		refused: "now refused by", kept: "but still can with",
	}
)

func bucketWords(name string) string {
	switch name {
	case OtherBuckets:
		return "any other bucket"
	case Account:
		return "the account"
	}
	return "bucket " + name
}

// sentence says the bundle whole.
func (b bundle) sentence(t tense) string {
	return b[0].Principal + " " + b.predicate(t, bucketWords(b[0].Bucket))
}

// predicate is the sentence without its principal.
func (b bundle) predicate(t tense, bucket string) string {
	return strings.Join(slices.Concat([]string{b.ability(t, bucket)}, b.limits(t), b.way(t)), ", ")
}

func (b bundle) ability(t tense, bucket string) string {
	switch b[0].Certainty {
	case Pending:
		return t.unsure + " " + b.deeds(bucket) + " (not known until apply)"
	case Undetermined:
		return t.unsure + " " + b.deeds(bucket) + " (undetermined)"
	default:
		return t.sure + " " + b.deeds(bucket)
	}
}

// limits returns the clauses that narrow the grants.
func (b bundle) limits(t tense) []string {
	g := b[0]
	var clauses []string
	if len(g.Limits) > 0 {
		clauses = append(clauses, t.limited+" "+strings.Join(g.Limits, ", or with "))
	}
	if len(g.Except) > 0 {
		clauses = append(clauses, "except where refused by "+input.Join(refusals(g.Except), "or"))
	}
	if len(g.Excluded) > 0 {
		clauses = append(clauses, "with less for "+input.Join(g.Excluded, "and"))
	}
	if len(g.Kept) > 0 {
		clauses = append(clauses, t.kept+" "+strings.Join(g.Kept, ", or with "))
	}
	if g.Example != "" {
		clauses = append(clauses, "as in "+g.Example)
	}
	return clauses
}

// way returns the clauses that say where the grants come from.
func (b bundle) way(t tense) []string {
	g := b[0]
	var clauses []string
	if len(g.Through) > 0 {
		clauses = append(clauses, t.through+" "+input.Join(places(g.Through), "and"))
	}
	var memberships []Source
	for _, member := range b {
		for _, location := range member.Memberships {
			memberships = append(memberships, Source{Location: location})
		}
	}
	if len(memberships) > 0 {
		clauses = append(clauses, "by way of "+input.Join(places(memberships), "and"))
	}
	if len(g.Refusals) > 0 {
		clauses = append(clauses, t.refused+" "+input.Join(refusals(g.Refusals), "and"))
	}
	return clauses
}

// location is the resource to look at for the bundle: the first of those behind it that the source has.
func (b bundle) location() Location {
	sources := slices.Concat(b[0].Refusals, b[0].Through)
	for _, s := range sources {
		if s.File != "" {
			return s.Location
		}
	}
	if len(sources) == 0 {
		return Location{}
	}
	return sources[0].Location
}
