package source

import (
	"cmp"
	"fmt"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/expr"
)

// Place is a line of a source file, whose name is relative to Terraform's working directory.
type Place struct {
	File string
	Line int
}

func placeOf(at hcl.Range) Place { return Place{File: at.Filename, Line: at.Start.Line} }

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Gap is why a value stays pending.
type Gap struct {
	// Argument is what stays pending, such as oci_identity_policy.p.statements.
	Argument string
	// Reference is the value that it lacks, such as var.region. It is "" if that has no name.
	Reference string
	// Reason is a clause, such as "it is read at apply". Fix is a sentence that says what to add, or "".
	Reason string
	Fix    string
	Place  Place
}

// String returns the gap in whole sentences.
func (g Gap) String() string {
	subject := cmp.Or(g.Argument, "The value")
	text := fmt.Sprintf("%s is not known (%s): %s.", subject, g.Place, g.Reason)
	if g.Reference != "" && g.Reference != g.Argument {
		text = fmt.Sprintf("%s depends on %s (%s): %s.", subject, g.Reference, g.Place, g.Reason)
	}
	if g.Fix != "" {
		text += " " + g.Fix
	}
	return text
}

// gapsOf returns the reasons why an argument's value is pending. Those that have no place get the argument's.
func gapsOf(argument string, value cty.Value, at hcl.Range) []Gap {
	var gaps []Gap
	for _, gap := range expr.Gaps(value) {
		place := placeOf(gap.At)
		if place.File == "" {
			place = placeOf(at)
		}
		gaps = append(gaps, Gap{
			Argument:  argument,
			Reference: gap.Reference,
			Reason:    gap.Reason,
			Fix:       gap.Fix,
			Place:     place,
		})
	}
	return gaps
}

func resultOf(argument string, value cty.Value, at hcl.Range) Result {
	gaps := gapsOf(argument, value, at)
	if gaps == nil && !value.IsWhollyKnown() {
		gaps = []Gap{{Argument: argument, Reason: computedAtApply, Place: placeOf(at)}}
	}
	return Result{Value: expr.Clean(value), Gaps: gaps}
}

const computedAtApply = "it is computed at apply"

// MismatchError says that the source is not the one from which the plan was made.
type MismatchError struct {
	// Address is the resource or the argument, and Detail a clause that says how it differs.
	Address, Detail string
	Place           Place
}

func (e *MismatchError) Error() string {
	where := e.Address
	if e.Place.File != "" {
		where += " (" + e.Place.String() + ")"
	}
	return fmt.Sprintf("the source does not match the plan at %s: %s", where, e.Detail)
}

// refuse notes that the source is not the plan's, and returns a value to go on with.
func (e *Evaluator) refuse(address string, at hcl.Range, detail string) cty.Value {
	if e.mismatch == nil {
		e.mismatch = &MismatchError{Address: address, Detail: e.named(detail), Place: placeOf(at)}
	}
	return cty.DynamicVal
}

// addToValues is the fix for a value that a policy_check was not given.
func addToValues(reference string) string {
	return fmt.Sprintf("Add %s = %s to values.", quote(reference), reference)
}
