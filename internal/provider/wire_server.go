package provider

import (
	"context"
	"errors"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/tfvalue"
)

// wireServer hands a resource its configuration as Terraform encoded it, through the context. The framework's
// own decoding drops what Terraform knows of an unknown value, such as how a string starts.
type wireServer struct{ tfprotov6.ProviderServer }

type configKey struct{}

// wireConfig returns the configuration of the resource that a call is about.
func wireConfig(ctx context.Context) (*tfprotov6.DynamicValue, error) {
	config, _ := ctx.Value(configKey{}).(*tfprotov6.DynamicValue)
	if config == nil {
		return nil, errors.New("the call has no configuration")
	}
	return config, nil
}

// configOf is wireConfig, decoded.
func configOf(ctx context.Context) (input.Value, error) {
	config, err := wireConfig(ctx)
	if err != nil {
		return input.Value{}, err
	}
	return tfvalue.FromWire(config)
}

// hideWriteOnly keeps the write-only arguments of a policy_check from the framework, which needs to know only
// whether they are set. It would convert and walk a whole stack several times in each call, and could log parts of it.
func hideWriteOnly(typeName string, objects ...**tfprotov6.DynamicValue) error {
	if typeName != checkType {
		return nil
	}
	for _, object := range objects {
		hidden, err := tfvalue.WithoutValues(*object, writeOnly...)
		if err != nil {
			return err
		}
		*object = hidden
	}
	return nil
}

func (s wireServer) ValidateResourceConfig(
	ctx context.Context, req *tfprotov6.ValidateResourceConfigRequest,
) (*tfprotov6.ValidateResourceConfigResponse, error) {
	ctx = context.WithValue(ctx, configKey{}, req.Config)
	if err := hideWriteOnly(req.TypeName, &req.Config); err != nil {
		return nil, err
	}
	return s.ProviderServer.ValidateResourceConfig(ctx, req)
}

func (s wireServer) PlanResourceChange(
	ctx context.Context, req *tfprotov6.PlanResourceChangeRequest,
) (*tfprotov6.PlanResourceChangeResponse, error) {
	ctx = context.WithValue(ctx, configKey{}, req.Config)
	if err := hideWriteOnly(req.TypeName, &req.Config, &req.ProposedNewState); err != nil {
		return nil, err
	}
	return s.ProviderServer.PlanResourceChange(ctx, req)
}

func (s wireServer) ApplyResourceChange(
	ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest,
) (*tfprotov6.ApplyResourceChangeResponse, error) {
	ctx = context.WithValue(ctx, configKey{}, req.Config)
	if err := hideWriteOnly(req.TypeName, &req.Config); err != nil {
		return nil, err
	}
	return s.ProviderServer.ApplyResourceChange(ctx, req)
}
