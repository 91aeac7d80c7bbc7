package ask

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/printable"
)

// Decide answers a request, which may have an expect.
func Decide(set *engine.Set, question *input.Node) (Answer, error) {
	return decideIn(set, question, input.Text{})
}

// decideIn is Decide for a block of a resource, whose bucket is the default.
func decideIn(set *engine.Set, question *input.Node, ownBucket input.Text) (Answer, error) {
	if err := set.Err(); err != nil {
		return Answer{}, err
	}
	req, expect, err := readRequest(question)
	if err != nil {
		return Answer{}, err
	}
	defaultBucket(req, ownBucket)
	result, err := set.Decide(req)
	if err != nil {
		if req.State(request.Action) == request.Given && !set.HasAction(req.Text(request.Action)) {
			return Answer{}, located(question.Get("action"), err)
		}
		return Answer{}, located(question, err)
	}

	answer := explained(result.Reason, result.Caveats)
	answer.Value = resultValue(&result, answer)
	// Both kinds of deny meet "deny", so there the kind need not be known yet.
	kindMatters := expect.S != "allow" && expect.S != "deny"
	switch {
	case !expect.Set:
	case expect.Pending, result.Pending.Verdict, kindMatters && result.Pending.Decision:
		answer.Pending = true
	case !result.Decision.Meets(expect.S):
		answer.Miss = fmt.Sprintf("Expected %s, but the decision is %s.\n\n%s", expect.S, result.Decision, answer.grounds())
	case kindMatters:
		answer.Warnings = escapeWarnings(result.Warnings)
	default:
		onlyKind := func(w decide.Warning) bool { return w.OnlyKind }
		answer.Warnings = escapeWarnings(slices.DeleteFunc(result.Warnings, onlyKind))
	}
	return answer, nil
}

func readRequest(question *input.Node) (*request.Request, input.Text, error) {
	r := &input.Reader{}
	req := request.Read(r, question, "expect")
	expect := r.OneOf(r.Raw(question.Get("expect")), "expectation", decide.Expectations...)
	if r.Failures() == 0 && !req.Has(request.Action) {
		r.Missing(question.Get("action"))
	}
	return req, expect, r.Err()
}

// defaultBucket gives a request that leaves out its bucket the resource's own, and reports whether it did.
func defaultBucket(req *request.Request, own input.Text) bool {
	switch {
	case req.Has(request.Bucket) || !own.Set:
		return false
	case own.Pending:
		req.Put(request.Bucket, request.Value{State: request.Pending})
	default:
		req.Set(request.Bucket, own.S)
	}
	return true
}

// resultValue takes the reason and the caveats from the answer, where they are escaped.
func resultValue(result *decide.Result, answer Answer) input.Value {
	if result.Pending.Verdict {
		return pending
	}
	matched := input.ListOf()
	for _, s := range result.Matched {
		matched.Items = append(matched.Items, object(
			member{"policy", input.Str(printable.Line(s.Policy))},
			member{"statement", input.Str(printable.Line(s.Label))},
			member{"effect", input.Str(s.Effect())},
		))
	}
	return object(
		member{"decision", unless(result.Pending.Decision, input.Str(string(result.Decision)))},
		member{"allowed", input.Boolean(result.Decision == decide.Allow)},
		member{"denied", input.Boolean(result.Decision.Denied())},
		member{"reason", unless(result.Pending.Reason, input.Str(answer.Reason))},
		member{"matched", unless(result.Pending.Matched, matched)},
		member{"missing_context", input.Strs(printable.Lines(result.Missing)...)},
		member{"caveats", unless(result.Pending.Caveats, input.Strs(answer.Caveats...))},
	)
}

// DecideAll answers a list or a map of requests, in the same shape.
func DecideAll(set *engine.Set, questions *input.Node) (Answer, error) {
	if err := set.Err(); err != nil {
		return Answer{}, err
	}
	if questions.Kind == input.Pending {
		return pendingAnswer, nil
	}
	if err := checkBatch(questions); err != nil {
		return Answer{}, err
	}
	results := make([]input.Value, len(questions.Items))
	all := Answer{Value: input.Value{Kind: questions.Kind, Keys: questions.Keys, Items: results}}
	var misses []string
	for i, question := range questions.Children() {
		answer, err := Decide(set, question)
		if err != nil {
			return Answer{}, err
		}
		results[i] = answer.Value
		all.Pending = all.Pending || answer.Pending
		if answer.Miss != "" {
			misses = append(misses, question.Name()+": "+answer.Miss)
		}
		for _, warning := range answer.Warnings {
			warning.Text = question.Name() + ": " + warning.Text
			all.Warnings = append(all.Warnings, warning)
		}
	}
	all.Miss = summarise(misses)
	return all, nil
}

func checkBatch(questions *input.Node) error {
	r := &input.Reader{}
	isCollection := questions.Kind == input.List || questions.Kind == input.Object
	isOneRequest := questions.Member("action").Kind == input.String
	switch {
	case !isCollection, isOneRequest:
		r.Report(finding.InvalidValue, questions, "Expected a list or a map of requests. For one request, use decide.")
	case len(questions.Items) > input.MaxBatch:
		r.Report(finding.TooLarge, questions,
			"There are %d requests; the limit is %d in one call.", len(questions.Items), input.MaxBatch)
	}
	return r.Err()
}

// summarise gives the first few misses in full, and counts the rest.
func summarise(misses []string) string {
	const shown = 5
	if rest := len(misses) - shown; rest > 0 {
		misses = append(misses[:shown], fmt.Sprintf("%d more requests miss their expectation.", rest))
	}
	return strings.Join(misses, "\n\n")
}
