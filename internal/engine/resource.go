package engine

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// Resource is one of this provider's policy resources, compiled with its other_policies.
type Resource struct {
	*Set
}

// notPolicy lists the attributes of a resource that have no bearing on its policy.
var notPolicy = []string{"assert", "prove", "json", "rendered_statements", "on_widen", "on_unknown"}

// Resource reads a resource's configuration or state. Two that have the same policy share one Set.
func (c *Cache) Resource(config input.Value) Resource {
	policy := config
	policy.Items = slices.Clone(config.Items)
	for i, key := range policy.Keys {
		if slices.Contains(notPolicy, key) {
			policy.Items[i] = input.Value{}
		}
	}
	return Resource{c.Read("", policy)}
}

// OwnFindings lists the findings of the resource itself. Of its other_policies it
// has only those that stop every answer; the rest are for their own resources.
func (r Resource) OwnFindings() finding.List {
	others := []finding.Step{{Key: cloud.OtherPolicies}}
	own := r.Lint().Without(func(f finding.Finding) bool {
		return Within(f, others) && f.Code.Level != finding.Unreadable
	})
	return own.Findings
}

// Bucket returns the one bucket that the resource names, if it does.
func (r Resource) Bucket() input.Text {
	if r.program == nil {
		return input.Text{}
	}
	return r.cloud.Bucket(r.root)
}

// Rendered returns the policy in its native form, which is pending if any part of it is.
func (r Resource) Rendered() input.Value {
	pending := input.Value{Kind: input.Pending}
	if r.program == nil {
		return pending
	}
	// The resource was gathered after its other policies, and Render wants it first.
	own := len(r.items) - 1
	reader := &input.Reader{}
	rendered := r.cloud.Render(reader, slices.Concat(r.items[own:], r.items[:own]))
	if r.stillPending(reader) {
		return pending
	}
	return rendered
}
