// Package access says who can do what on each bucket, and what a change to a policy set gains and loses.
// It reads the rule language only.
//
// Take "group support" and the bucket "invoices". principals.go lists the group, beside a stranger of each type of
// principal, and buckets.go lists the bucket, beside one that stands for all that are not named. So every request
// has a place. pairs.go finds that a statement names the two, which makes them a pair; other pairs need no work,
// since a principal that no statement singles out fares as the stranger does. view.go binds the pair and leaves the
// rest of the request open, so that each operation becomes a formula over keys, addresses, times and the like. The
// solver then says whether that formula always holds, sometimes or never, and where it differs from the formula
// before the change (finding.go). Nothing is sampled.
package access

import "terraform-provider-policy/internal/engine/rule"

// Principal is one that the set holds or names, a member of one group alone, or any principal of a type.
type Principal struct {
	Label string
	// Stranger means every principal of a type that nothing singles out.
	Stranger bool
	// Anyone means callers who have not signed in.
	Anyone bool
}

// Bucket is one that the set holds or names.
type Bucket struct {
	// Name is OtherBuckets for all the rest, and Account for the operations that are on no bucket.
	Name string
	// Address is that of the bucket's resource, if the set has it.
	Address string
	// New means that the change creates the bucket.
	New bool
}

// The names that stand for no one bucket.
const (
	OtherBuckets = "*"
	Account      = ""
)

// Certainty says whether a grant is sure. The names are part of policy-check's JSON report.
type Certainty string

// The certainties.
const (
	Certain Certainty = "certain"
	// Undetermined means that the grant turns on a point which the vendor leaves unsettled.
	Undetermined Certainty = "undetermined"
	// Pending means that it turns on a value which is not known until apply.
	Pending Certainty = "pending"
)

// Citation is a statement, as it bears on one principal and one bucket.
type Citation struct {
	*rule.Statement
	// Needs says what the statement still asks of a request. It is "" if it asks nothing more.
	Needs string
	// loose means that the statement may or may not be for the principal, as when a rule picks a group's members.
	loose bool
}

// Address is that of the resource which holds the statement. It is "" for a statement of the cloud's own.
func (c Citation) Address() string { return addressOf(c.Statement) }

// Grant is some actions of one class that a principal has on a bucket, or gains, or loses.
type Grant struct {
	Principal Principal
	Bucket    Bucket
	Class     rule.Class
	Actions   []string
	// ClassSize is the number of actions that the class has on a bucket, or on the account.
	ClassSize int
	// Main means that Actions holds the one that people mean by the class's name, such as GetObject for read.
	Main      bool
	Certainty Certainty
	// Limits holds the conditions of the statements that allow it. If there are any, a request must meet one.
	Limits []string
	// DependsOn lists the fields of a request that matter beyond Limits and Except, such as object_exists.
	DependsOn []string
	// Through lists the statements that allow it, and Except those that refuse part of it.
	Through, Except []Citation
	// Via lists the resources by which Through reaches the principal, such as memberships.
	Via []string
	// Helpers lists the resources that give the storage service what it needs for its part.
	Helpers []string
	// Hints holds the cloud's sentences on how Through reaches the principal.
	Hints []string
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
	// Buckets lists those that the set holds or names, and Destroyed the names of those that the change destroys.
	Buckets   []Bucket
	Destroyed []string
	Grants    []Grant
	// Gained and Lost list what the change does. Inherited lists what a new bucket gets from unchanged grants,
	// which would have reached a bucket of that name and place before.
	Gained, Lost, Inherited []Grant
	Doubts                  []Doubt
	Problems                []Problem
}

// Options is what Summarise needs beside the programs.
type Options struct {
	// Budget is the number of steps that the solver may take for one principal and one bucket.
	Budget int
	// IsBucket reports whether the resource at an address is a bucket itself. If only one side of a change
	// has such a resource, the bucket does not exist on the other.
	IsBucket func(address string) bool
	// Progress, if it is set, is told how many buckets are done. Several goroutines may call it at once.
	Progress func(done, total int)
}

// Summarise says who can do what under after. If before is not nil, it also says what is gained and lost.
func Summarise(before, after *rule.Program, options Options) Summary {
	return newSurvey(before, after, options).run()
}
