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
	statements, all := x.ev.Near(c)
	if !all && x.ev.Program.Pending {
		x.reasonMayChange()
	}
	var best *miss
	var failed []*rule.Expr
	for _, s := range statements {
		if s.Gives == "" {
			continue // it is not one that a user could mend
		}
		failed = failed[:0]
		cost := x.distance(s.When, c.Frame, &failed)
		if !s.Permissions.Has(c.Permission) {
			cost += rule.Permission
		}
		if best == nil || cost < best.cost {
			best = &miss{citation: citation{s, c}, cost: cost, failed: slices.Clone(failed)}
		}
	}
	return best
}

// distance adds to failed the parts of a condition that would have to change, and returns their weight.
func (x *explainer) distance(e *rule.Expr, f *rule.Frame, failed *[]*rule.Expr) rule.Weight {
	switch {
	case e.Note == nil && e.Op == rule.OpAnd:
		var sum rule.Weight
		for _, arg := range e.Args {
			sum += x.distance(arg, f, failed)
		}
		return sum
	case x.eval(e, f) != rule.No:
		return 0
	case e.Note != nil:
		*failed = append(*failed, e)
		return x.weigh(e.Note, f)
	case e.Op == rule.OpOr:
		return x.leastDistance(e.Args, f, failed)
	}
	return rule.Subject // a part without a description is not one that a user would change
}

// leastDistance is the distance of the nearest of some alternatives.
func (x *explainer) leastDistance(ways []*rule.Expr, f *rule.Frame, failed *[]*rule.Expr) rule.Weight {
	var least rule.Weight
	var leastFailed []*rule.Expr
	for i, way := range ways {
		var parts []*rule.Expr
		cost := x.distance(way, f, &parts)
		if i == 0 || cost < least {
			least = cost
			leastFailed = parts
		}
	}
	*failed = append(*failed, leastFailed...)
	return least
}

// weigh returns the weight of a part that fails.
func (x *explainer) weigh(note *rule.Note, f *rule.Frame) rule.Weight {
	if note.Weight != rule.Condition || len(note.Show) == 0 {
		return note.Weight
	}
	// A test of what the request lacks was probably meant for other requests, so it is a little further off.
	const ofWhatIsAbsent = rule.Condition + 1
	value, _ := x.ev.Env.Lookup(note.Show[0], f)
	if value.State == rule.Absent {
		return ofWhatIsAbsent
	}
	return rule.Condition
}
