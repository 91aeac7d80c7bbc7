package expr

import (
	"errors"
	"strconv"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"
)

// parameterType returns the type that a function wants of an argument, or cty.NilType if it takes none there.
func parameterType(f function.Function, i int) cty.Type {
	if params := f.Params(); i < len(params) {
		return params[i].Type
	}
	if param := f.VarParam(); param != nil {
		return param.Type
	}
	return cty.NilType
}

// readyArguments gives long tuples the form in which go-cty converts them quickly.
func (c call) readyArguments(f function.Function) {
	for i, arg := range c.args {
		wanted := parameterType(f, i)
		if c.name == "tolist" || c.name == "toset" {
			wanted = cty.List(cty.DynamicPseudoType)
		}
		c.args[i] = readyFor(wanted, arg)
	}
}

// convertArguments converts each argument to its parameter's type, as HCL does before a call.
func (c call) convertArguments(f function.Function) error {
	for i, arg := range c.args {
		wanted := parameterType(f, i)
		if wanted == cty.NilType {
			return errors.New("it is given too many arguments")
		}
		converted, err := convert.Convert(arg, wanted)
		if err != nil {
			return err
		}
		c.args[i] = converted
	}
	return nil
}

// isText reports whether an argument is a known string.
func (c call) isText(i int) bool {
	return i < len(c.args) && c.args[i].Type() == cty.String && c.args[i].IsKnown() && !c.args[i].IsNull()
}

// text returns an argument that is a known string, and "" for any other.
func (c call) text(i int) string {
	if !c.isText(i) {
		return ""
	}
	return Bare(c.args[i]).AsString()
}

// integer returns an argument that is a known whole number, and whether it is one.
func (c call) integer(i int) (int, bool) {
	if i >= len(c.args) {
		return 0, false
	}
	text, err := asPrimitive(c.args[i], cty.String, c.at)
	if err != nil || !text.IsKnown() {
		return 0, false
	}
	n, err := strconv.ParseInt(Bare(text).AsString(), 10, 48)
	return int(n), err == nil
}
