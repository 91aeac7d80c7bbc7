package engine

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// Resource is one of this provider's resources, compiled with its other_policies.
type Resource struct {
	*Set
	config *input.Node
}

// Resource reads a resource's configuration or state.
func (c *Cache) Resource(config input.Value) *Resource {
	// Neither the checks nor what was rendered bear on the policy.
	policy := config
	policy.Items = slices.Clone(config.Items)
	for i, key := range policy.Keys {
		if slices.Contains([]string{"assert", "prove", "json", "rendered_statements", "on_widen"}, key) {
			policy.Items[i] = input.Value{}
		}
	}
	return &Resource{Set: c.Read("", policy), config: input.Root("", config)}
}

// OwnFindings lists the findings of the resource itself. Of its other_policies it
// has only those that stop every answer; the rest are for their own resources.
func (r *Resource) OwnFindings() finding.List {
	return slices.DeleteFunc(slices.Clone(r.lint()), func(f finding.Finding) bool {
		return len(f.Path) > 0 && f.Path[0].Key == cloud.OtherPolicies && f.Code.Level != finding.Unreadable
	})
}

// Rendered returns the policy in its native form.
func (r *Resource) Rendered() input.Value {
	if r.program == nil {
		return unknown
	}
	reader, own := &input.Reader{}, len(r.items)-1
	rendered := r.cloud.Render(reader, slices.Concat(r.items[own:], r.items[:own]))
	return unless(reader.PendingCount > 0, rendered)
}

// Check is the outcome of one assert or prove block.
type Check struct {
	Answer
	At  *input.Node
	Err error
}

// Checks runs the resource's assert and prove blocks.
func (r *Resource) Checks() []Check {
	if r.program == nil {
		return nil // the findings say why
	}
	var checks []Check
	bucket := r.cloud.Bucket(r.root)
	for _, block := range []struct {
		name string
		run  func(*input.Node, input.Text) (Answer, error)
	}{{"assert", r.decide}, {"prove", r.prove}} {
		for _, n := range new(input.Reader).List(r.config.Get(block.name)) {
			answer, err := block.run(n, bucket)
			checks = append(checks, Check{answer, n, err})
		}
	}
	return checks
}
