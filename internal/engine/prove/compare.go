package prove

import (
	"fmt"
	"strings"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// Relations lists what one policy set can be to another.
var Relations = []string{"equal", "narrower", "wider", "incomparable"}

// MaxExamples bounds the requests that a comparison shows in each direction.
const MaxExamples = 5

// Change is the requests that one policy set lets through more than another does.
type Change struct {
	Examples []Example
	// Pending means that there may be such requests, or other ones, at apply.
	Pending bool
}

// Example is a request on which two policy sets differ.
type Example struct {
	*request.Request
	from, to level
}

// Comparison is what a change of policies does to access.
type Comparison struct{ Gained, Lost Change }

// Relation is said of the policies after the change. known is false if it comes at apply.
func (c *Comparison) Relation() (relation string, known bool) {
	gains, loses := min(len(c.Gained.Examples), 1), min(len(c.Lost.Examples), 1)
	return Relations[2*gains+loses], (gains == 1 || !c.Gained.Pending) && (loses == 1 || !c.Lost.Pending)
}

// Reason describes the change, a line for each example.
func (c *Comparison) Reason() string {
	if len(c.Gained.Examples)+len(c.Lost.Examples) == 0 {
		return "Both allow exactly the same requests."
	}
	return strings.TrimSpace(c.Gained.String() + "\n" + c.Lost.String())
}

func (c Change) String() string {
	lines := make([]string, len(c.Examples))
	for i, e := range c.Examples {
		verb := "no longer allows"
		switch {
		case e.to == allowed:
			verb = "now also allows"
		case e.to == undetermined && e.from == denied:
			verb = "may now allow"
		case e.to == undetermined:
			verb = "may no longer allow"
		case e.from == undetermined:
			verb = "now certainly denies"
		}
		lines[i] = "It " + verb + " " + e.String()
	}
	return strings.Join(lines, "\n")
}

// side is one of the two policy sets.
type side struct {
	*solve.Translator
	program *rule.Program
}

func everything(space *solve.Space, p *rule.Program) (side, *rule.Evaluator, error) {
	ev := &rule.Evaluator{Program: p, Env: rule.Env{Mode: rule.Everything}}
	return side{space.Translate(ev), p}, ev, p.Bind(&request.Request{}, &ev.Env)
}

// Compare compares two policy sets of one cloud over every request, within a
// budget of steps. With gainsOnly it leaves out what is lost.
func Compare(before, after *rule.Program, budget int, gainsOnly bool) (Comparison, error) {
	if before.Cloud != after.Cloud {
		return Comparison{}, fmt.Errorf("before is for %s and after for %s; compare policies of one cloud", before.Cloud, after.Cloud)
	}
	ownBefore := before
	before = before.Beside(after)
	after = after.Beside(ownBefore)
	space := solve.NewSpace(budget)
	old, _, err := everything(space, before)
	if err != nil {
		return Comparison{}, err
	}
	changed, _, err := everything(space, after)
	if err != nil {
		return Comparison{}, err
	}
	old.Peer, changed.Peer = changed.Translator, old.Translator
	var c Comparison
	if c.Gained, err = exceeds(changed, old); err == nil && !gainsOnly {
		c.Lost, err = exceeds(old, changed)
		for i := range c.Lost.Examples {
			e := &c.Lost.Examples[i]
			e.from, e.to = e.to, e.from
		}
	}
	if err != nil {
		return Comparison{}, unfinished(err, budget)
	}
	return c, nil
}

// exceeds finds requests that more lets through further than less does.
func exceeds(more, less side) (Change, error) {
	var change Change
	var doubtful []Example
	type kind struct {
		class  rule.Class
		target rule.Target
		change solve.F
	}
	unconfirmed, shown := false, map[kind]bool{}
	for _, op := range more.program.Operations {
		if len(change.Examples) == MaxExamples {
			break
		}
		if op.Secondary {
			continue
		}
		a, b := more.Formula(op.Allow), less.Formula(less.program.Operation(op.Name).Allow)
		if a == b {
			continue
		}
		can := func(f solve.F) solve.F { return more.Exists(f, solve.Open) }
		must := func(f solve.F) solve.F { return more.ForAll(f, solve.Open) }
		higher := more.Or(more.And(can(a), can(b).Not()), more.And(must(a), must(b).Not()))
		// Operations that change alike, such as GetObject and HeadObject, are shown once.
		if shown[kind{op.Class, op.Target, higher}] || !more.Solve(withFacts(more, less, higher)) {
			continue
		}
		shown[kind{op.Class, op.Target, higher}] = true
		if e, found := example(more, less, op, more.And(must(a), can(b).Not())); found {
			change.Examples = append(change.Examples, e)
		} else if len(doubtful) == MaxExamples {
			continue
		} else if e, found := example(more, less, op, higher); found {
			doubtful = append(doubtful, e)
		} else {
			unconfirmed = true
		}
	}
	change.Examples = append(change.Examples, doubtful[:min(len(doubtful), MaxExamples-len(change.Examples))]...)
	waits := more.program.Pending || less.program.Pending
	change.Pending = waits && (unconfirmed || len(change.Examples) > 0)
	if more.Err() == nil && unconfirmed && !waits && len(change.Examples) == 0 {
		return change, errReplay
	}
	return change, more.Err()
}

func withFacts(a, b side, f solve.F) solve.F {
	f = a.And(f, a.Facts(a.Variables(f)))
	return a.And(f, b.Facts(a.Variables(f)))
}

// example returns a request that meets f whatever comes at apply, if the
// evaluator agrees that more lets it through further.
func example(more, less side, op *rule.Operation, f solve.F) (Example, bool) {
	goal := withFacts(more, less, more.ForAll(f, solve.IsPending))
	if !more.Solve(goal) {
		return Example{}, false
	}
	w := newWitness(more.Translator, more.program, Named{Operation: op, As: op.Name}, request.Request{}, goal, solve.True)
	from, to := replay(less.program, w.Request), replay(more.program, w.Request)
	if from >= to || to == unclear {
		return Example{}, false
	}
	w.shorten(func(req request.Request) bool {
		return replay(more.program, req) == to && replay(less.program, req) == from
	})
	return Example{&w.Request, from, to}, true
}
