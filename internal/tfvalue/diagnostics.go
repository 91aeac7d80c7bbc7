package tfvalue

import (
	"errors"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// Reporter adds diagnostics, each on the attribute at fault of a configuration.
type Reporter struct {
	Config      tftypes.Value
	Diagnostics *diag.Diagnostics
}

// Add adds an error, or else a warning.
func (r Reporter) Add(isError bool, steps []finding.Step, summary, detail string) {
	d := diag.Diagnostic(diag.NewWarningDiagnostic(summary, detail))
	if isError {
		d = diag.NewErrorDiagnostic(summary, detail)
	}
	if at := r.path(steps); len(at.Steps()) > 0 {
		d = diag.WithPath(at, d)
	}
	r.Diagnostics.Append(d)
}

// path follows steps as far as the schema goes. Terraform shows the source of an
// argument but not of a block, so a path to a block goes on to an argument of it.
func (r Reporter) path(steps []finding.Step) path.Path {
	at, value := path.Empty(), r.Config
	var members map[string]tftypes.Value
	var items []tftypes.Value
	for _, step := range steps {
		switch kind := value.Type(); {
		case len(at.Steps()) == 1 && r.dynamic(steps[0].Key):
			return at
		case kind.Is(tftypes.Object{}) && value.As(&members) == nil && members[step.Key].Type() != nil:
			at, value = at.AtName(step.Key), members[step.Key]
		case kind.Is(tftypes.Map{}) && value.As(&members) == nil && members[step.Key].Type() != nil:
			return at.AtMapKey(step.Key)
		case kind.Is(tftypes.List{}) && value.As(&items) == nil && step.Index < len(items):
			at, value = at.AtListIndex(step.Index), items[step.Index]
		default:
			return at
		}
	}
	if len(steps) > 0 && value.Type().Is(tftypes.Object{}) && !r.dynamic(steps[0].Key) && value.As(&members) == nil {
		for _, name := range slices.Sorted(maps.Keys(members)) {
			if member := members[name]; !member.IsNull() && member.Type().Is(tftypes.String) {
				return at.AtName(name)
			}
		}
	}
	return at
}

func (r Reporter) dynamic(name string) bool {
	root, _ := r.Config.Type().(tftypes.Object)
	return root.AttributeTypes[name].Is(tftypes.DynamicPseudoType)
}

// Findings adds a diagnostic for each finding. With strict set, warnings are errors too.
func (r Reporter) Findings(findings finding.List, strict bool) {
	const shown = 50
	counts := map[bool]int{}
	for _, f := range findings {
		isError := strict || f.Code.Level != finding.Warning
		if counts[isError]++; counts[isError] == shown+1 {
			r.Add(isError, nil, "There are more findings", "provider::policy::lint lists them all.")
		} else if counts[isError] <= shown {
			r.Add(isError, f.Path, f.Code.Title, f.Error()+"\n\nFinding code: "+f.Code.Name)
		}
	}
}

// Outcome adds the error of a check that could not run or else, at a node, its miss.
func (r Reporter) Outcome(err error, miss string, at *input.Node, summary string) {
	if !r.Error(err) && miss != "" {
		r.Add(true, at.Path(), summary, miss)
	}
}

// Error adds an error, if there is one, and reports whether there was.
func (r Reporter) Error(err error) bool {
	if findings, ok := errors.AsType[finding.List](err); ok {
		r.Findings(findings, true)
	} else if err != nil {
		r.Add(true, nil, "The check could not run", err.Error())
	}
	return err != nil
}
