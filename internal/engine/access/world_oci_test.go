package access_test

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"terraform-provider-policy/internal/testkit"
)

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
