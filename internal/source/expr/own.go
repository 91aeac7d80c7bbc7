package expr

import (
	"errors"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/funcs"
)

// trimNamespace drops the namespace by which Terraform's own functions may also be called.
func trimNamespace(name string) string { return strings.TrimPrefix(name, "core::") }

// ownFunction returns a function that needs the scope or the marks, or nil.
func ownFunction(name string) func(call) (cty.Value, error) {
	switch name {
	case "lookup":
		return call.lookup
	case "sensitive", "nonsensitive":
		return call.setSensitivity
	case "templatefile", "templatestring":
		return call.render
	case "fileexists":
		return call.fileExists
	case "fileset":
		return call.fileSet
	case "abspath":
		return call.absolutePath
	}
	if fileEncodings[name] != nil {
		return call.file
	}
	return nil
}

// attempt evaluates try or can. A pending value is no failure, and may yet become one, so it ends the search.
func (s Scope) attempt(name string, e *hclsyntax.FunctionCallExpr) (cty.Value, error) {
	if len(e.Args) == 0 || name == "can" && len(e.Args) > 1 {
		return cty.NilVal, Invalid(e.Range(), "%s is given the wrong number of arguments", name)
	}
	for _, arg := range e.Args {
		value, err := s.Trying().whole(arg)
		var failed *Error
		switch {
		case errors.As(err, &failed) && failed.invalid:
			return cty.NilVal, err
		case err != nil:
			continue
		case size(value) > MaxSize:
			return tooLarge(e.Range()), nil
		case !value.IsKnown(), !value.IsWhollyKnown() && !onlySelects(arg):
			return PendingFrom(value), nil
		case name == "can":
			return cty.True, nil
		}
		return value, nil
	}
	if name == "can" {
		return cty.False, nil
	}
	return cty.NilVal, Fail(e.Range(), "every argument of try fails")
}

// onlySelects reports whether an expression only picks a part of a named value. Once that part is found, nothing
// that is pending inside it can make the expression fail.
func onlySelects(e hclsyntax.Expression) bool {
	switch e := e.(type) {
	case *hclsyntax.ScopeTraversalExpr:
		return true
	case *hclsyntax.RelativeTraversalExpr:
		return onlySelects(e.Source)
	case *hclsyntax.IndexExpr:
		return onlySelects(e.Collection)
	}
	return false
}

// lookup is an index with a default. Unlike go-cty's, it works where other members of the map are pending.
func (c call) lookup() (cty.Value, error) {
	if len(c.args) != 2 && len(c.args) != 3 {
		return cty.NilVal, Fail(c.at, "lookup takes two or three arguments")
	}
	collection := c.args[0]
	key, err := asPrimitive(c.args[1], cty.String, c.at)
	if err != nil {
		return cty.NilVal, err
	}
	isPlain := collection.IsKnown() && Unwrap(collection) == nil
	if isPlain && (collection.IsNull() || !funcs.IsMapping(collection.Type())) {
		return cty.NilVal, Fail(c.at, "lookup needs a map")
	}
	member, err := c.Trying().Index(collection, key, c.at)
	if err == nil || len(c.args) == 2 {
		return member, err
	}
	fallback := c.args[2]
	if collection.Type().IsMapType() {
		fallback = c.Convert(fallback, collection.Type().ElementType(), c.at)
	}
	if collection.HasMark(Sensitive) || key.HasMark(Sensitive) {
		return fallback.Mark(Sensitive), nil
	}
	return fallback, nil
}

func (c call) setSensitivity() (cty.Value, error) {
	if len(c.args) != 1 {
		return cty.NilVal, Fail(c.at, "%s takes one argument", c.name)
	}
	if c.name == "sensitive" {
		return c.Conceal(c.args[0]), nil
	}
	bare, marks := c.args[0].Unmark()
	delete(marks, Sensitive)
	return bare.WithMarks(marks), nil
}
