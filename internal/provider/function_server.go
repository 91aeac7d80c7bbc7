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
		all[name] = &tfprotov6.Function{Summary: f.summary, Description: f.help, DescriptionKind: tfprotov6.StringKindMarkdown, Return: &tfprotov6.FunctionReturn{Type: f.result}}
		for _, p := range f.parameters {
			all[name].Parameters = append(all[name].Parameters, &tfprotov6.FunctionParameter{
				Name: p.name, Description: p.help, DescriptionKind: tfprotov6.StringKindMarkdown,
				Type: tftypes.DynamicPseudoType, AllowNullValue: true, AllowUnknownValues: true,
			})
		}
	}
	return all
}

func (s *functionServer) GetMetadata(ctx context.Context, req *tfprotov6.GetMetadataRequest) (*tfprotov6.GetMetadataResponse, error) {
	resp, err := s.ProviderServer.GetMetadata(ctx, req)
	if resp != nil {
		for _, name := range slices.Sorted(maps.Keys(functions)) {
			resp.Functions = append(resp.Functions, tfprotov6.FunctionMetadata{Name: name})
		}
	}
	return resp, err
}

func (s *functionServer) GetProviderSchema(ctx context.Context, req *tfprotov6.GetProviderSchemaRequest) (*tfprotov6.GetProviderSchemaResponse, error) {
	resp, err := s.ProviderServer.GetProviderSchema(ctx, req)
	if resp != nil {
		resp.Functions = definitions()
	}
	return resp, err
}

func (*functionServer) GetFunctions(context.Context, *tfprotov6.GetFunctionsRequest) (*tfprotov6.GetFunctionsResponse, error) {
	return &tfprotov6.GetFunctionsResponse{Functions: definitions()}, nil
}

func (s *functionServer) CallFunction(_ context.Context, req *tfprotov6.CallFunctionRequest) (*tfprotov6.CallFunctionResponse, error) {
	start := time.Now()
	f := functions[req.Name]
	result, err := s.call(f, req)
	s.cache.Log.Debug("called a function", "name", req.Name, "failed", err != nil, "took", time.Since(start))
	if err == nil {
		return &tfprotov6.CallFunctionResponse{Result: &result}, nil
	}
	// Terraform adds a full stop.
	failure := &tfprotov6.FunctionError{Text: strings.TrimSuffix(err.Error(), ".")}
	if findings, ok := errors.AsType[finding.List](err); ok && len(findings[0].Path) > 0 {
		if at := slices.IndexFunc(f.parameters, func(p parameter) bool { return p.name == findings[0].Path[0].Key }); at >= 0 {
			failure.FunctionArgument = new(int64(at))
		}
	}
	return &tfprotov6.CallFunctionResponse{Error: failure}, nil
}

func (s *functionServer) call(f function, req *tfprotov6.CallFunctionRequest) (tfprotov6.DynamicValue, error) {
	if f.call == nil || len(req.Arguments) != len(f.parameters) {
		return tfprotov6.DynamicValue{}, fmt.Errorf("there is no function %s of %d arguments", req.Name, len(req.Arguments))
	}
	var args arguments
	var failed error
	for i, p := range f.parameters {
		raw := req.Arguments[i]
		read := func() *input.Node {
			value, err := tfvalue.FromWire(raw)
			failed = errors.Join(failed, err)
			return input.Root(p.name, value)
		}
		if !p.policies {
			args.question = read()
			continue
		}
		key := input.DigestOf([]byte(p.name), raw.MsgPack, raw.JSON)
		args.sets = append(args.sets, s.cache.Load(key, len(raw.MsgPack)+len(raw.JSON), read))
	}
	if failed != nil {
		return tfprotov6.DynamicValue{}, failed
	}
	answer, err := f.call(args)
	if err != nil {
		return tfprotov6.DynamicValue{}, err
	} else if answer.Miss != "" {
		return tfprotov6.DynamicValue{}, errors.New(answer.Miss)
	}
	kind := f.result
	if f.element != nil {
		kind = tfvalue.Collection(answer.Value, f.element)
	}
	return tfprotov6.NewDynamicValue(f.result, tfvalue.To(answer.Value, kind))
}
