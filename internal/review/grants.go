package review

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/review/report"
)

// This file turns the engine's grants into the report's.

// listBuckets adds each bucket with its grants. What lies elsewhere is listed only if there is some.
func (c *cloudReview) listBuckets(summary access.Summary) {
	elsewhere := access.Bucket{Name: access.OtherBuckets}
	byBucket := map[access.Bucket][]access.Grant{}
	for _, g := range summary.Grants {
		where := g.Bucket
		if where.Name == access.Account {
			where = elsewhere
		}
		byBucket[where] = append(byBucket[where], g)
		for _, citation := range g.Through {
			for _, caveat := range citation.Caveats {
				c.assume(caveat)
			}
		}
	}
	unanswered := map[access.Bucket]bool{}
	for _, p := range summary.Problems {
		unanswered[p.Bucket] = true
	}
	buckets := summary.Buckets
	if byBucket[elsewhere] != nil {
		buckets = append(buckets, elsewhere)
	}
	for _, b := range buckets {
		grants := c.grants(byBucket[b])
		c.report.Buckets = append(c.report.Buckets, report.Bucket{
			Cloud:    c.name(),
			Provider: c.Provider,
			Name:     c.bucketName(b),
			Location: c.locate(b.Address),
			New:      b.New,
			Settled:  !unanswered[b],
			Public:   slices.ContainsFunc(grants, func(g report.Grant) bool { return g.Public }),
			Access:   grants,
		})
	}
}

// listDoubts adds the access that is denied only on an assumption.
func (c *cloudReview) listDoubts(doubts []access.Doubt) {
	var assumptions []string
	byAssumption := map[string][]access.Grant{}
	for _, d := range doubts {
		if byAssumption[d.Assumption] == nil {
			assumptions = append(assumptions, d.Assumption)
		}
		byAssumption[d.Assumption] = append(byAssumption[d.Assumption], d.Grant)
	}
	for _, assumption := range assumptions {
		doubt := report.Doubt{Assumption: c.words.line(assumption), Otherwise: c.grants(byAssumption[assumption])}
		c.report.Doubts = append(c.report.Doubts, doubt)
	}
}

// bucketName keeps buckets whose names are shared or masked apart, by their addresses.
func (c *cloudReview) bucketName(b access.Bucket) string {
	if b.Name == access.OtherBuckets {
		return b.Name
	}
	name := c.words.line(b.Name)
	_, isShared := c.turns[b.Address]
	if isShared || b.Address != "" && strings.Contains(name, printable.Masked) {
		return name + " of " + c.locate(b.Address).Address
	}
	return name
}

func (c *cloudReview) grants(grants []access.Grant) []report.Grant {
	var converted []report.Grant
	for _, g := range c.withHolders(grants) {
		converted = append(converted, c.grant(g))
	}
	return converted
}

// changes is grants for gains or losses, each of which names a resource that the plan changes if one is found.
func (c *cloudReview) changes(grants []access.Grant) []report.Grant {
	var converted []report.Grant
	for _, g := range c.withHolders(grants) {
		grant := c.grant(g)
		for _, address := range c.index.causes(grant, append([]string{g.Bucket.Address}, g.Helpers...)) {
			grant.Causes = append(grant.Causes, c.locate(address))
		}
		converted = append(converted, grant)
	}
	return converted
}

func (c *cloudReview) grant(g access.Grant) report.Grant {
	c.hasPendingGrant = c.hasPendingGrant || g.Certainty == access.Pending
	grant := report.Grant{
		Principal: c.words.line(g.Principal.Label),
		Public:    g.Principal.Anyone,
		Bucket:    c.bucketName(g.Bucket),
		Class:     strings.TrimPrefix(string(g.Class), "@"),
		Actions:   g.Actions,
		ClassSize: g.ClassSize,
		Main:      g.Main,
		Certainty: g.Certainty,
		Limits:    c.words.lines(g.Limits),
		DependsOn: c.words.lines(g.DependsOn),
		Kept:      c.words.lines(g.Kept),
		Excluded:  c.words.lines(g.Excluded),
		Except:    c.sources(g.Except),
		Through:   c.sources(g.Through),
		Refusals:  c.sources(g.Refusals),
	}
	via := slices.Clone(g.Via)
	for _, hint := range g.Hints {
		via = append(via, c.addressIn(hint))
	}
	for _, address := range via {
		isCited := slices.ContainsFunc(g.Through, func(cited access.Citation) bool { return cited.Address() == address })
		if address != "" && !isCited && !slices.Contains(grant.Via, c.locate(address)) {
			grant.Via = append(grant.Via, c.locate(address))
		}
	}
	return grant
}

// addressIn returns the address with which a sentence ends, or "".
func (c *cloudReview) addressIn(sentence string) string {
	rest := strings.TrimSuffix(sentence, ".")
	for rest != "" && c.plan.Resource(rest) == nil {
		_, rest, _ = strings.Cut(rest, " ")
	}
	return rest
}

// holders is the principal of a role that the plan gives to nobody, and that so may be given elsewhere.
const holders = "whoever holds the role"

// withHolders says what such a role allows once, and not for each type of principal.
func (c *cloudReview) withHolders(grants []access.Grant) []access.Grant {
	if c.assignsRoles {
		return grants
	}
	isOfOtherKind := func(cited access.Citation) bool {
		m := c.index.byAddress[cited.Address()]
		return m == nil || !m.IsRole()
	}
	var kept []access.Grant
	first := map[access.Bucket]access.Principal{}
	for _, g := range grants {
		if !g.Principal.Stranger || len(g.Through) == 0 || slices.ContainsFunc(g.Through, isOfOtherKind) {
			kept = append(kept, g)
			continue
		}
		first[g.Bucket] = cmp.Or(first[g.Bucket], g.Principal)
		if first[g.Bucket] == g.Principal {
			g.Principal.Label = holders
			kept = append(kept, g)
		}
	}
	return kept
}

// sources returns the statements in the order of their resources.
func (c *cloudReview) sources(citations []access.Citation) []report.Source {
	var sources []report.Source
	for _, citation := range citations {
		statement := citation.Label
		if citation.Address() == "" {
			statement = citation.Policy // it is the cloud's own
		}
		sources = append(sources, report.Source{
			Location:  c.locate(citation.Address()),
			Statement: c.words.line(statement),
			Needs:     c.words.line(citation.Needs),
		})
	}
	slices.SortStableFunc(sources, func(a, b report.Source) int { return cmp.Compare(a.Address, b.Address) })
	return slices.Compact(sources)
}
