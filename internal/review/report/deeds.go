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

func named(buckets []string) target {
	switch {
	case len(buckets) > 1:
		return target{"buckets " + input.Join(buckets, "and"), "them"}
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
	minorClasses            []string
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
			if !slices.Equal(g.Actions, []string{deleteBucket}) {
				s.minorClasses = append(s.minorClasses, g.Class)
			}
		}
	}
	s.minorClasses = distinct(s.minorClasses)
	s.admin = distinct(s.admin)
	s.onAccount = distinct(s.onAccount)
	s.minor = slices.DeleteFunc(distinct(s.minor), func(action string) bool { return action == deleteBucket })
	return s
}

// deeds says what the grants let a principal do, as in "read and list objects in bucket a, and administer it".
// It names single actions only where they are few, or all that there is to say.
func (b bundle) deeds(on target) string {
	s := b.sort()
	var deeds []string
	add := func(before, after string) {
		deeds = append(deeds, before+" "+on.noun+after)
		on.noun = on.pronoun
	}
	spells := func(actions []string) bool { return len(deeds) == 0 || len(actions) == 1 }
	if len(s.verbs) > 0 {
		add(input.Join(s.verbs, "and")+" objects in", "")
	}
	switch {
	case len(s.admin) == 0:
	case len(s.admin) == s.adminSize:
		add("administer", "")
	case spells(s.admin):
		add("administer", " in part ("+someActions(s.admin)+")")
	default:
		add("administer", " in part")
	}
	if s.deletesBucket {
		add("delete", "")
	}
	switch {
	case len(s.minor) == 0:
	case spells(s.minor):
		add("call "+someActions(s.minor)+" on", "")
	default:
		add("take some "+input.Join(s.minorClasses, "and")+" actions on", "")
	}
	switch {
	case len(s.onAccount) == 0:
	case spells(s.onAccount):
		deeds = append(deeds, "call "+someActions(s.onAccount)+" on the account")
	default:
		deeds = append(deeds, "act on the account")
	}
	if len(deeds) > 1 {
		deeds[len(deeds)-1] = "and " + deeds[len(deeds)-1]
	}
	return strings.Join(deeds, ", ")
}

// classes is deeds for a table, as in "read, list, some admin".
func (b bundle) classes() string {
	s := b.sort()
	words := s.verbs
	for _, class := range s.minorClasses {
		words = append(words, "some "+class)
	}
	if s.deletesBucket {
		words = append(words, "delete the bucket")
	}
	switch {
	case len(s.admin) == 0:
	case len(s.admin) == s.adminSize:
		words = append(words, adminClass)
	default:
		words = append(words, "some "+adminClass)
	}
	if len(s.onAccount) > 0 {
		words = append(words, "some actions on the account")
	}
	return strings.Join(words, ", ")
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
