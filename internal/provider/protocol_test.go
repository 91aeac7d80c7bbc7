package provider_test

import (
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/provider"
	"terraform-provider-policy/internal/tfvalue"
)

// Terraform before 1.11 sends no capabilities. Only policy_check may mind that, and must say why.
func TestOnlyACheckNeedsWriteOnlyArguments(t *testing.T) {
	t.Parallel()
	server := provider.New("test", hclog.NewNullLogger())
	schemas, err := server.GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{})
	if err != nil || len(schemas.Diagnostics) > 0 {
		t.Fatal(err, schemas.Diagnostics)
	}
	validate := func(resource, argument string) []*tfprotov6.Diagnostic {
		kind := schemas.ResourceSchemas[resource].ValueType()
		config, err := tfvalue.With(tfvalue.To(input.Value{Kind: input.Object}, kind), tfvalue.Attribute{
			Name:  argument,
			Value: input.Str("Allow group A to read objects in tenancy"),
			Type:  tftypes.String,
		})
		if err != nil {
			t.Fatal(err)
		}
		encoded, err := tfprotov6.NewDynamicValue(kind, config)
		if err != nil {
			t.Fatal(err)
		}
		req := &tfprotov6.ValidateResourceConfigRequest{TypeName: resource, Config: &encoded}
		resp, err := server.ValidateResourceConfig(t.Context(), req)
		if err != nil {
			t.Fatal(err)
		}
		return resp.Diagnostics
	}
	for _, d := range validate("policy_oci", "statements") {
		t.Errorf("policy_oci: %s: %s", d.Summary, d.Detail)
	}
	refusal := validate("policy_check", "policies")
	if len(refusal) != 1 || !strings.Contains(refusal[0].Detail, "1.11") {
		t.Errorf("policy_check gives %v", refusal)
	}
}
