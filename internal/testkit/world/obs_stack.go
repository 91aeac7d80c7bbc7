package world

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"terraform-provider-policy/internal/testkit"
)

// OBSStack is a world in which resources say who holds which role, and put guards on the buckets and the account.
var OBSStack = World{
	Name:   "obs stack",
	Policy: obsStackPolicy,
	Stack: []func(*rand.Rand) string{
		oneOf(obsIdentity("group", "G")),
		oneOf(obsIdentity("group", "H")),
		oneOf(obsIdentity("user", "ann")),
		oneOf(obsIdentity("user", "bo")),
		obsMembership("ann", "G"), obsMembership("ann", "H"), obsMembership("bo", "G"),
		obsRole("first"), obsRole("second"),
		// The first assignment is always there, since without any the roles would be every caller's.
		oneOf(obsAssignment("first", "G"), obsAssignment("first", "H")),
		oneOf("", obsAssignment("second", "G"), obsAssignment("second", "H")),
		obsBucket("a"), obsBucket("b"),
		obsPublicBlock,
		obsServiceControl,
	},
	Actions: []string{"GetObject", "PutObject", "ListBucket", "DeleteBucket"},
	Callers: []string{
		`"principal":{"type":"anonymous"}`,
		`"principal":{"name":"ann","account":"A"}`,
		`"principal":{"name":"bo","account":"A"}`,
		`"principal":{"name":"cy","account":"A","groups":["H"]}`,
		`"principal":{"type":"account","account":"B"}`,
	},
	Settings: [][]string{OBS.Settings[0]},
	Fixed:    `"account":"A","object_owner":"A"`,
	Version:  OBS.Version,
	Group:    "G",
}

// obsID returns an ID of the real shape: 32 hexadecimal digits.
func obsID(name string) string {
	digits := fmt.Sprintf("%x", name)
	return strings.Repeat("0", 32-len(digits)) + digits
}

func obsIdentity(kind, name string) string {
	return resource("huaweicloud_identity_"+kind+"."+name, `"id":%q,"name":%q`, obsID(name), name)
}

func obsMembership(user, group string) func(*rand.Rand) string {
	return oneOf("", resource(membership("huaweicloud_identity_group_membership", user, group),
		`"id":%[1]q,"group":%[1]q,"users":[%q]`, obsID(group), obsID(user)))
}

func obsRole(name string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		return resource("huaweicloud_identity_role."+name,
			`"id":%q,"name":%q,"description":"d","type":"AX","policy":%q`, obsID(name), name, obsIAMPolicy(r))
	}
}

func obsAssignment(role, group string) string {
	return resource("huaweicloud_identity_group_role_assignment."+role,
		`"id":"x","group_id":%q,"role_id":%q,"domain_id":"A"`, obsID(group), obsID(role))
}

func obsBucket(name string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		return resource("huaweicloud_obs_bucket."+name, `"id":%[1]q,"bucket":%[1]q,"acl":%q,"encryption":%t`,
			name, testkit.Pick(r, "private", "private", "public-read", "public-read-write"), r.IntN(5) == 0)
	}
}

func obsPublicBlock(r *rand.Rand) string {
	return maybe(r, resource("huaweicloud_obs_bucket_bpa.a",
		`"id":"a","bucket":"a","block_public_acls":false,"block_public_policy":false,`+
			`"ignore_public_acls":%t,"restrict_public_buckets":%t`, r.IntN(2) == 0, r.IntN(2) == 0))
}

func obsServiceControl(r *rand.Rand) string {
	action := testkit.Pick(r, "obs:object:putObject", "obs:bucket:*", "obs:object:get*")
	content := fmt.Sprintf(`{"Version":"5.0","Statement":[{"Effect":"Deny","Action":[%q],"Resource":["*"]}]}`, action)
	policy := resource("huaweicloud_organizations_policy.guard",
		`"id":"p-1","name":"guard","type":"service_control_policy","content":%q`, content)
	attachment := resource("huaweicloud_organizations_policy_attach.guard", `"id":"x","policy_id":"p-1","entity_id":"A"`)
	return testkit.Pick(r, "", "", testkit.List(policy, attachment))
}

func obsStackPolicy(r *rand.Rand) string {
	return obsBucketPolicy(r, testkit.Pick(r,
		`"*"`, `"*"`, `"domain/A:user/ann"`, `"domain/A:user/`+obsID("bo")+`"`, `"domain/B"`))
}
