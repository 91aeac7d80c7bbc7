package config

import (
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	hcljson "github.com/hashicorp/hcl/v2/json"
	"github.com/zclconf/go-cty/cty"
)

// labelCounts lists the top-level blocks that are read, and how many labels each has.
var labelCounts = map[string]int{
	"resource": 2, "data": 2, "module": 1, "variable": 1, "output": 1, "provider": 1, "check": 1, "locals": 0,
}

func parseJSON(text []byte, filename string) ([]*Block, error) {
	root, diagnostics := hcljson.ParseExpression(text, filename)
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	members, err := jsonMembers(root)
	if err != nil {
		return nil, err
	}
	var blocks []*Block
	for _, member := range members {
		labels, read := labelCounts[member.name]
		if !read {
			continue
		}
		found, err := jsonBlocks(member.name, nil, labels, member.place, member.value)
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, found...)
	}
	return blocks, nil
}

type jsonMember struct {
	name  string
	place hcl.Range
	value hcl.Expression
}

// jsonMembers returns the members of an object, or of a list of objects, without comments.
func jsonMembers(value hcl.Expression) ([]jsonMember, error) {
	var members []jsonMember
	for _, object := range jsonItems(value) {
		pairs, diagnostics := hcl.ExprMap(object)
		if diagnostics.HasErrors() {
			return nil, fmt.Errorf("%s: a JSON object is needed here", object.Range())
		}
		for _, pair := range pairs {
			key, _ := pair.Key.Value(nil)
			if key.AsString() != "//" {
				members = append(members, jsonMember{name: key.AsString(), place: pair.Key.Range(), value: pair.Value})
			}
		}
	}
	return members, nil
}

// jsonItems returns the items of a list, none for null, or else the value itself.
func jsonItems(value hcl.Expression) []hcl.Expression {
	items, diagnostics := hcl.ExprList(value)
	if !diagnostics.HasErrors() {
		return items
	}
	_, diagnostics = hcl.ExprMap(value)
	if diagnostics.HasErrors() {
		literal, _ := value.Value(nil)
		if literal.IsNull() {
			return nil
		}
	}
	return []hcl.Expression{value}
}

// jsonBlocks reads blocks of one type. Each label that is still missing is one more level of objects.
func jsonBlocks(kind string, labels []string, missing int, place hcl.Range, value hcl.Expression) ([]*Block, error) {
	var blocks []*Block
	if missing == 0 {
		for _, body := range jsonItems(value) {
			block := &Block{Type: kind, Labels: labels, Range: place, arguments: map[string]hclsyntax.Expression{}}
			if err := block.readJSON(body); err != nil {
				return nil, err
			}
			blocks = append(blocks, block)
		}
		return blocks, nil
	}
	members, err := jsonMembers(value)
	if err != nil {
		return nil, err
	}
	for _, member := range members {
		longer := slices.Concat(labels, []string{member.name})
		found, err := jsonBlocks(kind, longer, missing-1, member.place, member.value)
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, found...)
	}
	return blocks, nil
}

func (b *Block) readJSON(body hcl.Expression) error {
	members, err := jsonMembers(body)
	if err != nil {
		return err
	}
	for _, member := range members {
		labels, isBlock := b.builtInBlock(member.name)
		if !isBlock {
			b.addProperties(member.name, member.value)
			b.arguments[member.name] = jsonExpression(member.value)
			continue
		}
		nested, err := jsonBlocks(member.name, nil, labels, member.place, member.value)
		if err != nil {
			return err
		}
		b.blocks = append(b.blocks, nested...)
	}
	return nil
}

// builtInBlock reports whether the language itself makes a member of this block a block, and with how many labels.
func (b *Block) builtInBlock(name string) (labels int, isBlock bool) {
	switch {
	case b.Type == "locals":
		return 0, false
	case name == "lifecycle", name == escape:
		return 0, b.Type == "resource" || b.Type == "data" || b.Type == "module"
	case b.Type == "module":
		return 0, false
	case name == "dynamic":
		return 1, true
	case name == "data":
		return 2, b.Type == "check"
	case name == "content":
		return 0, b.Dynamic()
	}
	return 0, false
}

// jsonExpression returns the tree that a JSON value would have in the native syntax. Its strings are templates.
func jsonExpression(value hcl.Expression) hclsyntax.Expression {
	items, diagnostics := hcl.ExprList(value)
	if !diagnostics.HasErrors() {
		tuple := &hclsyntax.TupleConsExpr{SrcRange: value.Range(), OpenRange: value.StartRange()}
		for _, item := range items {
			tuple.Exprs = append(tuple.Exprs, jsonExpression(item))
		}
		return tuple
	}
	pairs, diagnostics := hcl.ExprMap(value)
	if !diagnostics.HasErrors() {
		object := &hclsyntax.ObjectConsExpr{SrcRange: value.Range(), OpenRange: value.StartRange()}
		for _, pair := range pairs {
			item := hclsyntax.ObjectConsItem{KeyExpr: jsonExpression(pair.Key), ValueExpr: jsonExpression(pair.Value)}
			object.Items = append(object.Items, item)
		}
		return object
	}
	literal, _ := value.Value(nil)
	if literal.Type() != cty.String {
		return &hclsyntax.LiteralValueExpr{Val: literal, SrcRange: value.Range()}
	}
	template, diagnostics := ParseTemplate(literal.AsString(), value.Range().Filename, value.Range().Start)
	if diagnostics.HasErrors() {
		// This is no error until it is evaluated: a variable's default or a description may hold any text.
		return &hclsyntax.ExprSyntaxError{Placeholder: cty.DynamicVal, ParseDiags: diagnostics, SrcRange: value.Range()}
	}
	return template
}
