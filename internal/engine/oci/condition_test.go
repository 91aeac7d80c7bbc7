package oci_test

import "testing"

func context(key, value string) string { return `"context":{"` + key + `":"` + value + `"}` }

func at(time string) string { return `"time":"` + time + `"` }

func decidesWhere(t *testing.T, cases map[string][]query) {
	t.Helper()
	for where, queries := range cases {
		policies := texts("Allow any-user to manage object-family in tenancy where "+where,
			"Allow "+service+" to manage all-resources in tenancy")
		decides(t, policies, usualRequest, queries...)
	}
}

const listing = `"action":"ListObjects","key":null`

func TestOperators(t *testing.T) {
	const both = "target.bucket.name = 'b', target.object.name = 'k'"
	decidesWhere(t, map[string][]query{
		"target.bucket.name = 'B'":             {{``, "allow"}, {`"bucket":"other"`, `deny|but bucket is "other"|!listings`}},
		"target.bucket.name != 'b'":            {{``, "deny"}, {`"bucket":"c"`, "allow"}},
		"target.bucket.name in ('a', /b*/)":    {{`"bucket":"bx"`, "allow"}, {`"bucket":"xyzb"`, "deny"}},
		"target.bucket.name not in ('a', 'b')": {{``, "deny"}, {`"bucket":"c"`, "allow"}},
		`target.object.name = /a\/*/`:          {{`"key":"A/b/c"`, "allow"}, {`"key":"ab"`, "deny"}},
		"target.object.name != 'x'":            {{``, "allow"}, {listing, "deny|listings and bucket operations"}},
		"target.object.name":                   {{``, "allow"}, {listing, "deny"}},
		"not target.object.name":               {{``, "deny"}, {listing, "allow"}},
		"all {" + both + "}":                   {{``, "allow"}, {`"key":"x"`, "deny"}, {`"bucket":"other"`, "deny"}},
		"any {" + both + "}":                   {{`"key":"x"`, "allow"}, {`"key":"x","bucket":"other"`, "deny"}},
		"{target.bucket.name = 'b'}":           {{``, "allow+|braces without"}, {`"bucket":"other"`, "deny+"}},
		"{" + both + "}": {
			{``, "allow+"}, {`"key":"x"`, "undetermined|neither all nor any"}, {`"key":"x","bucket":"other"`, "deny+"},
		},
		"any {target.bucket.owner = 'x', target.object.name = 'k'}": {
			{``, "allow"}, {`"key":"x"`, "undetermined|target.bucket.owner = 'x' has a variable that is not in"},
		},
		"target.bucket.name = target.object.size": {{``, "undetermined"}},
		"request.utc-timestamp.year = '2030'":     {{``, "undetermined"}},
		"target.cluster.id != 'x'":                {{context("target.cluster.id", "y"), "deny"}},
		"target.resource.kind = 'objects'":        {{``, "undetermined"}},
		"request.ipv4.ipaddress = '10.0.0.0/8'": {
			{context("request.ipv4.ipaddress", "10.0.0.1"), "undetermined|compared with a range"},
			{`"context_lists":{"request.ipv4.ipaddress":[]}`, "deny"},
		},
		"request.ipv4.ipaddress = '10.0.0.2'": {{context("request.ipv4.ipaddress", "10.0.0.1"), "deny"}},
		"request.origin = 'x'": {
			{context("request.origin", "x"), "allow"},
			{context("request.origin", "y"), "deny"},
			{context("request.other", "x"), "error|Unknown context key"},
		},
	})
}

func TestComparisonsOfSets(t *testing.T) {
	const (
		mine   = "request.principal.group.tag.N.K"
		theirs = "target.resource.compartment.tag.N.K"
	)
	sets := func(a, b, want string) query {
		return query{`"context_lists":{"` + mine + `":[` + a + `],"` + theirs + `":[` + b + `]}`, want}
	}
	const a, ab, ac, c = `"a"`, `"a","b"`, `"a","c"`, `"c"`
	decidesWhere(t, map[string][]query{
		mine + " = " + theirs: {sets(ab, ac, "allow"), sets(ab, c, "deny")},
		mine + " in (" + theirs + ")": {
			sets(a, ab, "allow"),
			sets(ab, a, "allow"),
			sets(ab, ac, "deny"),
			sets("", a, "deny"),
			sets(a, "", "deny"),
		},
		mine + " != " + theirs: {
			sets(ab, ac, "allow"),
			sets(a, ab, "deny"),
			sets(a, "", "deny"),
			sets("", a, "deny+"),
		},

		"sets-intersect(('a', 'x'), " + mine + ")": {sets(ab, "", "allow"), sets(c, "", "deny")},
		"sets-equal(" + mine + ", ('a', 'b'))":     {sets(ab, "", "allow"), sets(a, "", "deny"), sets(ab+","+c, "", "deny")},
		"sets-equal(" + mine + ", " + theirs + ")": {
			sets(ab, ab, "allow"), sets(a, ab, "deny"), sets(ab, a, "deny"), sets("", "", "deny"),
		},
	})
}

func TestTimes(t *testing.T) {
	const (
		justBefore = "2030-06-03T11:59:59Z" // a Monday
		noon       = "2030-06-03T12:00:00Z"
		justAfter  = "2030-06-03T12:00:01Z"
		time       = "request.utc-timestamp"
	)
	decidesWhere(t, map[string][]query{
		time + " before '2030-06-03T12:00Z'":   {{at(justBefore), "allow"}, {at(noon), "deny"}, {``, "undetermined time"}},
		time + " after '2030-06-03t12:00:00z'": {{at(justAfter), "allow"}, {at(noon), "deny"}},
		time + " after '2030-06-04Z'":          {{at(noon), "deny"}},
		time + ".time-of-day between '11:59:59Z' and '12:00Z'": {
			{at("2030-06-03T11:59:58Z"), "deny"}, {at(justBefore), "allow"}, {at(noon), "allow"}, {at(justAfter), "deny"},
		},
		time + ".time-of-day between '12:00:01' and '11:59:59Z'": {
			{at(justBefore), "allow"}, {at(noon), "deny"}, {at(justAfter), "allow"},
		},
		time + ".time-of-day between '12:00Z' and '12:00Z'": {{at(noon), "allow"}, {at(justAfter), "deny"}},
		time + ".day-of-week in ('monday', 'Wednesday')": {
			{at(noon), "allow"},
			{at("2030-06-04T23:59:59Z"), "deny"},
			{at("2030-06-05T00:00:00Z"), "allow"},
			{at("2030-06-05T23:59:59Z"), "allow"},
			{at("2030-06-06T00:00:00Z"), "deny"},
		},
		time + ".day-of-month not in ('1', '31')": {{at(noon), "allow"}, {at("2030-07-31T00:00:00Z"), "deny"}},
		time + ".month-of-year != '12'":           {{at(noon), "allow"}, {at("2030-12-01T00:00:00Z"), "deny"}},
	})
}
