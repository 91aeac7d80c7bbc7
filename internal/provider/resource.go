package provider

import (
	"context"
	"errors"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/question"
	"terraform-provider-policy/internal/tfvalue"
)

// kind is what sets one resource apart.
type kind struct {
	name, help string
	// rendered names the attribute that holds the native form.
	rendered string
	body     func() question.Body
}

// policyResource checks a policy, renders it, and keeps it in state. It calls no cloud.
type policyResource struct {
	kind
	cache *engine.Cache
}

var (
	_ resource.ResourceWithValidateConfig = (*policyResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*policyResource)(nil)
)

func (r *policyResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_" + r.name
}

func (r *policyResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: r.help + " It calls no cloud: it checks the policy, renders it, and keeps it in state so that a plan can say when access widens.",
		Attributes: map[string]schema.Attribute{
			"name": question.Text("What messages call the policy."),
			"other_policies": question.Any("Policies that are decided together with this one, in any form that `policies` takes, bar a vendor's whole resource. "+
				"They go with the resource wherever it is passed.", false),
			"ignore_findings": question.Texts("Codes of warnings to leave out."),
			"on_widen": schema.StringAttribute{
				Optional: true, Validators: []validator.String{stringvalidator.OneOf("warn", "error", "ignore")},
				MarkdownDescription: "What a plan does when an update allows more than the prior state: `warn` (default), `error` or `ignore`.",
			},
		},
		Blocks: map[string]schema.Block{
			"assert": question.Repeated("One request and its expected decision. A miss stops `validate` and `plan`. `bucket` defaults to the resource's own.", question.Request(true)),
			"prove":  question.Repeated("A claim about every request of a kind. A miss shows a counterexample. `bucket` defaults to the resource's own.", question.Claim()),
		},
	}
	body := r.body()
	for name, attribute := range body.Attributes {
		resp.Schema.Attributes[name] = attribute
	}
	for name, block := range body.Blocks {
		resp.Schema.Blocks[name] = block
	}
}

// configured is a configuration with its compiled policy.
type configured struct {
	tfvalue.Reporter
	*engine.Resource
	value input.Value
}

func (r *policyResource) read(config tftypes.Value, diagnostics *diag.Diagnostics) (configured, bool) {
	c := configured{Reporter: tfvalue.Reporter{Config: config, Diagnostics: diagnostics}}
	var err error
	if c.value, err = tfvalue.From(config); c.Error(err) {
		return c, false
	}
	c.Resource = r.cache.Resource(c.value)
	return c, true
}

// ValidateConfig runs in validate, and again in plan and in apply, each time
// with more values known.
func (r *policyResource) ValidateConfig(_ context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	c, ok := r.read(req.Config.Raw, &resp.Diagnostics)
	if !ok {
		return
	}
	c.Findings(c.OwnFindings(), false)
	for _, check := range c.Checks() {
		summary := "Assertion failed"
		if check.At.Path()[0].Key == "prove" {
			summary = question.ClaimFails
		}
		c.Outcome(check.Err, check.Miss, check.At.Get("expect"), summary)
	}
}

func (r *policyResource) ModifyPlan(_ context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() {
		return
	}
	c, ok := r.read(req.Config.Raw, &resp.Diagnostics)
	if !ok {
		return
	}
	resp.Plan.Raw = r.complete(c)
	if !c.value.Known() {
		for _, check := range c.Checks() {
			if check.Pending && check.Err == nil {
				c.Add(false, check.At.Get("expect").Path(), "A check waits until apply",
					check.At.Name()+" depends on a value that is not known until apply, so it has not been checked yet. It runs at apply, and a miss will stop that.")
			}
		}
	}
	if !req.State.Raw.IsNull() {
		r.checkWidening(c, req.State.Raw)
	}
}

func (r *policyResource) checkWidening(c configured, state tftypes.Value) {
	mode := c.value.Member("on_widen").Text
	if mode == "ignore" {
		return
	}
	prior, ok := r.read(state, c.Diagnostics)
	if !ok || prior.Set == c.Set {
		return
	}
	at := []finding.Step{{Key: "on_widen"}}
	advice := ""
	if mode == "error" {
		advice = "\n\nIf this change is meant, apply it with on_widen = \"warn\"."
	}
	switch answer, err := engine.Widens(prior.Set, c.Set); {
	case errors.Is(err, prove.ErrUnfinished):
		c.Add(mode == "error", at, "The check for wider access did not finish", input.Sentence(err)+advice)
	case c.Error(err):
	case answer.Miss != "":
		c.Add(mode == "error", at, "This change widens access", answer.Miss+advice)
	case answer.Pending:
		c.Add(false, at, "A check waits until apply", "Whether this change widens access depends on a value that is not known until apply. It is checked then.")
	}
}

// complete returns the configuration with the native form filled in.
func (r *policyResource) complete(c configured) tftypes.Value {
	value, err := tfvalue.With(c.Config, tfvalue.Attribute{Name: r.rendered, Value: c.Rendered()})
	c.Error(err)
	return value
}

func (r *policyResource) store(config tftypes.Value, state *tftypes.Value, diagnostics *diag.Diagnostics) {
	if c, ok := r.read(config, diagnostics); ok {
		if _, err := c.Program(); !c.Error(err) {
			*state = r.complete(c)
		}
	}
}

func (r *policyResource) Create(_ context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	r.store(req.Config.Raw, &resp.State.Raw, &resp.Diagnostics)
}

func (r *policyResource) Update(_ context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	r.store(req.Config.Raw, &resp.State.Raw, &resp.Diagnostics)
}

// Read keeps the state as it is, since the policy exists nowhere else.
func (*policyResource) Read(context.Context, resource.ReadRequest, *resource.ReadResponse) {}

// Delete leaves it to the framework to drop the state.
func (*policyResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}
