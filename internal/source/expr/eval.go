// Package expr evaluates Terraform's expressions over values that are known, made up or pending.
//
// Take element(split(":", ibm_resource_instance.cos.id), 7). The reference is followed one step at a time through
// Lazy values, so that only the id is worked out. It is a made-up CRN. Before split runs, a guard checks that no
// invented character could be a colon, and the result is the made-up GUID. Had the guard failed, or the id been
// pending, the result would be an unknown value marked with a Gap that says why.
//
// The package walks HCL's syntax tree itself, and leaves each single operation to HCL and go-cty. HCL's own
// evaluator needs every variable beforehand, has no limits, and cannot tell a failure from what we merely lack.
// Here an error is always one that Terraform would give too, so try and can may catch it. All else is pending.
package expr

import (
	"errors"
	"fmt"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/madeup"
)

// The limits at which an evaluation ends with a pending value.
const (
	// MaxDepth is how deep expressions and the references between them may nest.
	MaxDepth = 2000
	// MaxSteps is the work that any plan may take. Allow adds to it.
	MaxSteps = 10_000_000
	// MaxSize is how many parts one value may have, and MaxText how many bytes one string.
	MaxSize = 1_000_000
	MaxText = 16 << 20
)

// Error is a failure that Terraform would report too.
type Error struct {
	At      hcl.Range
	Message string
	// invalid is set for a fault that Terraform finds before it evaluates anything, so that try does not catch it.
	invalid bool
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d: %s", e.At.Filename, e.At.Start.Line, e.Message)
}

// Fail returns an error that try and can catch.
func Fail(at hcl.Range, format string, args ...any) error {
	return &Error{At: at, Message: fmt.Sprintf(format, args...)}
}

// Invalid returns an error that nothing catches, such as for a name that is not declared.
func Invalid(at hcl.Range, format string, args ...any) error {
	return &Error{At: at, Message: fmt.Sprintf(format, args...), invalid: true}
}

func failure(diagnostics hcl.Diagnostics, at hcl.Range) error {
	if !diagnostics.HasErrors() {
		return nil
	}
	return Fail(at, "%s", clause(diagnostics[0].Detail))
}

// Module gives an expression what its module holds.
type Module interface {
	// Root returns what a reference starts with, such as var or a resource type.
	Root(name string, at hcl.Range) (cty.Value, error)
	// Locate returns where on disk a path is, or an error if it is outside the modules' folders.
	Locate(path string) (string, error)
}

// Machine holds what all evaluations for one plan share.
type Machine struct {
	MadeUp    *madeup.Set
	steps     int
	depth     int
	templates map[string]hclsyntax.Expression
	secrets   map[string]bool
}

// NewMachine returns a Machine that has made nothing up.
func NewMachine() *Machine {
	return &Machine{
		MadeUp:    madeup.NewSet(),
		steps:     MaxSteps,
		templates: map[string]hclsyntax.Expression{},
		secrets:   map[string]bool{},
	}
}

// Allow adds to the work that is left, so that the limit grows with the size of a plan.
func (m *Machine) Allow(steps int) { m.steps = max(m.steps, 0) + steps }

// Scope is the place where an expression is evaluated: a module, and the names bound around the expression.
type Scope struct {
	*Machine
	module Module
	bound  *binding
	// trying is set inside try and can, where a failure changes the result and so must be exact.
	trying bool
	// inTemplate is set in a template file, which sees only the names that it is given.
	inTemplate bool
}

type binding struct {
	name  string
	value cty.Value
	outer *binding
}

// Scope returns the scope of a module.
func (m *Machine) Scope(module Module) Scope { return Scope{Machine: m, module: module} }

// With returns the scope with one more name.
func (s Scope) With(name string, value cty.Value) Scope {
	s.bound = &binding{name: name, value: value, outer: s.bound}
	return s
}

// Trying returns the scope for a step whose failure may be caught.
func (s Scope) Trying() Scope {
	s.trying = true
	return s
}

// Evaluate returns the value of an expression, which may be lazy.
func (s Scope) Evaluate(e hclsyntax.Expression) (value cty.Value, err error) {
	depth := s.depth
	defer func() {
		// go-cty panics on some values that it does not expect. That must not end a plan.
		if recover() != nil {
			s.depth = depth
			value = Pending(Gap{Reason: "the expression could not be evaluated", At: e.Range()})
			err = nil
		}
	}()
	value, err = s.lazy(e)
	if err == nil && size(value) > MaxSize {
		return tooLarge(e.Range()), nil
	}
	return value, err
}

