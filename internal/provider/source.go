package provider

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/msgpack"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/tfvalue"
)

var sourceArgument = []finding.Step{{Key: "source"}}

// toPlan returns the stack with its unknown arguments worked out from the source, if it has one. It reports false if
// the source cannot be used and the plan must stop.
func (r *checkResource) toPlan(ctx context.Context, c checker, remembered documents) (stack, bool) {
	switch c.config.Member("source").Kind {
	case input.Null:
		return r.asGiven(c), true
	case input.Pending:
		s := r.asGiven(c)
		s.whyPending = withAdvice("The source argument is not known either. Set source = path.module.")
		return s, true
	default:
	}
	seen, err := see(ctx, c.setting("source"))
	if err == nil {
		return r.asSeen(c, r.choose(c, seen, remembered)), true
	}
	summary := "The source cannot be read"
	if _, mismatch := errors.AsType[*source.MismatchError](err); mismatch {
		summary = "The source is not this plan's"
	}
	detail := input.Sentence(err) + "\n\nsource must be the folder of the module that holds this block: " +
		"source = path.module."
	// A saved plan may be applied where its source has changed or is gone, and by then nothing is unknown.
	if c.config.Known() {
		c.Add(tfvalue.Warning, sourceArgument, summary,
			detail+" Every value is known, so the checks have run without it.")
		return r.asGiven(c), true
	}
	c.Add(tfvalue.Error, sourceArgument, summary, detail)
	return stack{}, false
}

// validateValues refuses a values argument that the evaluator could not use.
func (c checker) validateValues() {
	values := c.config.Get("values")
	const form = `values is a map from references to their values, such as { "var.region" = var.region }.`
	switch values.Kind {
	case input.Null, input.Pending:
	case input.Object:
		for _, member := range values.Children() {
			if !isReference(member.Key) {
				c.Add(tfvalue.Error, member.Path(), "A key of values is not a reference",
					fmt.Sprintf("The key %q is not a reference. %s", member.Key, form))
			}
		}
	default:
		c.Add(tfvalue.Error, values.Path(), "values is not a map", form)
	}
}

func isReference(text string) bool {
	traversal, diags := hclsyntax.ParseTraversalAbs([]byte(text), "", hcl.InitialPos)
	return !diags.HasErrors() && len(traversal) > 1
}

var checkSchemaType = sync.OnceValue(func() cty.Type { return typeOf(&checkResource{}) })

// see hands the evaluator the configuration with Terraform's own types, which its functions depend on.
func see(ctx context.Context, dir string) (*source.Check, error) {
	encoded, err := wireConfig(ctx)
	if err != nil {
		return nil, err
	}
	config, err := msgpack.Unmarshal(encoded.MsgPack, checkSchemaType())
	if err != nil {
		return nil, err
	}
	return source.SeeCheck(dir, config)
}

// asSeen returns the stack that the evaluator has worked out.
func (r *checkResource) asSeen(c checker, seen *source.Check) stack {
	config := source.Input(seen.Config)
	policies := config.Member("policies")
	places := map[string]string{}
	for _, resource := range seen.Resources {
		policies = underAddress(policies, resource)
		places[resource.Address] = resource.Place.String()
	}
	c.Rewrite = rewriter(seen)
	c.config = input.Root("", config)

	options := engine.Options{MadeUp: seen.MadeUp}
	return stack{
		checker:    c,
		cache:      r.cache,
		set:        engine.ReadWith(input.Root("policies", policies), options),
		options:    options,
		whyPending: gaps(seen.Gaps).explain,
		places:     places,
	}
}

// rewriter returns a function that shows a message's made-up values as references, and hides its sensitive ones.
func rewriter(seen *source.Check) func(string) string {
	namer := source.NewNamer(seen.MadeUp)
	masker := printable.NewMasker(seen.Secrets)
	return func(message string) string { return masker.Mask(namer.Replace(message)) }
}

// reportRealValues reports what fails on the values as Terraform has them, after the checks have passed on the plan.
func (s stack) reportRealValues(ctx context.Context) {
	dir := s.setting("source")
	if dir == "" {
		s.reportErrors()
		return
	}
	// The source serves only to hide sensitive values here, so it is read only if there is something to say.
	seeOnce := sync.OnceValues(func() (*source.Check, error) { return see(ctx, dir) })
	s.Rewrite = func(message string) string {
		seen, err := seeOnce()
		if err != nil {
			return message
		}
		return rewriter(seen)(message)
	}
	s.reportErrors()
	if s.Diagnostics.HasError() && s.set.Err() == nil {
		s.Add(tfvalue.Warning, sourceArgument, "The real values differ from the source",
			"The checks pass on what the source says, but not on the values that Terraform has. A resource shows "+
				"something that the source does not set, such as a bucket's policy. If it was set outside "+
				"Terraform, remove it or add it to the configuration. If this apply has just removed it, the "+
				"resource has yet to be read again, so run terraform apply once more.")
	}
}

// underAddress puts a resource under a key that is its address, from which the engine takes its type and its name.
func underAddress(policies input.Value, resource source.Located) input.Value {
	steps := stepsOf(resource.Path)
	block, _, _ := strings.Cut(resource.Address, "[")
	if len(steps) > 0 && steps[0].Key == block {
		return policies // The user has given it that key.
	}
	return replaceAt(policies, steps, func(value input.Value) input.Value {
		return input.Value{}.With(resource.Address, value)
	})
}

func stepsOf(path cty.Path) []finding.Step {
	var steps []finding.Step
	for _, step := range path {
		switch step := step.(type) {
		case cty.GetAttrStep:
			steps = append(steps, finding.Step{Key: step.Name})
		case cty.IndexStep:
			index, _ := step.Key.AsBigFloat().Int64()
			steps = append(steps, finding.Step{Index: int(index)})
		}
	}
	return steps
}
