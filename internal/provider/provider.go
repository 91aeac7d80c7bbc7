// Package provider holds the provider, its resources and its functions.
//
// A call from Terraform passes through three servers before the plugin framework's. guard turns a panic into an
// error. functionServer answers the functions itself. wireServer keeps a resource's configuration as Terraform
// sent it, with what is known of its unknown values. A resource's ValidateConfig or ModifyPlan then compiles the
// policies with package engine, runs the blocks with package ask, and reports the outcomes as diagnostics.
package provider

import (
	"context"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-policy/internal/datasources"
	"terraform-provider-policy/internal/engine"
)

// Address is the provider's source address until it is published.
const Address = "terraform.local/local/policy"

// New returns the provider's server.
func New(version string, log hclog.Logger) tfprotov6.ProviderServer {
	cache := engine.NewCache(log)
	framework := providerserver.NewProtocol6(&policyProvider{version: version, cache: cache})()
	return guard{&functionServer{ProviderServer: wireServer{framework}, cache: cache}}
}

type policyProvider struct {
	version string
	cache   *engine.Cache
}

func (p *policyProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = "policy"
	resp.Version = p.version
}

func (*policyProvider) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Decides object-storage policies for IBM Cloud, Huawei and Open Telekom Cloud OBS, " +
			"and Oracle OCI before apply, with no credentials and no network.",
	}
}

// Configure has nothing to do, since the provider takes no arguments.
func (*policyProvider) Configure(context.Context, provider.ConfigureRequest, *provider.ConfigureResponse) {
}

func (p *policyProvider) DataSources(context.Context) []func() datasource.DataSource {
	return datasources.All(p.cache)
}

func (p *policyProvider) Resources(context.Context) []func() resource.Resource {
	return Resources(p.cache)
}

// Resources returns the constructors of the resources, which share a cache.
func Resources(cache *engine.Cache) []func() resource.Resource {
	var all []func() resource.Resource
	for _, k := range kinds {
		all = append(all, func() resource.Resource { return &policyResource{kind: k, cache: cache} })
	}
	return append(all, func() resource.Resource { return &checkResource{cache: cache} })
}
