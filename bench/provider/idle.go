package main

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	framework "github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/provider"
	"terraform-provider-policy/internal/question"
	"terraform-provider-policy/internal/tfvalue"
)

// idleServer has the real schema, but validates and plans as the bare framework does, and answers each function with
// a constant.
type idleServer struct {
	tfprotov6.ProviderServer
	bare tfprotov6.ProviderServer
}

func newIdleServer(working tfprotov6.ProviderServer) idleServer {
	return idleServer{ProviderServer: working, bare: providerserver.NewProtocol6(idleProvider{})()}
}

func (s idleServer) ValidateResourceConfig(
	ctx context.Context, req *tfprotov6.ValidateResourceConfigRequest,
) (*tfprotov6.ValidateResourceConfigResponse, error) {
	if err := hideStack(req.TypeName, &req.Config); err != nil {
		return nil, err
	}
	return s.bare.ValidateResourceConfig(ctx, req)
}

func (s idleServer) PlanResourceChange(
	ctx context.Context, req *tfprotov6.PlanResourceChangeRequest,
) (*tfprotov6.PlanResourceChangeResponse, error) {
	err := errors.Join(hideStack(req.TypeName, &req.Config), hideStack(req.TypeName, &req.ProposedNewState))
	if err != nil {
		return nil, err
	}
	return s.bare.PlanResourceChange(ctx, req)
}

// hideStack spares the framework the stack of a policy_check, as the working provider does. Otherwise doing nothing
// would be the slower of the two.
func hideStack(typeName string, object **tfprotov6.DynamicValue) error {
	if typeName != "policy_check" {
		return nil
	}
	hidden, err := tfvalue.WithoutValues(*object, "policies", "values")
	*object = hidden
	return err
}

// batchSize is the number of requests in each of the benchmark's calls of decide_all.
const batchSize = 1000

var allowed = input.Value{}.With("allowed", input.Boolean(true))

var results = map[string]func() (tfprotov6.DynamicValue, error){
	"decide": sync.OnceValues(func() (tfprotov6.DynamicValue, error) {
		kind := question.Decision.Wire()
		return tfvalue.ToWire(allowed, kind, kind)
	}),
	"decide_all": func() (tfprotov6.DynamicValue, error) {
		all := input.ListOf(slices.Repeat([]input.Value{allowed}, batchSize)...)
		kind := tftypes.List{ElementType: question.Decision.Wire()}
		return tfvalue.ToWire(all, tftypes.DynamicPseudoType, kind)
	},
}

func (idleServer) CallFunction(
	_ context.Context, req *tfprotov6.CallFunctionRequest,
) (*tfprotov6.CallFunctionResponse, error) {
	result, err := results[req.Name]()
	return &tfprotov6.CallFunctionResponse{Result: &result}, err
}

type idleProvider struct{}

func (idleProvider) Metadata(_ context.Context, _ framework.MetadataRequest, resp *framework.MetadataResponse) {
	resp.TypeName = "policy"
}

func (idleProvider) Schema(context.Context, framework.SchemaRequest, *framework.SchemaResponse) {}

func (idleProvider) Configure(context.Context, framework.ConfigureRequest, *framework.ConfigureResponse) {
}

func (idleProvider) DataSources(context.Context) []func() datasource.DataSource { return nil }

// Resources hides each resource's validation and planning behind the bare interface.
func (idleProvider) Resources(context.Context) []func() resource.Resource {
	var all []func() resource.Resource
	for _, construct := range provider.Resources(nil) {
		all = append(all, func() resource.Resource { return struct{ resource.Resource }{construct()} })
	}
	return all
}
