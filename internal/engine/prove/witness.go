package prove

import (
	"errors"
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// Budget is the number of steps that one proof, comparison or search for dead
// statements may take.
const Budget = 100_000_000

// ErrUnfinished is the cause of every error that says nothing about the policies.
var ErrUnfinished = errors.New("the check did not finish")

func unfinished(cause error, budget int) error {
	if errors.Is(cause, solve.ErrBudget) {
		return fmt.Errorf("%w: its budget of %d steps ran out. Narrow it to fewer actions, buckets or principals", ErrUnfinished, budget)
	}
	return fmt.Errorf("%w: %w", ErrUnfinished, cause)
}

var errReplay = errors.New("the answer depends on values that are tied together in a way that cannot be decided exactly, such as a pattern on a compartment's OCID. Give those fields in the claim")

// level orders decisions by how much they let through.
type level uint8

const (
	denied level = iota
	undetermined
	allowed
	// unclear is no decision: the request is refused, lacks a value, or waits for apply.
	unclear
)

// replay decides a request with the evaluator.
func replay(p *rule.Program, req request.Request) level {
	// In a comparison, only the other policy set may know a key.
	req.Context.Entries = slices.DeleteFunc(slices.Clone(req.Context.Entries), func(e request.Entry) bool { return p.Key(e.Key) == nil })
	decision, _, err := decide.Verdict(p, &req)
	switch {
	case err != nil:
		return unclear
	case decision == decide.Allow:
		return allowed
	case decision.Denied():
		return denied
	}
	switch result, err := decide.Decide(p, &req); {
	case err != nil, len(result.Missing) > 0, result.Pending&decide.PendingVerdict != 0:
		return unclear
	case result.Decision.Denied():
		return denied // only its kind is unknown until apply
	}
	return undetermined
}

// witness is a request that the search has found.
type witness struct {
	request.Request
	base request.Request
	// kept names the fields that must stay for the request to lie in its claim.
	kept map[string]bool
}

// newWitness writes the values that the latest search found for goal into a request.
func newWitness(t *solve.Translator, p *rule.Program, op Named, base request.Request, goal, scope solve.F) *witness {
	t.Polish()
	base.Set(request.Action, op.As)
	w := &witness{Request: base, base: base, kept: map[string]bool{}}
	found := t.Variables(goal)
	for _, f := range []request.Field{request.Bucket, request.Key, request.SourceBucket, request.SourceKey, request.PrincipalType} {
		w.kept[f.String()] = true
		if v := t.Free(p.Fields[f]); v != nil && !slices.Contains(found, v) {
			v.Write(&w.Request, v.Spell(new(solve.Default(v.Var, false))))
		}
	}
	for _, v := range t.Tidy(found) {
		if v.Write != nil {
			v.Write(&w.Request, v.Spell(v.Value()))
		}
	}
	for _, f := range request.TargetFields {
		if !op.Takes(f) {
			w.Remove(f)
			w.base.Remove(f)
		}
	}
	for _, v := range t.Variables(scope) {
		w.kept[v.FieldName()] = true
	}
	return w
}

// shorten leaves out each value that the request does not need to stay an example.
func (w *witness) shorten(example func(request.Request) bool) {
	try := func(field string, change func(*request.Request)) {
		shorter := w.Request
		if change(&shorter); !w.kept[field] && example(shorter) {
			w.Request = shorter
		}
	}
	for i := len(w.Context.Entries) - 1; i >= len(w.base.Context.Entries); i-- {
		try(w.Context.Entries[i].Key, func(r *request.Request) { r.Context.Entries = slices.Delete(slices.Clone(r.Context.Entries), i, i+1) })
	}
	for f, m := range w.Maps {
		if m.State != w.base.Map(f).State {
			try(f.String(), func(r *request.Request) { r.PutMap(f, w.base.Map(f)) })
		}
	}
	if len(w.Groups.Values) > len(w.base.Groups.Values) || w.Groups.State != w.base.Groups.State {
		try("principal.groups", func(r *request.Request) { r.Groups = w.base.Groups })
	}
	for i := len(w.Groups.Values) - 1; i >= len(w.base.Groups.Values); i-- {
		try("principal.groups", func(r *request.Request) { r.Groups.Values = slices.Delete(slices.Clone(r.Groups.Values), i, i+1) })
	}
	for _, f := range slices.Backward(request.All()) {
		if w.Get(f).State != request.LeftOut && !w.base.Has(f) {
			try(f.String(), func(r *request.Request) { r.Remove(f) })
		}
	}
}
