package provider

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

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

// throughSource returns the stack with its unknown arguments worked out from the source, if it has one. It reports
// false if the source cannot be used and the plan must stop.
func (s stack) throughSource(ctx context.Context) (stack, bool) {
	switch s.config.Member("source").Kind {
	case input.Null:
		return s, true
	case input.Pending:
		s.whyPending = func(block *input.Node) string {
			return unknownValues(block, s.set) + "\n\nThe source argument is not known either. Set source = path.module."
		}
		return s, true
	default:
	}
	seen, err := see(ctx, s.setting("source"))
	if err == nil {
		return s.asSeen(seen), true
	}
	summary := "The source cannot be read"
	if _, mismatch := errors.AsType[*source.MismatchError](err); mismatch {
		summary = "The source is not this plan's"
	}
	detail := err.Error() + "\n\nsource must be the folder of the module that holds this block: source = path.module."
	// A saved plan may be applied where its source has changed or is gone, and by then nothing is unknown.
	if s.config.Known() {
		s.Add(tfvalue.Warning, sourceArgument, summary,
			detail+" Every value is known, so the checks have run without it.")
		return s, true
	}
	s.Add(tfvalue.Error, sourceArgument, summary, detail)
	return s, false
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
func (s stack) asSeen(seen *source.Check) stack {
	config := source.Input(seen.Config)
	policies := config.Member("policies")
	s.places = map[string]string{}
	for _, resource := range seen.Resources {
		policies = underAddress(policies, resource)
		s.places[resource.Address] = resource.Place.String()
	}
	s.config = input.Root("", config)
	s.set = engine.ReadWith(input.Root("policies", policies), engine.Options{MadeUp: seen.MadeUp})

	namer := source.NewNamer(seen.MadeUp)
	masker := printable.NewMasker(source.Secrets(seen.Config))
	s.Rewrite = func(message string) string { return masker.Mask(namer.Replace(message)) }
	s.whyPending = func(block *input.Node) string { return describeGaps(seen.Gaps, block, s.set) }
	return s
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

// describeGaps says why the values that a block may be waiting for could not be worked out.
func describeGaps(gaps []source.Gap, block *input.Node, set *engine.Set) string {
	needed := pendingNames(block, set)
	var bearing, others []string
	for _, gap := range gaps {
		isNeeded := func(name string) bool { return overlap(name, gap.Argument) }
		if slices.ContainsFunc(needed, isNeeded) {
			bearing = append(bearing, gap.String())
		} else {
			others = append(others, gap.String())
		}
	}
	const heading = "The source does not settle these:\n"
	switch {
	case len(bearing) > 0:
		return heading + listed(bearing)
	case len(needed) == 0:
		return "The answer turns on the characters of an identifier that has yet to be issued, as when a pattern is " +
			"matched against it. Compare the whole identifier, or use a name."
	case len(others) > 0:
		return unknownValues(block, set) + "\n\n" + heading + listed(others)
	default:
		return unknownValues(block, set) + "\n\nOnly the cloud can tell them. Set them in the configuration, or " +
			"apply their resources first with -target."
	}
}

// overlap reports whether two places are the same, or one lies within the other.
func overlap(a, b string) bool {
	within := func(inner, outer string) bool {
		return strings.HasPrefix(inner, outer+".") || strings.HasPrefix(inner, outer+"[")
	}
	return a == b || within(a, b) || within(b, a)
}
