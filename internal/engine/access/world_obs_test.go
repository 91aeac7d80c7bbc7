package access_test

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"terraform-provider-policy/internal/testkit"
)

var (
	own     = obsID("a")
	partner = obsID("b")
	ann     = obsID("1")
	bo      = obsID("2")
	groupG  = obsID("3")
	groupH  = obsID("4")
)

func obsID(digit string) string { return strings.Repeat(digit, 32) }

var obsWorld = world{
	name: "obs",
	fixed: []string{
		resource("huaweicloud_identity_user.ann", `"id":%q,"name":"ann"`, ann),
		resource("huaweicloud_identity_user.bo", `"id":%q,"name":"bo"`, bo),
		resource("huaweicloud_identity_group.G", `"id":%q,"name":"G"`, groupG),
		resource("huaweicloud_identity_group.H", `"id":%q,"name":"H"`, groupH),
		obsAssignment("p", groupG),
	},
	varied: []func(*rand.Rand) string{
		obsMembers(groupG), obsMembers(groupH),
		obsRole("p"), obsRole("q"),
		sometimes(obsAssignment("q", groupG)), sometimes(obsAssignment("q", groupH)),
		obsBucket("a"), obsBucket("b"), obsBucketPolicy("a"), obsBucketPolicy("b"),
	},
	callers: map[string]caller{
		"anyone":   {`{"type":"anonymous"}`, nil},
		"any user": {fmt.Sprintf(`{"name":"cy","id":%q,"groups":[]}`, obsID("9")), nil},
		"group G":  {fmt.Sprintf(`{"name":"cy","id":%q,"groups":["G"]}`, obsID("9")), []string{"any user"}},
		"group H":  {fmt.Sprintf(`{"name":"cy","id":%q,"groups":["H"]}`, obsID("9")), []string{"any user"}},
		"user ann": {`{"name":"ann"}`, []string{"any user"}},
		"user bo":  {`{"name":"bo"}`, []string{"any user"}},

		"account " + partner: {fmt.Sprintf(`{"type":"account","account":%q}`, partner), []string{"any other account"}},
		"any other account":  {fmt.Sprintf(`{"type":"account","account":%q}`, obsID("c")), nil},
	},
	targets: map[string][]string{
		"GetObject": objects, "PutObject": objects, "DeleteObject": objects, "ListBucket": whole, "DeleteBucket": whole,
	},
	settings:  []string{`"context":{"SourceIp":"10.0.0.1"}`, `"context":{"SourceIp":"192.0.2.1"}`},
	elsewhere: []string{`"bucket":"c"`, `"bucket":"ab"`},
}

func obsAssignment(role, group string) string {
	return resource("huaweicloud_identity_group_role_assignment."+role+group[:1],
		`"id":"a","group_id":%q,"role_id":%q,"domain_id":%q`, group, role, own)
}

func obsMembers(group string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		users := testkit.Pick(r, []string{ann}, []string{bo}, []string{ann, bo})
		return sometimes(resource("huaweicloud_identity_group_membership.of"+group[:1],
			`"id":"m","group":%q,"users":["%s"]`, group, strings.Join(users, `","`)))(r)
	}
}

func obsEffect(r *rand.Rand) string { return testkit.Pick(r, "Allow", "Allow", "Deny") }

func obsRole(name string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		bucket := testkit.Pick(r, "a", "b", "a*", "*")
		policy := fmt.Sprintf(`{"Version":"1.1","Statement":[{"Effect":%q,"Action":[%q],`+
			`"Resource":["obs:*:*:bucket:%s","obs:*:*:object:%[3]s/%s"]}]}`,
			obsEffect(r), testkit.Pick(r, "obs:*:*", "obs:object:*", "obs:object:GetObject", "obs:bucket:*"),
			bucket, testkit.Pick(r, "*", "*", "in/*"))
		return resource("huaweicloud_identity_role."+name, `"id":%q,"name":%[1]q,"type":"AX","policy":%q`, name, policy)
	}
}

func obsBucket(name string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		return resource("huaweicloud_obs_bucket."+name, `"id":%q,"bucket":%[1]q,"acl":%q`,
			name, testkit.Pick(r, "private", "private", "private", "public-read"))
	}
}

func obsBucketPolicy(bucket string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		statement := func() string {
			return fmt.Sprintf(`{"Effect":%q,"Principal":{"ID":[%q]},"Action":[%q],"Resource":[%q,%q]%s}`,
				obsEffect(r),
				testkit.Pick(r, "*", "domain/"+own+":user/"+ann, "domain/"+own+":user/bo", "domain/"+own+":user/*",
					"domain/"+partner),
				testkit.Pick(r, "*", "Get*", "PutObject", "List*"),
				bucket, bucket+"/"+testkit.Pick(r, "*", "*", "in/*", "*/b"),
				testkit.Pick(r, "", "", `,"Condition":{"IpAddress":{"SourceIp":"10.0.0.0/24"}}`))
		}
		return sometimes(resource("huaweicloud_obs_bucket_policy."+bucket, `"id":%q,"bucket":%[1]q,"policy":%q`,
			bucket, `{"Statement":[`+testkit.Some(r, 1, 2, statement)+`]}`))(r)
	}
}
