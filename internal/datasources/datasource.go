// Package datasources holds the provider's data sources.
//
// Each is a definition: its arguments, its result, and a function that puts the question. A read of
// data.policy_decision.d converts the configuration, takes the compiled policies from the cache, hands the other
// arguments to package ask, and writes the members of the answer back as attributes.
package datasources

import (
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"

	"terraform-provider-policy/internal/ask"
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
	// sets describes the arguments that hold policies.
	sets map[string]string
	// body holds the arguments that make up the question, and options the others.
	body    question.Body
	options question.Attributes
	result  question.Result
	// reportsUnreadable means that unreadable policies are an answer, not an error.
	reportsUnreadable bool
	// answer returns the attributes to set.
	answer func(*call) []tfvalue.Attribute
}

var policies = map[string]string{"policies": question.Policies}

type dataSource struct {
	definition
	cache *engine.Cache
}

var _ datasource.DataSourceWithValidateConfig = (*dataSource)(nil)

func (d *dataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_" + d.name
}

const timing = "\n\nTerraform puts a data source off until apply if it names a changing resource directly, or if it " +
	"holds any unknown value. Pass `policy_*` resources through a `local`, and check a vendor's new resources with " +
	"`policy_check`."

func (d *dataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	attributes := question.Attributes{"ignore_findings": question.IgnoreFindings()}
	maps.Copy(attributes, d.body.Attributes)
	maps.Copy(attributes, d.options)
	for name, help := range d.sets {
		attributes[name] = question.RequiredAny(help)
	}
	for name, field := range d.result {
		attributes[name] = field.Attribute()
	}
	resp.Schema = schema.Schema{MarkdownDescription: d.help + timing, Attributes: attributes, Blocks: d.body.Blocks}
}

func (d *dataSource) ValidateConfig(
	_ context.Context, req datasource.ValidateConfigRequest, resp *datasource.ValidateConfigResponse,
) {
	c, ok := d.begin(tfvalue.Reporter{Config: req.Config.Raw, Diagnostics: &resp.Diagnostics})
	if !ok || d.reportsUnreadable {
		return
	}
	for _, name := range slices.Sorted(maps.Keys(d.sets)) {
		c.Failed(c.set(name).Err())
	}
}

func (d *dataSource) Read(_ context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	c, ok := d.begin(tfvalue.Reporter{Config: req.Config.Raw, Diagnostics: &resp.Diagnostics})
	if !ok {
		return
	}
	attributes := d.answer(c)
	if resp.Diagnostics.HasError() {
		return
	}
	state, err := tfvalue.With(req.Config.Raw, attributes...)
	if !c.Failed(err) {
		resp.State.Raw = state
	}
}

// call is one validation or read of a data source.
type call struct {
	tfvalue.Reporter
	*dataSource
	config  input.Value
	ignored engine.Ignored
}

// begin reads the configuration, and reports whether it could.
func (d *dataSource) begin(r tfvalue.Reporter) (*call, bool) {
	config, err := tfvalue.From(r.Config)
	if r.Failed(err) {
		return nil, false
	}
	c := &call{Reporter: r, dataSource: d, config: config}
	c.ignored, err = ask.Ignored(c.argument("ignore_findings"))
	return c, !r.Failed(err)
}

func (c *call) set(name string) *engine.Set { return c.cache.Read(name, c.config.Member(name)) }

func (c *call) argument(name string) *input.Node { return input.Root(name, c.config.Member(name)) }

// question returns the arguments of the body, in the form that a function takes.
func (c *call) question() *input.Node {
	asked := input.Value{Kind: input.Object}
	for i, key := range c.config.Keys {
		if c.body.Attributes[key] != nil || c.body.Blocks[key] != nil {
			asked.Keys = append(asked.Keys, key)
			asked.Items = append(asked.Items, c.config.Items[i])
		}
	}
	return input.Root("", asked)
}

// judge reports, on an argument, an answer's miss or the caveats that its pass rests on.
func (c *call) judge(answer ask.Answer, argument string, severity tfvalue.Severity, summary string) {
	at := c.argument(argument).Path()
	if answer.Miss != "" {
		c.Add(severity, at, summary, answer.Miss)
		return
	}
	c.Caveats(at, "", answer.Warnings, c.ignored)
}

// attributesOf returns the members of an answer as attributes.
func attributesOf(answer ask.Answer) []tfvalue.Attribute {
	var attributes []tfvalue.Attribute
	for i, key := range answer.Value.Keys {
		attributes = append(attributes, tfvalue.Attribute{Name: key, Value: answer.Value.Items[i]})
	}
	return attributes
}
