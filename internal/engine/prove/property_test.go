package prove_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/world"
)

// A prover is right if it fails every claim that some request of the world breaks, and if each of its
// counterexamples, which need not be among those requests, breaks the claim.

// fault changes a program on its way to the prover, but not on its way to the evaluator.
type fault func(*rule.Program) *rule.Program

func noFault(p *rule.Program) *rule.Program { return p }

func readClaim(t *testing.T, text string) *prove.Claim {
	t.Helper()
	r := &input.Reader{}
	claim := prove.ReadClaim(r, input.Root("claim", testkit.JSON(t, text)))
	if err := r.Err(); err != nil {
		t.Fatal(err)
	}
	return claim
}

func verdict(t *testing.T, p *rule.Program, req *request.Request) decide.Decision {
	t.Helper()
	decision, err := decide.Verdict(p, req)
	if err != nil {
		t.Fatalf("%s: %v", req, err)
	}
	return decision
}

// asUsersGetIt writes a request out and reads it again.
func asUsersGetIt(t *testing.T, req *request.Request) *request.Request {
	t.Helper()
	return world.Request(t, req.Value().JSON())
}

// trial is one random claim about one random set.
type trial struct {
	program *rule.Program
	claim   *prove.Claim
	manual  world.Manual
}

func newTrial(t *testing.T, policies, claimText string) trial {
	t.Helper()
	p := world.Program(t, policies)
	claim := readClaim(t, claimText)
	manual := world.Manual{Catalog: p.Catalog, Policies: policies}
	manual.Claim = world.Selection{Actions: claim.Actions, Request: claim.Request}
	for _, except := range claim.Except {
		manual.Except = append(manual.Except, world.Selection{Actions: except.Actions, Request: except.Request})
	}
	return trial{program: p, claim: claim, manual: manual}
}

func (tr trial) breaks(t *testing.T, req *request.Request) bool {
	t.Helper()
	return tr.manual.Covers(req) && !verdict(t, tr.program, req).Meets(tr.claim.Expect.S)
}

// excuses reports whether a proof's caveats say that it leaves a request out. The manual has two such cases:
// the built-in administrators, and requests that name a version under a claim of allow.
func (tr trial) excuses(proof prove.Proof, req *request.Request) bool {
	const group = "Administrators"
	caveats := strings.Join(proof.Caveats, " ")
	if tr.claim.Expect.S == "allow" && strings.Contains(caveats, "name a version") {
		return strings.Contains(req.String(), "versionId")
	}
	isAdministrator := slices.Contains(req.Groups.Values, group)
	return isAdministrator && strings.Contains(caveats, group) && !tr.claim.Request.Has(request.Groups)
}

// checkHolding holds a proof against every request of the world.
func (tr trial) checkHolding(t *testing.T, w world.Run, proof prove.Proof) error {
	t.Helper()
	explained := 0
	for _, i := range w.Perm(len(w.Every)) {
		req := w.Every[i]
		if !tr.manual.Covers(req) || tr.excuses(proof, req) {
			continue
		}
		if tr.breaks(t, req) {
			return fmt.Errorf("it holds, in spite of %s", req)
		}
		if len(proof.Caveats) > 0 || explained == 10 {
			continue
		}
		explained++
		result, _ := decide.Explain(tr.program, req)
		for _, warning := range result.Warnings {
			// A nearest miss brings its statement's caveats, even if the claim is about other callers or places.
			ofStatement := func(s *rule.Statement) bool { return slices.Contains(s.Caveats, warning.Text) }
			if !warning.OnlyKind && !slices.ContainsFunc(tr.program.Statements, ofStatement) {
				return fmt.Errorf("it has no caveat, but %s has: %s", req, warning.Text)
			}
		}
	}
	return nil
}

// checkRefusal holds that a claim is refused only for a reason that the manual gives.
func (tr trial) checkRefusal(w world.Run, err error) error {
	switch {
	case errors.Is(err, solve.ErrInexact) && strings.Contains(tr.manual.Policies, "= target.object.name"):
		return nil
	case !strings.Contains(err.Error(), "covers no request"):
		return err
	}
	// It is refused, too, if none of its actions has its bucket, key or prefix.
	claimed := tr.claim.Request
	hasThem := func(req *request.Request) bool {
		op := tr.program.Operation(req.Text(request.Action))
		hasKey := op.Target == rule.OnListing || op.Target == rule.OnObject && claimed.Has(request.Key)
		return tr.manual.Covers(req) &&
			(!claimed.Has(request.Bucket) || op.Target != rule.OnAccount) &&
			(!claimed.Has(request.Key) && !claimed.Has(request.Prefix) || hasKey)
	}
	if slices.ContainsFunc(w.Every, hasThem) {
		return err
	}
	return nil
}

// checkProofs returns the first way in which the prover is wrong.
func checkProofs(t *testing.T, w world.Run, rounds int, spoil fault) error {
	t.Helper()
	outcomes := map[bool]int{}
	for range rounds {
		policies := w.Policies(w.Rand, 5)
		claim := w.Claim(w.Rand)
		tr := newTrial(t, policies, claim)
		proof, err := prove.Prove(spoil(tr.program), tr.claim, prove.Budget)
		switch {
		case err != nil:
			err = tr.checkRefusal(w, err)
		case proof.Holds:
			outcomes[true]++
			err = tr.checkHolding(t, w, proof)
		case tr.breaks(t, asUsersGetIt(t, proof.Counterexample)):
			outcomes[false]++
		default:
			err = fmt.Errorf("this is no counterexample: %s", proof.Counterexample)
		}
		if err != nil {
			return fmt.Errorf("%w\npolicies: %s\nclaim: %s", err, policies, claim)
		}
	}
	if min(outcomes[true], outcomes[false]) < rounds/10 {
		t.Errorf("the claims are too one-sided to show much: %v", outcomes)
	}
	return nil
}

func TestProofsAgreeWithEnumeration(t *testing.T) {
	world.InEach(t, func(t *testing.T, w world.Run) {
		if err := checkProofs(t, w, world.Rounds(150), noFault); err != nil {
			t.Fatal(err)
		}
	})
}
