// Package report holds the result of a review, and writes it as text, Markdown, JSON or SARIF.
//
// A Grant such as "group support, bucket invoices, delete" goes into JSON as it is. For the other formats,
// line.go joins it with the grants that differ only in their class, principal or bucket, sentence.go words them as
// one sentence, and outline.go files that under its heading. Each format then only escapes and lays out the lines.
//
// Every text in a Report is already masked, and free of control characters other than line feeds.
package report

import (
	"fmt"
	"io"

	"terraform-provider-policy/internal/engine/access"
)

// Report is all that a review has found. Its JSON names are public: add to them, but rename none.
type Report struct {
	// Version is that of policy-check.
	Version string `json:"version"`
	// Input is "plan" or "state".
	Input string `json:"input"`
	// Failures says why the review fails. It is empty for a pass.
	Failures []string  `json:"failures"`
	Checks   []Check   `json:"checks"`
	Findings []Finding `json:"findings"`
	// Changes has an entry for each cloud of a plan.
	Changes []Change `json:"changes"`
	// Buckets says who can do what once the plan is applied.
	Buckets []Bucket `json:"buckets"`
	// Unsettled lists what the review could not work out, so that its answers may be incomplete.
	Unsettled []Note `json:"unsettled"`
	// Unread lists the vendors' IAM and storage types that are in the plan, but that the review does not read.
	Unread []Unread `json:"unread"`
	// Doubts lists the access that Buckets leaves out only on an assumption.
	Doubts []Doubt `json:"doubts"`
	// Assumptions lists what else the review takes for granted.
	Assumptions []string `json:"assumptions"`

	// Dir is the folder of the source, as a path from the working directory.
	Dir string `json:"-"`
}

// Passed reports whether the exit status is 0.
func (r *Report) Passed() bool { return len(r.Failures) == 0 }

// Location is a resource, and its block if the source has one.
type Location struct {
	Address string `json:"address"`
	// File is a path from the source's folder, or a checks file as it was given.
	File string `json:"file"`
	Line int    `json:"line"`
	// InChecks means that File is a checks file.
	InChecks bool `json:"-"`
	// Call is the module block that fetches the resource, if File is not the user's own.
	Call *Location `json:"-"`
	// Changes means that the plan creates, destroys or alters the resource.
	Changes bool `json:"-"`
}

func (l Location) String() string {
	switch {
	case l.File == "":
		return l.Address
	case l.Address == "":
		return fmt.Sprintf("%s:%d", l.File, l.Line)
	}
	return fmt.Sprintf("%s (%s:%d)", l.Address, l.File, l.Line)
}

// Status is the outcome of a check.
type Status string

// The outcomes.
const (
	Pass      Status = "pass"
	Fail      Status = "fail"
	Unsettled Status = "unsettled"
)

// Check is the outcome of an assert or prove block.
type Check struct {
	Name    string   `json:"name"`
	Kind    string   `json:"kind"`
	Status  Status   `json:"status"`
	Reason  string   `json:"reason"`
	Caveats []string `json:"caveats"`
	File    string   `json:"file"`
	Line    int      `json:"line"`
}

// Finding is something wrong with a resource, or a caveat under a check that passes.
type Finding struct {
	Code     string `json:"code"`
	Severity string `json:"severity"`
	Message  string `json:"message"`
	Location
	// Argument is the part of the resource that is at fault, if that is not all of it.
	Argument string `json:"argument,omitempty"`

	// Title and Help describe the code.
	Title string `json:"-"`
	Help  string `json:"-"`
	// StopsApply means that the cloud will refuse the resource, or that it will not work.
	StopsApply bool `json:"-"`
}

// The severities.
const (
	Error   = "error"
	Warning = "warning"
)

// Change is what a plan does to access in one cloud.
type Change struct {
	Cloud string `json:"cloud"`
	// Provider tells apart the vendors that share a cloud's rules.
	Provider string `json:"provider"`
	// Relation is equal, narrower, wider or incomparable. What may be gained or lost counts.
	Relation string `json:"relation"`
	// Settled is false if the relation may turn out otherwise.
	Settled bool    `json:"settled"`
	Gained  []Grant `json:"gained"`
	Lost    []Grant `json:"lost"`
	// Inherited lists what new buckets get from grants that exist already. It is no part of Relation.
	Inherited []Grant `json:"inherited"`
}

