package decide

import (
	"slices"

	"terraform-provider-policy/internal/engine/rule"
)

// miss is how far a statement is from matching: the described parts that fail, and their weight.
type miss struct {
	citation
	cost   rule.Weight
	failed []*rule.Expr
}

// showNearestMisses names, for each party that lacks something, the statement that comes closest to giving it.
func (x *explainer) showNearestMisses() {
	for i, m := range x.nearestForEachParty() {
		// A statement that is so far off is shown only for want of anything else.
		farOff := m.cost >= rule.Subject
		if farOff && (i > 0 || x.matches(m.Statement)) {
			continue
		}
		x.showMiss(m)
	}
}

func (x *explainer) matches(s *rule.Statement) bool {
	return slices.ContainsFunc(x.sure, func(c citation) bool { return c.Statement == s })
}

func (x *explainer) nearestForEachParty() []*miss {
	var misses []*miss
	for _, c := range x.lacking {
		m := x.nearest(c)
		if m == nil {
			continue
		}
		at := slices.IndexFunc(misses, func(other *miss) bool { return other.check.Who == c.Who })
		if at < 0 {
			misses = append(misses, m)
		} else if m.cost < misses[at].cost {
			misses[at] = m
		}
	}
	return misses
}

func (x *explainer) showMiss(m *miss) {
	frame := m.check.Frame
	x.say("Nearest miss: %s", m.Name())
	x.addCaveatsOf(m.Statement)
	if !m.Permissions.Has(m.check.Permission) {
		x.say("  gives %s, which does not include %s", m.Gives, x.ev.Program.Permissions[m.check.Permission])
	}
	for _, e := range m.failed[:min(len(m.failed), mostShown)] {
		x.say("  needs %s%s", x.quote(e), x.values(e.Note, frame, ", but "))
		x.showHint(e.Note)
		x.showFactsAgainst(e, frame)
	}
	if len(m.failed) == 0 {
		x.showWayTo(m.citation)
	}
	if m.cost == 0 {
		x.showConditions(m.When, frame, rule.Maybe)
	}
}

// nearest returns the first of the statements that come closest to meeting a check, or nil.
func (x *explainer) nearest(c *rule.Check) *miss {
	found := x.ev.Nearest(c)
	if found.MayChange {
		x.reasonMayChange()
	}
	if found.Statement == nil {
		return nil
	}
	return &miss{citation: citation{found.Statement, c}, cost: found.Cost, failed: found.Failed}
}
