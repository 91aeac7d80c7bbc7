package ask

import (
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/printable"
)

// Findings returns a report as a list, which is pending if there may be more findings at apply.
func Findings(report engine.Report) input.Value {
	list := input.ListOf()
	for _, f := range report.Findings {
		list.Items = append(list.Items, object(
			member{"code", input.Str(f.Code.Name)},
			member{"severity", input.Str(f.Code.Level.Severity())},
			member{"message", input.Str(printable.Text(f.Message))},
			member{"location", input.Str(printable.Line(f.Location))},
		))
	}
	return unless(report.Pending, list)
}

// Ignored reads an ignore_findings argument.
func Ignored(list *input.Node) (engine.Ignored, error) {
	r := &input.Reader{}
	ignored := engine.ReadIgnored(r, list)
	return ignored, r.Err()
}
