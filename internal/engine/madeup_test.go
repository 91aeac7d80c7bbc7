package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit"
)

// grantsOfGetObject holds, for each cloud, a policy that lets the group g read the keys KEY in the bucket BUCKET.
var grantsOfGetObject = map[string]string{
	"IBM": `{"access_group_id": "g", "roles": ["Object Reader"],
		"resources": [{"service": "cloud-object-storage", "resource_type": "bucket", "resource": "BUCKET"}],
		"pattern": "attribute-based-condition:resource:literal-and-wildcard",
		"rule_conditions": [{"key": "{{resource.attributes.path}}", "operator": "stringMatch", "value": ["KEY"]}]}`,
	"OBS": `{"Version": "1.1", "Statement": [
		{"Effect": "Allow", "Action": ["obs:object:GetObject"], "Resource": ["obs:*:*:object:BUCKET/KEY"]}]}`,
	"OCI": `"Allow group g to read objects in tenancy ` +
		`where all {target.bucket.name = 'BUCKET', target.object.name = /KEY/}"`,
}

// In these cases x7k2 is made up, and each claim is that nobody can read what it selects.
func TestNoProofTurnsOnInventedCharacters(t *testing.T) {
	const holds, fails, waits = "true", "false", ""
	options := engine.Options{MadeUp: []rule.MadeUp{{Value: "x7k2", Invented: "x7k2", Reference: "random_id.r.hex"}}}
	for _, c := range []struct{ bucket, key, claimedBucket, claimedKey, want string }{
		{"logs-x7k2", "a*", "logs-0*", "*", waits},
		{"logs-x7k2", "a*", "logs-x*", "*", waits},
		{"logs-x7k2", "a*", "logs-*", "*", fails},
		{"logs-x7k2", "a*", "data-*", "*", holds},
		{"logs", "x7k2*", "logs", "0*", waits},
		{"logs", "x7k2*", "logs", "0*.csv", waits},
		{"logs", "x7k2*", "logs", "*.csv", fails},
		{"logs", "x7k2*", "logs", ".*", holds},
		{"logs", "*x7k2", "logs", "*0", waits},
		{"logs", "*x7k2", "logs", "*2", waits},
		{"logs", "*x7k2", "logs", "*.csv", holds},
		{"logs", "0*", "logs", "x7k2.*", waits},
		{"logs", "x7k2*", "logs", "x7k2.*", fails},
	} {
		for name, grant := range grantsOfGetObject {
			policy := strings.NewReplacer("BUCKET", c.bucket, "KEY", c.key).Replace(grant)
			set := engine.ReadWith(input.Root("policies", testkit.JSON(t, policy)), options)
			claim := fmt.Sprintf(`{"expect": "deny", "actions": ["GetObject"], "bucket": %q, "key": %q}`,
				c.claimedBucket, c.claimedKey)
			answer, err := ask.Prove(set, input.Root("claim", testkit.JSON(t, claim)))
			if got := answer.Value.Member("holds").Text; err != nil || got != c.want {
				t.Errorf("%s, %+v: got %q, %v", name, c, got, err)
			}
		}
	}
}

// The policy allows the keys and the listings that start with START, and x7k2 is made up.
func TestNoPrefixOrExceptionTurnsOnInventedCharacters(t *testing.T) {
	const holds, fails, waits = "true", "false", ""
	const grant = `{"Version": "1.1", "Statement": [
		{"Effect": "Allow", "Action": ["obs:object:GetObject"], "Resource": ["obs:*:*:object:logs/START*"]},
		{"Effect": "Allow", "Action": ["obs:bucket:ListBucket"], "Resource": ["obs:*:*:bucket:logs"],
			"Condition": {"StringStartWith": {"obs:prefix": ["START"]}}}]}`
	const listings = `"expect": "allow", "actions": ["ListBucket"], "bucket": "logs", "prefix": "x7k2/*"`
	const others = `"expect": "deny", "actions": ["GetObject"], "bucket": "logs", "except": [{"key": "x7k2*"}]`
	options := engine.Options{MadeUp: []rule.MadeUp{{Value: "x7k2", Invented: "x7k2", Reference: "random_id.r.hex"}}}
	for _, c := range []struct{ start, claim, want string }{
		{"x7", listings, waits},
		{"0", listings, waits},
		{"x7k2", listings, holds},
		{"_", listings, fails},
		{"x7k2", others, holds},
		{"_", others, fails},
	} {
		policy := testkit.JSON(t, strings.ReplaceAll(grant, "START", c.start))
		set := engine.ReadWith(input.Root("policies", policy), options)
		answer, err := ask.Prove(set, input.Root("claim", testkit.JSON(t, "{"+c.claim+"}")))
		got := answer.Value.Member("holds").Text
		if err != nil || got != c.want {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}

func TestNoDecisionTurnsOnTheLengthOfAValueThatVaries(t *testing.T) {
	policy := strings.NewReplacer("BUCKET", "logs", "KEY", "????.csv").Replace(grantsOfGetObject["IBM"])
	const question = `{"action": "GetObject", "bucket": "logs", "key": "x7k2.csv"}`
	for varies, want := range map[bool]string{false: "allow", true: ""} {
		options := engine.Options{MadeUp: []rule.MadeUp{{Value: "x7k2", Invented: "x7k2", Varies: varies}}}
		set := engine.ReadWith(input.Root("policies", testkit.JSON(t, policy)), options)
		answer, err := ask.Decide(set, input.Root("request", testkit.JSON(t, question)))
		got := answer.Value.Member("decision").Text
		if err != nil || got != want {
			t.Errorf("varies = %v: got %q, %v", varies, got, err)
		}
	}
}
