package engine_test

import (
	"errors"
	"fmt"
	"regexp"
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
)

// A prover is right if it fails every claim that some enumerated request breaks,
// and if each of its counterexamples, which need not be among those, breaks the claim.

type (
	prover   func(*rule.Program, *prove.Claim) (prove.Proof, error)
	comparer func(before, after *rule.Program) (prove.Comparison, error)
)

func realProver(p *rule.Program, c *prove.Claim) (prove.Proof, error) {
	return prove.Prove(p, c, prove.Budget)
}

func realComparer(before, after *rule.Program) (prove.Comparison, error) {
	return prove.Compare(before, after, prove.Budget, false)
}

func (w world) claim() string {
	maybe := func(member string) string { return testkit.Pick(w.Rand, "", member) }
	target := func() string {
		return maybe(fmt.Sprintf(`"bucket":%q`, testkit.Pick(w.Rand, "a", "b", "a*"))) + "\n" + maybe(fmt.Sprintf(`"key":%q`, testkit.KeyGlob(w.Rand)))
	}
	members := []string{
		`"expect":"` + testkit.Pick(w.Rand, "allow", "deny", "deny") + `"`, w.Fixed, target(),
		`"actions":[` + testkit.Some(w.Rand, 1, 2, func() string { return `"` + testkit.Pick(w.Rand, w.Actions...) + `"` }) + `]`,
		// An exception for a caller and an instance lifts their defaults.
		`"except":[{"principal":{"name":"nobody"},"instance":"nowhere"}` + maybe(`,`+testkit.Object(fmt.Sprintf(`"key":%q`, testkit.KeyGlob(w.Rand)), maybe(`"bucket":"a"`))) + `]`,
		testkit.Pick(w.Rand, "", testkit.Pick(w.Rand, w.Callers...), testkit.Pick(w.Rand, w.Callers...)),
	}
	for _, choices := range w.Settings {
		members = append(members, maybe(testkit.Pick(w.Rand, choices...)))
	}
	return testkit.Object(members...)
}

// oracle says, without the prover's code, whether a selection covers a request.
type oracle struct {
	prove.Selection
	bucket, key *regexp.Regexp
}

func newOracle(s prove.Selection) oracle {
	compile := func(f request.Field) *regexp.Regexp {
		if !s.Request.Has(f) {
			return nil
		}
		return regexp.MustCompile("^" + strings.NewReplacer("*", ".*", "?", ".").Replace(s.Request.Text(f)) + "$")
	}
	return oracle{s, compile(request.Bucket), compile(request.Key)}
}

func (o oracle) covers(req *request.Request, exception bool) bool {
	action := req.Text(request.Action)
	if len(o.Actions) > 0 && !slices.ContainsFunc(o.Actions, func(a input.Text) bool { return a.S == action }) {
		return false
	}
	for f, want := range o.Request.Values {
		if f >= request.SourceBucket && want.Text != req.Text(f) {
			return false
		}
	}
	if o.bucket != nil && (!req.Has(request.Bucket) || !o.bucket.MatchString(req.Text(request.Bucket))) || !exception && !o.sameLists(req) {
		return false
	}
	if o.key == nil || action != "ListObjects" && action != "ListBucket" {
		return o.key == nil || req.Has(request.Key) && o.key.MatchString(req.Text(request.Key))
	}
	reaches, escapes := false, false
	for _, tail := range []string{"", "a", "b", "c", "A", "/", "/a", "/b", "a/", "a/b"} {
		if key := req.Text(request.Prefix) + tail; key != "" {
			reaches, escapes = reaches || o.key.MatchString(key), escapes || !o.key.MatchString(key)
		}
	}
	return reaches && (!exception || !escapes)
}

