package provider

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/tfvalue"
)

// functionServer adds the functions to the framework's server. They are served
// at the level of the protocol, because the framework would convert every policy
// on every call: here a policy set is found in the cache by its bytes, undecoded.
type functionServer struct {
	tfprotov6.ProviderServer
	cache *engine.Cache
}

func definitions() map[string]*tfprotov6.Function {
	all := map[string]*tfprotov6.Function{}
	for name, f := range functions {
		all[name] = f.definition()
	}
	return all
}

func (f function) definition() *tfprotov6.Function {
	definition := &tfprotov6.Function{
		Summary:         f.summary,
		Description:     f.help,
		DescriptionKind: tfprotov6.StringKindMarkdown,
		Return:          &tfprotov6.FunctionReturn{Type: f.result},
	}
	for _, p := range f.parameters {
		definition.Parameters = append(definition.Parameters, &tfprotov6.FunctionParameter{
			Name:               p.name,
			Description:        p.help,
			DescriptionKind:    tfprotov6.StringKindMarkdown,
			Type:               tftypes.DynamicPseudoType,
			AllowNullValue:     true,
			AllowUnknownValues: true,
		})
	}
	return definition
}

func (s *functionServer) GetMetadata(
	ctx context.Context, req *tfprotov6.GetMetadataRequest,
) (*tfprotov6.GetMetadataResponse, error) {
	resp, err := s.ProviderServer.GetMetadata(ctx, req)
	if resp != nil {
		for _, name := range slices.Sorted(maps.Keys(functions)) {
			resp.Functions = append(resp.Functions, tfprotov6.FunctionMetadata{Name: name})
		}
	}
	return resp, err
}

func (s *functionServer) GetProviderSchema(
	ctx context.Context, req *tfprotov6.GetProviderSchemaRequest,
) (*tfprotov6.GetProviderSchemaResponse, error) {
	resp, err := s.ProviderServer.GetProviderSchema(ctx, req)
	if resp != nil {
		resp.Functions = definitions()
	}
	return resp, err
}

func (*functionServer) GetFunctions(
	context.Context, *tfprotov6.GetFunctionsRequest,
) (*tfprotov6.GetFunctionsResponse, error) {
	return &tfprotov6.GetFunctionsResponse{Functions: definitions()}, nil
}

func (s *functionServer) CallFunction(
	_ context.Context, req *tfprotov6.CallFunctionRequest,
) (*tfprotov6.CallFunctionResponse, error) {
	start := time.Now()
	result, err := s.call(req)
	s.cache.Log.Debug("called a function", "name", req.Name, "failed", err != nil, "took", time.Since(start))
	if err != nil {
		return &tfprotov6.CallFunctionResponse{Error: functions[req.Name].failure(err)}, nil
	}
	return &tfprotov6.CallFunctionResponse{Result: &result}, nil
}

// failure returns the error of a call, on the argument at fault if that is known.
func (f function) failure(err error) *tfprotov6.FunctionError {
	// Terraform adds a full stop.
	failure := &tfprotov6.FunctionError{Text: printable.Text(strings.TrimSuffix(err.Error(), "."))}
	findings, _ := errors.AsType[finding.List](err)
	if len(findings) == 0 || len(findings[0].Path) == 0 {
		return failure
	}
	for i, p := range f.parameters {
		if p.name == findings[0].Path[0].Key {
			failure.FunctionArgument = new(int64(i))
		}
	}
	return failure
}

func (s *functionServer) call(req *tfprotov6.CallFunctionRequest) (tfprotov6.DynamicValue, error) {
	var none tfprotov6.DynamicValue
	f, found := functions[req.Name]
	if !found || len(req.Arguments) != len(f.parameters) {
		return none, fmt.Errorf("there is no function %s of %d arguments", req.Name, len(req.Arguments))
	}
	args, err := s.decode(f.parameters, req.Arguments)
	if err != nil {
		return none, err
	}
	answer, err := f.call(args)
	if err != nil {
		return none, err
	}
	if answer.Miss != "" {
		return none, errors.New(answer.Miss)
	}
	kind := f.result
	if f.element != nil {
		kind = tfvalue.Collection(answer.Value, f.element)
	}
	return tfvalue.ToWire(answer.Value, f.result, kind)
}

// decode reads the arguments of a call. A policy set is decoded only if the cache lacks it.
func (s *functionServer) decode(parameters []parameter, encoded []*tfprotov6.DynamicValue) (arguments, error) {
	var args arguments
	var failures []error
	for i, p := range parameters {
		raw := encoded[i]
		read := func() *input.Node {
			value, err := tfvalue.FromWire(raw)
			failures = append(failures, err)
			return input.Root(p.name, value)
		}
		if p.isSet {
			key := input.DigestOf([]byte(p.name), raw.MsgPack, raw.JSON)
			args.sets = append(args.sets, s.cache.Load(key, len(raw.MsgPack)+len(raw.JSON), read))
		} else {
			args.question = read()
		}
	}
	return args, errors.Join(failures...)
}
