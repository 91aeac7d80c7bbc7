package testkit

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// World makes random policies of one cloud over a small alphabet, and lists the
// requests that such policies can tell apart. Everything is JSON text.
type World struct {
	Cloud string
	// Policy returns one value for policies.
	Policy  func(*rand.Rand) string
	Actions []string
	// Callers and Settings each hold members of a request, and Settings has a list for each field.
	Callers  []string
	Settings [][]string
	// Fixed holds members that every request and claim of the world has.
	Fixed string
}

// Pick returns one of the choices.
func Pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// Some returns from least to most results of item, between commas.
func Some(r *rand.Rand, least, most int, item func() string) string {
	items := make([]string, least+r.IntN(most-least+1))
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, ",")
}

// Policies returns a list of random policies.
func (w World) Policies(r *rand.Rand, most int) string {
	return "[" + Some(r, 1, most, func() string { return w.Policy(r) }) + "]"
}

// Buckets and Keys are the names in every world.
var (
	Buckets = []string{"a", "b"}
	Keys    = []string{"a", "b", "A", "c", "a/", "a/a", "a/b", "b/a", "ab"}
)

// KeyGlob returns a pattern for keys, with * as its only wildcard.
func KeyGlob(r *rand.Rand) string {
	return Pick(r, "a", "a/*", "a*", "*b", "*", "a/b", "b*", "*/a", "A")
}

// Worlds has a world for each cloud.
var Worlds = []World{ibmWorld, obsWorld, ociWorld}

var ibmWorld = World{
	Cloud: "ibm", Actions: []string{"GetObject", "PutObject", "DeleteObjects", "ListObjects", "DeleteBucket", "ListBuckets"},
	Callers: []string{
		`"principal":{"type":"anonymous"}`, `"principal":{"id":"IBMid-1","groups":[]}`,
		`"principal":{"id":"IBMid-2","groups":["AccessGroupId-1"]}`, `"principal":{"type":"service_id","id":"iam-ServiceId-1","groups":["AccessGroupId-1","AccessGroupId-2"]}`,
	},
	Settings: [][]string{{`"instance":"i1"`, `"instance":"i2"`}, {`"time":"2030-03-04T10:00:00Z"`, `"time":"2030-03-04T23:00:00Z"`, `"time":"2030-03-09T10:00:00Z"`}},
	Policy: func(r *rand.Rand) string {
		test := func() string {
			return Pick(r,
				fmt.Sprintf(`{"key":"{{resource.attributes.%s}}","operator":%q,"value":[%q]}`, Pick(r, "path", "path", "prefix"), Pick(r, "stringMatch", "stringMatch", "stringEquals"), Pick(r, KeyGlob(r), "a?", "")),
				fmt.Sprintf(`{"key":"{{resource.attributes.%s}}","operator":"stringExists","value":[%q]}`, Pick(r, "path", "prefix"), Pick(r, "true", "false")),
				Pick(r, `{"key":"{{environment.attributes.day_of_week}}","operator":"dayOfWeekAnyOf","value":["1+00:00","2+06:00"]}`,
					`{"key":"{{environment.attributes.current_time}}","operator":"timeLessThanOrEquals","value":["17:00:00-02:00"]}`),
			)
		}
		rule := fmt.Sprintf(`,"pattern":"attribute-based-condition:resource:literal-and-wildcard","rule_operator":%q,"rule_conditions":[%s,%s]`, Pick(r, "or", "or", "and"), test(),
			Pick(r, test(), `{"operator":"and","conditions":[`+Some(r, 1, 2, test)+`]}`))
		return fmt.Sprintf(`{%s,"roles":[%q],"resources":[{"service":"cloud-object-storage"%s%s}]%s}`,
			Pick(r, `"iam_id":"IBMid-1"`, `"iam_id":"iam-ServiceId-1"`, `"access_group_id":"AccessGroupId-1"`, `"access_group_id":"AccessGroupId-2"`, `"access_group_id":"AccessGroupId-PublicAccess"`),
			Pick(r, "Writer", "Writer", "Reader", "Object Writer", "Administrator"), Pick(r, "", `,"resource_instance_id":"i1"`),
			Pick(r, "", `,"resource_type":"bucket","resource":"a"`, `,"resource_type":"bucket","resource":"b"`), Pick(r, "", rule, rule))
	},
}

