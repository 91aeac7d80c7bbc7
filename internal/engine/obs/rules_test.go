package obs_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

func TestRules(t *testing.T) {
	parts := readParts(t)
	paths, err := filepath.Glob(filepath.Join("testdata", "rules", "*.hcl"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("there are no tables: %v", err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".hcl"), func(t *testing.T) {
			s := readSheet(t, path, parts)
			for _, block := range s.cases {
				t.Run(block.Labels[0], func(t *testing.T) {
					for row, c := range s.instances(t, block) {
						for _, problem := range check(c) {
							t.Errorf("line %d, row %d: %s", block.DefRange().Start.Line, row, problem)
						}
					}
				})
			}
		})
	}
}

// The keys of a case that this file handles, and those of a question that say what to expect of it.
var (
	ownKeys       = []string{"request", "requests", "claim", "claims", "changes", "callers", "targets", "pending"}
	requestChecks = []string{"expect", "error", "missing", "caveats", "reason", "says", "never_says", "fields"}
	claimChecks   = []string{"holds", "error", "shows", "caveats", "says", "never_says", "fields"}
)

// check runs one case, and returns all that is wrong with its results.
func check(c input.Value) []string {
	policies := c.Member("policies")
	_, group := split(c, ownKeys)
	requests := questions(c, "request", requestChecks)
	claims := questions(c, "claim", claimChecks)
	problems := table.Check(group.With("requests", requests).With("claims", claims))
	for _, change := range c.Member("changes").Items {
		problems = append(problems, table.Check(change.With("before", policies))...)
	}

	set := engine.Read(input.Root("policies", policies))
	if want := c.Member("pending"); want.Kind != input.Null && input.Boolean(set.Pending()).Text != want.Text {
		problems = append(problems, "whether the set is pending: want "+want.Text)
	}
	axes := set.NamedAxes()
	problems = append(problems, checkLabels(axes.Principals, c.Member("callers"))...)
	problems = append(problems, checkLabels(axes.Targets, c.Member("targets"))...)
	if _, err := set.Matrix(axes); err != nil && set.Err() == nil {
		problems = append(problems, "the callers and targets that the set names cannot be asked about: "+err.Error())
	}
	return problems
}

// questions lays each of a case's requests or claims over the one that they vary.
func questions(c input.Value, kind string, checkKeys []string) input.Value {
	list := input.ListOf()
	for _, row := range c.Member(kind + "s").Items {
		checks, fields := split(row, checkKeys)
		_, kept := split(c.Member(kind), fields.Keys)
		for i, key := range fields.Keys {
			kept = kept.With(key, fields.Items[i])
		}
		list.Items = append(list.Items, checks.With(kind, kept))
	}
	return list
}

// split returns the members of an object that have one of the keys, and the others.
func split(object input.Value, keys []string) (with, without input.Value) {
	for i, key := range object.Keys {
		if slices.Contains(keys, key) {
			with = with.With(key, object.Items[i])
		} else {
			without = without.With(key, object.Items[i])
		}
	}
	return with, without
}

func checkLabels(examples []rule.Example, want input.Value) []string {
	var labels []string
	for _, example := range examples {
		labels = append(labels, example.Label)
	}
	if want.Kind == input.Null || slices.Equal(labels, testkit.Texts(want)) {
		return nil
	}
	return []string{"the set names " + input.Strs(labels...).JSON() + ", want " + want.JSON()}
}
