package ibm_test

import (
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

// policyIBM reads the arguments of a policy_ibm resource.
func policyIBM(t *testing.T, arguments ...string) engine.Resource {
	t.Helper()
	config := testkit.JSON(t, testkit.Object(append(arguments, `"on_widen":null`)...))
	if config.Member("other_policies").Kind == input.Null {
		config = config.With("other_policies", input.Value{})
	}
	res := engine.NewCache(hclog.NewNullLogger()).Resource(config)
	if res.Err() != nil {
		t.Fatal(res.Err())
	}
	return res
}

const onStorage = `"resources":[{"service":"cloud-object-storage"}]`

func TestJSONIsTheBodyOfARequest(t *testing.T) {
	res := policyIBM(t, `"ibm_id":"IBMid-1","account_id":"acc","description":"d","roles":["Writer"]`,
		`"resources":[{"service":"cloud-object-storage","resource_instance_id":"i","resource_type":"bucket"}]`,
		`"resource_tags":[{"name":"env","value":"prod"}]`,
		`"pattern":"attribute-based-condition:resource:literal-and-wildcard","rule_operator":"or"`,
		`"rule_conditions":[
			{"key":"{{resource.attributes.path}}","operator":"stringMatchAnyOf","value":["a/*"]},
			{"key":"{{resource.attributes.prefix}}","operator":"stringExists","value":["false"]},
			{"key":"{{resource.attributes.delimiter}}","operator":"stringExists","value":["true"]}]`)
	want := testkit.JSON(t, `{"type":"access","description":"d",
		"resource":{
			"attributes":[
				{"key":"serviceName","operator":"stringEquals","value":"cloud-object-storage"},
				{"key":"serviceInstance","operator":"stringEquals","value":"i"},
				{"key":"accountId","operator":"stringEquals","value":"acc"},
				{"key":"resourceType","operator":"stringEquals","value":"bucket"}],
			"tags":[{"key":"env","operator":"stringEquals","value":"prod"}]},
		"subject":{"attributes":[{"key":"iam_id","operator":"stringEquals","value":"IBMid-1"}]},
		"control":{"grant":{"roles":[{"role_id":"crn:v1:bluemix:public:iam::::serviceRole:Writer"}]}},
		"rule":{"operator":"or","conditions":[
			{"key":"{{resource.attributes.path}}","operator":"stringMatchAnyOf","value":["a/*"]},
			{"key":"{{resource.attributes.prefix}}","operator":"stringExists","value":false},
			{"key":"{{resource.attributes.delimiter}}","operator":"stringExists","value":true}]},
		"pattern":"attribute-based-condition:resource:literal-and-wildcard"}`)
	if got := res.Rendered().Text; got != want.JSON() {
		t.Errorf("got  %s\nwant %s", got, want.JSON())
	}
}

func TestJSONHasOnlyWhatIsSet(t *testing.T) {
	got := policyIBM(t, `"iam_id":"IBMid-1","roles":["Writer"]`, onStorage).Rendered().Text
	for _, key := range []string{"description", "tags", "rule", "pattern", "accountId"} {
		if strings.Contains(got, `"`+key+`"`) {
			t.Errorf("%s is in %s", key, got)
		}
	}
}

func TestRoleCRNs(t *testing.T) {
	const (
		fetch   = `"name":"Fetch","display_name":"Fetch it","actions":["cloud-object-storage.object.get"]`
		pending = ""
	)
	for _, c := range []struct{ arguments, want string }{
		{`"roles":["Object Reader"],` + onStorage, "cloud-object-storage::::serviceRole:ObjectReader"},
		{
			`"roles":["Service ID creator"],"resources":[{"service":"iam-identity"}]`,
			"iam-identity::::serviceRole:ServiceIdCreator",
		},
		{`"roles":["Reader Plus"],"resources":[{"service":"kms"}]`, "kms::::serviceRole:ReaderPlus"},
		{
			`"roles":["Fetch it"],"account_id":"acc","custom_role":[{` + fetch + `}]`,
			"iam-access-management::a/acc::customRole:Fetch",
		},
		{`"roles":["Fetch it"],"other_policies":[{` + fetch + `,"crn":"crn:v1:bluemix:public:x:Fetch"}]`, "x:Fetch"},
		{`"roles":["Fetch it"],"other_policies":[{` + fetch + `,"crn":"?"}]`, pending},
		{`"roles":["Fetch it"],"other_policies":["?"]`, pending},
		{`"roles":["Viewer"],"other_policies":["?"]`, "iam::::role:Viewer"},
	} {
		got := policyIBM(t, `"iam_id":"IBMid-1"`, c.arguments).Rendered()
		isRight := strings.Contains(got.Text, `"crn:v1:bluemix:public:`+c.want+`"`)
		if c.want == pending {
			isRight = got.Kind == input.Pending
		}
		if !isRight {
			t.Errorf("%s\ngives %q, want %q", c.arguments, got.Text, c.want)
		}
	}
}

func TestAResourceNamesItsBucket(t *testing.T) {
	for scope, want := range map[string]string{
		`"resources":[{"service":"cloud-object-storage","resource_type":"bucket","resource":"b"}]`: "b",
		`"resource_attributes":[{"name":"resource","value":"b*","operator":"stringMatch"}]`:        "",
		`"resources":"?"`: input.PendingText,
		onStorage:         "",
	} {
		if got := policyIBM(t, `"iam_id":"IBMid-1","roles":["Reader"]`, scope).Bucket().String(); got != want {
			t.Errorf("%s names %q, want %q", scope, got, want)
		}
	}
}
