// Package engine is the entry point: it reads a policy set, and answers
// questions about it. Questions and answers are input.Value trees, so that every
// form of a question shares one reading and one result.
package engine

import (
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// Set is policies that have been read and compiled. It is safe for concurrent use.
type Set struct {
	root  *input.Node
	cloud *cloud.Cloud
	// items lists what the cloud was given.
	items []cloud.Item
	// program is nil if the policies are unreadable, or wholly unknown until apply.
	program *rule.Program
	err     error
	waits   bool
	lint    func() finding.List
}

// Read compiles the policies under a root.
func Read(root *input.Node) *Set { return ReadWith(root, Options{}) }

// ReadWith is Read for a caller that knows more of the set than its values.
func ReadWith(root *input.Node, options Options) *Set {
	r := &input.Reader{}
	s := &Set{root: root}
	s.cloud, s.items = gather(r, root, options)
	if s.cloud != nil {
		s.program = s.cloud.Compile(r, s.items)
		if n := len(s.program.Statements); n > input.MaxStatements {
			r.Report(finding.TooLarge, root, "These policies have %d statements; the limit is %d. Ask about fewer at a time.", n, input.MaxStatements)
		}
	}
	s.err = r.Err()
	s.waits = r.PendingCount > 0
	if s.err != nil || s.cloud == nil {
		s.program = nil
	} else {
		s.program.Pending = s.waits
		s.program.MadeUp = options.MadeUp
		s.program.Seal()
	}
	s.lint = sync.OnceValue(func() finding.List { return s.findings(r) })
	return s
}

// Program returns the compiled policies. It is nil if they are wholly unknown until apply.
func (s *Set) Program() (*rule.Program, error) { return s.program, s.err }
