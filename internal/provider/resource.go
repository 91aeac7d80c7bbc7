package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/question"
	"terraform-provider-policy/internal/tfvalue"
)

// policyResource checks a policy, renders it, and keeps it in state. It calls no cloud.
type policyResource struct {
	stateOnly
	kind
	cache *engine.Cache
}

var (
	_ resource.ResourceWithValidateConfig = (*policyResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*policyResource)(nil)
)

// stateOnly is the part of a resource that exists nowhere but in state.
type stateOnly struct{}

// Read keeps the state as it is.
func (stateOnly) Read(context.Context, resource.ReadRequest, *resource.ReadResponse) {}

// Delete leaves it to the framework to drop the state.
func (stateOnly) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}

func (r *policyResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_" + r.name
}

func (r *policyResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	body := checksBody(" If `bucket` is left out, it is the resource's own.")
	body.Attributes["name"] = question.Text("What messages call the policy.")
	body.Attributes["other_policies"] = question.Any("Policies that are decided together with this one, and that " +
		"go with it wherever it is passed. They may be in any form that `policies` takes, except a vendor's whole " +
		"resource, which belongs in `policy_check`.")
	body.Attributes["on_widen"] = question.Choice("What a plan does when a change allows more than the prior state "+
		"does: `warn` (the default), `error` or `ignore`.", "warn", "error", "ignore")
	own := r.body()
	maps.Copy(body.Attributes, own.Attributes)
	maps.Copy(body.Blocks, own.Blocks)
	resp.Schema = resourceSchema(body, r.help+" It calls no cloud. It checks the policy, renders it, and keeps it in "+
		"state so that a plan can say when access widens.")
}

func resourceSchema(body question.Body, help string) schema.Schema {
	s := schema.Schema{
		MarkdownDescription: help,
		Attributes:          map[string]schema.Attribute{},
		Blocks:              map[string]schema.Block{},
	}
	for name, attribute := range body.Attributes {
		s.Attributes[name] = attribute
	}
	for name, block := range body.Blocks {
		s.Blocks[name] = block
	}
	return s
}

// configured is a resource's configuration with its compiled policy.
type configured struct {
	checker
	policy engine.Resource
}

// read compiles the configuration of a call, and reports whether it could be decoded.
func (r *policyResource) read(ctx context.Context, raw tftypes.Value, diags *diag.Diagnostics) (configured, bool) {
	c, ok := newChecker(ctx, raw, diags)
	if !ok {
		return configured{}, false
	}
	return configured{checker: c, policy: r.cache.Resource(*c.config.Value)}, true
}

func (c configured) checks() []ask.Check {
	return ask.Checks(c.policy.Set, c.config, c.policy.Bucket())
}

// ValidateConfig runs in validate, and again in plan and in apply, each time with more values known.
func (r *policyResource) ValidateConfig(
	ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse,
) {
	c, ok := r.read(ctx, req.Config.Raw, &resp.Diagnostics)
	if !ok {
		return
	}
	c.Findings(c.policy.OwnFindings(), tfvalue.Warning)
	checks := c.checks()
	c.reportFailures(checks)
	c.reportCaveats(checks)
}

// ModifyPlan does what validate must not: there every variable is unknown, and there is no prior state.
func (r *policyResource) ModifyPlan(
	ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse,
) {
	if req.Plan.Raw.IsNull() {
		return
	}
	c, ok := r.read(ctx, req.Config.Raw, &resp.Diagnostics)
	if !ok {
		return
	}
	resp.Plan.Raw = r.complete(c)
	if !c.config.Known() {
		c.reportPending(c.checks(), c.policy.Set, withAdvice(adviceForPolicies))
	}
	r.checkWidening(ctx, c, req, resp)
}

const adviceForPolicies = "To settle it on this plan, use a value that is known, such as a name in place of an ID. " +
	"Or move the check to a policy_check with source = path.module, which works such values out."

// complete returns the configuration with the native form filled in.
func (r *policyResource) complete(c configured) tftypes.Value {
	rendered := c.policy.Rendered()
	if r.rendered == "json" {
		rendered.Text = tfvalue.StableJSON(rendered.Text)
	}
	value, err := tfvalue.With(c.Config, tfvalue.Attribute{Name: r.rendered, Value: rendered})
	c.Failed(err)
	return value
}

func (r *policyResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	r.store(ctx, req.Config.Raw, &resp.State.Raw, &resp.Diagnostics)
}

func (r *policyResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	r.store(ctx, req.Config.Raw, &resp.State.Raw, &resp.Diagnostics)
}

func (r *policyResource) store(ctx context.Context, raw tftypes.Value, state *tftypes.Value, diags *diag.Diagnostics) {
	c, ok := r.read(ctx, raw, diags)
	if ok && !c.Failed(c.policy.Err()) {
		*state = r.complete(c)
	}
}
