package stack

import (
	"reflect"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/source"
)

type loader struct {
	plan      *plan.Plan
	evaluator *source.Evaluator
}

// load fills in a member's objects.
func (l loader) load(m *Member) error {
	if m.After != nil {
		after, err := l.after(m)
		if err != nil {
			return err
		}
		m.New = append(m.New, after)
	}
	if m.Before != nil {
		m.Old = append(m.Old, m.before())
	}
	for _, object := range m.Leaving {
		m.Old = append(m.Old, m.take(object.Value()))
	}
	for _, object := range m.Staying {
		m.New = append(m.New, m.take(object.Value()))
	}
	return nil
}

// take returns a value as the engine reads it, without its credentials. It notes its secrets, and its open arguments.
func (m *Member) take(value cty.Value) input.Value {
	taken := source.Input(value)
	for i, name := range taken.Keys {
		attribute := m.attribute(name)
		secrets := source.Secrets(value.GetAttr(name))
		switch {
		case attribute.Sensitive():
			taken.Items[i] = input.Value{}
		case secrets != nil:
			m.Secrets = append(m.Secrets, secrets...)
		case taken.Items[i].Kind == input.Null:
		case attribute.Required(), attribute.Optional() && !attribute.Computed():
			m.Open = append(m.Open, taken.Items[i])
		}
	}
	return taken
}

// attribute returns an attribute's schema. One that the catalogue lacks has no flags.
func (m *Member) attribute(name string) *schema.Attribute {
	if m.Schema == nil || m.Schema.Attributes[name] == nil {
		return &schema.Attribute{}
	}
	return m.Schema.Attributes[name]
}

func (l loader) after(m *Member) (input.Value, error) {
	if !m.Planned || l.evaluator == nil {
		return l.asPlanned(m), nil
	}
	result, err := l.evaluator.Resource(m.Address)
	if err != nil {
		return input.Value{}, err
	}
	for _, gap := range result.Gaps {
		if gap.Reference == plan.WorkspaceReference {
			gap.Fix = "Give its name with --workspace."
		}
		m.Gaps = append(m.Gaps, gap.String())
	}
	if m.Data && !result.Value.IsWhollyKnown() {
		m.Gaps = append(m.Gaps, "This data source is read at apply, so what it finds is not known.")
	}
	region, err := l.evaluator.ProviderArgument(m.Address, "region")
	if err != nil {
		return input.Value{}, err
	}
	m.Region = source.Input(region.Value).Text
	return m.take(result.Value), nil
}

// asPlanned returns an object as the plan alone has it.
func (l loader) asPlanned(m *Member) input.Value {
	value := m.take(m.After.Value())
	m.Region = l.plan.Region(m.Resource)
	for i, name := range value.Keys {
		attribute := m.attribute(name)
		isSet := l.plan.Sets(m.Resource, name)
		switch {
		case value.Items[i].Known():
		case !isSet && !m.Data && attribute.Optional() && attribute.Computed() && attribute.Block == nil:
			// An optional argument that is not written is unset. A block may be dynamic, which a plan does not record.
			value.Items[i] = input.Value{}
		case isSet || attribute.Optional() || attribute.Required():
			m.Gaps = append(m.Gaps, name+" is not known until apply, and there is no source to work it "+
				"out from. Run policy-check in the root module's folder, or give that folder with --dir.")
		}
	}
	return value
}

// before returns the prior object. An attribute that the plan leaves as it is reads the same on both sides,
// though the evaluator may have unset it for being a mere copy of another.
func (m *Member) before() input.Value {
	value := m.take(m.Before.Value())
	if m.After == nil || m.Replaced {
		return value
	}
	unknown, _ := m.After.Unknown.(map[string]any)
	for i, name := range value.Keys {
		if !holdsTrue(unknown[name]) && reflect.DeepEqual(m.Before.Values[name], m.After.Values[name]) {
			value.Items[i] = m.New[0].Member(name)
		}
	}
	return value
}

// holdsTrue reports whether a tree such as after_unknown marks any part.
func holdsTrue(tree any) bool {
	switch tree := tree.(type) {
	case []any:
		return slices.ContainsFunc(tree, holdsTrue)
	case map[string]any:
		for _, member := range tree {
			if holdsTrue(member) {
				return true
			}
		}
	}
	return tree == true
}

// set replaces an attribute that an object has.
func set(object input.Value, name string, value input.Value) {
	if at := slices.Index(object.Keys, name); at >= 0 {
		object.Items[at] = value
	}
}
