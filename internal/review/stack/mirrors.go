package stack

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/source"
)

// The attributes by which a bucket and a resource for its policy belong together.
const (
	bucketAttribute = "bucket"
	policyAttribute = "policy"
)

// dropStaleData leaves out each data source that finds one of the plan's own resources. It was read before the
// plan, and would keep alive what the plan changes or destroys.
func (s *Stack) dropStaleData() {
	type thing struct{ kind, id string }
	managed := map[thing]bool{}
	for _, m := range s.Members {
		if !m.Data && len(m.Old) > 0 {
			managed[thing{m.Type, m.Old[0].Member("id").Text}] = true
		}
	}
	s.Members = slices.DeleteFunc(s.Members, func(m *Member) bool {
		if !m.Data || len(m.New) == 0 {
			return false
		}
		id := m.New[0].Member("id").Text
		return id != "" && managed[thing{m.Type, id}]
	})
}

// settleMirrors decides what a bucket's own policy attribute means where the configuration does not set it.
//
// The provider reads whatever policy the bucket has into it. If another resource manages that policy, the attribute
// is a mirror, and is stale in the very plan that changes or destroys that resource. If none does, the policy was
// set by hand or by an argument that has since been removed, and it stays in force.
func (s *Stack) settleMirrors(p *plan.Plan) {
	managedBefore := s.managedPolicies(func(m *Member) []input.Value { return m.Old })
	managedAfter := s.managedPolicies(func(m *Member) []input.Value { return m.New })
	for _, m := range s.Members {
		policy := m.attribute(policyAttribute)
		if m.Data || m.Before == nil || !policy.Optional() || !policy.Computed() {
			continue
		}
		bucket := m.Old[0].Member(bucketAttribute).Text
		isWritten := p.Sets(m.Resource, policyAttribute)
		stored := source.Input(m.Before.Value()).Member(policyAttribute)
		if managedBefore[bucket] && !isWritten {
			stored = input.Value{}
		}
		set(m.Old[0], policyAttribute, stored)

		if m.After == nil || m.Replaced || isWritten && !isBlank(m.New[0].Member(policyAttribute)) {
			continue
		}
		if managedBefore[bucket] || managedAfter[bucket] {
			stored = input.Value{}
		}
		set(m.New[0], policyAttribute, stored)
	}
}

func isBlank(v input.Value) bool { return v.Kind != input.Pending && v.Text == "" }

// managedPolicies returns the names of the buckets whose policy has a resource of its own on one side.
func (s *Stack) managedPolicies(side func(*Member) []input.Value) map[string]bool {
	names := map[string]bool{}
	for _, m := range s.Members {
		if m.Data || !strings.HasSuffix(m.Type, "_bucket_policy") {
			continue
		}
		for _, object := range side(m) {
			names[object.Member(bucketAttribute).Text] = true
		}
	}
	return names
}
