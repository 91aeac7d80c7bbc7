package datasources

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/question"
	"terraform-provider-policy/internal/tfvalue"
)

const unexpected = "The request is not decided as expected"

func decision() definition {
	return definition{
		name: "decision", help: "Decides one request, and says why. With `expect`, a miss stops the plan.",
		sets: policies, body: question.Request(false), result: question.Decision,
		ask: func(c *call) []tfvalue.Attribute {
			answer, err := c.set("policies").Decide(c.question())
			return c.members(answer, err, unexpected)
		},
	}
}

func proof() definition {
	return definition{
		name: "proof", help: "Proves that every request of a kind is allowed, or denied. A claim that fails stops the plan, and shows a counterexample.",
		sets: policies, body: question.Claim(), result: question.Proof,
		options: question.Attributes{"on_failure": choice("What a failed claim does: `error` (default), `warn` or `ignore`. With the last two, read `holds`.", "error", "warn", "ignore")},
		ask: func(c *call) []tfvalue.Attribute {
			answer, err := c.set("policies").Prove(c.question())
			if mode := c.config.Member("on_failure").Text; mode == "warn" || mode == "ignore" {
				if mode == "warn" && answer.Miss != "" {
					c.Add(false, c.argument("expect").Path(), question.ClaimFails, answer.Miss)
				}
				answer.Miss = ""
			}
			return c.members(answer, err, question.ClaimFails)
		},
	}
}

func comparison() definition {
	return definition{
		name: "comparison", help: "Says what a change of policies grants and removes, over every principal, action, bucket and location.",
		sets: map[string]string{"before": question.Before, "after": question.After}, result: question.Comparison,
		options: question.Attributes{"expect": choice("The relation that must come out, such as `equal`. A miss is an error.", prove.Relations...)},
		ask: func(c *call) []tfvalue.Attribute {
			answer, err := engine.Compare(c.set("before"), c.set("after"), c.config.Member("expect").Text)
			return c.members(answer, err, "The policies do not compare as expected")
		},
	}
}

func lint() definition {
	return definition{
		name: "lint", help: "Lists what the cloud would refuse in the policies, and what is probably not as meant.",
		sets: policies, result: question.Result{"findings": question.Findings}, reportsUnreadable: true,
		options: question.Attributes{
			"ignore_findings": question.Texts("Codes of warnings to leave out."),
			"fail_on":         choice("Stop the plan on a finding of this severity or worse: `error` or `warning`. By default nothing stops it.", "error", "warning"),
		},
		ask: func(c *call) []tfvalue.Attribute {
			set, failOn := c.set("policies"), c.config.Member("fail_on").Text
			findings, err := set.Findings(c.argument("ignore_findings"))
			var failing finding.List
			for _, f := range findings {
				if failOn == "warning" || failOn == f.Code.Level.Severity() {
					failing = append(failing, f)
				}
			}
			c.Error(err)
			c.Findings(failing, true)
			return []tfvalue.Attribute{{Name: "findings", Value: set.Lint(findings)}}
		},
	}
}

func matrix() definition {
	byName := func(element types.MapType) types.MapType { return types.MapType{ElemType: element} }
	return definition{
		name: "matrix", help: "Shows who can do what: every action on every target for every principal. It also decides a batch of `requests`.",
		sets: policies,
		body: question.Body{Attributes: question.Attributes{
			"principals": question.Any("A map of principals under your own labels, or a list. By default, those that the policies name.", false),
			"actions":    question.Texts("Names, globs or classes. By default, those that the policies name."),
			"targets": question.Any("A map or a list of `\"bucket/key\"` strings, or of objects with any request field but `action` and `principal`. "+
				"By default, those that the policies name; a pattern stands for one name that it matches.", false),
		}},
		options: question.Attributes{"requests": question.Any("A list or a map of requests, as `decide_all` takes, in place of the other three.", false)},
		result: question.Result{
			"decisions": {Type: byName(byName(types.MapType{ElemType: types.StringType})), Computed: true, Help: "The decisions, by principal, then action, then target."},
			"markdown":  {Type: types.StringType, Computed: true, Help: "The decisions as a Markdown table."},
			"results":   {Type: types.DynamicType, Computed: true, Help: "The full result for each of `requests`, in the same shape."},
		},
		ask: askMatrix,
	}
}

func askMatrix(c *call) []tfvalue.Attribute {
	set, requests, axes := c.set("policies"), c.argument("requests"), c.question()
	if requests.Kind == input.Null {
		answer, err := set.Matrix(axes)
		return c.members(answer, err, "")
	}
	for _, axis := range axes.Children() {
		if axis.Kind != input.Null {
			c.Add(true, axis.Path(), "Conflicting arguments", "Give either requests, or principals, actions and targets.")
		}
	}
	answer, err := set.DecideAll(requests)
	c.Outcome(err, answer.Miss, requests, unexpected)
	return []tfvalue.Attribute{{Name: "results", Value: answer.Value, Type: tfvalue.Collection(answer.Value, question.Decision.Wire())}}
}
