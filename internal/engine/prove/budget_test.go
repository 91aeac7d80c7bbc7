package prove_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/testkit/world"
)

const (
	someWrites = `["Allow group A to read objects in tenancy",
		"Allow group A to use objects in tenancy where target.object.name = 'a*'"]`
	allWrites = `"Allow group A to use objects in tenancy"`
)

// underRisingBudgets runs a check until its budget is enough. Until then it must say that it did not finish.
func underRisingBudgets(t *testing.T, check func(budget int) error) {
	t.Helper()
	budget := 1
	for ; budget < prove.Budget; budget += 1 + budget/4 {
		err := check(budget)
		if err == nil {
			break
		}
		if !errors.Is(err, prove.ErrUnfinished) || !strings.Contains(err.Error(), "budget of") {
			t.Fatalf("budget %d: %v", budget, err)
		}
	}
	if budget == 1 || budget >= prove.Budget {
		t.Errorf("the budgets up to %d do not span both outcomes", budget)
	}
}

func TestAProofOutOfBudgetDoesNotHold(t *testing.T) {
	p := world.Program(t, someWrites)
	claim := readClaim(t, `{"expect":"deny","actions":["@write"],"except":{"key":"a*"}}`)
	underRisingBudgets(t, func(budget int) error {
		proof, err := prove.Prove(p, claim, budget)
		if err == nil && proof.Counterexample == nil {
			t.Fatalf("budget %d: got %+v, though a key that starts with A breaks the claim", budget, proof)
		}
		return err
	})
}

func TestAComparisonOutOfBudgetIsNotEqual(t *testing.T) {
	some := world.Program(t, someWrites)
	all := world.Program(t, allWrites)
	underRisingBudgets(t, func(budget int) error {
		comparison, err := prove.Compare(some, all, budget, false)
		relation, _ := comparison.Relation()
		if err == nil && relation != prove.Wider {
			t.Fatalf("budget %d: got %s", budget, relation)
		}
		return err
	})
}

// The search for caveats has more to do than the proof, so some budgets are enough for the one and not the other.
func TestAProofOutOfBudgetKeepsItsCaveats(t *testing.T) {
	p := world.Program(t, `"Allow group A to read objects in tenancy where target.object.name = 'a*'"`)
	claim := readClaim(t, `{"expect":"deny","actions":["@read"],"principal":{"type":"anonymous"}}`)
	isAboutAccess := func(caveat string) bool { return strings.Contains(caveat, "private") }
	for budget := 1; budget < 100_000; budget += 1 + budget/4 {
		proof, err := prove.Prove(p, claim, budget)
		isAboutBudget := func(caveat string) bool { return strings.Contains(caveat, "did not finish") }
		warned := slices.ContainsFunc(proof.Caveats, isAboutAccess) || slices.ContainsFunc(proof.Caveats, isAboutBudget)
		if err == nil && !warned {
			t.Fatalf("budget %d: the proof takes the bucket to be private, but has the caveats %q", budget, proof.Caveats)
		}
	}
}

func TestLintOutOfBudgetSaysSo(t *testing.T) {
	p := world.Program(t, someWrites)
	underRisingBudgets(t, func(budget int) error {
		r := &input.Reader{}
		prove.Dead(r, input.Root("policies", input.Value{}), p, budget)
		if len(r.Findings) == 0 {
			return nil
		}
		if len(r.Findings) > 1 || r.Findings[0].Code.Name != "check_unfinished" {
			t.Fatalf("budget %d: got %v", budget, r.Findings)
		}
		return errors.Join(prove.ErrUnfinished, r.Findings)
	})
}
