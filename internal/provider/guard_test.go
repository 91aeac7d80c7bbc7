package provider

import (
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
)

func TestAPanicIsAnErrorAndKeepsState(t *testing.T) {
	t.Parallel()
	// With no server behind it, every call panics.
	g, ctx, prior := guard{}, t.Context(), &tfprotov6.DynamicValue{JSON: []byte(`{}`)}
	applied, _ := g.ApplyResourceChange(ctx, &tfprotov6.ApplyResourceChangeRequest{PriorState: prior})
	if applied.NewState != prior {
		t.Errorf("the state after a failed apply is %v", applied.NewState)
	}
	if called, _ := g.CallFunction(ctx, nil); !strings.Contains(called.Error.Text, "nothing was decided") {
		t.Errorf("the function's error is %q", called.Error.Text)
	}
	validated, _ := g.ValidateResourceConfig(ctx, nil)
	planned, _ := g.PlanResourceChange(ctx, nil)
	validatedData, _ := g.ValidateDataResourceConfig(ctx, nil)
	read, _ := g.ReadDataSource(ctx, nil)
	for i, got := range [][]*tfprotov6.Diagnostic{applied.Diagnostics, validated.Diagnostics, planned.Diagnostics, validatedData.Diagnostics, read.Diagnostics} {
		if len(got) != 1 || got[0].Severity != tfprotov6.DiagnosticSeverityError || !strings.Contains(got[0].Detail, "nil pointer") {
			t.Errorf("call %d gave %v", i, got)
		}
	}
}
