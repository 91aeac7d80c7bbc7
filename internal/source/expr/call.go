package expr

import (
	"errors"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"terraform-provider-policy/internal/source/funcs"
)

// call is one call of a function, with its arguments evaluated.
type call struct {
	Scope
	name string
	args []cty.Value
	at   hcl.Range
}

func (s Scope) call(e *hclsyntax.FunctionCallExpr) (cty.Value, error) {
	name := trimNamespace(e.Name)
	if (name == "try" || name == "can") && !e.ExpandFinal {
		return s.attempt(name, e)
	}
	if name == "length" && len(e.Args) == 1 && !e.ExpandFinal {
		return s.length(e)
	}
	args, err := s.wholes(e.Args)
	if err != nil {
		return cty.NilVal, err
	}
	c := call{Scope: s, name: name, args: args, at: e.Range()}
	if e.ExpandFinal {
		return c.expandAndRun()
	}
	return c.run()
}

// length counts a resource's instances or a collection's members without working them out.
func (s Scope) length(e *hclsyntax.FunctionCallExpr) (cty.Value, error) {
	value, err := s.lazy(e.Args[0])
	if err != nil {
		return cty.NilVal, err
	}
	value = open(value)
	bare, marks := value.Unmark()
	if bare.IsKnown() && !bare.IsNull() && bare.CanIterateElements() && !bare.Type().IsSetType() {
		return Inherit(cty.NumberIntVal(int64(bare.LengthInt())), marks), nil
	}
	return call{Scope: s, name: "length", args: []cty.Value{value}, at: e.Range()}.run()
}

func (c call) expandAndRun() (cty.Value, error) {
	last := c.args[len(c.args)-1]
	if !last.IsKnown() || Unwrap(last) != nil {
		return PendingFrom(last), nil
	}
	if last.IsNull() || !funcs.IsSequence(last.Type()) {
		return cty.NilVal, Fail(c.at, "the argument before ... must be a list")
	}
	last = c.MarkOrder(last)
	c.args = slices.Clone(c.args[:len(c.args)-1])
	for _, element := range Elements(last) {
		c.args = append(c.args, element.Value)
	}
	if Shuffled(last) && len(c.args) > 1 && !c.takesArgumentsInAnyOrder() {
		return orderDecides(c.at, last), nil
	}
	return c.run()
}

// takesArgumentsInAnyOrder reports whether the order of the arguments changes at most the order within the result.
func (c call) takesArgumentsInAnyOrder() bool {
	if c.name != "merge" {
		return slices.Contains([]string{"concat", "setunion", "setintersection"}, c.name)
	}
	seen := map[string]bool{}
	for _, arg := range c.args {
		if !arg.IsKnown() || arg.IsNull() || !funcs.IsMapping(arg.Type()) {
			continue
		}
		for key := range Bare(arg).Elements() {
			if seen[key.AsString()] {
				return false // the last one wins
			}
			seen[key.AsString()] = true
		}
	}
	return true
}

func (c call) run() (cty.Value, error) {
	if own := ownFunction(c.name); own != nil {
		return own(c)
	}
	f, exists := funcs.Table[c.name]
	if !exists {
		return c.lacking(), nil
	}
	c.readyArguments(f.Function)
	found := c.survey(c.args...)
	switch {
	case found.size > MaxSize, c.growsTooLarge():
		return tooLarge(c.at), nil
	case !c.affordsPairs(c.comparedItems(found)):
		return outOfSteps, nil
	case found.traced && (!slices.Contains(containerFunctions, c.name) || len(gapsIn(found.marks)) > 0):
		return PendingFrom(c.args...), nil
	case c.name == "flatten" && slices.ContainsFunc(c.args, mayHidePendingList):
		return PendingFrom(c.args...), nil
	case c.trying && c.failsInSomeVersions():
		return Pending(Gap{Reason: "whether " + c.name + " fails here depends on Terraform's version", At: c.at}), nil
	}
	return c.guarded(f, found)
}

// guarded calls a function, unless invented characters would decide its result.
func (c call) guarded(f funcs.Function, found findings) (cty.Value, error) {
	inDoubtfulOrder := c.markOrders(found)
	if inDoubtfulOrder && !c.ignoresOrder(f) {
		return orderDecides(c.at, c.args...), nil
	}
	err := c.convertArguments(f.Function)
	if found.invented != "" && !c.independent(f, found, err) {
		return charactersDecide(c.name, found.invented, c.at, c.args...), nil
	}
	if err != nil {
		return c.failed(err, found)
	}
	result, err := f.Call(c.args)
	if err != nil {
		return c.failed(err, found)
	}
	if result.Type() == cty.String && result.IsKnown() && !result.IsNull() && len(Bare(result).AsString()) > MaxText {
		return tooLarge(c.at), nil
	}
	result = keepGaps(result, found.marks)
	if found.invented != "" {
		result = c.guardResult(result)
	}
	return c.carryOrder(result, inDoubtfulOrder), nil
}

// mayHidePendingList reports whether a value is pending and has no type, or is a list with such an item at any depth.
// go-cty's flatten takes one that has marks for a single item.
func mayHidePendingList(value cty.Value) bool {
	bare := Bare(value)
	if !bare.IsKnown() {
		return bare.Type() == cty.DynamicPseudoType
	}
	isList := !bare.IsNull() && funcs.IsSequence(bare.Type())
	return isList && slices.ContainsFunc(bare.AsValueSlice(), mayHidePendingList)
}

// failsInSomeVersions reports whether only newer versions of Terraform accept the call.
func (c call) failsInSomeVersions() bool {
	switch c.name {
	case "element":
		position, _ := c.integer(1)
		return position < 0
	case "contains":
		return len(c.args) == 2 && c.args[1].IsNull()
	}
	return false
}

// containerFunctions only move values between collections, so they work on references that are being traced.
var containerFunctions = []string{
	"concat", "values", "keys", "merge", "flatten", "tolist", "tomap", "element", "slice", "reverse", "zipmap", "one",
	"coalescelist", "chunklist",
}

// failed returns the result of a call that has failed. It is an error only if Terraform's call must fail too.
func (c call) failed(err error, found findings) (cty.Value, error) {
	var panicked function.PanicError
	if found.pending || found.traced || funcs.Table[c.name].Stricter || errors.As(err, &panicked) {
		gap := Pending(Gap{Reason: c.name + " could not be evaluated", At: c.at})
		return PendingFrom(append(c.args, gap)...), nil
	}
	if found.marks.Has(Sensitive) {
		return cty.NilVal, Fail(c.at, "%s fails on a sensitive value", c.name)
	}
	return cty.NilVal, Fail(c.at, "%s fails: %s", c.name, clause(err.Error()))
}

// lacking returns the result of a function that we do not have.
func (c call) lacking() cty.Value {
	reason := "the function " + c.name + " is not evaluated here"
	if slices.Contains([]string{"timestamp", "uuid", "bcrypt"}, c.name) {
		reason = "the function " + c.name + " has no result until apply"
	}
	return Inherit(Pending(Gap{Reason: reason, At: c.at}), withoutGaps(deepMarks(c.args...)))
}
