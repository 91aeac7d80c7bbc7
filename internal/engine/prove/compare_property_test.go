package prove_test

import (
	"fmt"
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit/world"
)

// rank orders decisions by how much they let through.
func rank(d decide.Decision) int {
	switch d {
	case decide.Allow:
		return 2
	case decide.Undetermined:
		return 1
	default:
		return 0
	}
}

// checkChange holds the requests that more lets through further than less against those of the world.
func checkChange(t *testing.T, w world.Run, change prove.Change, less, more *rule.Program) error {
	t.Helper()
	differs := func(req *request.Request) bool { return rank(verdict(t, more, req)) > rank(verdict(t, less, req)) }
	for _, e := range change.Examples {
		if !differs(asUsersGetIt(t, e.Request)) {
			return fmt.Errorf("this is no example: %s", e)
		}
	}
	if len(change.Examples) > 0 {
		return nil
	}
	if at := slices.IndexFunc(w.Every, differs); at >= 0 {
		return fmt.Errorf("it misses %s", w.Every[at])
	}
	return nil
}

// checkComparisons returns the first way in which a comparison is wrong.
func checkComparisons(t *testing.T, w world.Run, rounds int, spoil fault) error {
	t.Helper()
	relations := map[string]int{}
	for range rounds {
		beforeText, afterText := w.Change(w.Rand)
		before := world.Program(t, beforeText)
		after := world.Program(t, afterText)
		c, err := prove.Compare(spoil(before), spoil(after), prove.Budget, false)
		if err == nil {
			err = checkChange(t, w, c.Gained, before, after)
		}
		if err == nil {
			err = checkChange(t, w, c.Lost, after, before)
		}
		if err != nil {
			return fmt.Errorf("%w\nbefore: %s\nafter: %s", err, beforeText, afterText)
		}
		relation, _ := c.Relation()
		relations[relation]++
	}
	if len(relations) < 3 {
		t.Errorf("too few relations came up: %v", relations)
	}
	return nil
}

func TestComparisonsAgreeWithEnumeration(t *testing.T) {
	world.InEach(t, func(t *testing.T, w world.Run) {
		if err := checkComparisons(t, w, world.Rounds(15), noFault); err != nil {
			t.Fatal(err)
		}
	})
}

// misreading returns the fault that replaces some parts of every statement.
func misreading(replace func(*rule.Expr) *rule.Expr) fault {
	var rewrite func(*rule.Expr) *rule.Expr
	rewrite = func(e *rule.Expr) *rule.Expr {
		copied := *replace(e)
		copied.Args = slices.Clone(copied.Args)
		for i, arg := range copied.Args {
			copied.Args[i] = rewrite(arg)
		}
		return &copied
	}
	return func(p *rule.Program) *rule.Program {
		var statements []*rule.Statement
		for _, s := range p.Statements {
			wrong := *s
			wrong.When = rewrite(s.When)
			statements = append(statements, &wrong)
		}
		return withStatements(p, statements)
	}
}

// withStatements seals a program again, which works only if it has no facts.
func withStatements(p *rule.Program, statements []*rule.Statement) *rule.Program {
	other := *p
	other.Statements = statements
	return other.Seal()
}

func TestBrokenProversFailTheProperties(t *testing.T) {
	faults := map[string]fault{
		"takes a key pattern for its literal start": misreading(func(e *rule.Expr) *rule.Expr {
			if e.Op != rule.OpMatch || e.Var.Name != "key" || len(e.Patterns) == 0 {
				return e
			}
			head, _ := e.Patterns[0].Head()
			return rule.Is(e.Var, head)
		}),
		"follows only the first way of an or": misreading(func(e *rule.Expr) *rule.Expr {
			if e.Op == rule.OpOr {
				return e.Args[0]
			}
			return e
		}),
	}
	world.In(t, world.Bare, func(t *testing.T, w world.Run) {
		for name, spoil := range faults {
			if checkProofs(t, w, 2000, spoil) == nil {
				t.Errorf("a prover that %s passes", name)
			}
			if checkComparisons(t, w, 1000, spoil) == nil {
				t.Errorf("a comparison that %s passes", name)
			}
		}
	})
}

func TestDeadStatementsChangeNothing(t *testing.T) {
	codes := []*finding.Code{finding.NeverMatches, finding.Redundant, finding.Overridden}
	world.In(t, world.Bare, func(t *testing.T, w world.Run) {
		dead := 0
		for range world.Rounds(25) {
			policies := w.Policies(w.Rand, 6)
			p := world.Program(t, policies)
			r := &input.Reader{}
			prove.Dead(r, input.Root("policies", input.Value{}), p, prove.Budget)
			for _, f := range r.Findings {
				if !slices.Contains(codes, f.Code) {
					t.Fatalf("%s\npolicies: %s", f, policies)
				}
				dead++
				isDead := func(s *rule.Statement) bool { return s.At != nil && s.At.Location() == f.Location }
				less := withStatements(p, slices.DeleteFunc(slices.Clone(p.Statements), isDead))
				for _, req := range w.Every {
					if rank(verdict(t, p, req)) != rank(verdict(t, less, req)) {
						t.Fatalf("%s\nbut it bears on %s\npolicies: %s", f, req, policies)
					}
				}
			}
		}
		if dead < 2 {
			t.Errorf("only %d dead statements came up", dead)
		}
	})
}