var obsWorld = World{
	Cloud: "obs", Actions: []string{"GetObject", "PutObject", "ListBucket", "DeleteBucket", "ListAllMyBuckets"}, Fixed: `"account":"A"`,
	Callers: []string{
		`"principal":{"type":"anonymous"}`, `"principal":{"name":"ana","account":"A"}`, `"principal":{"name":"bo","account":"A"}`,
		`"principal":{"name":"ana","account":"B"}`, `"principal":{"type":"account","account":"B"}`, `"principal":{"type":"account","account":"A"}`,
	},
	Settings: [][]string{
		{`"context":{"SourceIp":"10.0.0.1","SecureTransport":"true"}`, `"context":{"SourceIp":"10.0.1.1","SecureTransport":"false","Referer":"a"}`, `"context":{"SourceIp":"::1","SecureTransport":"true","Referer":"b"}`},
		{`"foreign_iam_allows":true,"object_owner":"A"`, `"foreign_iam_allows":false,"object_owner":"A"`, `"foreign_iam_allows":true,"object_owner":"B"`},
	},
	Policy: func(r *rand.Rand) string {
		effect, path := Pick(r, "Allow", "Allow", "Deny"), func() string { return Pick(r, "a/", "b/", "*/") + KeyGlob(r) }
		switch r.IntN(6) {
		case 0:
			return Pick(r, `{"bucket":"a","acl":"public-read"}`, `{"bucket":"b","grants":[{"grantee":"B","permission":"FULL_CONTROL","delivered":true}]}`, `{"bucket":"a","key":"a","acl":"bucket-owner-read"}`)
		case 1, 2:
			return fmt.Sprintf(`{"Version":"1.1","Statement":[{"Effect":%q,"Action":[%q]%s%s}]}`, effect, Pick(r, "obs:*:*", "obs:object:Get*", "obs:bucket:*"),
				Pick(r, "", `,"Resource":["obs:*:*:bucket:a","obs:*:*:object:`+path()+`"]`),
				Pick(r, "", "", `,"Condition":{"StringStartWithIfExists":{"obs:prefix":["a"]}}`, `,"Condition":{"StringNotEquals":{"g:UserName":["ana"]}}`))
		}
		return fmt.Sprintf(`{"Statement":[{"Effect":%q,%q:{"ID":[%s]},%q:[%q],%q:[%q,%q]%s}]}`, effect,
			Pick(r, "Principal", "Principal", "NotPrincipal"), Pick(r, `"*"`, `"*"`, `"domain/A:user/ana"`, `"domain/B:user/*"`, `"domain/A:user/ana","domain/A"`),
			Pick(r, "Action", "Action", "NotAction"), Pick(r, "*", "Get*", "PutObject", "List*"), Pick(r, "Resource", "Resource", "NotResource"), Pick(r, "a", "b", "*"), path(),
			Pick(r, "", "", `,"Condition":{"Bool":{"SecureTransport":"false"}}`, `,"Condition":{"NotIpAddress":{"SourceIp":"10.0.0.0/24"}}`,
				`,"Condition":{"StringNotEquals":{"Referer":["a","${null}"]}}`, `,"Condition":{"StringLike":{"prefix":"a?*"}}`))
	},
}

