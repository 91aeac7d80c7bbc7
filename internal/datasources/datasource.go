// Package datasources holds the provider's data sources.
package datasources

import (
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/question"
	"terraform-provider-policy/internal/tfvalue"
)

// All returns the constructors of the data sources, which share a cache.
func All(cache *engine.Cache) []func() datasource.DataSource {
	var all []func() datasource.DataSource
	for _, define := range []func() definition{decision, matrix, lint, proof, comparison} {
		all = append(all, func() datasource.DataSource { return &dataSource{define(), cache} })
	}
	return all
}

// definition is what sets one data source apart.
type definition struct {
	name, help string
	// sets describes the arguments that hold policies; options and body hold the others.
	sets    map[string]string
	options question.Attributes
	body    question.Body
	result  question.Result
	// reportsUnreadable means that unreadable policies are an answer, not an error.
	reportsUnreadable bool
	// ask returns the attributes to set.
	ask func(*call) []tfvalue.Attribute
}

var policies = map[string]string{"policies": question.Policies}

// call is one read of a data source.
type call struct {
	tfvalue.Reporter
	*dataSource
	config input.Value
}

type dataSource struct {
	definition
	cache *engine.Cache
}

var _ datasource.DataSourceWithValidateConfig = (*dataSource)(nil)

func (d *dataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_" + d.name
}

func (d *dataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	const timing = "\n\nTerraform puts a data source off until apply if it names a changing resource directly, or holds any unknown value. " +
		"Pass resources through a `local`, and use the function for a vendor's new resource."
	attributes := question.Attributes{}
	maps.Copy(attributes, d.body.Attributes)
	maps.Copy(attributes, d.options)
	for name, help := range d.sets {
		attributes[name] = question.Any(help, true)
	}
	for name, field := range d.result {
		attributes[name] = field.Attribute()
	}
	resp.Schema = schema.Schema{MarkdownDescription: d.help + timing, Attributes: attributes, Blocks: d.body.Blocks}
}

func (d *dataSource) begin(r tfvalue.Reporter) (*call, bool) {
	config, err := tfvalue.From(r.Config)
	return &call{r, d, config}, !r.Error(err)
}

func (d *dataSource) ValidateConfig(_ context.Context, req datasource.ValidateConfigRequest, resp *datasource.ValidateConfigResponse) {
	c, ok := d.begin(tfvalue.Reporter{Config: req.Config.Raw, Diagnostics: &resp.Diagnostics})
	for _, name := range slices.Sorted(maps.Keys(d.sets)) {
		if ok && !d.reportsUnreadable {
			_, err := c.set(name).Program()
			c.Error(err)
		}
	}
}

func (d *dataSource) Read(_ context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	c, ok := d.begin(tfvalue.Reporter{Config: req.Config.Raw, Diagnostics: &resp.Diagnostics})
	if !ok {
		return
	}
	if attributes := d.ask(c); !resp.Diagnostics.HasError() {
		state, err := tfvalue.With(req.Config.Raw, attributes...)
		if !c.Error(err) {
			resp.State.Raw = state
		}
	}
}

func (c *call) set(name string) *engine.Set { return c.cache.Read(name, c.config.Member(name)) }

func (c *call) argument(name string) *input.Node { return input.Root(name, c.config.Member(name)) }

// question returns the arguments of the body, in the form that a function takes.
func (c *call) question() *input.Node {
	asked := input.Value{Kind: input.Object}
	for i, key := range c.config.Keys {
		if c.body.Attributes[key] != nil || c.body.Blocks[key] != nil {
			asked.Keys, asked.Items = append(asked.Keys, key), append(asked.Items, c.config.Items[i])
		}
	}
	return input.Root("", asked)
}

// members returns an answer's members as attributes. A miss is an error on expect.
func (c *call) members(answer engine.Answer, err error, summary string) []tfvalue.Attribute {
	c.Outcome(err, answer.Miss, c.argument("expect"), summary)
	var attributes []tfvalue.Attribute
	for i, key := range answer.Value.Keys {
		attributes = append(attributes, tfvalue.Attribute{Name: key, Value: answer.Value.Items[i]})
	}
	return attributes
}

func choice(help string, choices ...string) schema.Attribute {
	return schema.StringAttribute{Optional: true, MarkdownDescription: help, Validators: []validator.String{stringvalidator.OneOf(choices...)}}
}
