package world

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"terraform-provider-policy/internal/testkit"
)

// IBMStack is a world in which resources say where buckets lie and who is in which group, and guard the buckets.
var IBMStack = World{
	Name:   "ibm stack",
	Policy: ibmStackPolicy,
	Stack: []func(*rand.Rand) string{
		oneOf(ibmInstance("i1")),
		oneOf(ibmInstance("i2")),
		oneOf(ibmGroup("G")),
		oneOf(ibmGroup("H")),
		// Each user is always in some group, or the stack would not know them.
		oneOf(ibmMembers("ann", "Everyone")),
		oneOf(ibmMembers("bo", "Everyone")),
		oneOf("", ibmMembers("ann", "G")),
		oneOf("", ibmMembers("ann", "H")),
		oneOf("", ibmMembers("bo", "G")),
		ibmBucket("a"), ibmBucket("b"),
		ibmZone,
		ibmRestriction,
	},
	Actions: []string{"GetObject", "PutObject", "ListObjects", "DeleteBucket"},
	Callers: []string{
		`"principal":{"type":"anonymous"}`,
		`"principal":{"name":"ann"}`,
		`"principal":{"name":"bo"}`,
		`"principal":{"name":"cy","id":"IBMid-3","groups":["H"]}`,
	},
	Settings: [][]string{
		{
			`"context":{"SourceIp":"10.0.0.1","endpointType":"public"}`,
			`"context":{"SourceIp":"10.0.0.200","endpointType":"private"}`,
			`"context":{"SourceIp":"10.0.1.1","endpointType":"public"}`,
		},
		{`"time":"2030-03-04T10:00:00Z"`, `"time":"2030-03-09T23:00:00Z"`},
	},
	Version:    `"context_lists":{"versionId":["1"]}`,
	NoDefaults: IBM.NoDefaults,
	Group:      "G",
}

const (
	ibmAccount = "0123456789abcdef0123456789abcdef"
	ibmZoneID  = "aaaabbbbccccddddeeeeffff00001111"
)

func ibmGUID(instance string) string {
	return "00000000-0000-4000-8000-00000000000" + strings.TrimPrefix(instance, "i")
}

func ibmCRN(instance string) string {
	return "crn:v1:bluemix:public:cloud-object-storage:global:a/" + ibmAccount + ":" + ibmGUID(instance) + "::"
}

func ibmInstance(name string) string {
	return resource("ibm_resource_instance."+name,
		`"id":%[1]q,"crn":%[1]q,"guid":%q,"name":%q,"service":"cloud-object-storage","plan":"standard","location":"global"`,
		ibmCRN(name), ibmGUID(name), name)
}

func ibmGroup(name string) string {
	return resource("ibm_iam_access_group."+name, `"id":"AccessGroupId-%[1]s","name":%[1]q`, name)
}

func ibmMembers(user, group string) string {
	return resource(membership("ibm_iam_access_group_members", user, group),
		`"id":"m","access_group_id":"AccessGroupId-%s","ibm_ids":[%q]`, group, user)
}

func ibmBucket(name string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		return resource("ibm_cos_bucket."+name, `"id":"b","bucket_name":%q,"resource_instance_id":%q,"allowed_ip":%s`,
			name, ibmCRN(testkit.Pick(r, "i1", "i2")), testkit.Pick(r, `[]`, `[]`, `["10.0.0.0/24"]`))
	}
}

func ibmZone(r *rand.Rand) string {
	return resource("ibm_cbr_zone.office",
		`"id":%q,"name":"office","account_id":%q,"addresses":[{"type":"subnet","value":%q}],"excluded":[%s]`,
		ibmZoneID, ibmAccount,
		testkit.Pick(r, "10.0.0.0/24", "10.0.0.0/16"),
		maybe(r, `{"type":"ipAddress","value":"10.0.0.1"}`))
}

func ibmRestriction(r *rand.Rand) string {
	attribute := func(name, value string) string { return fmt.Sprintf(`{"name":%q,"value":%q}`, name, value) }
	inZone := attribute("networkZoneId", ibmZoneID)
	private := attribute("endpointType", "private")
	context := testkit.Pick(r, testkit.List(inZone), testkit.List(private), testkit.List(inZone, private))
	scope := testkit.List(
		attribute("accountId", ibmAccount),
		attribute("serviceName", "cloud-object-storage"),
		maybe(r, attribute("serviceInstance", ibmGUID("i1"))),
	)
	return maybe(r, resource("ibm_cbr_rule.storage",
		`"id":"r","enforcement_mode":%q,"contexts":[{"attributes":%s}],"resources":[{"attributes":%s}]`,
		testkit.Pick(r, "enabled", "enabled", "report"), context, scope))
}

func ibmStackPolicy(r *rand.Rand) string {
	subject := testkit.Pick(r, `"ibm_id":"bo"`, `"access_group_id":"AccessGroupId-G"`,
		`"access_group_id":"AccessGroupId-H"`, `"access_group_id":"AccessGroupId-PublicAccess"`)
	roles := fmt.Sprintf(`"roles":[%q]`, testkit.Pick(r, "Writer", "Writer", "Content Reader"))
	return testkit.Object(subject, roles, ibmResources(r, ibmGUID("i1")), testkit.Pick(r, "", "", ibmRule(r)))
}
