package ibm_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	ctyjson "github.com/zclconf/go-cty/cty/json"

	"terraform-provider-policy/internal/testkit"
)

var advisedGrant = regexp.MustCompile(`(?:grant is|and) ([A-Z][\w ]+?) on the (?:bucket (\w+)|instance)`)

func TestTheAdvisedRoleAllowsTheRequestAndNothingOnAnotherBucket(t *testing.T) {
	const viewer = `{"iam_id":"IBMid-1","roles":["Viewer"],"resources":[{"service":"cloud-object-storage"}]}`
	for _, c := range []struct {
		request string
		roles   []string
	}{
		{`"action":"GetObject","key":"k"`, []string{"Object Reader"}},
		{`"action":"PutObject","key":"k"`, []string{"Object Writer"}},
		{`"action":"PutObjectRetention","key":"k"`, []string{"Writer"}},
		{`"action":"DeleteObject","key":"k"`, []string{"Writer"}},
		{`"action":"DeleteObjects","key":"k"`, []string{"Writer"}},
		{`"action":"CompleteMultipartUpload","key":"k"`, []string{"Object Writer"}},
		{`"action":"ListObjects"`, []string{"Content Reader"}},
		{`"action":"PutBucketAcl"`, []string{"Manager"}},
		{`"action":"cloud-object-storage.bucket.put_notifications"`, []string{"Notifications Manager"}},
		{`"action":"CopyObject","key":"k","source_bucket":"s","source_key":"k"`, []string{"Writer", "Reader"}},
		{`"action":"CreateBucket"`, []string{"Writer"}},
		{`"action":"ListBuckets"`, []string{"Reader"}},
	} {
		t.Run(c.request, func(t *testing.T) {
			request := testkit.Object(c.request, `"bucket":"b"`)
			reason := call(t, "decide", viewer, request).Member("reason").Text
			var roles, policies []string
			onInstance := false
			for _, grant := range advisedGrant.FindAllStringSubmatch(reason, -1) {
				scope := fmt.Sprintf(`"resource_type":"bucket","resource":%q`, grant[2])
				if grant[2] == "" {
					onInstance = true
					scope = ""
				}
				roles = append(roles, grant[1])
				policies = append(policies, fmt.Sprintf(`{"iam_id":"IBMid-1","roles":[%q],"resources":[%s]}`,
					grant[1], testkit.Object(`"service":"cloud-object-storage"`, scope)))
			}
			if !slices.Equal(roles, c.roles) {
				t.Fatalf("advised %v, want %v\n%s", roles, c.roles, reason)
			}
			pasted := testkit.List(policies...)
			if got := decision(t, pasted, request); got != "allow" {
				t.Errorf("with the advice, the request gets %s", got)
			}
			elsewhere := call(t, "prove", pasted, `{"expect":"deny","bucket":"other"}`)
			if !onInstance && elsewhere.Member("holds").Text != "true" {
				t.Error(elsewhere.Member("reason").Text)
			}
		})
	}
}

// keyStack has two instances and two keys, and a bucket for three of their four pairs. MODULE starts the
// addresses of all but the buckets.
const keyStack = `{
	"MODULEibm_resource_instance.cos": {"id":"crn:v1:bluemix:public:cloud-object-storage:global:a/acc:i-1::","name":"cos"},
	"MODULEibm_resource_instance.kms": {"id":"crn:v1:bluemix:public:hs-crypto:eu-de:a/acc:i-k::","name":"kms"},
	"MODULEibm_kms_key.root": {"id":"KEYS:k-1","key_id":"k-1","key_name":"root","instance_id":"i-k"},
	"ibm_cos_bucket.vault": {"bucket_name":"vault","resource_instance_id":"i-1","kms_key_crn":"KEYS:k-1"},
	"ibm_cos_bucket.otherkey": {"bucket_name":"otherkey","resource_instance_id":"i-1","kms_key_crn":"KEYS:k-2"},
	"ibm_cos_bucket.elsewhere": {"bucket_name":"elsewhere","resource_instance_id":"i-2","kms_key_crn":"KEYS:k-1"},
	"p": {"iam_id":"IBMid-1","roles":["Writer"],"resources":[{"service":"cloud-object-storage"}]}
}`

func TestTheAdvisedAuthorizationIsForOneInstanceAndOneKey(t *testing.T) {
	resource := func(attribute, value string) cty.Value {
		return cty.ObjectVal(map[string]cty.Value{attribute: cty.StringVal(value)})
	}
	inSameModule := &hcl.EvalContext{Variables: map[string]cty.Value{
		"ibm_kms_key": cty.ObjectVal(map[string]cty.Value{"root": resource("key_id", "k-1")}),
		"ibm_resource_instance": cty.ObjectVal(map[string]cty.Value{
			"cos": resource("guid", "i-1"),
			"kms": resource("guid", "i-k"),
		}),
	}}
	// Another module's resources cannot be referred to, so the advice must give their values.
	for module, scope := range map[string]*hcl.EvalContext{"": inSameModule, "module.keys.": nil} {
		stack := strings.NewReplacer("MODULE", module, "KEYS", "crn:v1:bluemix:public:hs-crypto:eu-de:a/acc:i-k:key").
			Replace(keyStack)
		findings := messages(t, stack, "missing_service_grant")
		if len(findings) != 3 {
			t.Fatalf("want a finding for each bucket, got %q", findings)
		}
		_, advice, _ := strings.Cut(findings[0], "\n")
		pasted := testkit.List(stack, evaluate(t, advice, scope))
		wants := map[string]string{"vault": "allow", "otherkey": "implicit_deny", "elsewhere": "implicit_deny"}
		for bucket, want := range wants {
			request := fmt.Sprintf(`{"action":"PutObject","bucket":%q,"key":"k","principal":{"id":"IBMid-1"}}`, bucket)
			if got := decision(t, pasted, request); got != want {
				t.Errorf("%s gets %s, want %s, with\n%s", bucket, got, want, advice)
			}
		}
		if left := call(t, "lint", pasted).Items; len(left) != 2 {
			t.Errorf("want only the findings of the other two buckets, got %d", len(left))
		}
	}
}

// evaluate returns the arguments of the one resource in a Terraform text, as JSON.
func evaluate(t *testing.T, text string, scope *hcl.EvalContext) string {
	t.Helper()
	file, problems := hclsyntax.ParseConfig([]byte(text), "advice.tf", hcl.InitialPos)
	body, isNative := file.Body.(*hclsyntax.Body)
	if problems.HasErrors() || !isNative {
		t.Fatalf("%v in\n%s", problems, text)
	}
	arguments := valueOf(t, body.Blocks[0].Body, scope)
	encoded, err := ctyjson.Marshal(arguments, arguments.Type())
	if err != nil {
		t.Fatal(err)
	}
	return string(encoded)
}

func valueOf(t *testing.T, body *hclsyntax.Body, scope *hcl.EvalContext) cty.Value {
	t.Helper()
	members := map[string]cty.Value{}
	for name, attribute := range body.Attributes {
		value, problems := attribute.Expr.Value(scope)
		if problems.HasErrors() {
			t.Fatal(problems)
		}
		members[name] = value
	}
	blocks := map[string][]cty.Value{}
	for _, block := range body.Blocks {
		blocks[block.Type] = append(blocks[block.Type], valueOf(t, block.Body, scope))
		members[block.Type] = cty.TupleVal(blocks[block.Type])
	}
	return cty.ObjectVal(members)
}
