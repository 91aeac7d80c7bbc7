package obs_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/userfunc"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"terraform-provider-policy/internal/engine/input"
)

// This file reads the tables under testdata. They are HCL, so that a case can vary a shared stack
// and one request. testdata/parts.hcl explains their form.

// sheet is one file: its cases, and the values and functions that they may use.
type sheet struct {
	scope *hcl.EvalContext
	cases hclsyntax.Blocks
}

var builtIn = &hcl.EvalContext{Functions: map[string]function.Function{
	"concat":     stdlib.ConcatFunc,
	"contains":   stdlib.ContainsFunc,
	"format":     stdlib.FormatFunc,
	"jsonencode": stdlib.JSONEncodeFunc,
	"merge":      stdlib.MergeFunc,
	"range":      stdlib.RangeFunc,
}}

// readParts returns the values and functions that all tables share.
func readParts(t *testing.T) *hcl.EvalContext {
	t.Helper()
	return readSheet(t, filepath.Join("testdata", "parts.hcl"), builtIn).scope
}

func readSheet(t *testing.T, path string, outer *hcl.EvalContext) sheet {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	file, diags := hclsyntax.ParseConfig(text, path, hcl.InitialPos)
	stopOn(t, diags)
	body, isNative := file.Body.(*hclsyntax.Body)
	if !isNative {
		t.Fatalf("%s is not in HCL's native syntax", path)
	}

	scope := outer.NewChild()
	scope.Variables = map[string]cty.Value{}
	scope.Functions, _, diags = userfunc.DecodeUserFunctions(body, "function", func() *hcl.EvalContext { return scope })
	stopOn(t, diags)
	// A value may use those above it.
	inOrder := func(a, b *hclsyntax.Attribute) int { return a.SrcRange.Start.Byte - b.SrcRange.Start.Byte }
	for _, attribute := range slices.SortedFunc(maps.Values(body.Attributes), inOrder) {
		scope.Variables[attribute.Name] = evaluate(t, attribute.Expr, scope)
	}
	isFunction := func(block *hclsyntax.Block) bool { return block.Type == "function" }
	return sheet{scope: scope, cases: slices.DeleteFunc(slices.Clone(body.Blocks), isFunction)}
}

func stopOn(t *testing.T, diags hcl.Diagnostics) {
	t.Helper()
	if diags.HasErrors() {
		t.Fatal(diags)
	}
}

func evaluate(t *testing.T, expr hcl.Expression, scope *hcl.EvalContext) cty.Value {
	t.Helper()
	value, diags := expr.Value(scope)
	stopOn(t, diags)
	return value
}

// valueOf evaluates an expression that is written in a test.
func valueOf(t *testing.T, text string, scope *hcl.EvalContext) input.Value {
	t.Helper()
	expr, diags := hclsyntax.ParseExpression([]byte(text), t.Name(), hcl.InitialPos)
	stopOn(t, diags)
	return toInput(evaluate(t, expr, scope))
}

// instances returns a case as an object: once, or once for each of its rows.
func (s sheet) instances(t *testing.T, block *hclsyntax.Block) []input.Value {
	t.Helper()
	rows := []cty.Value{cty.EmptyObjectVal}
	if listed := block.Body.Attributes["rows"]; listed != nil {
		rows = evaluate(t, listed.Expr, s.scope).AsValueSlice()
	}
	var instances []input.Value
	for _, row := range rows {
		scope := s.scope.NewChild()
		scope.Variables = map[string]cty.Value{"row": row}
		members := map[string]cty.Value{}
		for name, attribute := range block.Body.Attributes {
			if name != "rows" {
				members[name] = evaluate(t, attribute.Expr, scope)
			}
		}
		instances = append(instances, toInput(cty.ObjectVal(members)))
	}
	return instances
}

func toInput(v cty.Value) input.Value {
	switch {
	case v.IsNull():
		return input.Value{}
	case v.Type() == cty.String:
		return textOrPending(v.AsString())
	case v.Type() == cty.Bool:
		return input.Boolean(v.True())
	case v.Type() == cty.Number:
		return input.Value{Kind: input.Number, Text: v.AsBigFloat().Text('f', -1)}
	case v.Type().IsObjectType():
		object := input.Value{Kind: input.Object}
		for key, member := range v.Elements() {
			object = object.With(key.AsString(), toInput(member))
		}
		return object
	}
	list := input.ListOf()
	for _, item := range v.AsValueSlice() {
		list.Items = append(list.Items, toInput(item))
	}
	return list
}

// textOrPending reads "?" as a pending value, and "?:abc" as one that starts with abc.
func textOrPending(text string) input.Value {
	prefix, hasPrefix := strings.CutPrefix(text, "?:")
	switch {
	case hasPrefix:
		return input.Value{Kind: input.Pending, Prefix: prefix}
	case text == "?":
		return input.Value{Kind: input.Pending}
	}
	return input.Str(text)
}
