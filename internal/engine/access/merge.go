package access

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/rule"
)

// merger joins the grants of one principal that differ only in their operation.
type merger struct{ grants []Grant }

func (m *merger) add(g Grant) {
	at := slices.IndexFunc(m.grants, func(other Grant) bool { return sameTerms(&other, &g) })
	if at < 0 {
		m.grants = append(m.grants, g)
		return
	}
	joined := &m.grants[at]
	joined.Actions = append(joined.Actions, g.Actions...)
	joined.Main = joined.Main || g.Main
	joined.Through = rule.Union(joined.Through, g.Through)
	joined.Via = rule.Union(joined.Via, g.Via)
	joined.Helpers = rule.Union(joined.Helpers, g.Helpers)
	joined.Hints = rule.Union(joined.Hints, g.Hints)
}

func sameTerms(a, b *Grant) bool {
	return a.Class == b.Class &&
		a.Bucket == b.Bucket &&
		a.Certainty == b.Certainty &&
		slices.Equal(a.Limits, b.Limits) &&
		slices.Equal(a.DependsOn, b.DependsOn) &&
		slices.Equal(a.Kept, b.Kept) &&
		slices.Equal(a.Except, b.Except) &&
		slices.Equal(a.Refusals, b.Refusals)
}

// sorted returns the grants in the order of the classes, with those on the account last.
func (m *merger) sorted() []Grant {
	slices.SortStableFunc(m.grants, func(a, b Grant) int {
		if a.Bucket != b.Bucket {
			return strings.Compare(b.Bucket.Name, a.Bucket.Name)
		}
		return slices.Index(rule.Classes, string(a.Class)) - slices.Index(rule.Classes, string(b.Class))
	})
	return m.grants
}

// withoutEchoes drops what only repeats another grant on the bucket in vaguer words. "Any resource that is in the
// dynamic group vms" adds nothing to "dynamic group vms". It stays if it is alone, as when only the group's
// rule has changed.
func withoutEchoes(grants []Grant) []Grant {
	isLoose := func(g Grant) bool {
		return len(g.Through) > 0 && !slices.ContainsFunc(g.Through, func(c Citation) bool { return !c.loose })
	}
	if !slices.ContainsFunc(grants, isLoose) {
		return grants
	}
	type use struct {
		statement *rule.Statement
		action    string
	}
	said := map[use]bool{}
	for _, g := range grants {
		for _, citation := range g.Through {
			for _, action := range g.Actions {
				key := use{citation.Statement, action}
				said[key] = said[key] || !citation.loose
			}
		}
	}
	return slices.DeleteFunc(grants, func(g Grant) bool {
		isNew := func(action string) bool {
			return !slices.ContainsFunc(g.Through, func(c Citation) bool { return said[use{c.Statement, action}] })
		}
		hasNewStatement := slices.ContainsFunc(g.Through, func(c Citation) bool {
			return !slices.ContainsFunc(g.Actions, func(action string) bool { return said[use{c.Statement, action}] })
		})
		return isLoose(g) && !hasNewStatement && !slices.ContainsFunc(g.Actions, isNew)
	})
}
