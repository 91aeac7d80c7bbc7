package provider

import (
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/question"
)

type parameter struct {
	name, help string
	// policies means that the argument is a policy set.
	policies bool
}

// arguments holds a call's policy sets, and its other argument if it has one.
type arguments struct {
	sets     []*engine.Set
	question *input.Node
}

type function struct {
	summary, help string
	parameters    []parameter
	result        tftypes.Type
	// element is the type of the items of a dynamic result.
	element tftypes.Type
	call    func(arguments) (engine.Answer, error)
}

const whenUnknown = "\n\nWhere the answer is the same whatever an unknown value turns out to be, it is given at plan. Otherwise it is unknown until apply."

var policies = parameter{"policies", question.Policies, true}

var functions = map[string]function{
	"decide": {
		summary: "Decides one request, and says why.",
		help:    question.Decision.Markdown() + whenUnknown,
		parameters: []parameter{policies, {name: "request",
			help: "An object with the arguments of `policy_decision`, and `principal` as an object. With `expect`, a miss is an error."}},
		result: question.Decision.Wire(),
		call:   func(a arguments) (engine.Answer, error) { return a.sets[0].Decide(a.question) },
	},
	"decide_all": {
		summary:    "Decides a list or a map of requests.",
		help:       "Returns the result of `decide` for each request, in the same shape. The policies cross the plugin protocol once, so this is much faster than many calls." + whenUnknown,
		parameters: []parameter{policies, {name: "requests", help: "A list or a map of requests, each as `decide` takes it."}},
		result:     tftypes.DynamicPseudoType, element: question.Decision.Wire(),
		call: func(a arguments) (engine.Answer, error) { return a.sets[0].DecideAll(a.question) },
	},
	"lint": {
		summary: "Lists what the cloud would refuse, and what is probably not as meant.",
		help: question.Findings.Help + " Input that cannot be read is a finding, not an error.\n\n" +
			"The list is unknown until apply if a value that bears on it is; a new resource's own `id` is no such value.",
		parameters: []parameter{policies},
		result:     question.Findings.Wire(),
		call: func(a arguments) (engine.Answer, error) {
			findings, err := a.sets[0].Findings(input.Root("", input.Value{}))
			return engine.Answer{Value: a.sets[0].Lint(findings)}, err
		},
	},
	"prove": {
		summary: "Proves that every request of a kind is allowed, or denied.",
		help:    question.Proof.Markdown() + whenUnknown,
		parameters: []parameter{policies, {name: "claim",
			help: "An object with the arguments of `policy_proof`, `principal` as an object and `except` as a list of objects."}},
		result: question.Proof.Wire(),
		call: func(a arguments) (engine.Answer, error) {
			answer, err := a.sets[0].Prove(a.question)
			return engine.Answer{Value: answer.Value}, err // a failed claim is an answer
		},
	},
	"compare": {
		summary:    "Says what a change of policies grants and removes.",
		help:       question.Comparison.Markdown() + whenUnknown,
		parameters: []parameter{{"before", question.Before, true}, {"after", question.After, true}},
		result:     question.Comparison.Wire(),
		call:       func(a arguments) (engine.Answer, error) { return engine.Compare(a.sets[0], a.sets[1], "") },
	},
}
