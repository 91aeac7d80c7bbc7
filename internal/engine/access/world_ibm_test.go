package access_test

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"terraform-provider-policy/internal/testkit"
)

const (
	ibmAccount = "acc0123456789abcdef0123456789abc"
	instanceI  = "11111111-1111-1111-1111-111111111111"
	instanceJ  = "22222222-2222-2222-2222-222222222222"
	instanceK  = "33333333-3333-3333-3333-333333333333"
)

var ibmWorld = world{
	name: "ibm",
	fixed: []string{
		ibmInstance("i", instanceI), ibmInstance("j", instanceJ),
		resource("ibm_iam_access_group.G", `"id":"AccessGroupId-G","name":"G"`),
		resource("ibm_iam_access_group.H", `"id":"AccessGroupId-H","name":"H"`),
		resource("ibm_iam_service_id.app", `"id":"ServiceId-1","iam_id":"iam-ServiceId-1","name":"app"`),
		resource("ibm_iam_access_group_members.none",
			`"id":"m","access_group_id":"AccessGroupId-none","ibm_ids":["ann@example.com"]`),
		resource("ibm_cbr_zone.office",
			`"id":"z1","name":"office","addresses":[{"type":"subnet","value":"10.0.0.0/24"}]`),
	},
	varied: []func(*rand.Rand) string{
		ibmMembers("G"), ibmMembers("H"), ibmBucket("a"), ibmBucket("b"),
		ibmPolicy("p"), ibmPolicy("q"), ibmPolicy("r"), ibmRestriction,
	},
	callers: map[string]caller{
		"anyone":               {`{"type":"anonymous"}`, nil},
		"any user":             {`{"name":"cy@example.com","groups":[]}`, nil},
		"group G":              {`{"name":"cy@example.com","groups":["G"]}`, []string{"any user"}},
		"group H":              {`{"name":"cy@example.com","groups":["H"]}`, []string{"any user"}},
		"user ann@example.com": {`{"name":"ann@example.com"}`, []string{"any user"}},
		"service ID app":       {`{"name":"app"}`, []string{"any service ID"}},
	},
	targets: map[string][]string{
		"GetObject": objects, "PutObject": objects, "DeleteObject": objects, "ListObjects": whole, "DeleteBucket": whole,
	},
	settings: []string{`"context":{"SourceIp":"10.0.0.1"}`, `"context":{"SourceIp":"192.0.2.1"}`},
	elsewhere: []string{
		`"bucket":"c","instance":"i"`, `"bucket":"c","instance":"j"`,
		fmt.Sprintf(`"bucket":"c","instance":%q`, instanceK),
	},
}

func ibmCRN(guid string) string {
	return "crn:v1:bluemix:public:cloud-object-storage:global:a/" + ibmAccount + ":" + guid + "::"
}

func ibmInstance(name, guid string) string {
	return resource("ibm_resource_instance."+name,
		`"id":%q,"crn":%[1]q,"guid":%q,"name":%q,"service":"cloud-object-storage"`, ibmCRN(guid), guid, name)
}

func ibmBucket(name string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		return resource("ibm_cos_bucket."+name, `"id":%q,"bucket_name":%[1]q,"resource_instance_id":%q`,
			name, ibmCRN(testkit.Pick(r, instanceI, instanceJ)))
	}
}

func ibmMembers(group string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		return sometimes(resource("ibm_iam_access_group_members."+group,
			`"id":"m","access_group_id":"AccessGroupId-%s",%s`,
			group, testkit.Pick(r, `"ibm_ids":["ann@example.com"]`, `"iam_service_ids":["ServiceId-1"]`)))(r)
	}
}

func ibmPolicy(name string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		holder := testkit.Pick(r,
			`access_group "access_group_id":"AccessGroupId-G"`, `access_group "access_group_id":"AccessGroupId-G"`,
			`access_group "access_group_id":"AccessGroupId-H"`,
			`access_group "access_group_id":"AccessGroupId-PublicAccess"`,
			`user "ibm_id":"ann@example.com"`, `service "iam_id":"iam-ServiceId-1"`)
		kind, subject, _ := strings.Cut(holder, " ")
		return resource("ibm_iam_"+kind+"_policy."+name,
			`"id":%q,%s,"roles":[%q],"resources":[{"service":"cloud-object-storage"%s%s}]%s`,
			name, subject, testkit.Pick(r, "Content Reader", "Object Writer", "Writer", "Writer"),
			testkit.Pick(r, "", `,"resource_instance_id":"`+instanceI+`"`),
			testkit.Pick(r, "", `,"resource_type":"bucket","resource":"a"`, `,"resource_type":"bucket","resource":"b"`),
			testkit.Pick(r, "", "", `,"pattern":"attribute-based-condition:resource:literal-and-wildcard",`+
				`"rule_conditions":[{"key":"{{resource.attributes.path}}","operator":"stringMatch","value":["in/*"]}]`))
	}
}

func ibmRestriction(r *rand.Rand) string {
	return sometimes(resource("ibm_cbr_rule.office",
		`"id":"r1","enforcement_mode":"enabled","contexts":[{"attributes":[{"name":"networkZoneId","value":"z1"}]}],`+
			`"resources":[{"attributes":[{"name":"accountId","value":%q},`+
			`{"name":"serviceName","value":"cloud-object-storage"},{"name":"serviceInstance","value":%q}]}]`,
		ibmAccount, testkit.Pick(r, instanceI, instanceJ)))(r)
}
