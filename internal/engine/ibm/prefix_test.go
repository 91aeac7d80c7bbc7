package ibm_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

// withStarts turns each text such as "logs-…" into a pending one that is known to start so.
func withStarts(v input.Value) input.Value {
	if start, isPending := strings.CutSuffix(v.Text, "…"); isPending {
		return input.Value{Kind: input.Pending, Prefix: start}
	}
	v.Items = slices.Clone(v.Items)
	for i := range v.Items {
		v.Items[i] = withStarts(v.Items[i])
	}
	return v
}

func TestTheKnownStartOfAPendingValue(t *testing.T) {
	const (
		onBucket = `{"iam_id":"IBMid-1","roles":["Reader"],
			"resources":[{"service":"cloud-object-storage","resource_type":"bucket","resource":"logs-…"}]}`
		onPattern = `{"iam_id":"IBMid-1","roles":["Reader"],"resource_attributes":[
			{"name":"serviceName","value":"cloud-object-storage"},{"name":"resourceType","value":"bucket"},
			{"name":"resource","operator":"stringMatch","value":"*-…"}]}`
		onCRN = `{"iam_id":"IBMid-1","roles":["Reader"],
			"resources":[{"service":"cloud-object-storage","resource_instance_id":"crn:v1:…"}]}`
		firewall = `[{"iam_id":"IBMid-1","roles":["Reader"],"resources":[]},{"ibm_cos_bucket.b":
			{"bucket_name":"logs-…","resource_instance_id":"i-1","allowed_ip":["192.0.2.0/24"]}}]`
		resourceKey = `{"ibm_resource_key.k":{"name":"k","role":"Reader","resource_instance_id":"crn:v1:…"}}`
		pending     = ""
	)
	for _, c := range []struct{ policies, bucket, want string }{
		{onBucket, "logs-1", pending},
		{onBucket, "reports", "implicit_deny"},
		{onPattern, "reports", pending},
		{onCRN, "reports", "implicit_deny"},
		{resourceKey, "reports", pending},
		{firewall, "logs-1", pending},
		{firewall, "reports", "allow"},
	} {
		request := testkit.JSON(t, `{"action":"HeadBucket","bucket":"`+c.bucket+`","context":{"SourceIp":"198.51.100.1"}}`)
		result, err := table.Call("decide", withStarts(testkit.JSON(t, c.policies)), request)
		if got := result.Member("decision").Text; err != nil || got != c.want {
			t.Errorf("%s gets %q, %v; want %q, under %s", c.bucket, got, err, c.want, c.policies)
		}
	}
}
