package source_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/testkit"
)

// outcome returns a state that an apply of identifiers could end in. Each draws other characters, and other values
// for what is pending.
func outcome(random *rand.Rand) map[string]map[string]any {
	hex := func(length int) string {
		return fmt.Sprintf("%016x%016x", random.Uint64(), random.Uint64())[:length]
	}
	uuid := func() string { return strings.Join([]string{hex(8), hex(4), hex(4), hex(4), hex(12)}, "-") }
	guid := uuid()
	crn := "crn:v1:bluemix:public:cloud-object-storage:global:a/" + standInAccount + ":" + guid + "::"
	serviceID := "ServiceId-" + uuid()
	suffix := hex(8)
	later := map[string]any{
		"text": []any{"", "a", "x:y", "B-1"}[random.IntN(4)],
		"list": []any{"x:y", "a", "a"}[:random.IntN(4)],
		"flag": random.IntN(2) == 0,
	}
	return map[string]map[string]any{
		"random_id.r":                      {"id": hex(6), "hex": suffix},
		"random_string.s":                  {"id": "", "result": "z" + hex(7)},
		"ibm_iam_access_group.g[0]":        {"id": "AccessGroupId-" + uuid()},
		"ibm_iam_access_group.g[1]":        {"id": "AccessGroupId-" + uuid()},
		"ibm_iam_service_id.s":             {"id": serviceID, "iam_id": "iam-" + serviceID},
		"ibm_resource_instance.cos":        {"id": crn, "crn": crn, "guid": guid, "account_id": standInAccount},
		`huaweicloud_identity_user.u["p"]`: {"id": hex(32)},
		`huaweicloud_identity_user.u["q"]`: {"id": hex(32)},
		"huaweicloud_obs_bucket.b":         {"id": "logs-" + suffix, "bucket": "logs-" + suffix},
		"terraform_data.later":             {"id": uuid(), "output": later},
	}
}

// before returns the first plan of a state, in which all of its attributes are unknown.
func before(t *testing.T, state map[string]map[string]any) *plan {
	arguments := knowing(t, `{
		"random_id.r": {"byte_length": 4},
		"random_string.s": {"length": 8, "special": false, "upper": false},
		"ibm_resource_instance.cos": {"service": "cloud-object-storage", "location": "global"}
	}`)
	p := &plan{values: map[string]cty.Value{}}
	for address, attributes := range state {
		planned := map[string]cty.Value{}
		if known, has := arguments.values[address]; has {
			planned = known.AsValueMap()
		}
		for name := range attributes {
			planned[name] = cty.DynamicVal
		}
		p.values[address] = cty.ObjectVal(planned)
	}
	return p
}

func after(state map[string]map[string]any) *plan {
	p := &plan{values: map[string]cty.Value{}}
	for address, attributes := range state {
		p.values[address] = source.FromJSON(attributes, nil, nil)
	}
	return p
}

// foretells reports whether a value that was worked out before apply is true of the real one. A value that lists
// identifiers may have them in another order.
func foretells(early, actual input.Value, issued *strings.Replacer) bool {
	switch {
	case early.Kind == input.Pending:
		return strings.HasPrefix(actual.Text, early.Prefix)
	case early.Kind != actual.Kind || len(early.Items) != len(actual.Items):
		return false
	case early.Items == nil:
		return sameButForOrder(issued.Replace(early.Text), actual.Text, issued.Replace(early.Text) != early.Text)
	}
	return !slices.ContainsFunc(early.Items, func(item input.Value) bool {
		isForetold := func(other input.Value) bool { return foretells(item, other, issued) }
		return !slices.ContainsFunc(actual.Items, isForetold)
	})
}

func sameButForOrder(a, b string, mayReorder bool) bool {
	sorted := func(text string) []byte { return slices.Sorted(slices.Values([]byte(text))) }
	return a == b || mayReorder && slices.Equal(sorted(a), sorted(b))
}

// The same expressions are evaluated before apply, and on what several applies could give. Terraform's console is the
// oracle for the second, so this test needs no Terraform and can try many more cases.
func TestWhatIsWorkedOutHoldsWhateverApplyGives(t *testing.T) {
	t.Parallel()
	g := &generator{Rand: rand.New(rand.NewPCG(*seed, 1))}
	var expressions []string
	for range 10 * *cases {
		expressions = append(expressions, g.expression([]string{"S", "L", "M", "B"}[g.IntN(4)], 1+g.IntN(4)))
	}
	dir := folder(t, map[string]string{
		"main.tf":       identifiers + strings.Join(g.blocks, "\n") + "\n",
		"relay/main.tf": testkit.File(t, "internal", "source", "testdata", "generated", "relay", "main.tf"),
	})
	early := open(t, dir, before(t, outcome(g.Rand)))
	var results []input.Value
	for _, expression := range expressions {
		result, err := evaluate(t, early, expression)
		if err != nil {
			t.Fatalf("%s: %v", expression, err)
		}
		results = append(results, source.Input(result.Value))
	}
	for range 4 {
		o := oracle{state: outcome(g.Rand)}
		applied := open(t, dir, after(o.state))
		issued := o.issued("", early.MadeUp())
		for i, expression := range expressions {
			result, err := evaluate(t, applied, expression)
			want := source.Input(result.Value)
			if err != nil || !want.Known() || !foretells(results[i], want, issued) {
				t.Fatalf("%s\n got %v\nwant %v %v %v", expression, results[i], want, result.Gaps, err)
			}
		}
	}
}
