package expr

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

func (s Scope) conditional(e *hclsyntax.ConditionalExpr) (cty.Value, error) {
	condition, err := s.primitive(e.Condition, cty.Bool)
	if err != nil || !condition.IsKnown() {
		return condition, err
	}
	taken := e.FalseResult
	other := e.TrueResult
	if Bare(condition).True() {
		taken = e.TrueResult
		other = e.FalseResult
	}
	value, err := s.whole(taken)
	if err != nil {
		return cty.NilVal, err
	}
	// The other branch matters only for its type, which cannot change a string.
	if value.IsKnown() && (value.Type() != cty.String || s.trying) {
		value = s.unify(value, other)
	}
	return Inherit(value, condition.Marks()), nil
}

// unify converts the value of a conditional to the type that it shares with the branch not taken.
func (s Scope) unify(value cty.Value, other hclsyntax.Expression) cty.Value {
	otherValue, err := s.whole(other)
	if err != nil || otherValue.Type().Equals(value.Type()) {
		return value // HCL ignores a failure in the branch not taken
	}
	found := s.survey(value, otherValue)
	if found.size > MaxSize {
		return tooLarge(other.Range())
	}
	if !s.affordsPairs(found.widest) {
		return outOfSteps
	}
	if found.looseOrder {
		value = s.markSets(value)
	}
	choice := hclsyntax.ConditionalExpr{
		Condition:   literal(cty.True),
		TrueResult:  literal(value),
		FalseResult: literal(Bare(otherValue)),
	}
	unified, diagnostics := choice.Value(nil)
	if diagnostics.HasErrors() && s.trying {
		return Pending(Gap{Reason: "the branches of a conditional may differ in type", At: other.Range()})
	}
	if diagnostics.HasErrors() || !unified.IsKnown() {
		return value // a plan's JSON has lost the types by which Terraform did unify them
	}
	unified = keepGaps(unified, deepMarks(value))
	if value.HasMark(untyped) {
		return unified.Mark(untyped)
	}
	return unified
}

func (s Scope) unary(e *hclsyntax.UnaryOpExpr) (cty.Value, error) {
	operand, err := s.whole(e.Val)
	if err != nil {
		return cty.NilVal, err
	}
	operation := *e
	operation.Val = literal(operand)
	return s.calculate(&operation, e.Range(), operand)
}

func (s Scope) binary(e *hclsyntax.BinaryOpExpr) (cty.Value, error) {
	if e.Op == hclsyntax.OpLogicalAnd || e.Op == hclsyntax.OpLogicalOr {
		return s.logical(e)
	}
	operands, err := s.wholes([]hclsyntax.Expression{e.LHS, e.RHS})
	if err != nil {
		return cty.NilVal, err
	}
	left := operands[0]
	right := operands[1]
	if e.Op == hclsyntax.OpEqual {
		return s.equal(left, right, e.Range()), nil
	}
	if e.Op == hclsyntax.OpNotEqual {
		return s.equal(left, right, e.Range()).Not(), nil
	}
	operation := *e
	operation.LHS = literal(left)
	operation.RHS = literal(right)
	return s.calculate(&operation, e.Range(), left, right)
}

// calculate does an operation on numbers or Booleans, whose operands have been replaced by their values.
func (s Scope) calculate(operation hclsyntax.Expression, at hcl.Range, operands ...cty.Value) (cty.Value, error) {
	found := s.survey(operands...)
	switch {
	case found.pending || found.traced:
		return PendingFrom(operands...), nil
	case found.invented != "":
		return charactersDecide("an operator", found.invented, at, operands...), nil
	}
	result, diagnostics := operation.Value(nil)
	return result, failure(diagnostics, at)
}

// equal compares two values. The result is a Boolean, though perhaps a pending one.
func (s Scope) equal(left, right cty.Value, at hcl.Range) cty.Value {
	if left.IsNull() || right.IsNull() {
		return isNull(left, right)
	}
	found := s.survey(left, right)
	var doubt cty.Value
	switch {
	case found.size > MaxSize:
		doubt = tooLarge(at)
	case found.traced:
		doubt = cty.DynamicVal
	case found.marks.Has(untyped) && sameLength(left, right):
		doubt = listOrSet(at) // == compares types too
	case isEmpty(left), isEmpty(right):
		return Inherit(Bare(left.Equals(right)), found.marks)
	case found.mayEqual && s.mayCoincide(left, right):
		doubt = charactersDecide("a comparison", found.invented, at, left, right)
	case doubtsOrder(found.marks):
		doubt = orderDecides(at, left, right)
	default:
		return Inherit(Bare(left.Equals(right)), found.marks)
	}
	return cty.UnknownVal(cty.Bool).WithSameMarks(doubt)
}

// isNull compares two values of which one is null. Nothing inside the other matters.
func isNull(left, right cty.Value) cty.Value {
	other := left
	if left.IsNull() {
		other = right
	}
	bare, marks := other.Unmark()
	if bare.IsKnown() || bare.Range().DefinitelyNotNull() {
		return Inherit(cty.BoolVal(bare.IsNull()), marks)
	}
	return Inherit(cty.UnknownVal(cty.Bool), marks)
}

// sameLength reports whether two values are known collections with as many members.
func sameLength(left, right cty.Value) bool {
	for _, side := range []cty.Value{left, right} {
		if !side.IsKnown() || !Bare(side).CanIterateElements() {
			return false
		}
	}
	return Bare(left).LengthInt() == Bare(right).LengthInt()
}

func isEmpty(value cty.Value) bool {
	bare := Bare(value)
	return bare.RawEquals(cty.StringVal("")) || bare.IsKnown() && bare.CanIterateElements() && bare.LengthInt() == 0
}

// logical evaluates && and ||. Since Terraform 1.12, a side that decides the result hides a failure of the other.
// Before, it did not. Outside try that makes no difference to a plan that exists, and inside it we cannot tell.
func (s Scope) logical(e *hclsyntax.BinaryOpExpr) (cty.Value, error) {
	deciding := cty.BoolVal(e.Op == hclsyntax.OpLogicalOr)
	decides := func(side cty.Value, err error) bool { return err == nil && deciding.RawEquals(Bare(side)) }
	left, leftErr := s.primitive(e.LHS, cty.Bool)
	if decides(left, leftErr) && !s.trying {
		return left, nil
	}
	right, rightErr := s.primitive(e.RHS, cty.Bool)
	switch {
	case decides(right, rightErr) && !s.trying:
		return right, nil
	case leftErr != nil && rightErr != nil:
		return cty.NilVal, leftErr
	case leftErr != nil:
		return failedBeside(right, deciding, leftErr, e.Range())
	case rightErr != nil:
		return failedBeside(left, deciding, rightErr, e.Range())
	case !left.IsKnown() || !right.IsKnown():
		return PendingFrom(left, right), nil
	case e.Op == hclsyntax.OpLogicalOr:
		return left.Or(right), nil
	}
	return left.And(right), nil
}

// failedBeside returns the result of && or || when one side has failed and the other has this value.
func failedBeside(side, deciding cty.Value, err error, at hcl.Range) (cty.Value, error) {
	if !side.IsKnown() {
		return side, nil
	}
	if deciding.RawEquals(Bare(side)) {
		return Pending(Gap{Reason: "whether && or || fails here depends on Terraform's version", At: at}), nil
	}
	return cty.NilVal, err
}