func (o oracle) sameLists(req *request.Request) bool {
	includes := func(got, want []request.Entry) bool {
		return !slices.ContainsFunc(want, func(e request.Entry) bool {
			return !slices.ContainsFunc(got, func(other request.Entry) bool { return other.Key == e.Key && slices.Equal(other.Values, e.Values) })
		})
	}
	want := o.Request
	if want.Principal == request.Given && !want.Has(request.PrincipalType) && req.Has(request.PrincipalType) && req.Text(request.PrincipalType) != "user" {
		return false
	}
	return (want.Groups.State == request.LeftOut || slices.Equal(want.Groups.Values, req.Groups.Values)) && includes(req.Context.Entries, want.Context.Entries) &&
		(want.Map(field("tags")).State == request.LeftOut || len(want.Map(field("tags")).Entries) == len(req.Map(field("tags")).Entries) && includes(req.Map(field("tags")).Entries, want.Map(field("tags")).Entries))
}

// checkProofs returns the first way in which a prover is wrong.
func checkProofs(t *testing.T, w world, rounds int, run prover) error {
	t.Helper()
	outcomes := map[bool]int{}
	for range rounds {
		policies, text := w.Policies(w.Rand, 5), w.claim()
		p, claim := program(t, readJSON(t, policies)), prove.ReadClaim(&input.Reader{}, input.Root("claim", testkit.JSON(t, text)))
		oracles := []oracle{newOracle(claim.Selection)}
		for _, except := range claim.Except {
			oracles = append(oracles, newOracle(except))
		}
		covers := func(req *request.Request) bool {
			return oracles[0].covers(req, false) && !slices.ContainsFunc(oracles[1:], func(o oracle) bool { return o.covers(req, true) })
		}
		breaks := func(req *request.Request) bool { return covers(req) && !verdict(t, p, req).Meets(claim.Expect.S) }
		proof, err := run(p, claim)
		problem := ""
		switch at := slices.IndexFunc(w.requests, breaks); {
		case errors.Is(err, solve.ErrInexact) && strings.Contains(policies, "= target.object.name"):
			continue // a limit that the manual states
		case err != nil && (errors.Is(err, prove.ErrUnfinished) || slices.ContainsFunc(w.requests, covers)):
			problem = err.Error()
		case err != nil:
			continue
		case proof.Holds && at >= 0:
			problem = "it holds, in spite of " + w.requests[at].String()
		case !proof.Holds && !breaks(parseRequest(t, proof.Counterexample.Value())):
			problem = "this is no counterexample: " + proof.Counterexample.String()
		}
		if outcomes[proof.Holds]++; problem != "" {
			return fmt.Errorf("%s\npolicies: %s\nclaim: %s", problem, policies, text)
		}
	}
	if min(outcomes[true], outcomes[false]) < rounds/10 {
		t.Errorf("the claims are too one-sided to show much: %v", outcomes)
	}
	return nil
}

func rank(d decide.Decision) int {
	return map[decide.Decision]int{decide.Undetermined: 1, decide.Allow: 2}[d]
}

// checkComparisons returns the first way in which a comparer is wrong.
func checkComparisons(t *testing.T, w world, rounds int, run comparer) error {
	t.Helper()
	relations := map[string]int{}
	for range rounds {
		shared, other := w.Policies(w.Rand, 3), w.Policy(w.Rand)
		texts := testkit.Pick(w.Rand, [2]string{shared, "[" + shared + "," + other + "]"}, [2]string{"[" + other + "," + shared + "]", shared},
			[2]string{"[" + shared + "," + w.Policy(w.Rand) + "]", "[" + other + "," + shared + "]"})
		before, after := program(t, readJSON(t, texts[0])), program(t, readJSON(t, texts[1]))
		c, err := run(before, after)
		for sign, change := range map[int]prove.Change{1: c.Gained, -1: c.Lost} {
			differs := func(req *request.Request) bool {
				return sign*(rank(verdict(t, after, req))-rank(verdict(t, before, req))) > 0
			}
			if at := slices.IndexFunc(w.requests, differs); err == nil && at >= 0 && len(change.Examples) == 0 {
				err = fmt.Errorf("it misses %s", w.requests[at])
			}
			for _, e := range change.Examples {
				if !differs(parseRequest(t, e.Value())) {
					err = fmt.Errorf("this is no example: %s", e)
				}
			}
		}
		if err != nil {
			return fmt.Errorf("%w\nbefore: %s\nafter: %s", err, texts[0], texts[1])
		}
		relation, _ := c.Relation()
		relations[relation]++
	}
	if len(relations) < len(prove.Relations) {
		t.Errorf("not every relation came up: %v", relations)
	}
	return nil
}

