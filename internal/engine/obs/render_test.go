package obs_test

import (
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

var renderings = []struct{ name, arguments, want string }{
	{
		"IAM blocks",
		`"policy": null, "statement": [{"actions": ["obs:object:GetObject"], "rule_conditions": [
			{"operator": "StringEndWithIfExsits", "key": "g:UserName", "value": ["a"]},
			{"operator": "StringEndWithIfExists", "key": "obs:Referer", "value": ["b"]}]}]`,
		`{"Version": "1.1", "Statement": [{"Effect": "Allow", "Action": ["obs:object:GetObject"],
			"Condition": {"StringEndWithIfExists": {"g:UserName": ["a"], "obs:Referer": ["b"]}}}]}`,
	},
	{
		"bucket blocks put each principal under its key",
		`"bucket": "b", "statement": [{"sid": "s", "effect": "deny", "not_actions": ["Get*"], "resources": ["b/*"],
			"principals": ["domain/a", "domain/a:group/g", "obs", "domain/a:identity-provider/p", "*"]}]`,
		`{"Statement": [{"Sid": "s", "Effect": "Deny", "Principal": {"ID": ["domain/a", "*"],
			"Federated": ["domain/a:group/g", "domain/a:identity-provider/p"], "Service": ["obs"]},
			"NotAction": ["Get*"], "Resource": ["b/*"]}]}`,
	},
	{
		"bucket blocks in the S3 format",
		`"bucket": "b", "policy_format": "s3", "statement": [{"principals": ["*", "arn:aws:iam::a:root"],
			"actions": ["s3:GetObject"], "resources": ["arn:aws:s3:::b/*"]}]`,
		`{"Version": "2008-10-17", "Statement": [{"Effect": "Allow", "Principal": {"AWS": ["*", "arn:aws:iam::a:root"]},
			"Action": ["s3:GetObject"], "Resource": ["arn:aws:s3:::b/*"]}]}`,
	},
	{
		"what the vendors' providers cannot send is mended",
		`"policy": {"Version": 1.1, "Statement": [{"Effect": "allow", "Action": ["obs:*:*"], "Condition": {
			"BoolIfExsits": {"g:MFAPresent": [true]}, "NumberLessThan": {"g:MFAAge": [900, "800"]}}}]}`,
		`{"Version": "1.1", "Statement": [{"Effect": "Allow", "Action": ["obs:*:*"], "Condition": {
			"BoolIfExists": {"g:MFAPresent": ["true"]}, "NumberLessThan": {"g:MFAAge": ["900", "800"]}}}]}`,
	},
	{
		"single values stay single",
		`"bucket": "b", "policy": {"Statement": {"Effect": "DENY", "Principal": "*", "Action": "GetObject",
			"Resource": "b/*", "Condition": {"Bool": {"SecureTransport": false}}}}`,
		`{"Statement": {"Effect": "Deny", "Principal": "*", "Action": "GetObject", "Resource": "b/*",
			"Condition": {"Bool": {"SecureTransport": "false"}}}}`,
	},
}

func rendered(t *testing.T, arguments string) input.Value {
	t.Helper()
	config := testkit.JSON(t, `{"on_widen": null, "other_policies": null, `+arguments+`}`)
	resource := engine.Resource{Set: engine.Read(input.Root("", config))}
	if err := resource.Err(); err != nil {
		t.Fatal(err)
	}
	return resource.Rendered()
}

func TestRender(t *testing.T) {
	for _, c := range renderings {
		t.Run(c.name, func(t *testing.T) {
			got := rendered(t, c.arguments).Text
			if want := testkit.JSON(t, c.want).JSON(); got != want {
				t.Errorf(" got %s\nwant %s", got, want)
			}
		})
	}
}

func TestABucketWithOnlyAnACLHasNoJSON(t *testing.T) {
	if got := rendered(t, `"bucket": "b", "acl": "private"`); got.Kind != input.Null {
		t.Errorf("got %s", got.JSON())
	}
}