var ociWorld = World{
	Cloud: "oci", Actions: []string{"GetObject", "PutObject", "HeadObject", "ListObjects", "PutObjectLifecyclePolicy", "ListBuckets"},
	Callers: []string{
		`"principal":{"groups":[]}`, `"principal":{"groups":["G"]}`, `"principal":{"groups":["G","H"]}`, `"principal":{"groups":["Administrators","H"]}`,
		`"principal":{"type":"dynamic_group","groups":["G"]}`,
	},
	Fixed: `"compartment_ids":{"X":"ocid1.compartment.oc1..x","X:Y":"ocid1.compartment.oc1..y","Z":"ocid1.compartment.oc1..z"}`,
	Settings: [][]string{
		{`"compartment":"X"`, `"compartment":"X:Y"`, `"compartment":"Z"`},
		{`"object_exists":true,"region":"us-ashburn-1","time":"2030-03-04T10:00:00Z"`, `"object_exists":false,"region":"us-phoenix-1","time":"2030-06-01T23:00:00Z"`},
		{`"tags":{"N.K":"a"},"context_lists":{"request.principal.group.tag.N.K":["a","b"]}`, `"tags":{},"context_lists":{"request.principal.group.tag.N.K":[]}`},
	},
	Policy: func(r *rand.Rand) string {
		test := func() string {
			return Pick(r, "target.object.name "+Pick(r, "=", "=", "!=")+" '"+KeyGlob(r)+"'", "target.bucket.name "+Pick(r, "=", "!=")+" '"+Pick(r, "a", "B")+"'",
				"request.permission != 'OBJECT_CREATE'", "request.operation = /Get*/", "request.region = 'iad'", "request.utc-timestamp.day-of-week = 'monday'",
				"request.utc-timestamp.month-of-year in ('6')", "target.bucket.name = target.object.name", "target.bucket.tag.N.K "+Pick(r, "=", "!=")+" request.principal.group.tag.N.K",
				"target.compartment.id != 'ocid1.compartment.oc1..x'")
		}
		statement := fmt.Sprintf("%s %s to %s %s in %%s%s", Pick(r, "Allow", "Allow", "Allow", "Deny"),
			Pick(r, "group G", "group G", "group H", "any-user", "any-group", "dynamic-group G", "service objectstorage-us-ashburn-1"),
			Pick(r, "read", "use", "manage", "manage"), Pick(r, "objects", "object-family", "object-family", "buckets"),
			Pick(r, "", " where "+test(), " where "+Pick(r, "all", "any")+" {"+Some(r, 2, 3, test)+"}"))
		if r.IntN(5) == 0 {
			return fmt.Sprintf(`{"compartment_id":"ocid1.compartment.oc1..x","statements":[%q]}`, fmt.Sprintf(statement, "compartment "+Pick(r, "X", "Y")))
		}
		return fmt.Sprintf("%q", fmt.Sprintf(statement, Pick(r, "tenancy", "tenancy", "compartment X", "compartment x:y", "compartment id ocid1.compartment.oc1..y")))
	},
}

// Object joins members, some of which may be empty, into an object.
func Object(members ...string) string {
	return "{" + strings.Join(strings.FieldsFunc(strings.Join(members, "\n"), func(c rune) bool { return c == '\n' }), ",") + "}"
}

// Targets lists the members that name each target of an action.
func Targets(action string) []string {
	var targets []string
	for _, bucket := range Buckets {
		switch member := fmt.Sprintf(`"bucket":%q`, bucket); action {
		case "ListBuckets", "ListAllMyBuckets":
			return []string{""}
		case "DeleteBucket", "PutObjectLifecyclePolicy":
			targets = append(targets, member)
		case "ListObjects", "ListBucket":
			for _, prefix := range []string{"", `,"prefix":""`, `,"prefix":"a"`, `,"prefix":"a/"`, `,"prefix":"A"`, `,"prefix":"b"`} {
				targets = append(targets, member+prefix)
			}
		default:
			for _, key := range Keys {
				targets = append(targets, fmt.Sprintf(`%s,"key":%q`, member, key))
			}
		}
	}
	return targets
}

// Requests lists every request of the world.
func (w World) Requests() []string {
	circumstances := w.Callers
	for _, choices := range w.Settings {
		var longer []string
		for _, so := range circumstances {
			for _, choice := range choices {
				longer = append(longer, so+","+choice)
			}
		}
		circumstances = longer
	}
	var requests []string
	for _, action := range w.Actions {
		for _, target := range Targets(action) {
			for _, rest := range circumstances {
				requests = append(requests, Object(fmt.Sprintf(`"action":%q`, action), target, rest, w.Fixed))
			}
		}
	}
	return requests
}
