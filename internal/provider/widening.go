package provider

import (
	"context"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/tfvalue"
)

var onWiden = []finding.Step{{Key: "on_widen"}}

// wideningPending is a key of private state that never reaches the state file. Terraform plans a replacement in
// two calls: as an update, and then as a creation that gets the first call's private state. So the first call sets
// this key if its check must wait, and a creation that finds the key is a replacement that will go unchecked.
const wideningPending = "widening_pending"

// checkWidening compares the planned policy with the one in the prior state.
func (r *policyResource) checkWidening(
	ctx context.Context, c configured, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse,
) {
	if c.setting("on_widen") == "ignore" {
		return
	}
	if req.State.Raw.IsNull() {
		mark, diags := req.Private.GetKey(ctx, wideningPending)
		c.Diagnostics.Append(diags...)
		if mark != nil && c.setting("on_widen") == "error" {
			c.refuseReplacement()
		}
		return
	}
	state, err := tfvalue.From(req.State.Raw)
	if c.Failed(err) {
		return
	}
	waits := c.compareWith(r.cache.Resource(state))
	if waits {
		c.Diagnostics.Append(resp.Private.SetKey(ctx, wideningPending, []byte("true"))...)
	}
}

// compareWith reports what the policy gains over a prior one, and returns whether that is not yet known.
func (c configured) compareWith(prior engine.Resource) (waits bool) {
	if prior.Set == c.policy.Set {
		return false
	}
	severity := tfvalue.SeverityOf(c.setting("on_widen"))
	advice := ""
	if severity == tfvalue.Error {
		advice = "\n\nIf this change is meant, apply it with on_widen = \"warn\". " +
			"If this stops terraform destroy, which first makes an ordinary plan, add -refresh=false."
	}
	gained, err := gains(prior, c.policy)
	switch {
	case errors.Is(err, prove.ErrUnfinished):
		c.Add(severity, onWiden, "The check for wider access did not finish", input.Sentence(err)+advice)
	case c.Failed(err):
	case len(gained.Examples) > 0:
		c.Add(severity, onWiden, tfvalue.About("This change widens access", c.setting("name")), gained.String()+advice)
	case gained.Pending:
		c.Add(c.onUnknown(), onWiden, tfvalue.About(waitsSummary, c.called("on_widen")),
			"Whether this change widens access depends on a value that is not known until apply. An update is "+
				"checked then. A replacement is not, because by then the prior policy is gone.\n\n"+
				unknownValues(c.config.Get("on_widen"), c.policy.Set))
		return true
	}
	return false
}

func gains(prior, planned engine.Resource) (prove.Change, error) {
	if err := prior.Err(); err != nil {
		return prove.Change{}, fmt.Errorf("%w: the policy in the state can no longer be read: %w", prove.ErrUnfinished, err)
	}
	return engine.Gains(prior.Set, planned.Set)
}

func (c configured) refuseReplacement() {
	c.Add(tfvalue.Error, onWiden, "This replacement may widen access",
		"The resource is to be replaced, and whether it then allows more depends on a value that is not known until "+
			"apply. That cannot be checked at apply, because by then the prior policy is gone.\n\n"+
			unknownValues(c.config.Get("on_widen"), c.policy.Set)+
			"\n\nLet the resource be updated in place, or apply what it depends on first with -target. "+
			"If the change is meant, apply it with on_widen = \"warn\".")
}
