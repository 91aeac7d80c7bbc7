package datasources

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/question"
	"terraform-provider-policy/internal/tfvalue"
)

const unexpectedDecision = "The request is not decided as expected"

func decision() definition {
	return definition{
		name:   "decision",
		help:   "Decides one request, and says why. With `expect`, any other decision stops the plan.",
		sets:   policies,
		body:   question.Request(),
		result: question.Decision,
		answer: answerDecision,
	}
}

func answerDecision(c *call) []tfvalue.Attribute {
	answer, err := ask.Decide(c.set("policies"), c.question())
	if c.Failed(err) {
		return nil
	}
	c.judge(answer, "expect", tfvalue.Error, unexpectedDecision)
	return attributesOf(answer)
}

func proof() definition {
	return definition{
		name: "proof",
		help: "Proves that every request of a kind is allowed, or denied. " +
			"A claim that fails stops the plan, and shows a counterexample.",
		sets: policies,
		body: question.Claim(),
		options: question.Attributes{
			"on_failure": question.Choice("What a claim that fails does: `error` (the default), `warn` or `ignore`. "+
				"With `warn` or `ignore` the plan goes on, so test `holds` yourself.", "error", "warn", "ignore"),
		},
		result: question.Proof,
		answer: answerProof,
	}
}

func answerProof(c *call) []tfvalue.Attribute {
	answer, err := ask.Prove(c.set("policies"), c.question())
	if c.Failed(err) {
		return nil
	}
	severity := tfvalue.Error
	switch c.config.Member("on_failure").Text {
	case "warn":
		severity = tfvalue.Warning
	case "ignore":
		answer.Miss = ""
	}
	c.judge(answer, "expect", severity, question.ClaimFails)
	return attributesOf(answer)
}

func comparison() definition {
	return definition{
		name: "comparison",
		help: "Says what a change of policies grants and removes, over every principal, action, bucket and location.",
		sets: map[string]string{"before": question.Before, "after": question.After},
		options: question.Attributes{
			"expect": question.Choice("The relation that must come out, such as `equal`. Any other is an error.",
				prove.Relations...),
		},
		result: question.Comparison,
		answer: answerComparison,
	}
}

func answerComparison(c *call) []tfvalue.Attribute {
	answer, err := ask.Compare(c.set("before"), c.set("after"), c.config.Member("expect").Text)
	if c.Failed(err) {
		return nil
	}
	c.judge(answer, "expect", tfvalue.Error, "The policies do not compare as expected")
	return attributesOf(answer)
}

func lint() definition {
	return definition{
		name: "lint",
		help: "Lists what the cloud would refuse in the policies, and what is probably not as meant.",
		sets: policies,
		options: question.Attributes{
			"fail_on": question.Choice("A finding of this severity or worse stops the plan: `error` or `warning`. "+
				"If it is left out, no finding does.", "error", "warning"),
		},
		result:            question.Result{"findings": question.Findings},
		reportsUnreadable: true,
		answer:            answerLint,
	}
}

func answerLint(c *call) []tfvalue.Attribute {
	report := c.set("policies").Lint().Without(c.ignored.Covers)
	switch c.config.Member("fail_on").Text {
	case "warning":
		c.Findings(report.Findings, tfvalue.Error)
	case "error":
		isWarning := func(f finding.Finding) bool { return f.Code.Level == finding.Warning }
		c.Findings(report.Without(isWarning).Findings, tfvalue.Error)
	}
	return []tfvalue.Attribute{{Name: "findings", Value: ask.Findings(report)}}
}

func matrix() definition {
	decisions := types.MapType{ElemType: types.MapType{ElemType: question.TextMap}}
	return definition{
		name: "matrix",
		help: "Shows who can do what, by deciding every action on every target for every principal. " +
			"It can also decide a batch of `requests`.",
		sets: policies,
		body: question.Body{Attributes: question.Attributes{
			"principals": question.Any("A map of principals under your own labels, or a list of them. " +
				"If it is left out, they are those that the policies name."),
			"actions": question.Texts("The actions, as names, globs or classes. " +
				"If it is left out, they are those that the policies name."),
			"targets": question.Any("A map or a list of targets. Each is a string such as `\"bucket/key\"`, or an " +
				"object with any request field but `action` and `principal`. If it is left out, they are those " +
				"that the policies name, and a pattern stands for one name that it matches."),
		}},
		options: question.Attributes{
			"requests": question.Any("A list or a map of requests, as `decide_all` takes. " +
				"It takes the place of `principals`, `actions` and `targets`."),
		},
		result: question.Result{
			"decisions": question.Computed(decisions, "The decisions, by principal, then action, then target."),
			"markdown":  question.Computed(types.StringType, "The decisions as a Markdown table."),
			"results": question.Computed(types.DynamicType,
				"The full result for each of `requests`, in a list or a map as they are."),
		},
		answer: answerMatrix,
	}
}

func answerMatrix(c *call) []tfvalue.Attribute {
	if c.config.Member("requests").Kind != input.Null {
		return answerBatch(c)
	}
	answer, err := ask.Matrix(c.set("policies"), c.question())
	if c.Failed(err) {
		return nil
	}
	return attributesOf(answer)
}

func answerBatch(c *call) []tfvalue.Attribute {
	for _, axis := range c.question().Children() {
		if axis.Kind != input.Null {
			c.Add(tfvalue.Error, axis.Path(), "Conflicting arguments",
				"Give either requests, or principals, actions and targets.")
		}
	}
	answer, err := ask.DecideAll(c.set("policies"), c.argument("requests"))
	if c.Failed(err) {
		return nil
	}
	c.judge(answer, "requests", tfvalue.Error, unexpectedDecision)
	kind := tfvalue.Collection(answer.Value, question.Decision.Wire())
	return []tfvalue.Attribute{{Name: "results", Value: answer.Value, Type: kind}}
}
