package access

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// The types of principal that a summary treats apart.
const (
	anonymous    = "anonymous"
	wholeAccount = "account"
)

// principal is one line of a summary, on both sides of a change.
type principal struct {
	Principal
	kind string
	// forms holds how each side that knows the principal spells it, and first is the first of them.
	forms map[*side]*form
	first *form
	// parts holds the two principals that this one is at once, if it is such.
	parts []*principal
	// local is set if this one is the same as local, but in an account that is not the bucket's.
	local *principal
	rank  int
}

// form is a principal as one side has it.
type form struct {
	request request.Request
	// row is set for one of the stack's principals.
	row *rule.Row
	// identity holds its names, IDs and groups, by the name of their variable.
	identity map[string]rule.Value
}

// on returns the principal's form on a side. A side that does not know it borrows the other's.
func (p *principal) on(s *side) *form { return cmp.Or(p.forms[s], p.first) }

// isOwner reports whether the principal is the account that owns the bucket, which needs no grant.
func (p *principal) isOwner() bool { return p.Stranger && p.kind == wholeAccount && p.local == nil }

// standsFor reports whether the line of a stranger is about another principal too, unless that has its own.
func (p *principal) standsFor(other *principal) bool {
	isElsewhere := other.local != nil || other.first.request.Has(request.PrincipalAccount)
	switch {
	case p == other, p.isOwner():
		return false
	case p.Anyone:
		return true
	}
	return p.kind == other.kind && (p.local == nil || isElsewhere)
}

// listPrincipals returns the strangers, of which the first is anonymous, and every other principal by its label.
func listPrincipals(sides []*side) (strangers, named []*principal) {
	r := &roster{byKey: map[string]*principal{}}
	for _, s := range sides {
		r.addRows(s)
	}
	for _, s := range sides {
		for _, example := range s.own.Callers {
			r.addNamed(s, sides, example)
		}
	}
	strangers = listStrangers(sides[0])
	named = r.principals
	if slices.ContainsFunc(sides, (*side).reachesOtherAccounts) {
		strangers = append(strangers, inOtherAccounts(strangers)...)
		named = append(named, inOtherAccounts(named)...)
	}
	slices.SortStableFunc(named, func(a, b *principal) int { return strings.Compare(a.Label, b.Label) })
	for i, p := range slices.Concat(strangers, named) {
		p.rank = i
	}
	// The owner stands for nobody else, and is of the least interest.
	if at := slices.IndexFunc(strangers, (*principal).isOwner); at >= 0 {
		strangers[at].rank = len(strangers) + len(named)
	}
	return strangers, named
}

var kindWords = strings.NewReplacer("_id", " ID", "_", " ", "federated", "federated user")

func listStrangers(s *side) []*principal {
	var all []*principal
	for _, kind := range s.own.Fields[request.PrincipalType].Choices {
		p := &principal{kind: kind, first: &form{}}
		p.Principal = Principal{Label: "any " + kindWords.Replace(kind), Stranger: true, Anyone: kind == anonymous}
		p.first.request.Set(request.PrincipalType, kind)
		if p.isOwner() {
			p.Label = "the owning account"
		}
		if p.Anyone {
			p.Label = "anyone"
			all = slices.Insert(all, 0, p)
		} else {
			all = append(all, p)
		}
	}
	return all
}

// inOtherAccounts returns a twin in another account for each principal that could have one. The stack's own
// principals and groups cannot, and one that a policy names with its account is in that account.
func inOtherAccounts(locals []*principal) []*principal {
	var twins []*principal
	for _, local := range locals {
		req := &local.first.request
		if local.Anyone || local.first.row != nil || len(req.Groups.Values) > 0 || req.Has(request.PrincipalAccount) {
			continue
		}
		twin := *local
		twin.local = local
		twin.Label += " of another account"
		if local.isOwner() {
			twin.Label = "any other account"
		}
		twins = append(twins, &twin)
	}
	return twins
}
