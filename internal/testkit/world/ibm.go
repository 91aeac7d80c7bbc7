package world

import (
	"fmt"
	"math/rand/v2"

	"terraform-provider-policy/internal/testkit"
)

// IBM is a world of access policies.
var IBM = World{
	Name:    "ibm",
	Policy:  ibmPolicy,
	Actions: []string{"GetObject", "PutObject", "DeleteObjects", "ListObjects", "DeleteBucket", "ListBuckets"},
	Callers: []string{
		`"principal":{"type":"anonymous"}`,
		`"principal":{"id":"IBMid-1","name":"ann","groups":[]}`,
		`"principal":{"id":"IBMid-2","name":"bo","groups":["AccessGroupId-1"]}`,
		`"principal":{"type":"service_id","id":"iam-ServiceId-1","groups":["AccessGroupId-1","AccessGroupId-2"]}`,
	},
	Settings: [][]string{
		{`"instance":"i1"`, `"instance":"i2"`},
		{`"time":"2030-03-04T10:00:00Z"`, `"time":"2030-03-04T23:00:00Z"`, `"time":"2030-03-09T10:00:00Z"`},
	},
	Version:    `"context":{"versionId":"1"}`,
	NoDefaults: `{"principal":{"name":"nobody"},"instance":"nowhere"}`,
	Group:      "AccessGroupId-1",
}

func ibmPolicy(r *rand.Rand) string {
	subject := testkit.Pick(r, `"iam_id":"IBMid-1"`, `"iam_id":"iam-ServiceId-1"`, `"access_group_id":"AccessGroupId-1"`,
		`"access_group_id":"AccessGroupId-2"`, `"access_group_id":"AccessGroupId-PublicAccess"`)
	role := testkit.Pick(r, "Writer", "Writer", "Reader", "Object Writer", "Administrator")
	return testkit.Object(subject, fmt.Sprintf(`"roles":[%q]`, role), ibmResources(r, "i1"),
		testkit.Pick(r, "", ibmRule(r), ibmRule(r)))
}

func ibmResources(r *rand.Rand, instance string) string {
	bucket := fmt.Sprintf(`"resource_type":"bucket","resource":%q`, testkit.Pick(r, buckets...))
	return `"resources":` + testkit.List(testkit.Object(
		`"service":"cloud-object-storage"`,
		maybe(r, fmt.Sprintf(`"resource_instance_id":%q`, instance)),
		testkit.Pick(r, "", bucket, bucket),
	))
}

func ibmRule(r *rand.Rand) string {
	test := func() string { return ibmCondition(r) }
	group := `{"operator":"and","conditions":[` + testkit.Some(r, 1, 2, test) + `]}`
	return fmt.Sprintf(
		`"pattern":"attribute-based-condition:resource:literal-and-wildcard","rule_operator":%q,"rule_conditions":[%s,%s]`,
		testkit.Pick(r, "or", "or", "and"), test(), testkit.Pick(r, test(), group))
}

func ibmCondition(r *rand.Rand) string {
	condition := func(key, operator, values string) string {
		return fmt.Sprintf(`{"key":"{{%s}}","operator":%q,"value":[%s]}`, key, operator, values)
	}
	attribute := "resource.attributes." + testkit.Pick(r, "path", "path", "prefix")
	switch r.IntN(6) {
	case 0:
		return condition("environment.attributes.day_of_week", "dayOfWeekAnyOf", `"1+00:00","2+06:00"`)
	case 1:
		return condition("environment.attributes.current_time", "timeLessThanOrEquals", `"17:00:00-02:00"`)
	case 2, 3:
		return condition(attribute, "stringExists", testkit.Pick(r, `"true"`, `"false"`))
	}
	operator := testkit.Pick(r, "stringMatch", "stringMatch", "stringEquals")
	return condition(attribute, operator, fmt.Sprintf("%q", testkit.Pick(r, keyGlob(r), "a?", "")))
}
