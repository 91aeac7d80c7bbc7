package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/question"
	"terraform-provider-policy/internal/tfvalue"
)

// checksBody has the arguments of every resource that runs checks. aboutBucket ends the blocks' descriptions.
func checksBody(aboutBucket string) question.Body {
	return question.Body{
		Attributes: question.Attributes{
			"ignore_findings": question.IgnoreFindings(),
			"on_unknown": question.Choice("What a plan does when a check depends on a value that is not known until "+
				"apply. With `warn` (the default), the check runs at apply, when the resources that it reads already "+
				"exist. With `error`, the plan stops.", "warn", "error"),
		},
		Blocks: question.Blocks{
			"assert": question.Repeated("One request and the decision that it must get. "+
				"Any other decision stops the plan."+aboutBucket, question.Assertion()),
			"prove": question.Repeated("A claim about every request of a kind. "+
				"One that fails stops the plan, and shows a counterexample."+aboutBucket, question.Claim()),
		},
	}
}

// checker reports the outcomes of a resource's assert and prove blocks.
type checker struct {
	tfvalue.Reporter
	config *input.Node
}

// newChecker decodes the configuration of a call, and reports whether it could.
func newChecker(ctx context.Context, raw tftypes.Value, diags *diag.Diagnostics) (checker, bool) {
	reporter := tfvalue.Reporter{Config: raw, Diagnostics: diags}
	config, err := configOf(ctx)
	if reporter.Failed(err) {
		return checker{}, false
	}
	return checker{Reporter: reporter, config: input.Root("", config)}, true
}

// setting returns a string argument, or "" if it is null or not yet known.
func (c checker) setting(name string) string { return c.config.Member(name).Text }

func (c checker) onUnknown() tfvalue.Severity { return tfvalue.SeverityOf(c.setting("on_unknown")) }

// called returns what messages call a part of the resource, such as "assert[1] of storage".
func (c checker) called(part string) string {
	if c.setting("name") == "" {
		return part
	}
	return part + " of " + printable.Line(c.setting("name"))
}

// reportFailures adds an error for each check that misses or cannot be run.
func (c checker) reportFailures(checks []ask.Check) {
	for _, check := range checks {
		summary := "Assertion failed"
		if check.Claim {
			summary = question.ClaimFails
		}
		if !c.Failed(check.Err) && check.Miss != "" {
			c.Add(tfvalue.Error, check.At.Get("expect").Path(), summary, check.Miss)
		}
	}
}

// reportCaveats warns of each check whose pass rests on a caveat.
func (c checker) reportCaveats(checks []ask.Check) {
	// A bad code is reported with the resource's findings.
	ignored, _ := ask.Ignored(c.config.Get("ignore_findings"))
	for _, check := range checks {
		c.Caveats(check.At.Get("expect").Path(), c.called(check.At.Name()), check.Warnings, ignored)
	}
}

const waitsSummary = "A check waits until apply"

// reportPending reports each check that cannot be settled yet.
func (c checker) reportPending(checks []ask.Check, set *engine.Set, why explainer) {
	for _, check := range checks {
		if check.Pending {
			c.reportWaiting(check.At.Name(), check.At.Get("expect").Path(), why(check.At, set))
		}
	}
}

// reportWaiting says that a part of the resource runs only at apply, and why.
func (c checker) reportWaiting(part string, at []finding.Step, why string) {
	name := c.called(part)
	detail := name + " depends on a value that is not known until apply, so it has not been checked yet. "
	if c.onUnknown() == tfvalue.Error {
		detail += "It could run only at apply, and the resources will exist by the time it runs, " +
			"so on_unknown = \"error\" stops the plan.\n\n" + why
	} else {
		detail += "It runs at apply, and a miss will stop that, but the resources will exist by the time it runs." +
			"\n\n" + why + "\n\nTo stop the plan instead, add on_unknown = \"error\"."
	}
	c.Add(c.onUnknown(), at, tfvalue.About(waitsSummary, name), detail)
}
