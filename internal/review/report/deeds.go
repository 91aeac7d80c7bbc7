package report

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

const (
	adminClass   = "admin"
	deleteBucket = "DeleteBucket"
)

// target is how a sentence names its buckets: first in full, and then by a pronoun.
type target struct{ noun, pronoun string }

// it is the target of a sentence under its bucket's heading.
var it = target{"it", "it"}

func named(buckets []string) target {
	switch {
	case len(buckets) > 1:
		return target{"buckets " + input.Join(buckets, "and"), "them"}
	case len(buckets) == 0:
		return it
	case buckets[0] == OtherBuckets:
		return target{"any other bucket", "it"}
	}
	return target{"bucket " + buckets[0], "it"}
}

// sorting holds a bundle's actions by how a sentence says them.
type sorting struct {
	// verbs holds the classes whose main action is among them: HeadBucket alone is not "read".
	verbs []string
	// minor holds the actions of the other classes.
	minor, admin, onAccount []string
	adminSize               int
	deletesBucket           bool
}

func (b bundle) sort() sorting {
	var s sorting
	for _, class := range []string{"read", "list", "write", "delete"} {
		if slices.ContainsFunc(b, func(g Grant) bool { return g.Main && g.Class == class }) {
			s.verbs = append(s.verbs, class)
		}
	}
	for _, g := range b {
		s.deletesBucket = s.deletesBucket || slices.Contains(g.Actions, deleteBucket)
		switch {
		case g.Bucket == Account:
			s.onAccount = append(s.onAccount, g.Actions...)
		case g.Class == adminClass:
			s.admin = append(s.admin, g.Actions...)
			s.adminSize = g.ClassSize
		case !slices.Contains(s.verbs, g.Class):
			s.minor = append(s.minor, g.Actions...)
		}
	}
	s.admin = distinct(s.admin)
	s.onAccount = distinct(s.onAccount)
	s.minor = slices.DeleteFunc(distinct(s.minor), func(action string) bool { return action == deleteBucket })
	return s
}

// deeds says what the grants let a principal do, as in "read and list objects in bucket a, and administer it".
func (b bundle) deeds(on target) string {
	s := b.sort()
	var deeds []string
	add := func(before, after string) {
		deeds = append(deeds, before+" "+on.noun+after)
		on.noun = on.pronoun
	}
	if len(s.verbs) > 0 {
		add(input.Join(s.verbs, "and")+" objects in", "")
	}
	switch {
	case len(s.admin) == 0:
	case len(s.admin) == s.adminSize:
		add("administer", "")
	default:
		add("administer", " in part ("+someActions(s.admin)+")")
	}
	if s.deletesBucket {
		add("delete", "")
	}
	if len(s.minor) > 0 {
		add("call "+someActions(s.minor)+" on", "")
	}
	if len(s.onAccount) > 0 {
		deeds = append(deeds, "call "+someActions(s.onAccount)+" on the account")
	}
	if len(deeds) > 1 {
		deeds[len(deeds)-1] = "and " + deeds[len(deeds)-1]
	}
	return strings.Join(deeds, ", ")
}

// someActions names the first few actions. The JSON report has them all.
func someActions(actions []string) string { return some(actions, "actions") }

func some(names []string, plural string) string {
	const shown = 3
	if len(names) <= shown {
		return input.Join(names, "and")
	}
	return fmt.Sprintf("%s and %d more %s", strings.Join(names[:shown-1], ", "), len(names)-shown+1, plural)
}
