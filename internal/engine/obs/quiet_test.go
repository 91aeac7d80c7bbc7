package obs_test

import (
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
)

const (
	publicFolder = `on_b(with(public_get, { Resource = ["b/public/*"] }))`
	onlyTLS      = `on_b(public_get, when(with(nobody_get, { Action = ["*"], Resource = ["b", "b/*"] }),
		"Bool", "SecureTransport", ["false"]))`
	readOnly = `iam(with(allow_all, { Action = ["obs:*:Get*"], Resource = ["obs:*:*:object:b/*"] }))`
)

var ordinaryProofs = []struct{ policies, claim string }{
	{publicFolder, `{ expect = "deny", principal = anyone, except = [{ actions = ["GetObject"], key = "public/*" }] }`},
	{publicFolder, `{ expect = "deny", principal = anyone, actions = ["@write", "@delete"] }`},
	{onlyTLS, `{ expect = "deny", bucket = "b", context = { SecureTransport = "false" } }`},
	{readOnly, `{ expect = "deny", except = [{ bucket = "b" }] }`},
	{readOnly, `{ expect = "allow", actions = ["GetObject"], bucket = "b", account = own, object_owner = own }`},
	{`["OBS OperateAccess"]`, `{ expect = "allow", actions = ["PutObject", "DeleteObject"] }`},
	{`team_reads`, `{ expect = "deny", actions = ["@write"], principal = { name = "ann" } }`},
	{`merge(team_reads, bucket({ encryption = true }))`, `{ expect = "deny", bucket = "b", principal = anyone }`},
}

func TestAnOrdinaryProofDoesNotWarn(t *testing.T) {
	parts := readParts(t)
	for _, c := range ordinaryProofs {
		set := engine.Read(input.Root("policies", valueOf(t, c.policies, parts)))
		answer, err := ask.Prove(set, input.Root("claim", valueOf(t, c.claim, parts)))
		if err != nil || answer.Value.Member("holds").Text != "true" || len(answer.Warnings) > 0 {
			t.Errorf("%s: got %s, the warnings %v and the error %v", c.claim, answer.Value.JSON(), answer.Warnings, err)
		}
	}
}

func TestADenialThatRestsOnLetterCaseWarns(t *testing.T) {
	parts := readParts(t)
	set := engine.Read(input.Root("policies", valueOf(t, publicFolder, parts)))
	request := valueOf(t, `with(get, { key = "Public/a", principal = anyone, expect = "deny" })`, parts)
	answer, err := ask.Decide(set, input.Root("request", request))
	if err != nil || len(answer.Warnings) != 1 {
		t.Errorf("got the warnings %v and the error %v", answer.Warnings, err)
	}
}
