package expr

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/funcs"
)

// splatItem is the name bound to each element in a splat. No identifier can spell it.
const splatItem = "*"

func (s Scope) root(name string, at hcl.Range) (cty.Value, error) {
	for b := s.bound; b != nil; b = b.outer {
		if b.name == name {
			return b.value, nil
		}
	}
	if s.inTemplate {
		return cty.NilVal, Fail(at, "the template is not given %s", name)
	}
	return s.module.Root(name, at)
}

func (s Scope) reference(traversal hcl.Traversal) (cty.Value, error) {
	value, err := s.root(traversal.RootName(), traversal.SourceRange())
	if err != nil {
		return cty.NilVal, err
	}
	return s.follow(value, traversal[1:])
}

func (s Scope) relative(e *hclsyntax.RelativeTraversalExpr) (cty.Value, error) {
	value, err := s.lazy(e.Source)
	if err != nil {
		return cty.NilVal, err
	}
	return s.follow(value, e.Traversal)
}

func (s Scope) follow(value cty.Value, steps hcl.Traversal) (cty.Value, error) {
	for _, step := range steps {
		var err error
		switch step := step.(type) {
		case hcl.TraverseAttr:
			value, err = s.attribute(value, step.Name, step.SrcRange)
		case hcl.TraverseIndex:
			value, err = s.Index(value, step.Key, step.SrcRange)
		}
		if err != nil {
			return cty.NilVal, err
		}
	}
	return value, nil
}

func (s Scope) attribute(value cty.Value, name string, at hcl.Range) (cty.Value, error) {
	if Unwrap(value) != nil || !value.IsKnown() {
		return s.Index(value, cty.StringVal(name), at)
	}
	bare, marks := value.Unmark()
	member, diagnostics := hcl.GetAttr(bare, name, &at)
	if diagnostics.HasErrors() && s.mayYetHave(bare, cty.StringVal(name)) {
		return keyMayTurnUp(at), nil
	}
	return Inherit(member, marks), failure(diagnostics, at)
}

func (s Scope) indexed(e *hclsyntax.IndexExpr) (cty.Value, error) {
	collection, err := s.lazy(e.Collection)
	if err != nil {
		return cty.NilVal, err
	}
	key, err := s.whole(e.Key)
	if err != nil {
		return cty.NilVal, err
	}
	return s.Index(collection, key, e.Range())
}

// Index returns the member of a collection that has a key.
func (s Scope) Index(collection, key cty.Value, at hcl.Range) (cty.Value, error) {
	if !key.IsKnown() {
		return PendingFrom(key), nil
	}
	if !collection.IsKnown() {
		return PendingFrom(collection, key), nil
	}
	bareKey, keyMarks := key.Unmark()
	bare, marks := collection.Unmark()
	byPosition := bare.Type().IsListType() || bare.Type().IsTupleType()
	if Shuffled(key) || byPosition && Shuffled(collection) && !bare.IsNull() && bare.LengthInt() > 1 {
		return orderDecides(at, key), nil
	}
	reference := s.invented(bareKey)
	if reference != "" && !s.distinctKey(bare, bareKey) {
		return charactersDecide("an index", reference, at, key), nil
	}
	if lazy := Unwrap(bare); lazy != nil && !bareKey.IsNull() {
		member, err := s.member(lazy, bareKey, at)
		if err != nil {
			return cty.NilVal, err
		}
		return Inherit(Inherit(member, marks), keyMarks), nil
	}
	member, diagnostics := hcl.Index(bare, bareKey, &at)
	if diagnostics.HasErrors() && s.mayYetHave(bare, bareKey) {
		return keyMayTurnUp(at), nil
	}
	return Inherit(Inherit(member, marks), keyMarks), failure(diagnostics, at)
}

func (s Scope) member(lazy Lazy, key cty.Value, at hcl.Range) (cty.Value, error) {
	member, err := lazy.Member(key, at)
	instances, areInstances := lazy.(Instances)
	if err == nil && !member.IsKnown() && areInstances && !s.trying {
		// Terraform has accepted the expression, so the instance that it names exists.
		return instances.Presume(key, at), nil
	}
	return member, err
}

// mayYetHave reports whether a made-up key of a map may turn out to be a key that it lacks now.
func (s Scope) mayYetHave(collection, key cty.Value) bool {
	if !s.MadeUp.HasStandIns() || !funcs.IsMapping(collection.Type()) {
		return false
	}
	return s.MadeUp.MayCoincide(append(textsAt(collection), textsAt(key)...))
}

func keyMayTurnUp(at hcl.Range) cty.Value {
	return Pending(Gap{Reason: "a map has a key that is not known until apply", At: at})
}

// distinctKey reports whether a made-up key finds the same member as the real one will.
func (s Scope) distinctKey(collection, key cty.Value) bool {
	if key.Type() != cty.String || funcs.IsSequence(collection.Type()) {
		return false
	}
	// Whether a map may yet gain the key is asked only if it lacks it now.
	return Unwrap(collection) == nil || !s.MadeUp.MayEqual(key.AsString())
}

func (s Scope) splat(e *hclsyntax.SplatExpr) (cty.Value, error) {
	source, err := s.lazy(e.Source)
	if err != nil {
		return cty.NilVal, err
	}
	source = open(source)
	isSequence := funcs.IsSequence(source.Type())
	switch {
	case !source.IsKnown():
		return PendingFrom(source), nil
	case source.IsNull() && isSequence:
		return cty.NilVal, Fail(e.Range(), "a splat cannot be applied to a null list")
	case source.IsNull():
		return Inherit(cty.EmptyTupleVal, source.Marks()), nil
	case !isSequence:
		source = cty.TupleVal([]cty.Value{source})
	}
	source = s.MarkOrder(source)
	var items []cty.Value
	for _, element := range Elements(source) {
		item, err := s.With(splatItem, element.Value).whole(e.Each)
		if err != nil {
			return cty.NilVal, err
		}
		items = append(items, item)
	}
	result := cty.TupleVal(items)
	if !source.Type().IsTupleType() {
		result = asList(result)
	}
	return Inherit(result, withoutGaps(source.Marks())), nil
}
