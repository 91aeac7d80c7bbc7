package source

import (
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/expr"
)

// settle returns the resource as the engine should read it.
func (r *resource) settle() Result {
	var result Result
	if r.parent.given != nil {
		r.checkLiterals()
	}
	attributes := make(map[string]cty.Value, len(r.told))
	for _, name := range sortedKeys(r.told) {
		value, isArgument := r.settled(name, r.told[name])
		if isArgument && value.ContainsMarked() {
			result.Gaps = append(result.Gaps, gapsOf(r.address+"."+name, value, placeIn(r.block, name))...)
		}
		attributes[name] = expr.Clean(value)
	}
	result.Value = cty.ObjectVal(attributes)
	return result
}

// settled returns one attribute as the engine should read it, and whether the source is meant to set it.
func (r *resource) settled(name string, known cty.Value) (value cty.Value, isArgument bool) {
	f := r.schema.child(name)
	isSet := sets(r.block, name)
	isKnown := known.IsWhollyKnown()
	switch {
	case f.credential:
		return null, false
	case isKnown && (!f.hasUnset || r.isData()):
		return r.withSensitivity(name, known), isSet
	case isSet && f.computed && r.keeps(name, known) && isEmpty(r.written(name)):
		return r.attribute(name), false
	case isSet:
		r.checkUnknown(name, known, f)
		return r.evaluated(name, known, merger{unsetIsNull: !r.isData()}), true
	case !isKnown && (f.optional || f.hasUnset):
		r.parent.verify(r.all.blockAddress, r.block, name)
	}
	switch {
	case r.isData(), name == "id", f == unlisted, f.computed && !f.optional, r.keeps(name, known):
		return r.providersOwn(name, known), false
	case f.computed:
		r.parent.verify(r.all.blockAddress, r.block, name)
		return unset(f), true
	}
	gap := expr.Gap{Reason: "Terraform does not know it, though the source does not set it", At: r.block.Range}
	return explained(known, gap), true
}

// providersOwn returns an attribute that the source does not set. It is made up if it is an identifier.
func (r *resource) providersOwn(name string, known cty.Value) cty.Value {
	if known.IsKnown() || r.schema != unlisted && issued().Shapes(r.typeName, name) == nil {
		return known
	}
	return r.attribute(name)
}

// keeps reports whether an optional argument that is not set still has a value that the cloud issued.
func (r *resource) keeps(name string, known cty.Value) bool {
	if pattern := issued().Kept(r.typeName, name); pattern != nil {
		return pattern.MatchString(textOf(known))
	}
	return issued().Shapes(r.typeName, name) != nil
}

// checkUnknown refuses a source that has a constant where Terraform's value is unknown.
func (r *resource) checkUnknown(name string, known cty.Value, f *field) {
	argument := r.block.Argument(name)
	if known.IsKnown() || argument == nil || f == unlisted || f.computed || r.isData() {
		return
	}
	constant, diagnostics := argument.Value(nil)
	if !diagnostics.HasErrors() && !isEmpty(constant) {
		const detail = "the plan does not know it, but the source has a constant"
		r.parent.refuse(r.address+"."+name, argument.Range(), detail)
	}
}

// checkLiterals refuses a block whose plain strings are not the resource's. A policy_check has no other record of
// the configuration, and would otherwise take any folder that has the same addresses.
func (r *resource) checkLiterals() {
	for _, name := range r.block.Names() {
		if _, told := r.told[name]; !told && !config.IsMeta(name) {
			r.parent.refuse(r.address, placeIn(r.block, name), "the value has no attribute "+name)
		}
		template, isTemplate := r.block.Argument(name).(*hclsyntax.TemplateExpr)
		if !isTemplate || !template.IsStringLiteral() {
			continue
		}
		if difference := r.differenceIn(name); difference != "" {
			r.parent.refuse(r.address+"."+name, template.Range(), difference)
		}
	}
}

// differenceIn describes how a string argument that the provider keeps as it is written differs from the source's.
// It returns "" if they agree, and for any other argument.
func (r *resource) differenceIn(name string) string {
	f := r.schema.child(name)
	known, told := r.told[name]
	// A data source may write over its arguments with what it finds.
	isPlain := f.valueType == cty.String && !f.computed && !f.credential && !r.isData()
	if !told || !isPlain || r.ignores(name) {
		return ""
	}
	var m merger
	m.merge(known, r.written(name), f)
	return m.disagreement
}

// contradictsSource reports whether any such argument differs, however it is written.
func (r *resource) contradictsSource() bool {
	return slices.ContainsFunc(r.block.Names(), func(name string) bool { return r.differenceIn(name) != "" })
}
