package engine_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

func resource(config input.Value) engine.Resource {
	return engine.NewCache(hclog.NewNullLogger()).Resource(config.With("on_widen", input.Value{}).With("other_policies", input.Value{}))
}

// awkward returns text that tries to get out of its quotes.
func awkward(r *rand.Rand) string {
	var text string
	for range 1 + r.IntN(4) {
		text += testkit.Pick(r, "a", "a", "b", "B", "*", "?", "/", " ", `"`, "'", `\`, "\n", ",", "}", "{", "é", "\u2028", "<", "$", ":", "=", " to ", " where ", "any-user", `","`, "/a*/")
	}
	return text
}

// checkRoundTrip holds that what a resource renders decides every request as the resource does.
func checkRoundTrip(t *testing.T, config input.Value, wrap func(rendered input.Value) input.Value) (rendered input.Value, accepted bool) {
	t.Helper()
	res := resource(config)
	if _, err := res.Program(); err != nil {
		return rendered, false
	}
	rendered = res.Rendered()
	if answer, err := ask.Compare(res.Set, read(wrap(rendered)), "equal"); err != nil || answer.Miss != "" {
		t.Fatalf("%s\nrenders %s\n%v %s", config.JSON(), rendered.JSON(), err, answer.Miss)
	}
	return rendered, true
}

func same(rendered input.Value) input.Value { return rendered }

func repeat(t *testing.T, round func(r *rand.Rand, text func() string) bool) {
	t.Helper()
	t.Parallel()
	const rounds = 1500
	r, accepted := rand.New(rand.NewPCG(*seed, 0)), 0
	for range rounds {
		// testkit.JSON would take a lone question mark for an unknown.
		if round(r, func() string {
			return input.Str(strings.TrimPrefix(awkward(r), "?") + testkit.Pick(r, "a", "*", " ")).JSON()
		}) {
			accepted++
		}
	}
	if accepted < rounds/10 {
		t.Errorf("only %d of %d resources were accepted", accepted, rounds)
	}
}

func TestOBSRoundTrip(t *testing.T) {
	repeat(t, func(r *rand.Rand, text func() string) bool {
		within := func(prefix string) string { return `"` + prefix + text()[1:] }
		conditions := func(operators, keys []string) string {
			return `"rule_conditions":[` + testkit.Some(r, 0, 3, func() string {
				return `{"operator":"` + testkit.Pick(r, operators...) + `","key":"` + testkit.Pick(r, keys...) + `","value":[` + testkit.Some(r, 1, 2, text) + `]}`
			}) + `]`
		}
		effect := func() string { return `"effect":"` + testkit.Pick(r, "Allow", "allow", "Deny") + `",` }
		not := func() string { return `"` + testkit.Pick(r, "", "", "not_") }
		if r.IntN(2) == 0 {
			_, ok := checkRoundTrip(t, testkit.JSON(t, `{"policy":null,"statement":[`+testkit.Some(r, 1, 2, func() string {
				return `{` + effect() + `"actions":["obs:*:Get*","obs:bucket:ListBucket"],"resources":["obs:*:*:bucket:b",` + within("obs:*:*:object:b/") + `],` +
					conditions([]string{"StringEquals", "StringNotMatch", "StringEndWithIfExsits"}, []string{"obs:prefix", "g:UserName"}) + `}`
			})+`]}`), same)
			return ok
		}
		_, ok := checkRoundTrip(t, testkit.JSON(t, `{"bucket":"b","statement":[`+testkit.Some(r, 1, 2, func() string {
			return `{"sid":` + text() + `,` + effect() + not() + `principals":[` + testkit.Pick(r, `"*"`, within("domain/A:user/"), within("domain/A:group/")) + `],` +
				not() + `actions":["Get*"],` + not() + `resources":[` + within("b/") + `],` + conditions([]string{"StringEquals", "strnl"}, []string{"Referer", "prefix"}) + `}`
		})+`]}`), func(rendered input.Value) input.Value {
			return input.Value{}.With("bucket", input.Str("b")).With("policy", rendered)
		})
		return ok
	})
}

func TestOCIRoundTrip(t *testing.T) {
	repeat(t, func(r *rand.Rand, text func() string) bool {
		named := func(keyword string) string {
			name, _ := strconv.Unquote(text())
			return input.Str(keyword + testkit.Pick(r, name, "'"+name+"'", "'"+name+"'", "Team")).JSON()
		}
		test := func() string {
			return `{"key":"target.object.name","operator":"` + testkit.Pick(r, "=", "!=", "in") + `","value":[` + testkit.Some(r, 1, 2, text) + `]}`
		}
		config := testkit.JSON(t, `{"statements":null,"statement":[{"subject":`+named("group ")+`,"verb":"read","resource_type":"objects","location":`+named("compartment ")+
			`,"rule_operator":"any","rule_conditions":[`+testkit.Some(r, 0, 2, func() string { return testkit.Pick(r, test(), `{"operator":"all","conditions":[`+test()+`]}`) })+`]}]}`)
		rendered, ok := checkRoundTrip(t, config, same)
		if !ok {
			return false
		}
		// As text it is one statement again, which renders as itself.
		if again := resource(input.Value{}.With("statements", rendered)).Rendered(); len(rendered.Items) != 1 || !slices.Equal(testkit.Texts(again), testkit.Texts(rendered)) {
			t.Fatalf("%s\nrenders %s\nand then %s", config.JSON(), rendered.JSON(), again.JSON())
		}
		return true
	})
}

func TestIBMRoundTrip(t *testing.T) {
	repeat(t, func(r *rand.Rand, _ func() string) bool {
		_, ok := checkRoundTrip(t, testkit.JSON(t, testkit.Worlds[0].Policy(r)).With("account_id", input.Str("acc")), same)
		return ok
	})
}
