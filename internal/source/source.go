// Package source sees through values that are unknown until apply, by evaluating them again from a module's source.
//
// Take an OCI policy whose statements say "... in compartment id ${oci_identity_compartment.apps.id}". Terraform
// hands over the whole list as unknown. Evaluator.Resource finds the policy's block (package config) and evaluates
// that one argument (package expr). The reference leads to the compartment, whose id Terraform does not know either,
// so an OCID is made up for it (package madeup). The evaluated list is then merged with what Terraform knows of it.
// These are the rules:
//
//  1. Whatever Terraform knows is taken from Terraform.
//  2. An identifier that a cloud will issue for a new resource, and a random_* value, is made up.
//  3. An optional and computed argument that the source does not set is unset, whatever the state holds.
//  4. Anything else stays pending, with a Gap that says why.
//  5. Where Terraform knows part of a value, the evaluation must agree with it, or the result is a MismatchError.
//
// Open serves a whole plan, and SeeCheck one policy_check block.
package source

import (
	"fmt"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/expr"
	"terraform-provider-policy/internal/source/madeup"
)

// Sensitive is the mark of a value that must not be shown. It is kept on all that is made of such a value.
const Sensitive = expr.Sensitive

// stepsPerResource is what each resource adds to the work that a plan may take.
const stepsPerResource = 20_000

// MadeUp is a value that stands for one that does not exist yet.
type MadeUp = madeup.Value

// Namer shows made-up values in a message as their references.
type Namer = madeup.Namer

// NewNamer returns a Namer for the values.
func NewNamer(values []MadeUp) *Namer { return madeup.NewNamer(values) }

// Resolve returns what a made-up value's reference stands for, which may be a call such as lower(random_pet.p.id).
// The function gives the real value of a resource's attribute, or "".
func Resolve(reference string, attribute func(reference string) string) string {
	return madeup.Resolve(reference, attribute)
}

// Options says how a plan was made.
type Options struct {
	// OpenTofu reads .tofu files, in place of .tf files of the same name.
	OpenTofu bool
}

// Result is an evaluated value.
type Result struct {
	// Value may hold unknown values. Its only mark is Sensitive.
	Value cty.Value
	// Gaps says why. For a resource it covers the arguments, and not what the cloud will compute.
	Gaps []Gap
}

// Evaluator sees through the unknown values of one plan. It is not for concurrent use.
type Evaluator struct {
	*folders
	machine *expr.Machine
	known   Known
	root    *module
	// given is set when the values are those that a policy_check was given, and not a whole plan's.
	given *given
	// tracing makes each resource stand for itself, so that an expression shows which resources it is made of.
	tracing bool
	// byAddress holds the instances that have been met, since to parse an address takes as long as to evaluate one.
	byAddress map[string]*resource
	// issuers holds the resource that each made-up value was first made up for, by the value's text.
	issuers  map[string]*resource
	verified map[string]bool
	// mismatch is the first sign that the source is not the plan's. Nothing is answered after it.
	mismatch error
}

// Open reads the root module in dir. The folders of other modules are read when they are first needed.
func Open(dir string, known Known, options Options) (*Evaluator, error) {
	installed, err := config.Installed(dir)
	if err != nil {
		return nil, err
	}
	return newEvaluator(newFolders(dir, installed, options.OpenTofu), ".", known)
}

func newEvaluator(f *folders, dir string, known Known) (*Evaluator, error) {
	source, err := f.load(dir)
	if err != nil {
		return nil, err
	}
	e := &Evaluator{
		folders:   f,
		machine:   expr.NewMachine(),
		known:     known,
		byAddress: map[string]*resource{},
		issuers:   map[string]*resource{},
		verified:  map[string]bool{},
	}
	e.root = newModule(e, source)
	return e, nil
}

// Resource returns one instance of a resource or data source, with all that can be worked out of it.
// Its credentials are null.
func (e *Evaluator) Resource(address string) (Result, error) {
	r, err := e.instance(address)
	if err != nil {
		return Result{}, err
	}
	if !r.isTold() {
		return Result{}, fmt.Errorf("the plan has no value for %s", address)
	}
	e.machine.Allow(stepsPerResource)
	return e.result(r.settle())
}

// Place returns where the block of a resource or a module call is.
func (e *Evaluator) Place(address string) (Place, bool) {
	if r := e.byAddress[address]; r != nil {
		return placeOf(r.block.Range), true
	}
	m, steps, _ := e.enter(address)
	if len(steps) == 2 && steps[0].name == "module" && m.source.Calls[steps[1].name] != nil {
		return placeOf(m.source.Calls[steps[1].name].Range), true
	}
	found, err := e.locate(address)
	if err != nil {
		return Place{}, false
	}
	return placeOf(found.resources.block.Range), true
}

// ProviderArgument returns an argument of the provider configuration that a resource uses. It is null if unset.
func (e *Evaluator) ProviderArgument(resourceAddress, name string) (Result, error) {
	r, err := e.instance(resourceAddress)
	if err != nil {
		return Result{}, err
	}
	provider := r.provider()
	if provider.block == nil || provider.block.Argument(name) == nil {
		return Result{Value: cty.NullVal(cty.String)}, nil
	}
	reference := provider.String() + "." + name
	value := provider.module.once(reference, provider.block.Range, func() cty.Value {
		return expr.Force(provider.module.scope().Value(provider.block.Argument(name)))
	})
	return e.result(resultOf(reference, value, provider.block.Range))
}

// Evaluate evaluates an expression as if it stood in the root module.
func (e *Evaluator) Evaluate(expression hclsyntax.Expression) (Result, error) {
	e.machine.Allow(stepsPerResource)
	value, err := e.root.scope().Evaluate(expression)
	if err != nil {
		return Result{}, err
	}
	return e.result(resultOf("", expr.Force(value), expression.Range()))
}

// MadeUp returns the values that have been made up so far.
func (e *Evaluator) MadeUp() []MadeUp { return e.machine.MadeUp.Values() }

func (e *Evaluator) result(result Result) (Result, error) {
	if e.mismatch != nil {
		return Result{}, e.mismatch
	}
	for i := range result.Gaps {
		result.Gaps[i].Reason = e.named(result.Gaps[i].Reason)
	}
	return result, nil
}

// named shows the made-up values in a message as their references.
func (e *Evaluator) named(message string) string {
	if !e.machine.MadeUp.Holds(message) {
		return message
	}
	return NewNamer(e.MadeUp()).Replace(message)
}
