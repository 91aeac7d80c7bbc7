package world

import (
	"fmt"
	"math/rand/v2"

	"terraform-provider-policy/internal/testkit"
)

const (
	tenancy      = "ocid1.tenancy.oc1..root"
	compartmentX = "ocid1.compartment.oc1..x"
	compartmentY = "ocid1.compartment.oc1..y"
	compartmentZ = "ocid1.compartment.oc1..z"
)

var ociActions = []string{
	"GetObject", "PutObject", "DeleteObject", "ListObjects", "PutObjectLifecyclePolicy", "ListBuckets",
}

var ociMoments = []string{
	`"object_exists":true,"region":"us-ashburn-1","time":"2030-03-04T10:00:00Z"`,
	`"object_exists":false,"region":"us-phoenix-1","time":"2030-06-01T23:00:00Z"`,
}

// OCI is a world of statements.
var OCI = World{
	Name:    "oci",
	Policy:  ociPolicy,
	Actions: ociActions,
	Callers: []string{
		`"principal":{"name":"cy","groups":[]}`,
		`"principal":{"name":"ann","groups":["G"]}`,
		`"principal":{"name":"bo","groups":["G","H"]}`,
		`"principal":{"name":"di","groups":["Administrators","H"]}`,
		`"principal":{"type":"dynamic_group","groups":["G"]}`,
	},
	Settings: [][]string{
		{`"compartment":"X"`, `"compartment":"X:Y"`, `"compartment":"Z"`},
		ociMoments,
		{
			`"tags":{"N.K":"a"},"context_lists":{"request.principal.group.tag.N.K":["a","b"]}`,
			`"tags":{},"context_lists":{"request.principal.group.tag.N.K":[]}`,
		},
	},
	Fixed:   fmt.Sprintf(`"compartment_ids":{"X":%q,"X:Y":%q,"Z":%q}`, compartmentX, compartmentY, compartmentZ),
	Version: `"context":{"versionId":"1"}`,
	Group:   "G",
}

// OCIStack is a world in which resources say where buckets lie, and who is in which group.
var OCIStack = World{
	Name:   "oci stack",
	Policy: ociPolicy,
	Stack: []func(*rand.Rand) string{
		oneOf(ociCompartment("X", compartmentX, tenancy)),
		oneOf(ociCompartment("Y", compartmentY, compartmentX)),
		oneOf(ociCompartment("Z", compartmentZ, tenancy)),
		oneOf(ociIdentity("group", "G", `{}`), ociIdentity("group", "G", `{"N.K":"a"}`)),
		oneOf(ociIdentity("group", "H", `{}`)),
		oneOf(ociIdentity("user", "ann", `{}`)),
		oneOf(ociIdentity("user", "bo", `{}`)),
		ociMembership("ann", "G"), ociMembership("ann", "H"), ociMembership("bo", "G"),
		ociBucket("a"), ociBucket("b"),
	},
	Actions: []string{"GetObject", "PutObject", "DeleteObject", "ListObjects", "DeleteBucket"},
	Callers: []string{
		`"principal":{"type":"anonymous"}`,
		`"principal":{"name":"ann"}`,
		`"principal":{"name":"bo"}`,
		`"principal":{"name":"cy","groups":["H"]},"context_lists":{"request.principal.group.tag.N.K":["a"]}`,
	},
	Settings: [][]string{ociMoments},
	Version:  OCI.Version,
	Group:    "G",
}

func ociCompartment(name, id, parent string) string {
	return resource("oci_identity_compartment."+name, `"id":%q,"name":%q,"compartment_id":%q`, id, name, parent)
}

func ociID(kind, name string) string { return "ocid1." + kind + ".oc1.." + name }

func ociIdentity(kind, name, tags string) string {
	return resource("oci_identity_"+kind+"."+name, `"id":%q,"name":%q,"compartment_id":%q,"defined_tags":%s`,
		ociID(kind, name), name, tenancy, tags)
}

func ociMembership(user, group string) func(*rand.Rand) string {
	return oneOf("", resource(membership("oci_identity_user_group_membership", user, group),
		`"id":"m","user_id":%q,"group_id":%q`, ociID("user", user), ociID("group", group)))
}

func ociBucket(name string) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		return resource("oci_objectstorage_bucket."+name,
			`"id":"n/ns/b/%[1]s","name":%[1]q,"namespace":"ns",`+
				`"compartment_id":%q,"access_type":%q,"defined_tags":%s,"kms_key_id":%q`,
			name,
			testkit.Pick(r, compartmentX, compartmentY, compartmentZ),
			testkit.Pick(r, "NoPublicAccess", "NoPublicAccess", "ObjectRead", "ObjectReadWithoutList"),
			testkit.Pick(r, `{}`, `{"N.K":"a"}`),
			testkit.Pick(r, "", "", "", "ocid1.key.oc1.iad.v.k"))
	}
}

func ociPolicy(r *rand.Rand) string {
	if r.IntN(5) > 0 {
		location := testkit.Pick(r, "tenancy", "tenancy", "compartment X", "compartment x:y", "compartment id "+compartmentY)
		return fmt.Sprintf("%q", ociStatement(r, location))
	}
	attachment := testkit.Pick(r, fmt.Sprintf(`"compartment_id":%q`, compartmentX), `"compartment":"X"`)
	return fmt.Sprintf(`{%s,"statements":[%q]}`, attachment, ociStatement(r, "compartment "+testkit.Pick(r, "X", "Y")))
}

func ociStatement(r *rand.Rand, location string) string {
	test := func() string { return ociCondition(r) }
	group := testkit.Pick(r, "all", "any") + " {" + testkit.Some(r, 2, 3, test) + "}"
	return fmt.Sprintf("%s %s to %s %s in %s%s",
		testkit.Pick(r, "Allow", "Allow", "Allow", "Deny"),
		testkit.Pick(r, "group G", "group G", "group H", "any-user", "any-group", "dynamic-group G",
			"service objectstorage-us-ashburn-1"),
		testkit.Pick(r, "read", "use", "manage", "manage"),
		testkit.Pick(r, "objects", "object-family", "object-family", "buckets"),
		location,
		testkit.Pick(r, "", " where "+test(), " where "+group))
}

func ociCondition(r *rand.Rand) string {
	operator := testkit.Pick(r, "=", "=", "!=")
	return testkit.Pick(r,
		"target.object.name "+operator+" '"+keyGlob(r)+"'",
		"target.bucket.name "+operator+" '"+testkit.Pick(r, "a", "B")+"'",
		"target.bucket.name = target.object.name",
		"target.bucket.tag.N.K "+operator+" request.principal.group.tag.N.K",
		"target.compartment.id != '"+compartmentX+"'",
		"request.permission != 'OBJECT_CREATE'",
		"request.permission != 'OBJECT_VERSION_DELETE'",
		"request.operation = /Get*/",
		"request.region = 'iad'",
		"request.utc-timestamp.day-of-week = 'monday'",
		"request.utc-timestamp.month-of-year in ('6')",
	)
}
