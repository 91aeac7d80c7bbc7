package access_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/testkit"
)

// world makes random stacks of one cloud, and lists requests that tell apart all that such stacks can.
type world struct {
	name string
	// fixed holds the resources of every stack, and varied a maker for each of the others. A maker may return "".
	fixed  []string
	varied []func(*rand.Rand) string
	// callers holds the principals by the labels that a summary gives them.
	callers map[string]caller
	// targets holds, for each action, the members that name each of its targets within a bucket.
	targets map[string][]string
	// settings holds the other members of a request, and elsewhere those for a bucket that the stack lacks.
	settings, elsewhere []string
}

type caller struct {
	principal string
	// within lists the labels of the lines that stand for the caller, apart from that of anyone.
	within []string
}

var worlds = []world{ociWorld, obsWorld}

var (
	objects = []string{`"key":"in/a"`, `"key":"in/b"`, `"key":"a"`, `"key":"out/b"`, `"key":"out/in/a"`}
	whole   = []string{""}
)

// change returns a random stack before and after a change to one or two of its resources.
func (w world) change(r *rand.Rand) (before, after string) {
	var old []string
	for _, maker := range w.varied {
		old = append(old, maker(r))
	}
	changed := slices.Clone(old)
	for range 1 + r.IntN(2) {
		for previous := slices.Clone(changed); slices.Equal(previous, changed); {
			i := r.IntN(len(w.varied))
			changed[i] = w.varied[i](r)
		}
	}
	return testkit.Object(slices.Concat(w.fixed, old)...), testkit.Object(slices.Concat(w.fixed, changed)...)
}

func (w world) requests(t *testing.T) map[slot][]*request.Request {
	t.Helper()
	buckets := map[string][]string{"a": {`"bucket":"a"`}, "b": {`"bucket":"b"`}, access.OtherBuckets: w.elsewhere}
	requests := map[slot][]*request.Request{}
	for label, who := range w.callers {
		for bucket, places := range buckets {
			for action, targets := range w.targets {
				s := slot{label, bucket, action}
				asked := []string{fmt.Sprintf(`"action":%q,"principal":%s`, action, who.principal)}
				for _, members := range product(asked, places, targets, w.settings) {
					r := &input.Reader{}
					requests[s] = append(requests[s], request.Read(r, input.Root("", testkit.JSON(t, members))))
					if err := r.Err(); err != nil {
						t.Fatal(err)
					}
				}
			}
		}
	}
	return requests
}

// product returns an object for each way to take one item from every list.
func product(lists ...[]string) []string {
	ways := [][]string{nil}
	for _, list := range lists {
		var longer [][]string
		for _, way := range ways {
			for _, item := range list {
				longer = append(longer, append(slices.Clone(way), item))
			}
		}
		ways = longer
	}
	var all []string
	for _, way := range ways {
		all = append(all, testkit.Object(way...))
	}
	return all
}

func resource(address, attributes string, args ...any) string {
	return fmt.Sprintf(`%q:{%s}`, address, fmt.Sprintf(attributes, args...))
}

func sometimes(text string) func(*rand.Rand) string {
	return func(r *rand.Rand) string { return testkit.Pick(r, "", text) }
}

var ociWorld = world{
	name: "oci",
	fixed: []string{
		ociThing("compartment", "X", "tenancy.oc1..t"), ociThing("compartment", "Y", "compartment.oc1..x"),
		ociThing("compartment", "Z", "tenancy.oc1..t"),
		ociThing("group", "G", "tenancy.oc1..t"), ociThing("group", "H", "tenancy.oc1..t"),
		ociThing("user", "ann", "tenancy.oc1..t"), ociThing("user", "bo", "tenancy.oc1..t"),
	},
	varied: []func(*rand.Rand) string{
		ociMember("ann", "G"), ociMember("ann", "H"), ociMember("bo", "G"),
		ociBucket("a"), ociBucket("b"),
		ociPolicy("p"), ociPolicy("q"), ociPolicy("r"), ociPolicy("s"),
	},
	callers: map[string]caller{
		"anyone":      {`{"type":"anonymous"}`, nil},
		"any user":    {`{"name":"cy","groups":[]}`, nil},
		"group G":     {`{"name":"cy","groups":["G"]}`, []string{"any user"}},
		"group H":     {`{"name":"cy","groups":["H"]}`, []string{"any user"}},
		"user ann":    {`{"name":"ann"}`, []string{"any user"}},
		"user bo":     {`{"name":"bo"}`, []string{"any user"}},
		"service job": {`{"type":"service","name":"job"}`, []string{"any service"}},
	},
	targets: map[string][]string{
		"GetObject": objects, "PutObject": objects, "DeleteObject": objects, "ListObjects": whole, "DeleteBucket": whole,
	},
	settings: []string{`"object_exists":true`, `"object_exists":false`},
	elsewhere: []string{
		`"bucket":"c","compartment":"X"`, `"bucket":"c","compartment":"X:Y"`, `"bucket":"c","compartment":"Z"`,
		`"bucket":"ab","compartment":"X"`, `"bucket":"ab","compartment":"X:Y"`, `"bucket":"ab","compartment":"Z"`,
		`"bucket":"c","compartment":"W"`,
	},
}

func ociID(kind, name string) string { return "ocid1." + kind + ".oc1.." + strings.ToLower(name) }

func ociThing(kind, name, parent string) string {
	return resource("oci_identity_"+kind+"."+name, `"id":%q,"name":%q,"compartment_id":"ocid1.%s"`,
		ociID(kind, name), name, parent)
}

func ociMember(user, group string) func(*rand.Rand) string {
	return sometimes(resource("oci_identity_user_group_membership."+user+group, `"id":"m","user_id":%q,"group_id":%q`,
		ociID("user", user), ociID("group", group)))
}

func ociBucket(name string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		return resource("oci_objectstorage_bucket."+name,
			`"id":"n/ns/b/%[1]s","name":%[1]q,"namespace":"ns","compartment_id":%q,"access_type":%q`,
			name, ociID("compartment", testkit.Pick(r, "X", "Y", "Z")),
			testkit.Pick(r, "NoPublicAccess", "NoPublicAccess", "NoPublicAccess", "ObjectRead", "ObjectReadWithoutList"))
	}
}

func ociPolicy(name string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		statement := fmt.Sprintf("%s %s to %s %s in %s%s",
			testkit.Pick(r, "Allow", "Allow", "Allow", "Deny"),
			testkit.Pick(r, "group G", "group G", "group H", "group id "+ociID("group", "H"), "any-user", "service job"),
			testkit.Pick(r, "read", "use", "manage", "manage"),
			testkit.Pick(r, "objects", "object-family", "object-family", "buckets"),
			testkit.Pick(r, "tenancy", "compartment X", "compartment X:Y", "compartment id "+ociID("compartment", "Z")),
			testkit.Pick(r, "", "", "",
				" where target.bucket.name = 'a'", " where target.bucket.name != 'b'", " where target.bucket.name = /a*/",
				" where target.object.name = 'in/*'", " where request.permission != 'OBJECT_CREATE'",
				" where any {target.object.name = '*/b', target.bucket.name = 'b'}",
				" where request.user.name = 'ann'"))
		return resource("oci_identity_policy."+name,
			`"id":%q,"name":%q,"compartment_id":"ocid1.tenancy.oc1..t","statements":[%q]`,
			ociID("policy", name), name, statement)
	}
}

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
