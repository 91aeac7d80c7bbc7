package access_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/testkit"
)

// The oracle for a summary is enumeration: every request of a small world is decided by itself, by the evaluator,
// and the summary must say just what those decisions do.

// slot is what one line of a summary may be about.
type slot struct{ principal, bucket, action string }

// tally counts the requests of a slot.
type tally struct{ all, allowed, gained, lost int }

func TestSummariesAgreeWithEveryDecision(t *testing.T) {
	const changes = 40
	for _, w := range worlds {
		t.Run(w.name, func(t *testing.T) {
			t.Parallel()
			requests := w.requests(t)
			var gains, losses int
			for seed := range uint64(changes) {
				oldText, newText := w.change(rand.New(rand.NewPCG(seed, 1)))
				before := read(t, oldText)
				after := read(t, newText)
				summary := engine.Summarise(before, after, nil)
				for _, problem := range w.check(summary, count(t, requests, before, after)) {
					t.Errorf("seed %d: %s", seed, problem)
				}
				if t.Failed() {
					t.Fatalf("before: %s\nafter: %s", oldText, newText)
				}
				gains += min(len(summary.Gained), 1)
				losses += min(len(summary.Lost), 1)
			}
			if gains < changes/10 || losses < changes/10 {
				t.Errorf("only %d changes gain and %d lose, which tests too little", gains, losses)
			}
		})
	}
}

func read(t *testing.T, text string) *engine.Set {
	t.Helper()
	set := engine.Read(input.Root("", testkit.JSON(t, text)))
	if err := set.Err(); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return set
}

func count(t *testing.T, requests map[slot][]*request.Request, before, after *engine.Set) map[slot]tally {
	t.Helper()
	tallies := map[slot]tally{}
	for s, list := range requests {
		n := tally{all: len(list)}
		for _, req := range list {
			was := isAllowed(t, before, req)
			is := isAllowed(t, after, req)
			if is {
				n.allowed++
			}
			if is && !was {
				n.gained++
			}
			if was && !is {
				n.lost++
			}
		}
		tallies[s] = n
	}
	return tallies
}

func isAllowed(t *testing.T, set *engine.Set, req *request.Request) bool {
	t.Helper()
	program, _ := set.Program()
	decision, err := decide.Verdict(program, req)
	if err != nil || decision == decide.Undetermined {
		t.Fatalf("a world's request must have an answer, but %s is %s: %v", req, decision, err)
	}
	return decision == decide.Allow
}

// check lists the ways in which a summary differs from the decisions.
func (w world) check(summary access.Summary, tallies map[slot]tally) []string {
	var problems []string
	for _, p := range summary.Problems {
		problems = append(problems, fmt.Sprintf("%v has no answer", p))
	}
	for _, list := range []struct {
		name   string
		grants []access.Grant
		count  func(tally) int
	}{
		{"has", summary.Grants, func(n tally) int { return n.allowed }},
		{"gains", summary.Gained, func(n tally) int { return n.gained }},
		{"loses", summary.Lost, func(n tally) int { return n.lost }},
	} {
		said := slotsOf(list.grants)
		for s, n := range tallies {
			switch {
			case list.count(n) == 0 && said[s] != nil:
				problems = append(problems, fmt.Sprintf("no request shows that it %s %v", list.name, s))
			case list.count(n) > 0 && !w.isSaid(said, s):
				problems = append(problems, fmt.Sprintf("it is not said that it %s %v", list.name, s))
			}
		}
	}
	for s, g := range slotsOf(summary.Grants) {
		n, inWorld := tallies[s]
		isLimited := len(g.Limits)+len(g.Except)+len(g.DependsOn) > 0
		if inWorld && isLimited == (n.allowed == n.all) {
			problem := fmt.Sprintf("%v holds for %d of %d requests, but is %+v", s, n.allowed, n.all, *g)
			problems = append(problems, problem)
		}
	}
	slices.Sort(problems)
	return problems
}

func slotsOf(grants []access.Grant) map[slot]*access.Grant {
	slots := map[slot]*access.Grant{}
	for i, g := range grants {
		for _, action := range g.Actions {
			slots[slot{g.Principal.Label, g.Bucket.Name, action}] = &grants[i]
		}
	}
	return slots
}

// isSaid reports whether a slot has a line, or a wider principal has one that stands for it.
func (w world) isSaid(said map[slot]*access.Grant, s slot) bool {
	labels := append([]string{s.principal, "anyone"}, w.callers[s.principal].within...)
	return slices.ContainsFunc(labels, func(label string) bool { return said[slot{label, s.bucket, s.action}] != nil })
}
