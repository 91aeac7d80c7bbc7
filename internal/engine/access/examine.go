package access

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// ledger collects the results for one bucket.
type ledger struct {
	*survey
	Summary
	where *bucket
}

// examine works out what some principals, the wider ones first, have, gain and lose on a bucket.
func (s *survey) examine(where *bucket, principals []*principal) *ledger {
	l := &ledger{survey: s, where: where}
	for _, who := range principals {
		if err := l.add(who); err != nil {
			l.Problems = append(l.Problems, Problem{who.Principal, where.Bucket, err})
		}
	}
	l.Grants = withoutEchoes(l.Grants)
	l.Gained = withoutEchoes(l.Gained)
	l.Lost = withoutEchoes(l.Lost)
	l.Inherited = withoutEchoes(l.Inherited)
	return l
}

// views is one principal's view of a bucket before a change and after it.
type views struct {
	who           *principal
	before, after *view
}

// examination is the work on one principal and one bucket.
type examination struct {
	*ledger
	*cell
	own views
	// wider holds the views of the principals whose lines may say all that there is to say of this one.
	wider []views

	has, gains, losses, inherits merger
}

func (l *ledger) add(who *principal) (err error) {
	// The caller cannot recover from a panic in this goroutine.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("this is a fault in the engine; please report it: %v", cause)
		}
	}()
	e := &examination{ledger: l, cell: newCell(l.Budget)}
	e.own, err = e.open(who)
	if err != nil {
		return err
	}
	for _, other := range l.widerThan(who) {
		v, err := e.open(other)
		if err != nil {
			return err
		}
		e.wider = append(e.wider, v)
	}
	if who.local != nil {
		e.assumeAnotherAccount()
	}

	for _, op := range l.operations {
		// The operations on the account are the same whatever the bucket, so they go with the last.
		if !isOnAccount(op) || l.where.Name == OtherBuckets {
			e.run(op.Name)
		}
	}
	if err := e.Err(); err != nil {
		return err
	}
	l.Grants = append(l.Grants, e.has.sorted()...)
	l.Gained = append(l.Gained, e.gains.sorted()...)
	l.Lost = append(l.Lost, e.losses.sorted()...)
	l.Inherited = append(l.Inherited, e.inherits.sorted()...)
	return nil
}

func (l *ledger) widerThan(who *principal) []*principal {
	wider := slices.Clone(who.parts)
	if who.local != nil && !who.Stranger {
		wider = append(wider, who.local)
	}
	return append(wider, l.allowedStrangers(who, l.where)...)
}

func (e *examination) open(who *principal) (v views, err error) {
	v.who = who
	if !e.where.destroyed {
		v.after, err = e.view(e.after, who, e.where)
	}
	// A new bucket is held against what the old grants would have allowed on it. That it is public is always news.
	startsFromNothing := e.where.New && (who.Anyone || e.before.blank)
	if err == nil && e.before != nil && !startsFromNothing {
		v.before, err = e.view(e.before, who, e.where)
	}
	return v, err
}

// assumeAnotherAccount leaves out the requests in which the caller is in the bucket's account.
func (e *examination) assumeAnotherAccount() {
	for _, v := range []*view{e.own.before, e.own.after} {
		if v != nil {
			e.given = e.And(e.given, v.isInAnotherAccount())
		}
	}
}

// run examines one operation.
func (e *examination) run(name string) {
	var standing *finding
	if e.own.who.parts == nil {
		standing = e.unlessCovered(func(v views) *finding { return e.excess(name, v.after, nil) })
		e.noteExclusions(name)
	}
	if e.isNews(standing) {
		e.has.add(e.grant(name, standing))
	}
	if slices.Contains(e.main, name) {
		e.noteDoubts(name)
	}
	if e.before == nil {
		return
	}

	gain := standing
	if e.own.before != nil || e.own.who.parts != nil {
		gain = e.unlessCovered(func(v views) *finding { return e.excess(name, v.after, v.before) })
	}
	var loss *finding
	if !e.where.New {
		loss = e.unlessCovered(func(v views) *finding { return e.excess(name, v.before, v.after) })
	}
	// Even an owner gains and loses, by a Deny, but not by the coming and going of a bucket.
	stays := !e.where.New && !e.where.destroyed
	switch {
	case gain != nil && stays, e.isNews(gain):
		e.gains.add(e.grant(name, gain))
	case e.where.New && e.isNews(standing):
		e.inherits.add(e.grant(name, standing))
	}
	if loss != nil && stays || e.isNews(loss) {
		e.losses.add(e.grant(name, loss))
	}
}

// isNews reports whether a finding owes something to the set, as an owner's access to its own bucket does not.
func (e *examination) isNews(f *finding) bool {
	if f == nil || e.own.who.isOwner() {
		return false
	}
	ofUser := func(c Citation) bool { return !isBuiltIn(c.Statement) }
	return len(f.Via) > 0 || slices.ContainsFunc(f.Through, ofUser) || slices.ContainsFunc(f.Refusals, ofUser)
}

// unlessCovered returns a finding about the principal, unless the same about a wider one says it all.
func (e *examination) unlessCovered(find func(views) *finding) *finding {
	own := find(e.own)
	for _, v := range e.wider {
		if own == nil {
			break
		}
		own = e.beyond(own, find(v))
	}
	return own
}

func (e *examination) grant(name string, f *finding) Grant {
	op := e.after.own.Operation(name)
	g := f.Grant
	g.Principal = e.own.who.Principal
	g.Bucket = e.where.Bucket
	if isOnAccount(op) {
		g.Bucket = Bucket{Name: Account}
	}
	g.Class = op.Class
	g.ClassSize = e.sizes[classOn{op.Class, isOnAccount(op)}]
	g.Actions = []string{name}
	g.Main = slices.Contains(e.main, name)
	return g
}

// noteExclusions names the principal on the lines of the wider ones that have more than it has. What is public
// has no exclusions, since whoever is refused can ask again without signing in.
func (e *examination) noteExclusions(name string) {
	for _, wider := range e.wider {
		if wider.who.Anyone || e.own.who.local != nil {
			continue
		}
		more := wider.after.allows(name)
		if more == solve.False || e.certainty(more) != Certain {
			continue
		}
		if !e.possible(e.exceeds(more, e.own.after.allows(name))) {
			continue
		}
		for i, g := range e.Grants {
			isLine := g.Principal == wider.who.Principal && slices.Contains(g.Actions, name)
			if isLine {
				e.Grants[i].Excluded = rule.Union(g.Excluded, []string{e.own.who.Label})
			}
		}
	}
}
