package table

import (
	"fmt"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
)

// Call calls one of the provider's functions, and returns its result as Terraform would get it.
// The functions are decide, decide_all, lint, prove and compare, and also matrix(policies, axes).
func Call(function string, args ...input.Value) (input.Value, error) {
	answer, err := call(function, args)
	return answer.Value, err
}

func call(function string, args []input.Value) (ask.Answer, error) {
	if function == "compare" {
		return ask.Compare(read("before", args[0]), read("after", args[1]), "")
	}
	set := read("policies", args[0])
	switch function {
	case "decide":
		return ask.Decide(set, input.Root("request", args[1]))
	case "decide_all":
		return ask.DecideAll(set, input.Root("requests", args[1]))
	case "prove":
		return ask.Prove(set, input.Root("claim", args[1]))
	case "matrix":
		return ask.Matrix(set, input.Root("", args[1]))
	case "lint":
		return ask.Answer{Value: ask.Findings(set.Lint())}, nil
	}
	return ask.Answer{}, fmt.Errorf("there is no function %q", function)
}

// Read reads policies, and returns the error that would stop every answer, and what is found at plan.
func Read(policies input.Value) ([]Finding, error) {
	set := read("policies", policies)
	var findings []Finding
	for _, f := range set.Lint().Findings {
		findings = append(findings, Finding{Code: f.Code.Name, Location: f.Location, Message: f.Message})
	}
	return findings, set.Err()
}

func read(name string, policies input.Value) *engine.Set {
	return engine.Read(input.Root(name, policies))
}
