// Package config reads a module's folder into blocks whose arguments are syntax trees. It evaluates nothing.
//
// Take `name = "${var.team}-logs"` in a resource. Load finds it in a .tf or .tf.json file, lets any override file
// replace it, and keeps it as Module.Resources["type.name"].Argument("name"), which is the same tree in both syntaxes.
package config

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// Block is a block of any kind, at any depth.
type Block struct {
	Type   string
	Labels []string
	// Range is the block's header.
	Range hcl.Range

	arguments map[string]hclsyntax.Expression
	blocks    []*Block
	// properties holds a JSON block's members. Only a schema can tell which are arguments and which are blocks,
	// so each is also kept in arguments.
	properties map[string][]hcl.Expression
}

func nativeBlock(native *hclsyntax.Block) *Block {
	block := &Block{
		Type:      native.Type,
		Labels:    native.Labels,
		Range:     native.DefRange(),
		arguments: map[string]hclsyntax.Expression{},
	}
	for name, attribute := range native.Body.Attributes {
		block.arguments[name] = attribute.Expr
	}
	for _, nested := range native.Body.Blocks {
		block.blocks = append(block.blocks, nativeBlock(nested))
	}
	return block
}

// Argument returns the expression of an argument, or nil if the block does not set it.
func (b *Block) Argument(name string) hclsyntax.Expression { return b.arguments[name] }

// Dynamic reports whether the block generates other blocks.
func (b *Block) Dynamic() bool { return b.Type == "dynamic" && len(b.Labels) == 1 }

// name is the type of the blocks that a nested block stands for.
func (b *Block) name() string {
	if b.Dynamic() {
		return b.Labels[0]
	}
	return b.Type
}

// Nested returns the nested blocks of one type in order, with the dynamic blocks that generate that type.
// In JSON, it reads a member of that name as blocks if it has their form.
func (b *Block) Nested(name string) []*Block {
	found := b.Declared(name)
	for _, property := range b.properties[name] {
		blocks, err := jsonBlocks(name, nil, 0, property.StartRange(), property)
		if err == nil {
			found = append(found, blocks...)
		}
	}
	slices.SortStableFunc(found, func(x, y *Block) int { return x.Range.Start.Byte - y.Range.Start.Byte })
	return found
}

// Declared is like Nested, but returns only what is a block whatever the schema says.
func (b *Block) Declared(name string) []*Block {
	var found []*Block
	for _, nested := range b.blocks {
		if nested.name() == name {
			found = append(found, nested)
		}
	}
	return found
}

// Names returns the names of the block's arguments and nested blocks, sorted.
func (b *Block) Names() []string {
	names := slices.Collect(maps.Keys(b.arguments))
	for _, nested := range b.blocks {
		names = append(names, nested.name())
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// escape is the type of a nested block whose content belongs to the block around it.
const escape = "_"

// IsMeta reports whether a name in a resource's block belongs to Terraform, and not to the provider.
func IsMeta(name string) bool {
	return slices.Contains([]string{
		"count", "for_each", "provider", "depends_on", "lifecycle", "provisioner", "connection",
	}, name)
}

// unescape moves up what is in an escape block, but for the names that would then mean something else.
func (b *Block) unescape() {
	for _, escaped := range b.Declared(escape) {
		for _, name := range escaped.Names() {
			if IsMeta(name) {
				escaped.remove(name)
			}
		}
		maps.Copy(b.arguments, escaped.arguments)
		b.blocks = append(b.blocks, escaped.blocks...)
		for name, properties := range escaped.properties {
			b.addProperties(name, properties...)
		}
	}
	b.blocks = slices.DeleteFunc(b.blocks, func(nested *Block) bool { return nested.Type == escape })
}

// override merges in the block of an override file: each name that it sets replaces all that had that name.
func (b *Block) override(with *Block) {
	for _, name := range with.Names() {
		if name == "lifecycle" && len(b.Declared(name)) == 1 && len(with.Declared(name)) == 1 {
			b.Declared(name)[0].override(with.Declared(name)[0])
			continue
		}
		b.remove(name)
		b.blocks = append(b.blocks, with.Declared(name)...)
		if argument := with.arguments[name]; argument != nil {
			b.arguments[name] = argument
		}
		if properties := with.properties[name]; properties != nil {
			b.addProperties(name, properties...)
		}
	}
}

func (b *Block) remove(name string) {
	delete(b.arguments, name)
	delete(b.properties, name)
	b.blocks = slices.DeleteFunc(b.blocks, func(nested *Block) bool { return nested.name() == name })
}

func (b *Block) addProperties(name string, properties ...hcl.Expression) {
	if b.properties == nil {
		b.properties = map[string][]hcl.Expression{}
	}
	b.properties[name] = append(b.properties[name], properties...)
}

// Static returns an argument that Terraform reads without evaluating it, such as a type, a provider's name or a
// variable's default. In JSON, its strings are not templates. It returns nil if the block does not set it.
func (b *Block) Static(name string) hcl.Expression {
	if properties := b.properties[name]; len(properties) > 0 {
		return properties[0]
	}
	if argument := b.arguments[name]; argument != nil {
		return argument
	}
	return nil
}
