package ibm_test

import (
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit"
)

const everyone = `{
	"ibm_iam_access_group.readers": {"id":"AccessGroupId-1","name":"readers"},
	"ibm_iam_access_group.idle": {"id":"AccessGroupId-2","name":"idle"},
	"ibm_iam_access_group_members.m": {"access_group_id":"AccessGroupId-1","ibm_ids":["Ann@example.com"]},
	"ibm_iam_service_id.app": {"id":"ServiceId-1","name":"app"},
	"ibm_resource_instance.audit": {"id":"crn:v1:bluemix:public:logs:eu-de:a/acc:i-1::","name":"audit"},
	"ibm_cos_bucket.empty": {"bucket_name":"empty","resource_instance_id":"i-2"},
	"policies": [
		{"access_group_id":"AccessGroupId-1","roles":["Reader"],
			"resources":[{"service":"cloud-object-storage","resource_type":"bucket","resource":"reports"}],
			"pattern":"attribute-based-condition:resource:literal-and-wildcard","rule_operator":"or","rule_conditions":[
				{"key":"{{resource.attributes.path}}","operator":"stringMatch","value":["a/*"]},
				{"key":"{{resource.attributes.path}}","operator":"stringEquals","value":["b"]},
				{"key":"{{resource.attributes.path}}","operator":"stringExists","value":["false"]},
				{"key":"{{resource.attributes.prefix}}","operator":"stringMatch","value":["c/*"]}]},
		{"access_group_id":"AccessGroupId-3","roles":["Reader"],
			"resources":[{"service":"cloud-object-storage","resource_type":"backup-vault","resource":"vault"}]},
		{"access_group_id":"AccessGroupId-PublicAccess","roles":["Object Reader"],"resources":[]},
		{"ibm_id":"ann@example.com","roles":["Reader"],"resources":[]},
		{"ibm_id":"bo@example.com","roles":["Reader"],"resources":[]},
		{"iam_id":"iam-ServiceId-1","roles":["Reader"],"resources":[]},
		{"iam_id":"iam-Profile-1","roles":["Reader"],"resources":[]},
		{"iam_id":"IBMid-1","roles":["Reader"],"resources":[{"service":"kms"}]},
		{"roles":["Writer"],"source_service_name":"logs","source_resource_instance_id":"i-1","source_service_account":"acc",
			"resource_attributes":[{"name":"accountId","value":"acc"},{"name":"serviceName","value":"cloud-object-storage"}]},
		{"roles":["Writer"],"source_service_name":"is","source_service_account":"partner",
			"target_service_name":"cloud-object-storage"}
	]
}`

func TestASetNamesEveryCallerAndTargetOnce(t *testing.T) {
	set := engine.Read(input.Root("policies", testkit.JSON(t, everyone)))
	axes := set.NamedAxes()
	check := func(examples []rule.Example, want ...string) {
		var labels []string
		for _, example := range examples {
			labels = append(labels, example.Label)
		}
		if !slices.Equal(labels, want) {
			t.Errorf("got  %q\nwant %q", labels, want)
		}
	}
	check(axes.Principals, "group readers", "group AccessGroupId-3", "anonymous", "user bo@example.com",
		"trusted_profile iam-Profile-1", "service logs audit", "service is of account partner", "group idle",
		"service ID app", "user Ann@example.com")
	check(axes.Targets, "reports/a/*", "reports/b", "reports/*", "*/*", "empty/*")

	// Each of them must make a request that the stack does not contradict.
	axes.Actions = []string{"GetObject"}
	if _, err := set.Matrix(axes); err != nil {
		t.Error(err)
	}
}
