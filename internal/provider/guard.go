package provider

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-policy/internal/printable"
)

// guard turns a panic in a call that reads the user's policies into an error of
// that call. Terraform then names the block at fault, and keeps its prior state.
type guard struct{ tfprotov6.ProviderServer }

// rescue is deferred. If the call panicked, it hands the text of an error to fail.
func rescue(fail func(text string)) {
	problem := recover()
	if problem == nil {
		return
	}
	fail(fmt.Sprintf("A fault in the provider stopped this check, so nothing was decided. "+
		"Please report it with the policy and this text:\n\n%s\n%s", printable.Text(fmt.Sprint(problem)), debug.Stack()))
}

func fault(text string) []*tfprotov6.Diagnostic {
	return []*tfprotov6.Diagnostic{{Severity: tfprotov6.DiagnosticSeverityError, Summary: "Internal error", Detail: text}}
}

func (g guard) CallFunction(
	ctx context.Context, req *tfprotov6.CallFunctionRequest,
) (resp *tfprotov6.CallFunctionResponse, err error) {
	defer rescue(func(text string) {
		resp = &tfprotov6.CallFunctionResponse{Error: &tfprotov6.FunctionError{Text: text}}
	})
	return g.ProviderServer.CallFunction(ctx, req)
}

func (g guard) ValidateResourceConfig(
	ctx context.Context, req *tfprotov6.ValidateResourceConfigRequest,
) (resp *tfprotov6.ValidateResourceConfigResponse, err error) {
	defer rescue(func(text string) {
		resp = &tfprotov6.ValidateResourceConfigResponse{Diagnostics: fault(text)}
	})
	return g.ProviderServer.ValidateResourceConfig(ctx, req)
}

func (g guard) PlanResourceChange(
	ctx context.Context, req *tfprotov6.PlanResourceChangeRequest,
) (resp *tfprotov6.PlanResourceChangeResponse, err error) {
	defer rescue(func(text string) {
		resp = &tfprotov6.PlanResourceChangeResponse{Diagnostics: fault(text)}
	})
	return g.ProviderServer.PlanResourceChange(ctx, req)
}

func (g guard) ApplyResourceChange(
	ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest,
) (resp *tfprotov6.ApplyResourceChangeResponse, err error) {
	defer rescue(func(text string) {
		resp = &tfprotov6.ApplyResourceChangeResponse{
			NewState:    req.PriorState,
			Diagnostics: fault(text),
		}
	})
	return g.ProviderServer.ApplyResourceChange(ctx, req)
}

func (g guard) ValidateDataResourceConfig(
	ctx context.Context, req *tfprotov6.ValidateDataResourceConfigRequest,
) (resp *tfprotov6.ValidateDataResourceConfigResponse, err error) {
	defer rescue(func(text string) {
		resp = &tfprotov6.ValidateDataResourceConfigResponse{Diagnostics: fault(text)}
	})
	return g.ProviderServer.ValidateDataResourceConfig(ctx, req)
}

func (g guard) ReadDataSource(
	ctx context.Context, req *tfprotov6.ReadDataSourceRequest,
) (resp *tfprotov6.ReadDataSourceResponse, err error) {
	defer rescue(func(text string) {
		resp = &tfprotov6.ReadDataSourceResponse{Diagnostics: fault(text)}
	})
	return g.ProviderServer.ReadDataSource(ctx, req)
}
