package decide

import (
	"slices"

	"terraform-provider-policy/internal/engine/rule"
)

// miss is the statement that comes closest to meeting a check.
type miss struct {
	rule.Miss
	check *rule.Check
}

// showNearestMisses names, for each party that lacks something, the statement that comes closest to giving it.
func (x *explainer) showNearestMisses() {
	misses := make([]miss, 0, 2)
	for _, c := range x.lacking {
		m := miss{Miss: x.ev.Nearest(c), check: c}
		if m.MayChange {
			x.reasonMayChange()
		}
		if m.Statement != nil {
			misses = keepNearest(misses, m)
		}
	}
	for i, m := range misses {
		// A statement that is so far off is shown only for want of anything else.
		farOff := m.Cost >= rule.Subject
		if farOff && (i > 0 || x.matches(m.Statement)) {
			continue
		}
		x.showMiss(m)
	}
}

// keepNearest adds a miss to a list that has one for each party.
func keepNearest(misses []miss, m miss) []miss {
	at := slices.IndexFunc(misses, func(other miss) bool { return other.check.Who == m.check.Who })
	if at < 0 {
		return append(misses, m)
	}
	if m.Cost < misses[at].Cost {
		misses[at] = m
	}
	return misses
}

func (x *explainer) matches(s *rule.Statement) bool {
	return slices.ContainsFunc(x.sure, func(c citation) bool { return c.Statement == s })
}

func (x *explainer) showMiss(m miss) {
	s := m.Statement
	frame := m.check.Frame
	x.say("Nearest miss: ", s.Name())
	x.addCaveatsOf(s)
	if !s.Permissions.Has(m.check.Permission) {
		x.say("  gives ", s.Gives, ", which does not include ", x.ev.Program.Permissions[m.check.Permission])
	}
	for _, e := range m.Failed[:min(len(m.Failed), mostShown)] {
		x.write("  needs ", x.quote(e))
		x.sayValues(e.Note, frame, ", but ")
		x.showHint(e.Note)
		x.showFactsAgainst(e, frame)
	}
	if len(m.Failed) == 0 {
		x.showWayTo(citation{s, m.check})
	}
	if m.Cost == 0 {
		x.showConditions(s.When, frame, rule.Maybe)
	}
}