// Value is like Evaluate, but gives a pending value for a failure. Terraform has accepted the expression, so it
// fails only for want of something, or at apply.
func (s Scope) Value(e hclsyntax.Expression) cty.Value {
	value, err := s.Evaluate(e)
	var failed *Error
	if errors.As(err, &failed) {
		return Pending(Gap{Reason: "its expression fails: " + failed.Message, At: failed.At})
	}
	return value
}

func tooLarge(at hcl.Range) cty.Value {
	reason := fmt.Sprintf("a value is over the limit of %d parts or %d MiB", MaxSize, MaxText>>20)
	return Pending(Gap{Reason: reason, At: at})
}

// whole returns all of an expression's value.
func (s Scope) whole(e hclsyntax.Expression) (cty.Value, error) {
	value, err := s.lazy(e)
	if err != nil {
		return cty.NilVal, err
	}
	return Force(value), nil
}

func (s Scope) wholes(expressions []hclsyntax.Expression) ([]cty.Value, error) {
	values := make([]cty.Value, len(expressions))
	for i, e := range expressions {
		value, err := s.whole(e)
		if err != nil {
			return nil, err
		}
		values[i] = value
	}
	return values, nil
}

func (s Scope) lazy(e hclsyntax.Expression) (cty.Value, error) {
	s.steps--
	if s.steps < 0 {
		return outOfSteps, nil
	}
	if s.depth >= MaxDepth {
		reason := fmt.Sprintf("expressions and references nest deeper than the limit of %d", MaxDepth)
		return Pending(Gap{Reason: reason, At: e.Range()}), nil
	}
	s.depth++
	value, err := s.dispatch(e)
	s.depth--
	switch {
	case err != nil:
		return cty.NilVal, err
	case isHuge(value):
		return tooLarge(e.Range()), nil
	case value.HasMark(Sensitive):
		s.noteSecret(value)
	}
	return value, nil
}

var outOfSteps = Pending(Gap{Reason: fmt.Sprintf("evaluation takes more than the limit of %d steps", MaxSteps)})

func (s Scope) dispatch(e hclsyntax.Expression) (cty.Value, error) {
	switch e := e.(type) {
	case *hclsyntax.LiteralValueExpr:
		return e.Val, nil
	case *hclsyntax.ParenthesesExpr:
		return s.lazy(e.Expression)
	case *hclsyntax.TemplateWrapExpr:
		return s.lazy(e.Wrapped)
	case *hclsyntax.TemplateExpr:
		return s.template(e)
	case *hclsyntax.TemplateJoinExpr:
		return s.templateJoin(e)
	case *hclsyntax.ScopeTraversalExpr:
		return s.reference(e.Traversal)
	case *hclsyntax.RelativeTraversalExpr:
		return s.relative(e)
	case *hclsyntax.IndexExpr:
		return s.indexed(e)
	case *hclsyntax.SplatExpr:
		return s.splat(e)
	case *hclsyntax.AnonSymbolExpr:
		return s.root(splatItem, e.Range())
	case *hclsyntax.TupleConsExpr:
		return s.tuple(e)
	case *hclsyntax.ObjectConsExpr:
		return s.object(e)
	case *hclsyntax.ObjectConsKeyExpr:
		return s.objectKey(e)
	case *hclsyntax.ForExpr:
		return s.loop(e)
	case *hclsyntax.ConditionalExpr:
		return s.conditional(e)
	case *hclsyntax.BinaryOpExpr:
		return s.binary(e)
	case *hclsyntax.UnaryOpExpr:
		return s.unary(e)
	case *hclsyntax.FunctionCallExpr:
		return s.call(e)
	case *hclsyntax.ExprSyntaxError:
		return cty.NilVal, Invalid(e.Range(), "%s", clause(e.ParseDiags[0].Detail))
	}
	return Pending(Gap{Reason: "this kind of expression is not supported", At: e.Range()}), nil
}

func literal(value cty.Value) hclsyntax.Expression { return &hclsyntax.LiteralValueExpr{Val: value} }
