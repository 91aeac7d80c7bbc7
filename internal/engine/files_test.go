package engine_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hashicorp/go-hclog"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/testkit"
)

// asFile returns a policy as a text of several lines.
func asFile(t *testing.T, policy input.Value) string {
	t.Helper()
	if policy.Kind == input.String {
		return strings.NewReplacer(" where ", "\n    where ", ", ", ",\n\t", " in compartment", "\n  in compartment").Replace(policy.Text)
	}
	var indented bytes.Buffer
	if err := json.Indent(&indented, []byte(policy.JSON()), "", "  "); err != nil {
		t.Fatal(err)
	}
	return indented.String()
}

// unquoted returns a value with its Booleans and numbers bare, and one value for a list of one.
func unquoted(v input.Value, key string) input.Value {
	switch {
	case v.Kind == input.String && (v.Text == "true" || v.Text == "false"):
		v.Kind = input.Bool
	case v.Kind == input.String && len(v.Text) < 12 && strings.Trim(v.Text, "0123456789.") == "" && json.Valid([]byte(v.Text)):
		v.Kind = input.Number
	case v.Kind == input.List && len(v.Items) == 1 && key != "":
		return unquoted(v.Items[0], key)
	}
	v.Items = slices.Clone(v.Items)
	for i := range v.Items {
		if v.Kind == input.Object {
			key = v.Keys[i]
		}
		v.Items[i] = unquoted(v.Items[i], key)
	}
	return v
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	eachCase(t, func(t *testing.T, cloud string, c input.Value) {
		var files, bare []input.Value
		var heredoc string
		for _, policy := range c.Member("policies").Items {
			text := strings.ReplaceAll("\n  "+asFile(t, policy)+" \n\n", "\n", "\r\n")
			files, bare, heredoc = append(files, input.Str("\ufeff"+text)), append(bare, unquoted(policy, "")), heredoc+text
		}
		variants := []input.Value{input.ListOf(files...), input.ListOf(bare...), input.Str(c.Member("policies").JSON())}
		if cloud == "oci" {
			variants = append(variants, input.Str(heredoc), input.Str(strings.ToUpper(heredoc)), input.Strs(append(testkit.Texts(c.Member("policies")), "")...))
		}
		for _, policies := range variants {
			if got, want := resultOf(t, read(policies), c.Member("request")).Member("decision").Text, c.Member("expect").Text; got != want {
				t.Errorf("got %s, want %s, for %s", got, want, policies.JSON())
			}
		}
	})
}

func TestLimitsAreRefusedByName(t *testing.T) {
	t.Parallel()
	const statement = "Allow group A to read objects in tenancy"
	nested := input.Str(statement)
	for range input.MaxDepth + 1 {
		nested = input.ListOf(nested)
	}
	for name, policies := range map[string]input.Value{
		"a long text":        input.Str(statement + strings.Repeat(" ", input.MaxDocument)),
		"many statements":    input.Str(strings.Repeat(statement+"\n", input.MaxStatements+1)),
		"nested lists":       nested,
		"nested JSON":        input.Str(strings.Repeat("[", 1_000_000)),
		"nested conditions":  input.Str(statement + " where " + strings.Repeat("any {", 1_000_000)),
		"a long OCI pattern": input.Str(statement + " where target.object.name = '" + strings.Repeat("*a", input.MaxValue) + "'"),
		"a long OBS pattern": input.Str(`{"Statement":[{"Effect":"Allow","Principal":"*","Action":"*","Resource":"` + strings.Repeat("*a", input.MaxValue) + `"}]}`),
	} {
		_, err := read(policies).Program()
		if list, ok := errors.AsType[finding.List](err); !ok || list[0].Code != finding.TooLarge || !strings.Contains(list[0].Message, "limit") {
			t.Errorf("%s: got %.200v", name, err)
		}
	}
	batch := input.ListOf(slices.Repeat([]input.Value{testkit.JSON(t, `{"action":"GetObject","principal":{}}`)}, input.MaxBatch+1)...)
	if _, err := ask.DecideAll(read(input.Str(statement)), input.Root("requests", batch)); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("a large batch: got %v", err)
	}
}

func TestAnExhaustedBudgetIsNoAnswer(t *testing.T) {
	p := program(t, read(input.Strs("Allow group A to read objects in tenancy", "Allow group A to use objects in tenancy where target.object.name = 'a*'")))
	other := program(t, read(input.Str("Allow group A to use objects in tenancy")))
	claim := prove.ReadClaim(&input.Reader{}, input.Root("", testkit.JSON(t, `{"expect":"deny","actions":["@write"],"except":{"key":"a*"}}`)))
	outcomes := map[bool]bool{}
	for budget := 1; budget < 1_000_000; budget += 1 + budget/8 {
		proof, err := prove.Prove(p, claim, budget)
		if outcomes[err == nil] = true; err != nil && !errors.Is(err, prove.ErrUnfinished) || err == nil && proof.Counterexample == nil {
			t.Fatalf("budget %d: got %+v, %v; a key that starts with A breaks the claim", budget, proof, err)
		}
		c, err := prove.Compare(p, other, budget, false)
		if relation, _ := c.Relation(); err != nil && !errors.Is(err, prove.ErrUnfinished) || err == nil && relation != "wider" {
			t.Fatalf("budget %d: got %s, %v", budget, relation, err)
		}
		r := &input.Reader{}
		if prove.Dead(r, input.Root("", input.Value{}), p, budget); budget == 1 && len(r.Findings) == 0 || len(r.Findings) > 0 && r.Findings[0].Code != finding.Unfinished {
			t.Fatalf("budget %d: got %v", budget, r.Findings)
		}
	}
	if len(outcomes) != 2 {
		t.Errorf("the budgets do not span both outcomes: %v", outcomes)
	}
}

// make test runs this one under the race detector too.
func TestCacheIsBoundedAndConcurrent(t *testing.T) {
	cache := engine.NewCache(hclog.NewNullLogger())
	cache.MaxSets = 4
	policy := func(i int) input.Value {
		return input.Str(fmt.Sprintf("Allow group G%d to read objects in compartment A", i))
	}
	var wg sync.WaitGroup
	for worker := range 8 {
		wg.Go(func() {
			for i := range 60 {
				s, group := cache.Read("policies", policy(i%7)), (i+worker)%7
				answer, err := ask.Decide(s, input.Root("", testkit.JSON(t, fmt.Sprintf(`{"action":"GetObject","compartment":"A","principal":{"groups":["G%d"]}}`, group))))
				proof, proofErr := ask.Prove(s, input.Root("", testkit.JSON(t, `{"expect":"deny","actions":["@delete"]}`)))
				if err != nil || proofErr != nil || proof.Miss != "" || (answer.Value.Member("allowed").Text == "true") != (group == i%7) || len(findings(t, s)) > 0 {
					t.Errorf("policy %d, group %d: %s %v %v", i%7, group, answer.Value.JSON(), err, proofErr)
				}
			}
		})
	}
	wg.Wait()
	first := cache.Read("policies", policy(100))
	if cache.Read("policies", policy(100)) != first {
		t.Error("a set was compiled again")
	}
	for i := range cache.MaxSets {
		cache.Read("policies", policy(i))
	}
	if cache.Read("policies", policy(100)) == first {
		t.Error("the cache holds more sets than its bound")
	}
	first, cache.MaxBytes = cache.Read("policies", policy(100)), 1
	if cache.Read("policies", policy(101)); cache.Read("policies", policy(100)) == first {
		t.Error("the cache holds more bytes than its bound")
	}
}
