// Package access says who can do what on each bucket, and what a change to a policy set gains and loses.
// It reads the rule language only.
//
// Take "group support" and the bucket "invoices". party.go lists both, beside a stranger of each type of
// principal and a bucket that stands for all that are not named, so that every request has a place. reach.go
// finds that a statement names the two, which makes them a pair; other pairs need no work, since a principal
// that no statement singles out fares as the stranger does. view.go binds the pair and leaves the rest of the
// request open, so that each operation becomes a formula over keys, addresses, times and the like. The solver
// then says whether that formula always holds, sometimes or never, and where it differs from the
// formula before the change (grant.go). Nothing is sampled.
package access

import "terraform-provider-policy/internal/engine/rule"

// Principal is one that the set holds or names, a member of one group alone, or any principal of a type.
type Principal struct {
	Label string
	// Anyone means callers who have not signed in.
	Anyone bool
}

// Bucket is one that the set holds or names.
type Bucket struct {
	// Name is OtherBuckets for all the rest, and Account for the operations that are on no bucket.
	Name string
	// Address is that of the bucket's resource, if the set has it.
	Address string
}

// The names that stand for no one bucket.
const (
	OtherBuckets = "*"
	Account      = ""
)

// Certainty says whether a grant is sure.
type Certainty uint8

// The certainties.
const (
	Certain Certainty = iota
	// Undetermined means that the grant turns on a point which the vendor leaves unsettled.
	Undetermined
	// Pending means that it turns on a value which is not known until apply.
	Pending
)

// Citation is a statement, as it bears on one principal and one bucket.
type Citation struct {
	*rule.Statement
	// Needs says what the statement still asks of a request. It is "" if it asks nothing more.
	Needs string
}

// Grant is some actions of one class that a principal has on a bucket, or gains, or loses.
type Grant struct {
	Principal Principal
	Bucket    Bucket
	Class     rule.Class
	Actions   []string
	// Whole means that Actions holds every action of the class.
	Whole     bool
	Certainty Certainty
	// Limits is empty if the grant holds for every request that Except spares. Otherwise a request must meet one.
	Limits []string
	// Through lists the statements that allow it, and Except those that refuse part of it.
	Through, Except []Citation
	// Memberships lists the resources by which Through reaches the principal.
	Memberships []string
	// Excluded lists the principals that this one stands for, but that have less.
	Excluded []string

	// The rest is for a gain or a loss, and describes the side of the change that allows less.

	// Refusals lists the statements that refuse the grant there.
	Refusals []Citation
	// Kept lists the limits within which the actions are allowed there too.
	Kept []string
}

// Problem is a principal and a bucket for which there is no answer.
type Problem struct {
	Principal Principal
	Bucket    Bucket
	Err       error
}

// Summary is who can do what. Its lists are in the order of Buckets, and then of the principals.
type Summary struct {
	// Buckets lists those that the set holds or names.
	Buckets      []Bucket
	Grants       []Grant
	Gained, Lost []Grant
	Problems     []Problem
}

// Options is what Summarise needs beside the programs.
type Options struct {
	// Budget is the number of steps that the solver may take for one principal and one bucket.
	Budget int
	// IsBucket reports whether the resource at an address is a bucket itself. If only one side of a change
	// has such a resource, the bucket does not exist on the other, and nobody has access to it there.
	IsBucket func(address string) bool
	// Progress, if it is set, is told how many pairs of a principal and a bucket are done.
	Progress func(done, total int)
}

// Summarise says who can do what under after. If before is not nil, it also says what is gained and lost.
func Summarise(before, after *rule.Program, options Options) Summary {
	s := newSurvey(before, after, options)
	pairs := s.pairs()
	for done, p := range pairs {
		if options.Progress != nil {
			options.Progress(done, len(pairs))
		}
		s.examine(p)
	}
	return s.summary()
}
