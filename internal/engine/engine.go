// Package engine is the entry point: it reads a policy set, and answers questions about it.
//
// Read takes what the user passed as policies, such as a list of a bucket and its policy. It finds the items in
// it and their cloud (gather.go), has that cloud compile them to a rule.Program, and returns a Set. The Set then
// takes a typed request or claim, and returns a typed result (questions.go), or lists its findings (lint.go).
//
// Only policies come as trees of input.Value, because their shape is the user's own. Package ask turns a tree
// into a question, and a result into a tree.
package engine

import (
	"slices"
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
	// program is nil if the policies are unreadable, or wholly pending.
	program *rule.Program
	err     error
	pending bool
	// needed lists the pending values that compiling has needed.
	needed []*input.Node
	// final means that nothing in the policies is pending or made up, so that no answer can wait for them.
	final bool
	// wordingPending means that reasons, matches and caveats may read otherwise at apply.
	wordingPending bool
	// checked and searched are the two stages of lint. Each runs once, when it is first asked for.
	checked, searched func() Report
}

// Read compiles the policies under a root.
func Read(root *input.Node) *Set { return ReadWith(root, Options{}) }

// ReadWith is Read for a caller that knows more of the set than its values.
func ReadWith(root *input.Node, options Options) *Set {
	r := &input.Reader{}
	s := &Set{root: root}
	s.cloud, s.items = gather(r, root, options)
	program := s.compile(r)
	s.err = r.Err()
	s.pending = s.stillPending(r)
	s.needed = neededPending(r)
	s.final = root.Known() && len(options.MadeUp) == 0
	s.wordingPending = s.wordingMayChange()
	if program != nil && s.err == nil {
		program.Pending = s.pending
		program.MadeUp = options.MadeUp
		s.program = program.Seal()
	}
	s.checked = sync.OnceValue(func() Report { return s.check(r) })
	s.searched = sync.OnceValue(func() Report { return s.search(r) })
	return s
}

func (s *Set) compile(r *input.Reader) *rule.Program {
	if s.cloud == nil {
		return nil
	}
	program := s.cloud.Compile(r, s.items)
	if count := len(program.Statements); count > input.MaxStatements {
		r.Report(finding.TooLarge, s.root,
			"These policies have %d statements; the limit is %d. Ask about fewer at a time.", count, input.MaxStatements)
	}
	return program
}

// neededPending lists the values that come at apply and that a reader has needed.
func neededPending(r *input.Reader) []*input.Node {
	return slices.DeleteFunc(slices.Clone(r.PendingNodes), inText)
}

// inText reports whether a value lies in JSON text. Such text is known, so a pending value there only stands in
// for what could not be read.
func inText(n *input.Node) bool {
	for parent := n.Parent; parent != nil; parent = parent.Parent {
		if parent.Kind == input.String {
			return true
		}
	}
	return false
}

// stillPending reports whether what a reader has read may change at apply.
func (s *Set) stillPending(r *input.Reader) bool {
	standIns := len(r.PendingNodes) - len(neededPending(r))
	return r.PendingCount > standIns && !s.root.Known()
}

// Err returns the findings that make the policies unreadable, if there are any. They stop every question.
func (s *Set) Err() error { return s.err }

// Pending reports whether a value that bears on the policies is not known until apply.
func (s *Set) Pending() bool { return s.pending }

// PendingValues lists those values, perhaps with repeats.
func (s *Set) PendingValues() []*input.Node { return s.needed }

// Root returns the value that the set was read from.
func (s *Set) Root() *input.Node { return s.root }

// Items lists the policies and resources that were found in it.
func (s *Set) Items() []cloud.Item { return s.items }

// Cloud returns the name of the set's cloud, or "" if no item shows it.
func (s *Set) Cloud() string {
	if s.cloud == nil {
		return ""
	}
	return s.cloud.Name
}

// Program returns the compiled policies. It is nil if they are wholly pending.
func (s *Set) Program() (*rule.Program, error) { return s.program, s.err }