func TestComparisonsAgreeWithEnumeration(t *testing.T) {
	inEveryWorld(t, func(t *testing.T, w world) {
		if err := checkComparisons(t, w, 120, realComparer); err != nil {
			t.Fatal(err)
		}
	})
}

// misread returns the program with each test of one kind replaced.
func misread(p *rule.Program, replace func(*rule.Expr) *rule.Expr) *rule.Program {
	var rewrite func(*rule.Expr) *rule.Expr
	rewrite = func(e *rule.Expr) *rule.Expr {
		copied := *replace(e)
		copied.Args = slices.Clone(copied.Args)
		for i, arg := range copied.Args {
			copied.Args[i] = rewrite(arg)
		}
		return &copied
	}
	wrong := *p
	wrong.Statements = nil
	for _, s := range p.Statements {
		wrong.Statements = append(wrong.Statements, new(*s))
		wrong.Statements[len(wrong.Statements)-1].When = rewrite(s.When)
	}
	return wrong.Seal()
}

func TestBrokenProversFailTheProperties(t *testing.T) {
	faults := map[string]func(*rule.Expr) *rule.Expr{
		"takes a key pattern for its literal start": func(e *rule.Expr) *rule.Expr {
			if e.Op != rule.OpMatch || e.Var.Name != "key" {
				return e
			}
			head, _ := e.Patterns[0].Head()
			return rule.Is(e.Var, head)
		},
		"follows only the first way of an or": func(e *rule.Expr) *rule.Expr {
			if e.Op == rule.OpOr {
				return e.Args[0]
			}
			return e
		},
	}
	inEveryWorld(t, func(t *testing.T, w world) {
		for name, fault := range faults {
			if checkProofs(t, w, 600, func(p *rule.Program, c *prove.Claim) (prove.Proof, error) { return realProver(misread(p, fault), c) }) == nil {
				t.Errorf("a prover that %s passes", name)
			}
			if checkComparisons(t, w, 300, func(a, b *rule.Program) (prove.Comparison, error) {
				return realComparer(misread(a, fault), misread(b, fault))
			}) == nil {
				t.Errorf("a comparer that %s passes", name)
			}
		}
	})
}

func TestDeadStatementsChangeNothing(t *testing.T) {
	inEveryWorld(t, func(t *testing.T, w world) {
		dead := 0
		for range 150 {
			policies := testkit.JSON(t, w.Policies(w.Rand, 6))
			s := read(policies)
			for _, f := range findings(t, s) {
				if !slices.Contains([]string{"never_matches", "redundant_statement", "overridden_statement"}, f.Code.Name) {
					continue
				}
				// The others stay, so that the set keeps its kinds of policy.
				dead++
				p, less := program(t, s), *program(t, s)
				less.Statements = slices.DeleteFunc(slices.Clone(p.Statements), func(st *rule.Statement) bool { return st.At.Location() == f.Location })
				less.Seal()
				for _, req := range w.requests {
					if rank(verdict(t, p, req)) != rank(verdict(t, &less, req)) {
						t.Fatalf("%s\nbut it bears on %s\npolicies: %s", f, req, policies.JSON())
					}
				}
			}
		}
		if dead < 10 {
			t.Errorf("only %d dead statements came up", dead)
		}
	})
}
