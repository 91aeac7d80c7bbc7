package tfvalue

import (
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine/finding"
)

// pathIn follows steps through a configuration, as far as Terraform can show their place in its source.
func pathIn(config tftypes.Value, steps []finding.Step) path.Path {
	if len(steps) == 0 {
		return path.Empty()
	}
	if isDynamic(config, steps[0].Key) {
		return pathInDynamic(steps)
	}
	at := path.Empty()
	value := config
	for _, step := range steps {
		member, isMember := membersOf(value)[step.Key]
		items := itemsOf(value)
		switch {
		case isMember && value.Type().Is(tftypes.Map{}):
			return at.AtMapKey(step.Key)
		case isMember:
			at = at.AtName(step.Key)
			value = member
		case step.Index < len(items):
			at = at.AtListIndex(step.Index)
			value = items[step.Index]
		default:
			return at
		}
	}
	return intoBlock(at, value)
}

func isDynamic(config tftypes.Value, name string) bool {
	root, _ := config.Type().(tftypes.Object)
	kind, found := root.AttributeTypes[name]
	return found && kind.Is(tftypes.DynamicPseudoType)
}

// pathInDynamic goes one step into an argument of any type. Terraform shows the line of that member or item if
// the argument is written out, and otherwise the argument.
func pathInDynamic(steps []finding.Step) path.Path {
	at := path.Root(steps[0].Key)
	switch {
	case len(steps) == 1:
		return at
	case steps[1].Key != "":
		return at.AtMapKey(steps[1].Key)
	default:
		return at.AtListIndex(steps[1].Index)
	}
}

// intoBlock goes on from a block to an argument of it, since Terraform shows the source of an argument
// but not of a block.
func intoBlock(at path.Path, value tftypes.Value) path.Path {
	if !value.Type().Is(tftypes.Object{}) {
		return at
	}
	members := membersOf(value)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		member := members[name]
		if !member.IsNull() && member.Type().Is(tftypes.String) {
			return at.AtName(name)
		}
	}
	return at
}

// membersOf returns the members of a known object or map, and nil for any other value.
func membersOf(value tftypes.Value) map[string]tftypes.Value {
	var members map[string]tftypes.Value
	if value.As(&members) != nil {
		return nil
	}
	return members
}

// itemsOf returns the items of a known list, and nil for any other value.
func itemsOf(value tftypes.Value) []tftypes.Value {
	var items []tftypes.Value
	if value.As(&items) != nil {
		return nil
	}
	return items
}
