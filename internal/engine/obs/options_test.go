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

// waits is the text of a decision that is pending.
const waits = ""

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
		"so it is in a condition",
		withMadeUp,
		`[bucket_policy(public_get, when(nobody_get, "StringNotEquals", "g:DomainId", ["` + madeUpAccount + `"])),
			{ "opentelekomcloud_kms_key_v1.k" = { id = "k", key_alias = "k", domain_id = "` + madeUpAccount + `" } }]`,
		`with(get, { principal = ann })`,
		"allow",
	},
	{
		"but a partner is not in it",
		withMadeUp,
		`[bucket_policy(public_get, when(nobody_get, "StringNotEquals", "g:DomainId", ["` + madeUpAccount + `"])),
			{ "opentelekomcloud_kms_key_v1.k" = { id = "k", key_alias = "k", domain_id = "` + madeUpAccount + `" } }]`,
		`with(get, { principal = partner_account })`,
		"explicit_deny",
	},
	{
		"a made-up account that no resource of the set has may be any",
		withMadeUp,
		`bucket_policy(share("domain/` + madeUpAccount + `"))`,
		`with(get, { principal = partner_account })`,
		waits,
	},
	{
		"so may one inside a condition's value",
		withMadeUp,
		`v5(allow_all, when(deny_get, "ForAnyValue:StringNotMatch", "g:PrincipalUrn", ["iam::` + madeUpAccount + `:*"]))`,
		`with(get, { context = { "g:PrincipalUrn" = "iam::${own}:user:ann" } })`,
		waits,
	},
	{
		"though it matches no key that is absent",
		withMadeUp,
		`v5(when(allow_all, "StringEquals", "g:Referer", ["` + madeUpAccount + `"]))`,
		`get`,
		"implicit_deny",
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
