package expr

import (
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

func (s Scope) tuple(e *hclsyntax.TupleConsExpr) (cty.Value, error) {
	items, err := s.wholes(e.Exprs)
	if err != nil {
		return cty.NilVal, err
	}
	return cty.TupleVal(items), nil
}

func (s Scope) object(e *hclsyntax.ObjectConsExpr) (cty.Value, error) {
	members := make(map[string]cty.Value, len(e.Items))
	marks := cty.ValueMarks{}
	for _, item := range e.Items {
		key, err := s.key(item.KeyExpr)
		if err != nil || !key.IsKnown() {
			return key, err
		}
		value, err := s.whole(item.ValueExpr)
		if err != nil {
			return cty.NilVal, err
		}
		if key.HasMark(Sensitive) {
			marks[Sensitive] = struct{}{}
		}
		members[Bare(key).AsString()] = value
	}
	return cty.ObjectVal(members).WithMarks(marks), nil
}

func (s Scope) objectKey(e *hclsyntax.ObjectConsKeyExpr) (cty.Value, error) {
	if name := hcl.ExprAsKeyword(e.Wrapped); name != "" && !e.ForceNonLiteral {
		return cty.StringVal(name), nil
	}
	return s.lazy(e.Wrapped)
}

// key evaluates the key of an object's member, to a string or a pending value.
func (s Scope) key(e hclsyntax.Expression) (cty.Value, error) {
	key, err := s.primitive(e, cty.String)
	if err == nil && Shuffled(key) {
		return orderDecides(e.Range(), key), nil
	}
	return key, err
}

// primitive evaluates an expression to a value of a primitive type that is not null, or to a pending value.
func (s Scope) primitive(e hclsyntax.Expression, to cty.Type) (cty.Value, error) {
	value, err := s.whole(e)
	if err != nil {
		return cty.NilVal, err
	}
	return asPrimitive(value, to, e.Range())
}

func asPrimitive(value cty.Value, to cty.Type, at hcl.Range) (cty.Value, error) {
	switch {
	case !value.IsKnown() || Unwrap(value) != nil:
		return PendingFrom(value), nil
	case value.IsNull():
		return cty.NilVal, Fail(at, "a %s is needed, not null", to.FriendlyName())
	case value.Type() == to:
		return value, nil
	}
	converted, err := convert.Convert(value, to)
	if err != nil {
		return cty.NilVal, Fail(at, "a %s is needed, not this %s", to.FriendlyName(), value.Type().FriendlyName())
	}
	return converted, nil
}

func (s Scope) template(e *hclsyntax.TemplateExpr) (cty.Value, error) {
	parts, err := s.wholes(e.Parts)
	if err != nil {
		return cty.NilVal, err
	}
	if len(parts) == 1 && parts[0].Type() == cty.String && !parts[0].IsNull() {
		return parts[0], nil
	}
	return s.concatenate(parts, e.Range())
}

func (s Scope) templateJoin(e *hclsyntax.TemplateJoinExpr) (cty.Value, error) {
	tuple, err := s.whole(e.Tuple)
	if err != nil || !tuple.IsKnown() {
		return tuple, err
	}
	bare, marks := tuple.Unmark()
	text, err := s.concatenate(bare.AsValueSlice(), e.Range())
	if err != nil {
		return cty.NilVal, err
	}
	if !text.IsKnown() && Shuffled(tuple) {
		return PendingFrom(text, tuple), nil // even its start is in doubt
	}
	return text.WithMarks(textMarks(marks)), nil
}

// concatenate joins the parts of a template. If one is pending, the result is too, but keeps its known start.
func (s Scope) concatenate(parts []cty.Value, at hcl.Range) (cty.Value, error) {
	var text strings.Builder
	known := true
	for _, part := range parts {
		converted, err := asPrimitive(part, cty.String, at)
		if err != nil {
			return cty.NilVal, err
		}
		switch {
		case !known:
		case converted.IsKnown():
			text.WriteString(Bare(converted).AsString())
		default:
			text.WriteString(Prefix(part))
			known = false
		}
		if text.Len() > MaxText {
			return tooLarge(at), nil
		}
	}
	s.steps -= text.Len() / bytesPerStep
	marks := deepMarks(parts...)
	if known {
		return cty.StringVal(text.String()).WithMarks(textMarks(marks)), nil
	}
	// A function that looks at the start of a pending string has no guard, so the start holds nothing invented.
	start := s.MadeUp.Start(text.String())
	return Inherit(cty.UnknownVal(cty.String).Refine().NotNull().StringPrefix(start).NewValue(), marks), nil
}

// Prefix returns the known start of a pending string, and "" for any other value.
func Prefix(value cty.Value) string {
	if value.IsKnown() || value.Type() != cty.String {
		return ""
	}
	return Bare(value).Range().StringPrefix()
}
