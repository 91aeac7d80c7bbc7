package prove

import (
	"fmt"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// Proof is the answer to a claim.
type Proof struct {
	Holds          bool
	Counterexample *request.Request
	Reason         string
	// Pending means that the answer comes at apply, and DetailPending that only the
	// counterexample and the reason may change.
	Pending, DetailPending bool
}

// prover seeks a counterexample to one claim.
type prover struct {
	*solve.Translator
	program *rule.Program
	ev      *rule.Evaluator
	claim   *Claim
	scope   *scope
	except  []*scope
	// loose means that part of the claim is unknown until apply, so that more
	// requests are searched than it may cover.
	loose bool
	// unclear is set when a request was found that the evaluator does not confirm.
	unclear bool
}

// Prove decides a claim within a budget of steps.
func Prove(p *rule.Program, claim *Claim, budget int) (Proof, error) {
	r := &input.Reader{}
	pr := newProver(r, p, claim, budget)
	if err := r.Err(); err != nil || claim.Expect.Pending {
		return Proof{Pending: true}, err
	}
	proof, covered := pr.search()
	switch {
	case pr.Err() != nil && proof.Counterexample == nil:
		return Proof{}, unfinished(pr.Err(), budget)
	case proof.Counterexample != nil:
		return proof, nil
	case pr.unclear && (pr.loose || p.Pending):
		return Proof{Pending: true}, nil
	case pr.unclear:
		return Proof{}, unfinished(errReplay, budget)
	case !covered:
		r.Report(finding.InvalidValue, claim.At, "The claim covers no request, so it would prove nothing. Check that its actions have the bucket, key or prefix that it gives, and that except leaves something.")
		return Proof{}, r.Err()
	}
	return Proof{Holds: true, Reason: "Every request that the claim covers is " + participle(claim.Expect.S) + "."}, nil
}

func participle(expect string) string {
	if expect == "deny" {
		return "denied"
	}
	return "allowed"
}

func newProver(r *input.Reader, p *rule.Program, claim *Claim, budget int) *prover {
	pr := &prover{program: p, ev: &rule.Evaluator{Program: p, Env: rule.Env{Mode: rule.Claim, Varied: map[request.Field]bool{}}}, claim: claim, scope: newScope(r, p, &claim.Selection), loose: claim.waits()}
	for i := range claim.Except {
		except := &claim.Except[i]
		for _, f := range request.All() {
			pr.ev.Env.Varied[f] = pr.ev.Env.Varied[f] || except.Request.Has(f) || f == request.PrincipalType && except.Request.Principal != request.LeftOut
		}
		if sc := newException(r, p, except); except.waits() {
			pr.loose = true
		} else {
			pr.except = append(pr.except, sc)
		}
	}
	bind(r, claim.At, p, &pr.scope.base, &pr.ev.Env)
	pr.Translator = solve.NewSpace(budget).Translate(pr.ev)
	pr.Within = map[*rule.Var][]glob.Pattern{}
	for _, f := range []request.Field{request.Bucket, request.Key} {
		if pattern := pr.scope.globs[f]; pattern != nil {
			pr.Within[p.Fields[f]] = []glob.Pattern{*pattern}
		}
	}
	return pr
}

// selected holds for the claim's requests of an operation.
func (pr *prover) selected(op Named) solve.F {
	if op.Operation == pr.program.Creation && !op.ByName && pr.scope.base.Has(request.Bucket) {
		return solve.False
	}
	tests := []*rule.Expr{pr.scope.covers(op.Operation, false, pr.claim.OwnBucket && op.ByName)}
	for _, except := range pr.except {
		tests = append(tests, rule.Not(except.excepts(op.Operation)))
	}
	for _, lemma := range pr.ev.Env.Given {
		tests = append(tests, lemma.Holds)
	}
	return pr.Formula(rule.And(tests...))
}

// search prefers a request that is decided against the claim to one that is only undetermined.
func (pr *prover) search() (proof Proof, covered bool) {
	var doubtful *witness
	for _, op := range pr.scope.operations {
		selected := pr.selected(op)
		if !pr.Possible(selected) {
			continue
		}
		covered = true
		against := pr.Formula(pr.program.Variant(op.Operation, &pr.ev.Env).Allow)
		if pr.claim.Expect.S == "allow" {
			against = against.Not()
		}
		if !pr.Possible(pr.And(selected, against)) {
			continue
		}
		if pr.loose {
			pr.unclear = true
			break
		}
		if w := pr.find(op, selected, pr.ForAll(against, anyFlag)); w != nil {
			return pr.refute(w), true
		}
		if doubtful == nil {
			doubtful = pr.find(op, selected, pr.ForAll(pr.Exists(against, solve.Open), solve.IsPending))
			pr.unclear = pr.unclear || doubtful == nil
		}
	}
	if doubtful != nil {
		return pr.refute(doubtful), true
	}
	return Proof{}, covered
}

func anyFlag(*solve.Variable) bool { return true }

// find returns a request that meets both formulas, if the evaluator agrees that
// it goes against the claim.
func (pr *prover) find(op Named, selected, against solve.F) *witness {
	goal := pr.And(selected, against)
	if goal = pr.And(goal, pr.Facts(pr.Variables(goal))); !pr.Solve(goal) {
		return nil
	}
	w := newWitness(pr.Translator, pr.program, op, pr.scope.base, goal, selected)
	got := replay(pr.program, w.Request)
	if got == unclear || got == allowed && pr.claim.Expect.S == "allow" || got == denied && pr.claim.Expect.S == "deny" {
		pr.unclear = true
		return nil
	}
	w.shorten(func(req request.Request) bool { return replay(pr.program, req) == got })
	return w
}

func (pr *prover) refute(w *witness) Proof {
	proof := Proof{Counterexample: &w.Request, DetailPending: pr.program.Pending}
	proof.Reason = fmt.Sprintf("Not every request is %s. Counterexample:\n  %s", participle(pr.claim.Expect.S), w.String())
	if result, err := decide.Decide(pr.program, &w.Request); err == nil {
		proof.Reason += "\n" + result.Reason
	}
	return proof
}
