package source

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/expr"
	"terraform-provider-policy/internal/source/madeup"
)

// issued holds the shapes of all clouds' identifiers. A table that cannot be read is a fault of the build.
var issued = sync.OnceValue(func() *madeup.Catalogue {
	var rows []cloud.Record
	for _, c := range engine.Clouds {
		rows = append(rows, cloud.Records(c.Issued)...)
	}
	catalogue, err := madeup.NewCatalogue(rows)
	if err != nil {
		panic(err)
	}
	return catalogue
})

// computed returns an attribute that the provider will compute: made up if it can be, and else pending.
func (r *resource) computed(name string, known cty.Value) cty.Value {
	if known.IsWhollyKnown() {
		return known
	}
	if r.isOwn() && slices.Contains(renderings, name) {
		return r.rendered(name)
	}
	gap := expr.Gap{Reference: r.address + "." + name, Reason: computedAtApply, At: r.block.Range}
	if r.isData() {
		gap.Reason = "the data source is read at apply"
	}
	// A resource that keeps its id is not new, and what it will change may be anything.
	if id, told := r.known("id"); known.IsKnown() || told && id.IsKnown() {
		return explained(known, gap)
	}
	parts := shapeParts{resource: r}
	text, err := r.makeUp(name, &parts)
	if err != nil && parts.pending != nil && !r.isData() {
		return expr.Inherit(known, expr.PendingFrom(parts.pending...).Marks())
	}
	if err != nil {
		if !errors.Is(err, madeup.ErrNoShape) {
			gap.Reason = err.Error()
		}
		return explained(known, gap)
	}
	if r.parent.issuers[text] == nil {
		r.parent.issuers[text] = r
	}
	value := cty.StringVal(text)
	if r.typeName == "random_integer" && name == "result" {
		value = parseNumber(text)
	}
	return expr.Inherit(value.WithSameMarks(known), parts.marks)
}

func (r *resource) makeUp(name string, parts *shapeParts) (string, error) {
	made := r.parent.machine.MadeUp
	if strings.HasPrefix(r.typeName, "random_") {
		for _, argument := range r.block.Names() { // any that is pending could change the shape
			if argument != "keepers" && r.block.Argument(argument) != nil && !config.IsMeta(argument) {
				parts.text(argument)
			}
		}
		if parts.pending != nil {
			return "", madeup.ErrNoShape
		}
		return made.Random(r.typeName, r.address, name, parts.optionalText)
	}
	for _, shape := range issued().Shapes(r.typeName, name) {
		text, filled := made.Fill(shape, r.address+"."+name, r.provider().String(), parts.text)
		if filled {
			return text, nil
		}
		if parts.pending != nil {
			break // this may be the right shape
		}
	}
	return "", madeup.ErrNoShape
}

// shapeParts gives a shape the attributes that it is made of, and notes which of them are pending or sensitive.
type shapeParts struct {
	resource *resource
	pending  []cty.Value
	marks    cty.ValueMarks
}

// text returns an attribute. A name such as instance_id>crn is the crn of the new resource that instance_id identifies.
func (p *shapeParts) text(name string) string {
	own, other, leadsOn := strings.Cut(name, ">")
	value := p.resource.attribute(own)
	if leadsOn && value.IsKnown() {
		issuer := p.resource.parent.issuers[textOf(value)]
		if issuer == nil {
			return ""
		}
		value = issuer.attribute(other)
	}
	if !value.IsKnown() {
		p.pending = append(p.pending, value)
	}
	if value.HasMark(Sensitive) {
		p.marks = value.Marks()
	}
	return textOf(value)
}

// optionalText is text for an argument that has its default if the source does not set it.
func (p *shapeParts) optionalText(name string) string {
	if !sets(p.resource.block, name) {
		return ""
	}
	return p.text(name)
}
