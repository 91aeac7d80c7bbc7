// Package engine is the entry point: it reads a policy set, and answers
// questions about it. Questions and answers are input.Value trees, so that every
// form of a question shares one reading and one result.
package engine

import (
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/ibm"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/obs"
	"terraform-provider-policy/internal/engine/oci"
	"terraform-provider-policy/internal/engine/rule"
)

var clouds = []*cloud.Cloud{ibm.Cloud, obs.Cloud, oci.Cloud}

// Set is policies that have been read and compiled. It is safe for concurrent use.
type Set struct {
	root  *input.Node
	cloud *cloud.Cloud
	// values lists what the cloud was given.
	values []*input.Node
	// program is nil if the policies are unreadable, or wholly unknown until apply.
	program *rule.Program
	err     error
	waits   bool
	lint    func() finding.List
}

// Read compiles the policies under a root.
func Read(root *input.Node) *Set {
	g := gatherer{Reader: &input.Reader{}}
	g.gather(root, 0)
	g.finish(root)
	s := &Set{root: root, cloud: g.cloud, values: g.values}
	if g.cloud != nil {
		s.program = g.cloud.Compile(g.Reader, g.values)
		if n := len(s.program.Statements); n > input.MaxStatements {
			g.Report(finding.TooLarge, root, "These policies have %d statements; the limit is %d. Ask about fewer at a time.", n, input.MaxStatements)
		}
	}
	if s.err, s.waits = g.Err(), g.Unknowns > 0; s.err != nil || g.cloud == nil {
		s.program = nil
	} else {
		s.program.Waits = s.waits
		s.program.Seal()
	}
	reader := g.Reader
	s.lint = sync.OnceValue(func() finding.List { return s.findings(reader) })
	return s
}

// Program returns the compiled policies. It is nil if they are wholly unknown until apply.
func (s *Set) Program() (*rule.Program, error) { return s.program, s.err }
