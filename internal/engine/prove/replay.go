package prove

import (
	"errors"
	"slices"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

var errReplay = errors.New("the answer depends on values that are tied together in a way that cannot be decided " +
	"exactly, such as a pattern on the ID of the place where a bucket lies. Give more fields in the claim")

// level orders decisions by how much they let through.
type level uint8

const (
	denied level = iota
	undetermined
	allowed
	// unclear is no decision: the request is refused, lacks a value, or is pending.
	unclear
)

// replay decides a request that the solver has found with the evaluator, which must agree.
func replay(p *rule.Program, req request.Request) level {
	req = withKnownKeys(p, req)
	decision, err := decide.Verdict(p, &req)
	switch {
	case err != nil:
		return unclear
	case decision == decide.Allow:
		return allowed
	case decision.Denied():
		return denied
	}
	// Only the full result says why it is undetermined.
	result, err := decide.Explain(p, &req)
	switch {
	case err != nil, len(result.Missing) > 0, result.Pending.Verdict:
		return unclear
	case result.Decision.Denied():
		return denied // only its kind is pending
	}
	return undetermined
}

// withKnownKeys drops the context keys that, in a comparison, only the other policy set knows.
func withKnownKeys(p *rule.Program, req request.Request) request.Request {
	isForeign := func(e request.Entry) bool { return p.Key(e.Key) == nil }
	req.Context.Entries = slices.DeleteFunc(slices.Clone(req.Context.Entries), isForeign)
	return req
}
