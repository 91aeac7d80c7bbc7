package source

import (
	"encoding/json"
	"strconv"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/source/expr"
	"terraform-provider-policy/internal/source/funcs"
)

// Known is what Terraform knows. Addresses are spelt as a plan spells them.
type Known interface {
	// Value returns a root module's variable, such as var.region, one instance of a resource or data source, or
	// terraform.workspace.
	Value(address string) (cty.Value, bool)
	// Keys returns all of the instance keys of a resource or a module call, if it is sure of them. It is asked only
	// where count or for_each cannot be evaluated.
	Keys(address string) ([]cty.Value, bool)
	// Recorded returns what a plan's configuration holds of a block, by an address without keys: module.a.type.name,
	// module.a.module.b, module.a.output.name (whose argument is "value") or module.a.var.name ("default").
	Recorded(block string) (Record, bool)
}

// Record holds a block's arguments by name, with "count" and "for_each". All that is in a nested block counts under
// the block's name.
type Record map[string]Recorded

// Recorded is what a plan's configuration says of an expression.
type Recorded struct {
	References []string
	// Constant is cty.NilVal if the expression is not a constant.
	Constant cty.Value
}

// FromJSON returns a value of a plan's JSON, given with the trees that say which of its parts are unknown and
// which are sensitive. Any of the three may be nil.
func FromJSON(value, unknown, sensitive any) cty.Value {
	converted := fromJSON(value, unknown, sensitive)
	if sensitive == true {
		return converted.Mark(Sensitive)
	}
	return converted
}

func fromJSON(value, unknown, sensitive any) cty.Value {
	if unknown == true {
		return cty.DynamicVal
	}
	switch value := value.(type) {
	case string:
		return cty.StringVal(value)
	case bool:
		return cty.BoolVal(value)
	case float64:
		return parseNumber(strconv.FormatFloat(value, 'g', -1, 64))
	case json.Number:
		return parseNumber(value.String())
	case []any:
		items := make([]cty.Value, len(value))
		for i, item := range value {
			items[i] = FromJSON(item, itemAt(unknown, i), itemAt(sensitive, i))
		}
		return cty.TupleVal(items)
	case map[string]any:
		unknowns, _ := unknown.(map[string]any)
		sensitives, _ := sensitive.(map[string]any)
		members := make(map[string]cty.Value, len(value)+len(unknowns))
		for name, member := range value {
			members[name] = FromJSON(member, unknowns[name], sensitives[name])
		}
		for name, isUnknown := range unknowns { // the value leaves unknown members out
			if isUnknown == true {
				members[name] = FromJSON(nil, true, sensitives[name])
			}
		}
		return cty.ObjectVal(members)
	}
	return null
}

var null = cty.NullVal(cty.DynamicPseudoType)

func parseNumber(text string) cty.Value {
	number, err := cty.ParseNumberVal(text)
	if err != nil {
		return cty.DynamicVal
	}
	return number
}

func itemAt(list any, i int) any {
	if items, isList := list.([]any); isList && i < len(items) {
		return items[i]
	}
	return nil
}

// Input returns a value as the engine takes it. A pending string keeps its known start.
func Input(value cty.Value) input.Value {
	value = expr.Bare(value)
	switch {
	case !value.IsKnown():
		return input.Value{Kind: input.Pending, Prefix: expr.Prefix(value)}
	case value.IsNull():
		return input.Value{}
	case value.Type() == cty.String:
		return input.Str(value.AsString())
	case value.Type() == cty.Bool:
		return input.Boolean(value.True())
	case value.Type() == cty.Number:
		return input.Value{Kind: input.Number, Text: textOf(value)}
	case !value.CanIterateElements():
		return input.Value{Kind: input.Pending}
	}
	converted := input.Value{Kind: input.List, Items: make([]input.Value, 0, value.LengthInt())}
	if funcs.IsMapping(value.Type()) {
		converted.Kind = input.Object
	}
	for key, member := range value.Elements() {
		if converted.Kind == input.Object {
			converted.Keys = append(converted.Keys, key.AsString())
		}
		converted.Items = append(converted.Items, Input(member))
	}
	return converted
}

// maxExponent is the largest binary exponent of a number that is spelt out. 1e999999999 would fill the memory.
const maxExponent = 1024

// textOf returns a known string, number or Boolean as text, and "" for any other value.
func textOf(value cty.Value) string {
	value = expr.Bare(value)
	switch {
	case !value.IsKnown() || value.IsNull():
		return ""
	case value.Type() == cty.String:
		return value.AsString()
	case value.Type() == cty.Bool:
		return strconv.FormatBool(value.True())
	case value.Type() != cty.Number:
		return ""
	}
	number := value.AsBigFloat()
	if exponent := number.MantExp(nil); exponent > maxExponent || exponent < -maxExponent {
		rounded, _ := number.Float64()
		return strconv.FormatFloat(rounded, 'g', -1, 64)
	}
	return number.Text('f', -1)
}

// Secrets returns the strings and numbers in a value that are marked Sensitive, or are inside what is.
func Secrets(value cty.Value) []string {
	if !value.ContainsMarked() || value.IsNull() {
		return nil
	}
	if isCollection(value) {
		var secrets []string
		for _, element := range expr.Elements(value) {
			secrets = append(secrets, Secrets(element.Value)...)
		}
		return secrets
	}
	text := textOf(value) + expr.Prefix(value)
	if text == "" || value.Type() == cty.Bool || !value.HasMark(Sensitive) {
		return nil
	}
	return []string{text}
}
