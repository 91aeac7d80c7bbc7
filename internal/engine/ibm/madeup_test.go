package ibm_test

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit"
)

// The account in a new resource's CRN is made up, but stands for one that exists.
func TestNoAccountIsTakenFromAMadeUpValue(t *testing.T) {
	const stack = `{
		"ibm_cos_bucket.b": {"bucket_name":"b",
			"resource_instance_id":"crn:v1:bluemix:public:cloud-object-storage:global:a/OWNER:i-1::"},
		"p": {"iam_id":"IBMid-1","account_id":"NAMED","roles":["Reader"],"resources":[{"service":"cloud-object-storage"}]}
	}`
	options := engine.Options{MadeUp: []rule.MadeUp{
		{Value: "i-1", Invented: "i-1", Reference: "ibm_resource_instance.cos.guid"},
		{Value: "f00d", Invented: "f00d", Reference: "ibm_resource_instance.cos.account_id", Existing: true},
	}}
	const pending = ""
	for _, c := range []struct{ owner, named, want string }{
		{"f00d", "acc", "allow"},
		{"f00d", "f00d", "allow"},
		{"acc", "f00d", pending},
		{"acc", "other", "implicit_deny"},
	} {
		policies := strings.NewReplacer("OWNER", c.owner, "NAMED", c.named).Replace(stack)
		set := engine.ReadWith(input.Root("policies", testkit.JSON(t, policies)), options)
		answer, err := ask.Decide(set, input.Root("request", testkit.JSON(t, `{"action":"HeadBucket","bucket":"b"}`)))
		if got := answer.Value.Member("decision").Text; err != nil || got != c.want {
			t.Errorf("a bucket of %s under a policy for %s: got %q, %v; want %q", c.owner, c.named, got, err, c.want)
		}
	}
}
