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
