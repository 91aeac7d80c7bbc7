package source

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/expr"
)

// sets reports whether a block has an argument or nested blocks of that name.
func sets(block *config.Block, name string) bool {
	return block.Argument(name) != nil || len(block.Declared(name)) > 0
}

// placeIn returns where a block sets an argument or nested block, or else the block's own place.
func placeIn(block *config.Block, name string) hcl.Range {
	if argument := block.Argument(name); argument != nil {
		return argument.Range()
	}
	if nested := block.Declared(name); nested != nil {
		return nested[0].Range
	}
	return block.Range
}

// written returns what a block says of an argument or of its nested blocks, without the schema's defaults.
// It is null if the block says nothing.
func written(scope expr.Scope, block *config.Block, name string, f *field) cty.Value {
	nested := block.Declared(name)
	if f.isBlock() {
		nested = block.Nested(name)
	}
	switch {
	case f.credential:
		return null
	case nested != nil:
		return writtenBlocks(scope, nested, f)
	case block.Argument(name) != nil:
		return expr.Force(scope.Value(block.Argument(name)))
	}
	return null
}

func writtenBlocks(scope expr.Scope, blocks []*config.Block, f *field) cty.Value {
	var bodies []cty.Value
	var marks []cty.ValueMarks
	for _, block := range blocks {
		if !block.Dynamic() {
			bodies = append(bodies, writtenBody(scope, block, f.body()))
			continue
		}
		generated := generate(scope, block, f.body())
		if !generated.IsKnown() {
			return generated
		}
		bare, generatedMarks := generated.Unmark()
		bodies = append(bodies, bare.AsValueSlice()...)
		marks = append(marks, generatedMarks)
	}
	isSingle := f.members != nil
	switch {
	case isSingle && len(bodies) == 0:
		return null
	case isSingle && len(bodies) == 1:
		return bodies[0].WithMarks(marks...)
	}
	return cty.TupleVal(bodies).WithMarks(marks...)
}

func writtenBody(scope expr.Scope, block *config.Block, f *field) cty.Value {
	members := map[string]cty.Value{}
	for _, name := range block.Names() {
		members[name] = written(scope, block, name, f.child(name))
	}
	return cty.ObjectVal(members)
}

// generate returns the bodies that a dynamic block makes, as a tuple.
func generate(scope expr.Scope, block *config.Block, f *field) cty.Value {
	invalid := expr.Pending(expr.Gap{Reason: "a dynamic block cannot be expanded", At: block.Range})
	content := block.Declared("content")
	if len(content) != 1 || block.Argument("for_each") == nil {
		return invalid
	}
	iterator := block.Labels[0]
	if named := block.Static("iterator"); named != nil {
		iterator = hcl.ExprAsKeyword(named)
	}
	iteration, err := scope.Iterate(scope.Value(block.Argument("for_each")), block.Range)
	if err != nil {
		return invalid
	}
	if iteration.Pending != cty.NilVal {
		return iteration.Pending
	}
	var bodies []cty.Value
	for _, element := range iteration.Elements {
		current := pair{key: element.Key, value: func() cty.Value { return element.Value }}
		bodies = append(bodies, writtenBody(scope.With(iterator, expr.Wrap(current)), content[0], f))
	}
	return cty.TupleVal(bodies).WithMarks(iteration.Marks)
}
