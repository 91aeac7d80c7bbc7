package access

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// finding is a Grant of one operation, with the requests that it is about.
type finding struct {
	Grant
	region solve.F
}

// excess describes the requests of an operation that more lets through further than less does, or returns nil
// if there are none. With a nil view as less, that is all that more allows.
func (c *cell) excess(name string, more, less *view) *finding {
	allowed := more.allows(name)
	if allowed == solve.False {
		return nil
	}
	kept := less.allows(name)
	region := c.exceeds(allowed, kept)
	if !c.possible(region) {
		return nil
	}

	f := &finding{region: region}
	f.Certainty = c.certainty(region)
	f.Through = c.cite(more, more.operation(name).Allow, region)
	f.Memberships = more.memberships(f.Through)
	f.Except, f.Limits = c.limits(more, name, allowed, f.Through)
	if op := less.operation(name); op != nil {
		f.Refusals = c.cite(less, op.Deny, region)
	}
	if len(f.Refusals) == 0 && c.possible(kept) {
		_, f.Kept = c.limits(less, name, kept, c.cite(less, less.operation(name).Allow, kept))
	}
	return f
}

// limits says what keeps the statements that allow an operation from allowing every request of it.
func (c *cell) limits(v *view, name string, allowed solve.F, through []Citation) (except []Citation, limits []string) {
	if !c.possible(c.Exists(allowed, anyFlag).Not()) {
		return nil, nil
	}
	except = c.cite(v, v.operation(name).Deny, solve.True)
	unconditional := false
	for _, citation := range through {
		if citation.Needs == "" {
			unconditional = true
		} else if !slices.Contains(limits, citation.Needs) {
			limits = append(limits, citation.Needs)
		}
	}
	if len(except) > 0 && unconditional {
		return except, nil
	}
	if len(limits) == 0 {
		// The operation itself asks more, as when only a new object may be written.
		limits = []string{"some values of " + c.fields(allowed)}
	}
	return except, limits
}

// fields names what a user would give to settle a formula.
func (c *cell) fields(f solve.F) string {
	var names []string
	for _, v := range c.Variables(f) {
		if v.Reading == nil && !v.Piece && !slices.Contains(names, v.FieldName()) {
			names = append(names, v.FieldName())
		}
	}
	return input.Join(names, "and")
}

// covers reports whether a finding for a wider principal already says all that another does.
func (c *cell) covers(wider, own *finding) bool {
	if wider == nil {
		return false
	}
	for _, citation := range slices.Concat(own.Through, own.Refusals) {
		if !cites(wider.Through, citation.Statement) && !cites(wider.Refusals, citation.Statement) {
			return false
		}
	}
	return !c.possible(c.And(own.region, wider.region.Not()))
}

// isInnate reports whether a grant owes nothing to the set, as an owner's access to its own bucket does.
func (g *Grant) isInnate() bool {
	ofUser := func(c Citation) bool { return !isBuiltIn(c.Statement) }
	return len(g.Memberships) == 0 && !slices.ContainsFunc(slices.Concat(g.Through, g.Refusals), ofUser)
}

// merger joins the findings of one pair that differ only in their operation.
type merger struct{ grants []Grant }

func (m *merger) add(g Grant) {
	at := slices.IndexFunc(m.grants, func(other Grant) bool { return sameTerms(&other, &g) })
	if at < 0 {
		m.grants = append(m.grants, g)
		return
	}
	joined := &m.grants[at]
	joined.Actions = append(joined.Actions, g.Actions...)
	for _, citation := range g.Through {
		if !cites(joined.Through, citation.Statement) {
			joined.Through = append(joined.Through, citation)
		}
	}
	for _, address := range g.Memberships {
		if !slices.Contains(joined.Memberships, address) {
			joined.Memberships = append(joined.Memberships, address)
		}
	}
}

func sameTerms(a, b *Grant) bool {
	return a.Bucket == b.Bucket &&
		a.Class == b.Class &&
		a.Certainty == b.Certainty &&
		slices.Equal(a.Limits, b.Limits) &&
		slices.Equal(a.Kept, b.Kept) &&
		slices.Equal(a.Except, b.Except) &&
		slices.Equal(a.Refusals, b.Refusals)
}

// sorted returns the grants in the order of the classes. sizes gives the number of operations in each.
func (m *merger) sorted(sizes map[classOn]int) []Grant {
	for i, g := range m.grants {
		m.grants[i].Whole = len(g.Actions) == sizes[classOn{g.Class, g.Bucket.Name == Account}]
	}
	slices.SortStableFunc(m.grants, func(a, b Grant) int {
		if a.Bucket != b.Bucket {
			return strings.Compare(b.Bucket.Name, a.Bucket.Name) // the account comes last
		}
		return slices.Index(rule.Classes, string(a.Class)) - slices.Index(rule.Classes, string(b.Class))
	})
	return m.grants
}

// classOn is the operations of a class that are on a bucket, or those that are on the account.
type classOn struct {
	class   rule.Class
	account bool
}
