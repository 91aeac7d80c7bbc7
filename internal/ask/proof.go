package ask

import (
	"fmt"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
)

// Prove decides a claim. One that does not hold is a miss.
func Prove(set *engine.Set, question *input.Node) (Answer, error) {
	return proveIn(set, question, input.Text{})
}

// proveIn is Prove for a block of a resource, whose bucket is the default.
func proveIn(set *engine.Set, question *input.Node, ownBucket input.Text) (Answer, error) {
	if err := set.Err(); err != nil {
		return Answer{}, err
	}
	r := &input.Reader{}
	claim := prove.ReadClaim(r, question)
	if err := r.Err(); err != nil {
		return Answer{}, err
	}
	// A claim's bucket is a glob, and the resource's is a name.
	ownBucket.S = glob.Escape(ownBucket.S)
	claim.OwnBucket = defaultBucket(claim.Request, ownBucket)
	proof, err := set.Prove(claim)
	if err != nil {
		return Answer{}, located(question, err)
	}
	if proof.Pending.Holds {
		return pendingAnswer, nil
	}

	answer := explained(proof.Reason, proof.Caveats)
	var counterexample input.Value
	if proof.Holds {
		answer.Warnings = escapeWarnings(proof.Warnings)
	} else {
		answer.Miss = answer.grounds()
		counterexample = proof.Counterexample.Value()
	}
	answer.Value = object(
		member{"holds", input.Boolean(proof.Holds)},
		member{"counterexample", unless(proof.Pending.Detail, counterexample)},
		member{"reason", unless(proof.Pending.Detail, input.Str(answer.Reason))},
		member{"caveats", unless(proof.Pending.Caveats, input.Strs(answer.Caveats...))},
	)
	return answer, nil
}

// Compare says what changes from one policy set to another. expect is a relation, or "".
func Compare(before, after *engine.Set, expect string) (Answer, error) {
	comparison, err := engine.Compare(before, after)
	if err != nil {
		return Answer{}, located(after.Root(), err)
	}
	relation, known := comparison.Relation()
	examplesPending := comparison.Gained.Pending || comparison.Lost.Pending

	answer := explained(comparison.Reason(), comparison.Caveats)
	answer.Value = object(
		member{"relation", unless(!known, input.Str(relation))},
		member{"gained", examplesValue(comparison.Gained)},
		member{"lost", examplesValue(comparison.Lost)},
		member{"reason", unless(examplesPending, input.Str(answer.Reason))},
		member{"caveats", unless(comparison.CaveatsPending, input.Strs(answer.Caveats...))},
	)
	switch {
	case !known:
		answer.Pending = true
	case expect == "":
	case expect != relation:
		answer.Miss = fmt.Sprintf("Expected %s, but the relation is %s.\n\n%s", expect, relation, answer.grounds())
	default:
		answer.Warnings = escapeWarnings(comparison.Warnings)
	}
	return answer, nil
}

func examplesValue(change prove.Change) input.Value {
	list := input.ListOf()
	for _, example := range change.Examples {
		list.Items = append(list.Items, example.Value())
	}
	return unless(change.Pending, list)
}
