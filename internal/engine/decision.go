package engine

import (
	"fmt"
	"strings"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
)

// Answer is the result of a question, and how it stands to what was expected.
type Answer struct {
	// Value is the result, with unknown parts where they come at apply.
	Value input.Value
	// Miss explains an expectation that is not met, and is "" otherwise.
	Miss string
	// Pending means that it is not yet known whether the expectation is met.
	Pending bool
}

var (
	unknown = input.Value{Kind: input.Pending}
	later   = Answer{Value: unknown, Pending: true}
)

// unless returns the value, or unknown if it waits for apply.
func unless(waits bool, v input.Value) input.Value {
	if waits {
		return unknown
	}
	return v
}

func object(keys []string, members ...input.Value) input.Value {
	return input.Value{Kind: input.Object, Keys: keys, Items: members}
}

// located gives an error the place of the question that caused it.
func located(at *input.Node, err error) error {
	r := &input.Reader{}
	r.Report(finding.InvalidValue, at, "%s", input.Sentence(err))
	return r.Err()
}

// Decide answers a request, which may have an expect.
func (s *Set) Decide(n *input.Node) (Answer, error) { return s.decide(n, input.Text{}) }

func (s *Set) decide(n *input.Node, ownBucket input.Text) (Answer, error) {
	if s.err != nil {
		return Answer{}, s.err
	}
	r := &input.Reader{}
	req := request.Read(r, n, "expect")
	expect := r.OneOf(r.Raw(n.Get("expect")), "expectation", decide.Expectations...)
	if r.Failures() == 0 && !req.Has(request.Action) {
		r.Missing(n.Get("action"))
	}
	if err := r.Err(); err != nil || s.program == nil {
		return later, err
	}
	withBucket(req, ownBucket)
	result, err := decide.Decide(s.program, req)
	if err != nil {
		if s.program.Operation(req.Text(request.Action)) == nil {
			n = n.Get("action")
		}
		return Answer{}, located(n, err)
	}
	answer := Answer{Value: resultValue(&result)}
	kindMatters := expect.S != "allow" && expect.S != "deny"
	switch {
	case !expect.Set:
	case expect.Pending, result.Pending&decide.PendingVerdict != 0, kindMatters && result.Pending&decide.PendingDecision != 0:
		answer.Pending = true
	case !result.Decision.Meets(expect.S):
		answer.Miss = fmt.Sprintf("Expected %s, but the decision is %s.\n\n%s", expect.S, result.Decision, withCaveats(&result))
	}
	return answer, nil
}

// withBucket gives a request that leaves out its bucket the resource's own.
func withBucket(req *request.Request, own input.Text) bool {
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

func withCaveats(result *decide.Result) string {
	text := result.Reason
	for _, caveat := range result.Caveats {
		if !strings.Contains(result.Reason, caveat) {
			text += "\nCaveat: " + caveat
		}
	}
	return text
}

var (
	resultKeys = []string{"decision", "allowed", "denied", "reason", "matched", "missing_context", "caveats"}
	matchKeys  = []string{"policy", "statement", "effect"}
)

func resultValue(result *decide.Result) input.Value {
	waits := func(part decide.PendingParts) bool { return result.Pending&part != 0 }
	if waits(decide.PendingVerdict) {
		return unknown
	}
	matched := input.ListOf()
	for _, s := range result.Matched {
		matched.Items = append(matched.Items, object(matchKeys, input.Str(s.Policy), input.Str(s.Label), input.Str(s.Effect())))
	}
	return object(resultKeys,
		unless(waits(decide.PendingDecision), input.Str(string(result.Decision))),
		input.Boolean(result.Decision == decide.Allow),
		input.Boolean(result.Decision.Denied()),
		unless(waits(decide.PendingReason), input.Str(result.Reason)),
		unless(waits(decide.PendingMatched), matched),
		input.Strs(result.Missing...),
		unless(waits(decide.PendingCaveats), input.Strs(result.Caveats...)),
	)
}

// DecideAll answers a list or a map of requests, in the same shape.
func (s *Set) DecideAll(n *input.Node) (Answer, error) {
	r := &input.Reader{}
	switch {
	case s.err != nil:
		return Answer{}, s.err
	case n.Kind == input.Pending:
		return later, nil
	case n.Kind != input.List && n.Kind != input.Object, n.Member("action").Kind == input.String:
		r.Report(finding.InvalidValue, n, "Expected a list or a map of requests. For one request, use decide.")
	case len(n.Items) > input.MaxBatch:
		r.Report(finding.TooLarge, n, "There are %d requests; the limit is %d in one call.", len(n.Items), input.MaxBatch)
	}
	if err := r.Err(); err != nil {
		return Answer{}, err
	}
	const shown = 5
	all := Answer{Value: input.Value{Kind: n.Kind, Keys: n.Keys, Items: make([]input.Value, len(n.Items))}}
	var misses []string
	for i, child := range n.Children() {
		answer, err := s.Decide(child)
		if err != nil {
			return Answer{}, err
		}
		if all.Value.Items[i], all.Pending = answer.Value, all.Pending || answer.Pending; answer.Miss != "" {
			misses = append(misses, child.Name()+": "+answer.Miss)
		}
	}
	if len(misses) > shown {
		misses = append(misses[:shown], fmt.Sprintf("%d more requests miss their expectation.", len(misses)-shown))
	}
	all.Miss = strings.Join(misses, "\n\n")
	return all, nil
}
