package prove

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// Compare compares two policy sets of one cloud over every request, within a budget of steps.
// With gainsOnly, it leaves out what is lost, and the caveats.
func Compare(before, after *rule.Program, budget int, gainsOnly bool) (Comparison, error) {
	if before.Cloud != after.Cloud {
		return Comparison{}, fmt.Errorf("before is for %s and after for %s; compare policies of one cloud",
			before.Cloud, after.Cloud)
	}
	gains, err := newDirection(before.Beside(after), after.Beside(before), budget)
	if err != nil {
		return Comparison{}, err
	}
	var c Comparison
	c.Gained, err = gains.change()
	if err != nil {
		return Comparison{}, unfinished(err, budget)
	}
	if gainsOnly {
		return c, nil
	}

	c.Lost, err = gains.reversed().change()
	if err != nil {
		return Comparison{}, unfinished(err, budget)
	}
	for i, e := range c.Lost.Examples {
		c.Lost.Examples[i] = Example{Request: e.Request, before: e.after, after: e.before}
	}
	if _, known := c.Relation(); !known {
		c.CaveatsPending = true
		return c, nil
	}
	err = c.addCaveats(gains.less.program, gains.more.program, budget)
	return c, err
}

// side is one of the two policy sets.
type side struct {
	*solve.Translator
	program *rule.Program
}

// everything leaves every field of a program's requests open.
func everything(space *solve.Space, p *rule.Program) (side, *rule.Evaluator, error) {
	ev := &rule.Evaluator{Program: p, Env: rule.Env{Mode: rule.Everything}}
	err := p.Bind(&request.Request{}, &ev.Env)
	return side{space.Translate(ev), p}, ev, err
}

// direction seeks the requests that more lets through further than less does.
type direction struct {
	*solve.Space
	less, more side
}

func newDirection(less, more *rule.Program, budget int) (direction, error) {
	d := direction{Space: solve.NewSpace(budget)}
	var err error
	d.less, _, err = everything(d.Space, less)
	if err != nil {
		return d, err
	}
	d.more, _, err = everything(d.Space, more)
	d.less.Peer = d.more.Translator
	d.more.Peer = d.less.Translator
	return d, err
}

func (d direction) reversed() direction { return direction{Space: d.Space, less: d.more, more: d.less} }

// difference holds three formulas for the requests of one operation that more lets through further.
type difference struct {
	// all holds for every one of them, and certain for those that go from denied to allowed.
	all, certain solve.F
	// underSomeReading is all with the open readings as variables.
	underSomeReading solve.F
}

func (d direction) difference(op *rule.Operation) difference {
	more := d.more.Formula(op.Allow)
	less := d.less.Formula(d.less.program.Operation(op.Name).Allow)
	if more == less {
		return difference{all: solve.False, certain: solve.False, underSomeReading: solve.False}
	}
	moreMayAllow := d.Exists(more, solve.Open)
	moreAllows := d.ForAll(more, solve.Open)
	lessDenies := d.Exists(less, solve.Open).Not()
	lessMayDeny := d.ForAll(less, solve.Open).Not()
	return difference{
		all:              d.Or(d.And(moreMayAllow, lessDenies), d.And(moreAllows, lessMayDeny)),
		certain:          d.And(moreAllows, lessDenies),
		underSomeReading: d.And(more, less.Not()),
	}
}

// withFacts adds what holds in every request of either set.
func (d direction) withFacts(f solve.F) solve.F {
	f = d.And(f, d.more.Facts(d.Variables(f)))
	return d.And(f, d.less.Facts(d.Variables(f)))
}

func (d direction) possible(f solve.F) bool { return d.Solve(d.withFacts(f)) }

// kindOfChange is the same for operations that change alike, such as GetObject and HeadObject.
type kindOfChange struct {
	class   rule.Class
	target  rule.Target
	formula solve.F
}

// change finds an example of each kind of change, with those that are certain first.
func (d direction) change() (Change, error) {
	var certain, doubtful []Example
	unconfirmed := false
	seen := map[kindOfChange]bool{}
	for _, op := range callable(d.more.program) {
		if len(certain) == MaxExamples {
			break
		}
		diff := d.difference(op.Operation)
		kind := kindOfChange{op.Class, op.Target, diff.all}
		if seen[kind] || !d.possible(diff.all) {
			continue
		}
		seen[kind] = true
		if e := d.example(op, diff.certain); e != nil {
			certain = append(certain, *e)
		} else if len(doubtful) >= MaxExamples {
			continue
		} else if e := d.example(op, diff.all, diff.underSomeReading); e != nil {
			doubtful = append(doubtful, *e)
		} else {
			unconfirmed = true
		}
	}
	examples := slices.Concat(certain, doubtful)
	change := Change{Examples: examples[:min(len(examples), MaxExamples)]}
	if err := d.Err(); err != nil {
		return change, err
	}

	switch {
	case change.exists():
		change.Pending = d.more.program.Pending || d.less.program.Pending // others may come first at apply
	case unconfirmed && (d.more.program.MayChange() || d.less.program.MayChange()):
		change.Pending = true
	case unconfirmed:
		return change, errReplay
	}
	return change, nil
}

// separates reports whether the evaluator finds that more lets a request through further.
func (d direction) separates(req request.Request) bool {
	to := replay(d.more.program, req)
	return to != unclear && replay(d.less.program, req) < to
}

// example returns a request that meets f whatever comes at apply, if the evaluator agrees that more lets it
// through further. It also has a value for each variable of the other formulas, which it meets too.
func (d direction) example(op Named, f solve.F, others ...solve.F) *Example {
	goal := d.withFacts(d.And(d.ForAll(f, solve.IsPending), d.And(others...)))
	if !d.Solve(goal) {
		return nil
	}
	w := newWitness(d.more.Translator, d.more.program, op, request.Request{}, goal)
	if !w.confirm(d.separates) {
		return nil
	}
	from := replay(d.less.program, w.Request)
	to := replay(d.more.program, w.Request)
	w.shorten(func(req request.Request) bool {
		return replay(d.more.program, req) == to && replay(d.less.program, req) == from
	})
	return &Example{Request: &w.Request, before: from, after: to}
}
