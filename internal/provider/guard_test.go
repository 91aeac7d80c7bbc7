package provider

import (
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
)

func TestAPanicIsAnErrorAndKeepsState(t *testing.T) {
	t.Parallel()
	// With no server behind it, every call panics.
	g := guard{}
	ctx := t.Context()
	prior := &tfprotov6.DynamicValue{JSON: []byte(`{}`)}
	applied, _ := g.ApplyResourceChange(ctx, &tfprotov6.ApplyResourceChangeRequest{PriorState: prior})
	if applied.NewState != prior {
		t.Errorf("the state after a failed apply is %v", applied.NewState)
	}
	called, _ := g.CallFunction(ctx, nil)
	if !strings.Contains(called.Error.Text, "nothing was decided") {
		t.Errorf("the function's error is %q", called.Error.Text)
	}
	validated, _ := g.ValidateResourceConfig(ctx, nil)
	planned, _ := g.PlanResourceChange(ctx, nil)
	validatedData, _ := g.ValidateDataResourceConfig(ctx, nil)
	read, _ := g.ReadDataSource(ctx, nil)
	calls := map[string][]*tfprotov6.Diagnostic{
		"apply":                  applied.Diagnostics,
		"validate":               validated.Diagnostics,
		"plan":                   planned.Diagnostics,
		"validate a data source": validatedData.Diagnostics,
		"read":                   read.Diagnostics,
	}
	for call, got := range calls {
		isError := len(got) == 1 && got[0].Severity == tfprotov6.DiagnosticSeverityError
		if !isError || !strings.Contains(got[0].Detail, "nil pointer") {
			t.Errorf("%s gives %v", call, got)
		}
	}
}
