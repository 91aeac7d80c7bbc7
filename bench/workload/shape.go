package workload

import (
	"fmt"
	"strings"
)

// Shape is a way for many statements to differ from one another.
type Shape struct {
	Name   string
	Clouds []Cloud
	// Grant returns the statement with a number.
	Grant func(i int) Grant
}

// The shapes.
var (
	// Spread gives each statement a group, a bucket and a prefix of its own.
	Spread = Shape{"spread", Clouds, func(i int) Grant {
		return Grant{Group: group(i), Bucket: bucket(i), Key: fmt.Sprintf("team-%d/*", i)}
	}}

	// These have one group and one bucket, and differ only in a pattern for the key.
	Prefixes = patterns("prefixes", "t%d/*")
	Suffixes = patterns("suffixes", "*-%d.csv")
	Infixes  = patterns("infixes", "*/t%d/*")
	Folders  = patterns("folders", "data/t%d/*")
	// Contains has patterns that overlap, and that often cover one another, as *word1* does *word12*.
	Contains = patterns("contains", "*word%d*")

	// Compartments grants one group thousands of compartments that lie five deep, and now and then one above them.
	Compartments = Shape{"compartments", []Cloud{OCI}, func(i int) Grant {
		depth := 5
		if i%50 == 0 {
			depth = 4
		}
		return Grant{Group: group(0), Compartment: strings.Join(compartmentPath(i)[:depth], ":")}
	}}
)

// IBM tells a group's ID from its name by this prefix. To the other clouds it is a name.
func group(i int) string  { return fmt.Sprintf("AccessGroupId-%d", i) }
func bucket(i int) string { return fmt.Sprintf("bucket-%d", i) }

func patterns(name, format string) Shape {
	return Shape{name, Clouds, func(i int) Grant {
		return Grant{Group: group(0), Bucket: bucket(0), Key: fmt.Sprintf(format, i)}
	}}
}

// compartmentPath numbers the leaves of a tree in which each compartment has six children.
func compartmentPath(leaf int) []string {
	const children = 6
	path := make([]string, 5)
	for level := len(path) - 1; level >= 0; level-- {
		path[level] = fmt.Sprintf("Level%d-%d", level, leaf%children)
		leaf /= children
	}
	return path
}

// Grants returns the first n statements.
func (s Shape) Grants(n int) []Grant {
	grants := make([]Grant, n)
	for i := range grants {
		grants[i] = s.Grant(i)
	}
	return grants
}

// Narrowed returns grants that each give less than before, so that the two lists have no statement in common.
func Narrowed(grants []Grant) []Grant {
	narrowed := make([]Grant, len(grants))
	for i, g := range grants {
		switch {
		case g.Compartment != "":
			g.Compartment += ":Inner"
		case strings.HasPrefix(g.Key, "*"):
			g.Key = "*inner" + g.Key[1:]
		default:
			g.Key = strings.TrimSuffix(g.Key, "*") + "inner/*"
		}
		narrowed[i] = g
	}
	return narrowed
}

// Kind says which of a list of queries are allowed.
type Kind string

// The kinds.
const (
	Allowed Kind = "allowed"
	Denied  Kind = "denied"
	Mixed   Kind = "mixed"
)

// Queries spreads count queries over some grants. Each is by the group of one, on its bucket. One that is denied asks
// for a key that no pattern matches.
func Queries(grants []Grant, count int, kind Kind) []Query {
	const stride = 7919 // a prime, so that the queries jump about
	queries := make([]Query, count)
	for i := range queries {
		g := grants[i*stride%len(grants)]
		q := Query{Group: g.Group, Bucket: g.Bucket, Key: "payroll/2026/q1.csv"}
		if kind == Allowed || kind == Mixed && i%2 == 0 {
			q.Key = strings.ReplaceAll(g.Key, "*", "report")
			q.Allowed = true
		}
		queries[i] = q
	}
	return queries
}
