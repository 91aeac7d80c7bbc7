package decide

import (
	"slices"

	"terraform-provider-policy/internal/engine/rule"
)

// miss is how far a statement is from matching: the parts that fail, and their weight.
type miss struct {
	citation
	cost   rule.Weight
	failed []*rule.Note
}

// nearestMisses names, for each party that lacks something, the statement that
// comes closest to giving it.
func (x *explainer) nearestMisses() {
	var nearest []miss
	for _, c := range x.lacking {
		best, found := x.nearest(c)
		at := slices.IndexFunc(nearest, func(m miss) bool { return m.check.Who == c.Who })
		switch {
		case !found:
		case at < 0:
			nearest = append(nearest, best)
		case best.cost < nearest[at].cost:
			nearest[at] = best
		}
	}
	for i, m := range nearest {
		if m.cost >= rule.Subject && (i > 0 || slices.Contains(x.result.Matched, m.Statement)) {
			continue
		}
		x.say("Nearest miss: %s", m.Name())
		x.caveatsOf(m.Statement)
		if !m.Permissions.Has(m.check.Permission) {
			x.say("  gives %s, which does not include %s", m.Gives, x.ev.Program.Permissions[m.check.Permission])
		}
		for _, note := range m.failed[:min(len(m.failed), shownStatements)] {
			x.say("  needs %s%s", note.Text, x.values(note, m.check.Frame, ", but "))
			x.hint(note)
		}
		if m.cost == 0 {
			x.conditions(m.When, m.check.Frame, rule.Maybe)
		}
	}
}

func (x *explainer) nearest(c *rule.Check) (best miss, found bool) {
	statements, all := x.ev.Near(c)
	if !all && x.ev.Program.Pending {
		x.result.Pending |= PendingReason | PendingCaveats
	}
	var failed []*rule.Note
	for _, s := range statements {
		var cost rule.Weight
		if s.Gives == "" {
			continue
		}
		if !s.Permissions.Has(c.Permission) {
			cost = rule.Permission
		}
		failed = failed[:0]
		if cost += x.distance(s.When, c.Frame, &failed); !found || cost < best.cost {
			best, found = miss{citation{s, c}, cost, slices.Clone(failed)}, true
		}
	}
	return best, found
}

// distance adds the parts of e that would have to change, and returns their weight.
func (x *explainer) distance(e *rule.Expr, f *rule.Frame, failed *[]*rule.Note) (cost rule.Weight) {
	switch {
	case e.Note == nil && e.Op == rule.OpAnd:
		for _, arg := range e.Args {
			cost += x.distance(arg, f, failed)
		}
	case x.eval(e, f, 0) != rule.No:
	case e.Note != nil:
		cost, *failed = e.Note.Weight, append(*failed, e.Note)
		// A test of what the request lacks was probably meant for other requests.
		if cost == rule.Condition && len(e.Note.Show) > 0 {
			if value, _ := x.ev.Env.Lookup(e.Note.Show[0], f); value.State == rule.Absent {
				cost++
			}
		}
	case e.Op == rule.OpOr:
		var least []*rule.Note
		for i, arg := range e.Args {
			var notes []*rule.Note
			if c := x.distance(arg, f, &notes); i == 0 || c < cost {
				cost, least = c, notes
			}
		}
		*failed = append(*failed, least...)
	default:
		cost = rule.Subject
	}
	return cost
}
