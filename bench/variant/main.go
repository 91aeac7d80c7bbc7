// Command variant is the provider as the benchmark runs it. It notes its peak
// memory and, with BENCH_IDLE set, keeps the schema but does nothing.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	framework "github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/provider"
	"terraform-provider-policy/internal/question"
	"terraform-provider-policy/internal/tfvalue"
)

func main() {
	server := provider.New("bench", hclog.NewNullLogger())
	if os.Getenv("BENCH_IDLE") == "true" {
		server = idleServer{server, providerserver.NewProtocol6(idleProvider{})()}
	}
	if err := errors.Join(tf6server.Serve(provider.Address, func() tfprotov6.ProviderServer { return server }), notePeak()); err != nil {
		log.Fatal(err)
	}
}

// notePeak appends the peak memory in KiB to a file in Terraform's folder: the
// resident set where the system reports one, and otherwise what Go has reserved.
func notePeak() error {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	peak := fmt.Sprint(stats.Sys / 1024)
	if status, err := os.ReadFile("/proc/self/status"); err == nil {
		_, rest, _ := strings.Cut(string(status), "VmHWM:")
		peak, _, _ = strings.Cut(rest, "kB")
	}
	file, err := os.OpenFile("peaks", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(file, peak)
	return errors.Join(err, file.Close())
}

// idleServer has the real schema, but validates and plans as the bare framework
// does, and answers every function call with one constant.
type idleServer struct {
	tfprotov6.ProviderServer
	bare tfprotov6.ProviderServer
}

func (s idleServer) ValidateResourceConfig(ctx context.Context, req *tfprotov6.ValidateResourceConfigRequest) (*tfprotov6.ValidateResourceConfigResponse, error) {
	return s.bare.ValidateResourceConfig(ctx, req)
}

func (s idleServer) PlanResourceChange(ctx context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	return s.bare.PlanResourceChange(ctx, req)
}

func constant(value input.Value, declared, kind tftypes.Type) *tfprotov6.CallFunctionResponse {
	result, err := tfprotov6.NewDynamicValue(declared, tfvalue.To(value, kind))
	if err != nil {
		log.Fatal(err)
	}
	return &tfprotov6.CallFunctionResponse{Result: &result}
}

var (
	allowed  = input.Value{}.With("allowed", input.Boolean(true))
	decision = sync.OnceValue(func() *tfprotov6.CallFunctionResponse {
		return constant(allowed, question.Decision.Wire(), question.Decision.Wire())
	})
)

func (idleServer) CallFunction(_ context.Context, req *tfprotov6.CallFunctionRequest) (*tfprotov6.CallFunctionResponse, error) {
	if req.Name == "decide" {
		return decision(), nil
	}
	return constant(input.ListOf(slices.Repeat([]input.Value{allowed}, 1000)...), tftypes.DynamicPseudoType, tftypes.List{ElementType: question.Decision.Wire()}), nil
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
