package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hashicorp/go-hclog"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/world"
)

// What a resource renders must decide every request as the resource does, whatever its texts hold.

func resource(config input.Value) engine.Resource {
	whole := config.With("on_widen", input.Value{}).With("other_policies", input.Value{})
	return engine.NewCache(hclog.NewNullLogger()).Resource(whole)
}

var awkwardPieces = []string{
	"a", "a", "b", "B", "*", "?", "/", " ", `"`, "'", `\`, "\n", ",", "}", "{", "é", "\u2028", "<", "$", ":", "=",
	" to ", " where ", "any-user", `","`, "/a*/",
}

// awkward returns a text that tries to get out of its quotes. It is never a lone "?", which means pending.
func awkward(r *rand.Rand) string {
	var text string
	for range 1 + r.IntN(4) {
		text += testkit.Pick(r, awkwardPieces...)
	}
	return text + testkit.Pick(r, "a", "*", " ")
}

func quoted(text string) string { return input.Str(text).JSON() }

// roundTrips renders random resources, and passes each that is accepted to check.
func roundTrips(t *testing.T, config func(*rand.Rand) string, check func(engine.Resource)) {
	t.Helper()
	t.Parallel()
	r := world.Rand(t)
	rounds := world.Rounds(300)
	accepted := 0
	for range rounds {
		res := resource(testkit.JSON(t, config(r)))
		if res.Err() == nil {
			accepted++
			check(res)
		}
	}
	if accepted < rounds/10 {
		t.Errorf("only %d of %d resources were accepted", accepted, rounds)
	}
}

func wantEqual(t *testing.T, res engine.Resource, policies input.Value) {
	t.Helper()
	answer, err := ask.Compare(res.Set, read(policies), "equal")
	if err != nil || answer.Miss != "" {
		t.Fatalf("%s\nrenders %s\n%v %s", res.Root().JSON(), policies.JSON(), err, answer.Miss)
	}
}

func awkwardCondition(r *rand.Rand, operators, keys []string) string {
	values := testkit.Some(r, 1, 2, func() string { return quoted(awkward(r)) })
	return fmt.Sprintf(`{"operator":%q,"key":%q,"value":[%s]}`,
		testkit.Pick(r, operators...), testkit.Pick(r, keys...), values)
}

// obsStatements returns statement blocks, each with an effect, conditions, and the members that others returns.
func obsStatements(r *rand.Rand, operators, keys []string, others func() []string) string {
	statement := func() string {
		effect := fmt.Sprintf(`"effect":%q`, testkit.Pick(r, "Allow", "allow", "Deny"))
		conditions := testkit.Some(r, 0, 3, func() string { return awkwardCondition(r, operators, keys) })
		return testkit.Object(append(others(), effect, `"rule_conditions":[`+conditions+`]`)...)
	}
	return `"statement":[` + testkit.Some(r, 1, 2, statement) + `]`
}

func obsIAMConfig(r *rand.Rand) string {
	operators := []string{"StringEquals", "StringNotMatch", "StringEndWithIfExsits"}
	keys := []string{"obs:prefix", "g:UserName"}
	return testkit.Object(`"policy":null`, obsStatements(r, operators, keys, func() []string {
		return []string{
			`"actions":["obs:*:Get*","obs:bucket:ListBucket"]`,
			`"resources":` + testkit.List(`"obs:*:*:bucket:b"`, quoted("obs:*:*:object:b/"+awkward(r))),
		}
	}))
}

func obsBucketConfig(r *rand.Rand) string {
	list := func(key, item string) string {
		return fmt.Sprintf(`%q:[%s]`, testkit.Pick(r, key, key, "not_"+key), quoted(item))
	}
	operators := []string{"StringEquals", "strnl"}
	keys := []string{"Referer", "prefix"}
	return testkit.Object(`"bucket":"b"`, obsStatements(r, operators, keys, func() []string {
		return []string{
			`"sid":` + quoted(awkward(r)),
			list("principals", testkit.Pick(r, "*", "domain/A:user/"+awkward(r), "domain/A:group/"+awkward(r))),
			list("actions", "Get*"),
			list("resources", "b/"+awkward(r)),
		}
	}))
}

func ociConfig(r *rand.Rand) string {
	named := func(keyword string) string {
		name := awkward(r)
		return quoted(keyword + " " + testkit.Pick(r, name, "'"+name+"'", "'"+name+"'", "Team"))
	}
	condition := func() string {
		test := awkwardCondition(r, []string{"=", "!=", "in"}, []string{"target.object.name"})
		return testkit.Pick(r, test, `{"operator":"all","conditions":[`+test+`]}`)
	}
	statement := testkit.Object(
		`"subject":`+named("group"),
		`"verb":"read","resource_type":"objects"`,
		`"location":`+named("compartment"),
		`"rule_operator":"any","rule_conditions":[`+testkit.Some(r, 0, 2, condition)+`]`,
	)
	return `{"statements":null,"statement":[` + statement + `]}`
}

func ibmConfig(r *rand.Rand) string { return `{"account_id":"acc",` + world.IBM.Policy(r)[1:] }

func TestIBMRoundTrip(t *testing.T) {
	roundTrips(t, ibmConfig, func(res engine.Resource) { wantEqual(t, res, res.Rendered()) })
}

func TestOBSIAMRoundTrip(t *testing.T) {
	roundTrips(t, obsIAMConfig, func(res engine.Resource) { wantEqual(t, res, res.Rendered()) })
}

func TestOBSBucketRoundTrip(t *testing.T) {
	roundTrips(t, obsBucketConfig, func(res engine.Resource) {
		wantEqual(t, res, input.Value{}.With("bucket", input.Str("b")).With("policy", res.Rendered()))
	})
}

func TestOCIRoundTrip(t *testing.T) {
	roundTrips(t, ociConfig, func(res engine.Resource) {
		rendered := res.Rendered()
		wantEqual(t, res, rendered)
		// As text it is one statement again, which renders as itself.
		again := resource(input.Value{}.With("statements", rendered)).Rendered()
		if len(rendered.Items) != 1 || !slices.Equal(testkit.Texts(again), testkit.Texts(rendered)) {
			t.Fatalf("%s\nrenders %s\nand then %s", res.Root().JSON(), rendered.JSON(), again.JSON())
		}
	})
}
