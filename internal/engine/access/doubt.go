package access

import (
	"slices"

	"terraform-provider-policy/internal/engine/rule"
)

// Where a vendor's documents lean one way, the engine follows them and gives a caveat. A summary that only followed
// them would say that nobody can read a bucket which may well be open. This file finds the caveats that hide access.

// Doubt is access that is denied only on an assumption.
type Doubt struct {
	Assumption string
	// Grant has the main action of one class. Its conditions are not worked out.
	Grant
}

// noteDoubts adds the assumptions that alone deny the principal every request of an operation.
func (e *examination) noteDoubts(name string) {
	v := e.own.after
	hasIt := func(each views) bool { return each.after.mayAllow(name) }
	if v == nil || e.own.who.parts != nil || hasIt(e.own) || slices.ContainsFunc(e.wider, hasIt) {
		return
	}
	allow := v.side.own.Operation(name).Allow
	open := &rereading{view: v}
	if open.eval(allow, nil) == rule.No {
		return
	}
	for _, assumption := range open.met {
		isSaid := func(d Doubt) bool {
			isWider := func(each views) bool { return each.who.Principal == d.Principal }
			return d.Assumption == assumption && d.Actions[0] == name && slices.ContainsFunc(e.wider, isWider)
		}
		if slices.Contains(v.side.own.Quiet, assumption) || slices.ContainsFunc(e.Doubts, isSaid) {
			continue
		}
		reversed := &rereading{view: v, reverse: assumption}
		if reversed.eval(allow, nil) == rule.No || len(reversed.allowing) == 0 {
			continue
		}
		f := &finding{Grant: Grant{Certainty: Certain, Through: reversed.allowing}}
		e.Doubts = append(e.Doubts, Doubt{assumption, e.grant(name, f)})
	}
}

// rereading evaluates with one assumption reversed or, if none is given, with all of them left open.
type rereading struct {
	*view
	reverse string
	// met lists the assumptions that were left open, and allowing the user's statements that may allow.
	met      []string
	allowing []Citation
}

// eval gives Maybe for whatever is not settled.
func (r *rereading) eval(e *rule.Expr, frame *rule.Frame) rule.Truth {
	switch e.Op {
	case rule.OpAnd:
		return r.join(rule.No, len(e.Args), func(i int) rule.Truth { return r.eval(e.Args[i], frame) })
	case rule.OpOr:
		return r.join(rule.Yes, len(e.Args), func(i int) rule.Truth { return r.eval(e.Args[i], frame) })
	case rule.OpNot:
		return opposite(r.eval(e.Args[0], frame))
	case rule.OpCheck:
		statements := r.ev.Candidates(e.Check)
		return r.join(rule.Yes, len(statements), func(i int) rule.Truth { return r.match(statements[i], e.Check) })
	case rule.OpReading:
		if r.reverse == "" && !e.Reading.Open {
			r.met = rule.Union(r.met, []string{e.Reading.Caveat})
			return rule.Maybe
		}
		if e.Reading.Caveat == r.reverse {
			return opposite(r.ev.Eval(e, frame))
		}
	default:
	}
	return min(r.ev.Eval(e, frame), rule.Maybe)
}

// join combines some outcomes, of which one that is decisive settles the whole. What was noted on the way to a No
// had no part in allowing, and is dropped.
func (r *rereading) join(decisive rule.Truth, count int, outcome func(int) rule.Truth) rule.Truth {
	allowing := r.allowing
	result := opposite(decisive)
	for i := 0; i < count && result != decisive; i++ {
		if truth := outcome(i); truth == decisive || truth == rule.Maybe {
			result = truth
		}
	}
	if result == rule.No {
		r.allowing = allowing
	}
	return result
}

func (r *rereading) match(s *rule.Statement, check *rule.Check) rule.Truth {
	truth := r.eval(s.When, check.Frame)
	if truth != rule.No && !s.Pool.Deny && !isBuiltIn(s) {
		r.allowing = rule.Union(r.allowing, []Citation{{Statement: s}})
	}
	return truth
}

func opposite(truth rule.Truth) rule.Truth {
	switch truth {
	case rule.Yes:
		return rule.No
	case rule.No:
		return rule.Yes
	default:
		return truth
	}
}