// Bucket is a bucket, or all those that the plan does not name, with who can do what on it.
type Bucket struct {
	Cloud    string `json:"cloud"`
	Provider string `json:"provider"`
	Name     string `json:"name"`
	Location
	// Settled is false if Access lacks some principals, for a reason that Report.Unsettled gives.
	Settled bool `json:"settled"`
	// New means that the plan creates the bucket.
	New bool `json:"new"`
	// Public means that callers who have not signed in can, or may be able to, do something on it.
	Public bool    `json:"public"`
	Access []Grant `json:"access"`
}

// These stand for the name of every bucket that the plan does not name, and for the actions that are on no bucket.
const (
	OtherBuckets = access.OtherBuckets
	Account      = access.Account
)

// Grant is some actions of one class that a principal can take on a bucket, or gains, or loses.
type Grant struct {
	Principal string `json:"principal"`
	// Public means that the principal is everyone, signed in or not.
	Public bool   `json:"public"`
	Bucket string `json:"bucket"`
	// Class is read, list, write, delete or admin.
	Class   string   `json:"class"`
	Actions []string `json:"actions"`
	// ClassSize is the number of actions that the class has, and Main means that Actions holds the one that people
	// mean by its name, such as GetObject for read.
	ClassSize int              `json:"-"`
	Main      bool             `json:"-"`
	Certainty access.Certainty `json:"certainty"`
	// Limits holds the conditions of the statements in Through. If there are any, a request must meet one.
	Limits []string `json:"limits"`
	// DependsOn lists the fields of a request that matter beyond Limits and Except, such as object_exists.
	DependsOn []string `json:"depends_on"`
	// Except lists the Deny statements and guards that refuse part of it.
	Except []Source `json:"except"`
	// Excluded lists principals who are among those that Principal describes, but who get less.
	Excluded []string `json:"excluded"`
	// Through lists the statements that grant it or, for a loss, that did.
	Through []Source `json:"through"`
	// Via lists the other resources that it needs: memberships and assignments.
	Via []Location `json:"via"`
	// Refusals lists, for a gain, the Deny statements and guards that no longer refuse it, and for a loss those
	// that now do.
	Refusals []Source `json:"refusals"`
	// Causes lists the changed resources behind a gain or a loss, if none of those above is changed.
	Causes []Location `json:"causes"`
	// Kept lists the limits within which the principal had the actions before a gain, or keeps them after a loss.
	Kept []string `json:"kept"`
	// Example is one such request, for a change that no single principal's line accounts for.
	Example string `json:"example,omitempty"`
}

// Source is a statement and the resource that holds it.
type Source struct {
	Location
	Statement string `json:"statement"`
	// Needs says what the statement asks of a request beyond its principal and its bucket, if anything.
	Needs string `json:"needs"`
}

// Note is something that could not be worked out.
type Note struct {
	Message string `json:"message"`
	Location
}

// Doubt is a reading of the vendor's documents, with the access that there would be under the opposite one.
type Doubt struct {
	Assumption string  `json:"assumption"`
	Otherwise  []Grant `json:"otherwise"`
}

// Unread is a type that the review does not read, with its resources.
type Unread struct {
	Type      string     `json:"type"`
	Resources []Location `json:"resources"`
}

// Format is a way of writing a report.
type Format string

// The formats.
const (
	Text     Format = "text"
	Markdown Format = "markdown"
	JSON     Format = "json"
	SARIF    Format = "sarif"
)

// Formats lists every format.
var Formats = []Format{Text, Markdown, JSON, SARIF}

// Write writes the report. Only text heeds the screen.
func (r *Report) Write(w io.Writer, format Format, screen Screen) error {
	switch format {
	case Markdown:
		return r.writeMarkdown(w)
	case JSON:
		return r.writeJSON(w)
	case SARIF:
		return r.writeSARIF(w)
	default:
		return r.writeText(w, screen)
	}
}
