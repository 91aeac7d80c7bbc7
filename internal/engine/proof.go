package engine

import (
	"errors"
	"fmt"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
)

// Prove decides a claim.
func (s *Set) Prove(n *input.Node) (Answer, error) { return s.prove(n, input.Text{}) }

func (s *Set) prove(n *input.Node, ownBucket input.Text) (Answer, error) {
	if s.err != nil {
		return Answer{}, s.err
	}
	r := &input.Reader{}
	claim := prove.ReadClaim(r, n)
	if err := r.Err(); err != nil || s.program == nil {
		return later, err
	}
	ownBucket.S = glob.Escape(ownBucket.S)
	claim.OwnBucket = withBucket(claim.Request, ownBucket)
	proof, err := prove.Prove(s.program, claim, prove.Budget)
	if errors.Is(err, prove.ErrUnfinished) {
		err = located(n, err)
	}
	if err != nil || proof.Pending {
		return later, err
	}
	var answer Answer
	var counterexample input.Value
	if !proof.Holds {
		answer.Miss, counterexample = proof.Reason, proof.Counterexample.Value()
	}
	answer.Value = object([]string{"holds", "counterexample", "reason"},
		input.Boolean(proof.Holds), unless(proof.DetailPending, counterexample), unless(proof.DetailPending, input.Str(proof.Reason)))
	return answer, nil
}

// Compare says what changes from one policy set to another. expect is a relation, or "".
func Compare(before, after *Set, expect string) (Answer, error) {
	for _, s := range []*Set{before, after} {
		if s.err != nil {
			return Answer{}, s.err
		}
	}
	if before.program == nil || after.program == nil {
		return later, nil
	}
	c, err := prove.Compare(before.program, after.program, prove.Budget, false)
	if err != nil {
		return Answer{}, located(after.root, err)
	}
	examples := func(change prove.Change) input.Value {
		list := input.ListOf()
		for _, e := range change.Examples {
			list.Items = append(list.Items, e.Value())
		}
		return unless(change.Pending, list)
	}
	relation, known := c.Relation()
	answer := Answer{Pending: !known, Value: object([]string{"relation", "gained", "lost", "reason"},
		unless(!known, input.Str(relation)), examples(c.Gained), examples(c.Lost), unless(c.Gained.Pending || c.Lost.Pending, input.Str(c.Reason())))}
	if known && expect != "" && expect != relation {
		answer.Miss = fmt.Sprintf("Expected %s, but the relation is %s.\n\n%s", expect, relation, c.Reason())
	}
	return answer, nil
}

// Widens looks for requests that after lets through further than before does.
// Miss lists some of them.
func Widens(before, after *Set) (Answer, error) {
	if before.err != nil {
		return Answer{}, fmt.Errorf("%w: the policy in the state can no longer be read: %w", prove.ErrUnfinished, before.err)
	}
	if before.program == nil || after.program == nil {
		return later, after.err
	}
	c, err := prove.Compare(before.program, after.program, prove.Budget, true)
	return Answer{Miss: c.Gained.String(), Pending: c.Gained.Pending && len(c.Gained.Examples) == 0}, err
}
