package obs_test

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

var (
	madeUpAccount = strings.Repeat("7e", 16)
	withMadeUp    = engine.Options{MadeUp: []rule.MadeUp{
		{Value: madeUpAccount, Invented: madeUpAccount, Reference: "the account", Existing: true},
	}}
)

var casesWithOptions = []struct {
	name              string
	options           engine.Options
	policies, request string
	want              string
}{
	{
		"a made-up account is the one that the request gives",
		withMadeUp,
		`[bucket_policy(share("domain/` + madeUpAccount + `:user/*")), { "opentelekomcloud_identity_user_v3.ann" = {
			id = ann_id, name = "ann", domain_id = "` + madeUpAccount + `" } }]`,
		`with(get, { principal = { name = "ann" } })`,
		"allow",
	},
	{
		"no account is taken from a made-up assignment",
		withMadeUp,
		`merge(team_reads, assign({ domain_id = "` + madeUpAccount + `" }))`,
		`with(get, { account = null, principal = { name = "ann", account = own } })`,
		"allow",
	},
	{
		"a bucket is in its provider's region",
		engine.Options{Regions: map[string]string{"huaweicloud_obs_bucket.b": "eu-de"}},
		`[bucket({}), iam(with(allow_get, { Resource = ["obs:eu-de:*:object:b/*"] }))]`,
		`with(get, { principal = ann })`,
		"allow",
	},
	{
		"a numbered role is that of its provider's region",
		engine.Options{Regions: map[string]string{"data.opentelekomcloud_identity_role_v3.r": "eu-ch2"}},
		`{ "data.opentelekomcloud_identity_role_v3.r" = { id = role_id, name = "system_all_32" } }`,
		`list`,
		"allow",
	},
}

func TestWhatACallerKnowsBesidesTheValues(t *testing.T) {
	parts := readParts(t)
	for _, c := range casesWithOptions {
		t.Run(c.name, func(t *testing.T) {
			set := engine.ReadWith(input.Root("policies", valueOf(t, c.policies, parts)), c.options)
			answer, err := ask.Decide(set, input.Root("request", valueOf(t, c.request, parts)))
			if err != nil || answer.Value.Member("decision").Text != c.want {
				t.Errorf("want %s, got %s and the error %v", c.want, answer.Value.JSON(), err)
			}
		})
	}
}
