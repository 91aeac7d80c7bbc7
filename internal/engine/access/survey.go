package access

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// survey holds what the work on every bucket shares. It does not change once that work starts.
type survey struct {
	Options
	// before is nil if there is no change to report. sides holds after, and then before.
	before, after *side
	sides         []*side
	// principals starts with the strangers.
	principals, strangers []*principal
	buckets               []*bucket
	paired                pairing
	operations            []*rule.Operation
	sizes                 map[classOn]int
	// main holds the names of the operations that people mean by the names of their classes.
	main []string
}

// classOn is the operations of a class that are on a bucket, or those that are on the account.
type classOn struct {
	class   rule.Class
	account bool
}

func newSurvey(before, after *rule.Program, options Options) *survey {
	s := &survey{Options: options, after: newSide(after), sizes: map[classOn]int{}}
	s.sides = []*side{s.after}
	if before != nil {
		s.before = newSide(before)
		s.sides = append(s.sides, s.before)
	}
	s.buckets = s.listBuckets()
	if slices.ContainsFunc(s.buckets, func(b *bucket) bool { return b.New }) && !s.before.blank {
		s.before.learnPlaces(s.after)
	}
	strangers, named := listPrincipals(s.sides)
	s.strangers = strangers
	s.principals = slices.Concat(strangers, named)
	for _, each := range s.sides {
		each.addStandIns(s.principals, s.buckets)
	}

	s.operations = s.after.operations()
	for _, op := range s.operations {
		s.sizes[classOn{op.Class, isOnAccount(op)}]++
	}
	for _, name := range []string{"GetObject", "ListObjects", "PutObject", "DeleteObject"} {
		if op := after.Operation(name); op != nil {
			s.main = append(s.main, op.Name)
		}
	}
	return s
}

// isOnAccount reports whether an operation needs no bucket to exist.
func isOnAccount(op *rule.Operation) bool {
	return op.Target == rule.OnAccount || op.Name == "CreateBucket"
}

// run examines the buckets, several at a time.
func (s *survey) run() Summary {
	callers := s.callersByBucket()
	ledgers := make([]*ledger, len(s.buckets))
	var taken, done atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(ledgers); i = int(taken.Add(1)) - 1 {
				ledgers[i] = s.examine(s.buckets[i], callers[i])
				if s.Progress != nil {
					s.Progress(int(done.Add(1)), len(ledgers))
				}
			}
		})
	}
	workers.Wait()
	return s.summary(ledgers)
}

func (s *survey) summary(ledgers []*ledger) Summary {
	var all Summary
	for _, l := range ledgers {
		all.Grants = append(all.Grants, l.Grants...)
		all.Gained = append(all.Gained, l.Gained...)
		all.Lost = append(all.Lost, l.Lost...)
		all.Inherited = append(all.Inherited, l.Inherited...)
		all.Doubts = append(all.Doubts, l.Doubts...)
		all.Problems = append(all.Problems, l.Problems...)
	}
	mentioned := map[string]bool{}
	for _, name := range s.after.own.Mentions[request.Bucket] {
		mentioned[name] = true
	}
	for _, b := range s.buckets {
		switch {
		case b.destroyed:
			all.Destroyed = append(all.Destroyed, b.Name)
		case s.after.rowOf(b) != nil, mentioned[b.Name]:
			all.Buckets = append(all.Buckets, b.Bucket)
		}
	}
	return all
}
