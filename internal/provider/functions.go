package provider

import (
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/question"
)

type function struct {
	summary, help string
	parameters    []parameter
	result        tftypes.Type
	// element is the type of the items of a dynamic result.
	element tftypes.Type
	// call answers the question. A miss in the answer is an error of the call.
	call func(arguments) (ask.Answer, error)
}

type parameter struct {
	name, help string
	// isSet means that the argument is a policy set.
	isSet bool
}

// arguments holds a call's policy sets, and its other argument if it has one.
type arguments struct {
	sets     []*engine.Set
	question *input.Node
}

const whenUnknown = "\n\nIf the answer is the same whatever an unknown value turns out to be, it is given at plan. " +
	"Otherwise the result is unknown until apply, and the plan passes without a word, because a function cannot " +
	"warn. Use `policy_check` for a check that must not wait in silence."

var policiesParameter = parameter{name: "policies", help: question.Policies, isSet: true}

var functions = map[string]function{
	"decide": {
		summary: "Decides one request, and says why.",
		help:    question.Decision.Markdown() + whenUnknown,
		parameters: []parameter{policiesParameter, {
			name: "request",
			help: "An object with the request's fields, as `policy_decision` has them, and with `principal` as an " +
				"object. If it has `expect`, any other decision is an error.",
		}},
		result: question.Decision.Wire(),
		call:   func(a arguments) (ask.Answer, error) { return ask.Decide(a.sets[0], a.question) },
	},
	"decide_all": {
		summary: "Decides a list or a map of requests.",
		help: "Returns the result of `decide` for each request, in a list or a map as the requests are. The policies " +
			"cross the plugin protocol only once, so this is much faster than many calls." + whenUnknown,
		parameters: []parameter{policiesParameter, {
			name: "requests",
			help: "A list or a map of requests, each as `decide` takes it.",
		}},
		result:  tftypes.DynamicPseudoType,
		element: question.Decision.Wire(),
		call:    func(a arguments) (ask.Answer, error) { return ask.DecideAll(a.sets[0], a.question) },
	},
	"lint": {
		summary: "Lists what the cloud would refuse, and what is probably not as meant.",
		help: question.Findings.Help + " Input that cannot be read is a finding, not an error.\n\n" +
			"The list is unknown until apply if a value that bears on it is. " +
			"`policy_check` reports at plan the findings that are already certain.",
		parameters: []parameter{policiesParameter},
		result:     question.Findings.Wire(),
		call:       callLint,
	},
	"prove": {
		summary: "Proves that every request of a kind is allowed, or denied.",
		help: question.Proof.Markdown() +
			"\n\nA claim that does not hold is a result, not an error. Nothing stops unless you test `holds`." +
			whenUnknown,
		parameters: []parameter{policiesParameter, {
			name: "claim",
			help: "An object with the claim's fields, as `policy_proof` has them, with `principal` as an object " +
				"and `except` as a list of objects.",
		}},
		result: question.Proof.Wire(),
		call:   callProve,
	},
	"compare": {
		summary: "Says what a change of policies grants and removes.",
		help:    question.Comparison.Markdown() + whenUnknown,
		parameters: []parameter{
			{name: "before", help: question.Before, isSet: true},
			{name: "after", help: question.After, isSet: true},
		},
		result: question.Comparison.Wire(),
		call:   func(a arguments) (ask.Answer, error) { return ask.Compare(a.sets[0], a.sets[1], "") },
	},
}

func callLint(a arguments) (ask.Answer, error) {
	return ask.Answer{Value: ask.Findings(a.sets[0].Lint())}, nil
}

// callProve drops the miss, since for this function a claim that fails is an answer.
func callProve(a arguments) (ask.Answer, error) {
	answer, err := ask.Prove(a.sets[0], a.question)
	return ask.Answer{Value: answer.Value}, err
}
