package expr

import (
	"path"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/funcs"
)

// render evaluates templatefile or templatestring.
func (c call) render() (cty.Value, error) {
	if c.name == "templatefile" {
		return c.withPath(2, func(onDisk string) (cty.Value, error) {
			text, err := c.read(onDisk, fileEncodings["file"])
			if err != nil {
				return cty.NilVal, err
			}
			return c.renderText(text.AsString(), path.Clean(c.text(0)))
		})
	}
	if len(c.args) != 2 {
		return cty.NilVal, Fail(c.at, "templatestring takes two arguments")
	}
	text, err := asPrimitive(c.args[0], cty.String, c.at)
	if err != nil || !text.IsKnown() {
		return text, err
	}
	rendered, err := c.renderText(Bare(text).AsString(), c.at.Filename+" (templatestring)")
	if err != nil {
		return cty.NilVal, err
	}
	return rendered.WithSameMarks(text), nil
}

func (c call) renderText(text, filename string) (cty.Value, error) {
	variables := c.args[1]
	if !variables.IsKnown() || Unwrap(variables) != nil {
		return PendingFrom(variables), nil
	}
	if variables.IsNull() || !funcs.IsMapping(variables.Type()) {
		return cty.NilVal, Fail(c.at, "%s needs a map of variables", c.name)
	}
	key := filename + "\x00" + text
	if c.templates[key] == nil {
		template, diagnostics := config.ParseTemplate(text, filename, hcl.InitialPos)
		if diagnostics.HasErrors() {
			return cty.NilVal, Fail(c.at, "%s is given a template that is not valid", c.name)
		}
		c.templates[key] = template
	}
	template := c.templates[key]
	inner := Scope{Machine: c.Machine, module: c.module, trying: c.trying, inTemplate: true}
	for _, element := range Elements(variables) {
		inner = inner.With(Bare(element.Key).AsString(), element.Value)
	}
	// Terraform refuses a name that is not given even in a branch that is not taken.
	for _, traversal := range template.Variables() {
		if _, err := inner.root(traversal.RootName(), traversal.SourceRange()); err != nil {
			return cty.NilVal, err
		}
	}
	return inner.whole(template)
}
