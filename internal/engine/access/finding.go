package access

import (
	"slices"

	"terraform-provider-policy/internal/engine/request"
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
	through, helpers := c.cite(more, more.operation(name).Allow, region)
	if f.Certainty == Certain {
		through = through.withoutPending()
	}
	f.Through = through.citations()
	f.Hints = through.hints(more)
	f.Via = more.memberships(f.Through)
	for _, helper := range helpers {
		if !isBuiltIn(helper) && !cites(f.Through, helper) {
			f.Helpers = rule.Union(f.Helpers, []string{addressOf(helper)})
		}
	}
	f.Limits = through.limits()
	if !c.always(allowed) {
		except, _ := c.cite(more, more.operation(name).Deny, through.any(c))
		f.Except = except.citations()
		f.DependsOn = c.dependencies(allowed, through, except)
	} else {
		f.Limits = nil
	}

	if op := less.operation(name); op != nil {
		refusals, _ := c.cite(less, op.Deny, region)
		f.Refusals = refusals.citations()
	}
	if len(f.Refusals) == 0 && c.possible(kept) {
		old, _ := c.cite(less, less.operation(name).Allow, kept)
		f.Kept = slices.DeleteFunc(old.limits(), func(limit string) bool { return slices.Contains(f.Limits, limit) })
	}
	return f
}

// dependencies names the fields on which an operation turns, beyond those that the statements' conditions account
// for. The operation itself may ask more, as when only a new object may be written.
func (c *cell) dependencies(allowed solve.F, through, except cited) []string {
	var described []solve.F
	isDescribed := true
	for _, m := range slices.Concat(through, except) {
		if m.Needs != "" {
			described = append(described, m.when)
		} else if !c.always(m.when) {
			isDescribed = false
		}
	}
	refusedAllTheSame := c.And(through.any(c), except.any(c).Not(), c.perhaps(allowed).Not())
	if isDescribed && !c.possible(refusedAllTheSame) {
		return nil
	}
	all := c.fields(allowed)
	accounted := c.fields(described...)
	if c.given != solve.True {
		// The principal's label says that the accounts differ.
		accounted = append(accounted, request.Account.String(), request.PrincipalAccount.String())
	}
	rest := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return slices.Contains(accounted, name) })
	if len(rest) == 0 {
		return all
	}
	return rest
}

// fields names what a user would give to settle some formulas.
func (c *cell) fields(formulas ...solve.F) []string {
	var names []string
	for _, v := range c.Variables(formulas...) {
		if v.Reading == nil && !v.Piece {
			names = rule.Union(names, []string{v.FieldName()})
		}
	}
	slices.Sort(names)
	return names
}

// beyond returns a finding without what the same about a wider principal, which may be nil, says already.
// It returns nil if nothing is left.
func (c *cell) beyond(own, wider *finding) *finding {
	if wider == nil {
		return own
	}
	// Each view has its own variables for what comes at apply, so a doubtful grant is held against all that may be.
	reach := wider.region
	if own.Certainty != Certain {
		reach = c.perhaps(reach)
	}
	if c.possible(c.And(own.region, reach.Not())) {
		return own
	}
	isSaid := func(citation Citation) bool {
		says := func(other Citation) bool { return other.Statement == citation.Statement && !other.loose }
		return citation.loose || slices.ContainsFunc(wider.Through, says) || slices.ContainsFunc(wider.Refusals, says)
	}
	through := slices.DeleteFunc(slices.Clone(own.Through), isSaid)
	refusals := slices.DeleteFunc(slices.Clone(own.Refusals), isSaid)
	switch {
	case len(through) == 0 && len(refusals) == 0:
		return nil
	case len(through) > 0 && !slices.ContainsFunc(through, func(c Citation) bool { return c.Needs != "" }):
		// Its own statements allow it all, and would if the wider grant went.
		own.Through = through
	}
	return own
}
