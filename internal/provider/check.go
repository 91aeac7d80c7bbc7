package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/question"
	"terraform-provider-policy/internal/tfvalue"
)

// checkResource is policy_check. Its policies are write-only, so Terraform hands them to every plan with their
// unknown parts, but never stores them or shows them as a change.
//
// Terraform runs nothing at apply for a resource that has no change. So the attribute "checked" is planned as
// unknown whenever any value is, which makes Terraform plan the resource again at apply, with the real values.
type checkResource struct {
	stateOnly
	cache *engine.Cache
}

var (
	_ resource.ResourceWithValidateConfig = (*checkResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*checkResource)(nil)
)

const checkType = "policy_check"

// writeOnly lists the arguments of policy_check that never reach a plan or state.
var writeOnly = []string{"policies", "values"}

func (*checkResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = checkType
}

func (*checkResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	body := checksBody("")
	body.Attributes["name"] = question.Text("What messages call this check.")
	body.Attributes["source"] = question.Text("The folder of the module that holds this block, which is " +
		"`path.module`. With it, arguments that are unknown on this plan are worked out from the module's files.")
	body.Attributes["checked"] = question.Computed(types.BoolType, "True once every check has passed on the real "+
		"values. It is unknown during a plan in which any value is, which makes the checks run again at apply.",
	).Attribute()
	resp.Schema = resourceSchema(body, "Checks a whole stack of the vendor's resources in the plan that creates or "+
		"changes it. It runs lint and its `assert` and `prove` blocks on every plan, and again at apply if a value "+
		"was unknown. A check that cannot be settled at plan gives a warning. It needs Terraform or OpenTofu 1.11.")
	resp.Schema.Attributes["policies"] = schema.DynamicAttribute{
		Required:            true,
		WriteOnly:           true,
		MarkdownDescription: question.Policies,
	}
	resp.Schema.Attributes["values"] = schema.DynamicAttribute{
		Optional:  true,
		WriteOnly: true,
		MarkdownDescription: "With `source`, the values of whatever else the unknown arguments refer to, by " +
			"reference, such as `{ \"var.region\" = var.region }`. A variable that is not here is unknown; its " +
			"default is never assumed.",
	}
}

// ValidateConfig reports only errors, since ModifyPlan would repeat every warning.
func (r *checkResource) ValidateConfig(
	ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse,
) {
	c, ok := newChecker(ctx, req.Config.Raw, &resp.Diagnostics)
	if !ok {
		return
	}
	_, err := ask.Ignored(c.config.Get("ignore_findings"))
	c.Failed(err)
	c.validateValues()

	// A vendor's resource may hold a stale value, which only ModifyPlan can tell. So with those, or with a source,
	// only the blocks are validated here.
	hasSource := c.config.Member("source").Kind != input.Null
	if hasSource || hasVendorsResource(r.asGiven(c).set) {
		config := replaceAt(*c.config.Value, policiesArgument, with(input.Value{Kind: input.Pending}))
		c.config = input.Root("", config)
	}
	r.asGiven(c).reportErrors()
}

var policiesArgument = []finding.Step{{Key: "policies"}}

func hasVendorsResource(set *engine.Set) bool {
	return slices.ContainsFunc(set.Items(), func(item cloud.Item) bool { return item.Type != nil })
}

// ModifyPlan runs the checks. Terraform calls it on every plan, and again during apply if there is a change.
func (r *checkResource) ModifyPlan(
	ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse,
) {
	if req.Plan.Raw.IsNull() {
		return
	}
	c, ok := newChecker(ctx, req.Config.Raw, &resp.Diagnostics)
	if !ok {
		return
	}
	// Validation has refused a null that was written. This one comes from the state, which never holds the policies.
	if c.config.Member("policies").Kind == input.Null {
		c.Add(tfvalue.Error, policiesArgument, "The check is not given its policies",
			"With ignore_changes, Terraform passes the stored value of policies, which is always null because it is "+
				"write-only. Remove ignore_changes from this block.")
		return
	}
	remembered := recall(ctx, req.Private, c.Reporter)
	planned, ok := r.toPlan(ctx, c, remembered)
	if !ok {
		return
	}
	planned = planned.withoutStale(remembered)
	planned.reportAll()

	// With every value known this may be the plan that Terraform makes during apply, where the real values must pass
	// whatever the source says. A new resource sees to that in Create, but an update can shrink to no change.
	known := c.config.Known()
	exists := !req.State.Raw.IsNull()
	if known && exists && planned.isFromSource() && !resp.Diagnostics.HasError() {
		r.asGiven(c).withoutStale(remembered).reportRealValues(ctx)
	}

	// Private state is saved only with a change, so new documents need one too.
	held := documentsOf(planned.set)
	checked := input.Boolean(true)
	if !known || !slices.Equal(held, remembered) {
		checked = input.Value{Kind: input.Pending}
	}
	held.keep(ctx, resp.Private, c.Reporter)
	resp.Plan.Raw = withChecked(c.Reporter, req.Plan.Raw, checked)
}

// Create runs the checks on the real values, without the source.
func (r *checkResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	c, ok := newChecker(ctx, req.Config.Raw, &resp.Diagnostics)
	if !ok {
		return
	}
	s := r.asGiven(c)
	s.reportRealValues(ctx)
	if !resp.Diagnostics.HasError() {
		documentsOf(s.set).keep(ctx, resp.Private, c.Reporter)
		resp.State.Raw = withChecked(c.Reporter, req.Plan.Raw, input.Boolean(true))
	}
}

// Update has nothing to check, since ModifyPlan has just run on the real values.
func (*checkResource) Update(_ context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	reporter := tfvalue.Reporter{Config: req.Config.Raw, Diagnostics: &resp.Diagnostics}
	resp.State.Raw = withChecked(reporter, req.Plan.Raw, input.Boolean(true))
}

func withChecked(reporter tfvalue.Reporter, plan tftypes.Value, checked input.Value) tftypes.Value {
	value, err := tfvalue.With(plan, tfvalue.Attribute{Name: "checked", Value: checked})
	reporter.Failed(err)
	return value
}
