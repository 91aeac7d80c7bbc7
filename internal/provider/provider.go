// Package provider holds the provider, its resources and its functions.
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
	return guard{&functionServer{ProviderServer: providerserver.NewProtocol6(&policyProvider{version, cache})(), cache: cache}}
}

type policyProvider struct {
	version string
	cache   *engine.Cache
}

func (p *policyProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "policy", p.version
}

func (*policyProvider) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: "Decides object-storage policies for IBM Cloud, Huawei and Open Telekom Cloud OBS, and Oracle OCI before apply, with no credentials and no network."}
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
	for _, k := range []kind{ibmKind, obsIAMKind, obsBucketKind, ociKind} {
		all = append(all, func() resource.Resource { return &policyResource{k, cache} })
	}
	return all
}
