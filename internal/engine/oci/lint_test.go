package oci_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func lintsEach(t *testing.T, start string, cases map[string]string) {
	t.Helper()
	for rest, want := range cases {
		lints(t, texts(start+rest), want)
	}
}

func TestLintOfNames(t *testing.T) {
	lintsEach(t, "Allow group Team to ", map[string]string{
		"read objets in tenancy":         `unknown_name|Did you mean "objects"`,
		"read bjects in tenancy":         "unknown_name",
		"read object-storage in tenancy": `unknown_name|"object-family"`,
		"read projects in tenancy":       "",
		"read object in tenancy":         "unsettled|is read as objects",
		"use key-delegates in tenancy":   "",

		"{OBJECT_RAED} in tenancy":                  "unknown_name",
		"{KEY_REED} in tenancy":                     "unknown_name",
		"{VNIC_READ} in tenancy":                    "",
		"{KEY_RENEW} in tenancy":                    "",
		"{KEK_REED} in tenancy":                     "",
		"{BUCKET_SHARE} in tenancy":                 "unfamiliar",
		"read objects in compartment root":          "suspect_value|write: in tenancy",
		"read objects in compartment Tenancy":       "suspect_value",
		"read objects in compartment A:B:C:D:E:F":   "",
		"read objects in compartment A:B:C:D:E:F:G": "cloud_limit|six deep",
	})
	lints(t, attached("A", "Allow group Team to read objects in compartment root"), "")
	lints(t, attached("A:B", "Allow group Team to read objects in compartment A:B:C"), "malformed_policy|up to B")
	lints(t, attached("A:B", "Allow group Team to read objects in compartment B:C"), "malformed_policy")
	lints(t, attached("A:B", "Allow group Team to read objects in compartment B"), "")
	lints(t, texts("Allow group 'Corp/Team' to read objects in tenancy"), "unsettled|Write 'Corp'/'Team'")
	lints(t, texts("Allow group 'Corp/Team' to read instances in tenancy"), "")
}

func TestLintOfServices(t *testing.T) {
	for name, want := range map[string]string{
		"ObjectStorage-UK-London-1":  "",
		"blockstorage":               "",
		"objectstorage":              "oci_unknown_service|such as objectstorage-us-ashburn-1",
		"objectstorage-lhr":          "oci_unknown_service|such as objectstorage-uk-london-1",
		"objectstorage-uk-londn-1":   "oci_unknown_service|such as objectstorage-uk-london-1",
		"objectstorage-uk-lodn-1":    "oci_unknown_service",
		"objectstorage-uk-london-":   "oci_unknown_service",
		"objectstorage-london-1":     "oci_unknown_service|such as objectstorage-uk-london-1",
		"objectstorage-lond-1":       "oci_unknown_service|such as objectstorage-us-ashburn-1",
		"object-storage-uk-london-1": "oci_unknown_service|such as objectstorage-uk-london-1",
		"objectstorage-uk-london-7":  "unsettled|The region uk-london-7",
		"objectstorage-xx-newtown-1": "unsettled",
	} {
		lints(t, texts("Allow service "+name+" to read objects in tenancy"), want)
	}
}

func TestLintOfValues(t *testing.T) {
	lintsEach(t, "Allow group Team to read object-family in tenancy where ", map[string]string{
		"target.bucket.name != '<bucket name>'": "suspect_value|placeholder",
		"target.bucket.name != 'b/logs'":        "suspect_value|For objects, test target.object.name",
		"target.bucket.name != 'a-b_c.d*'":      "",
		"target.object.name = 'b/logs'":         "",
		"target.object.name = '/logs/*'":        "",
		"target.object.name = '/logs*/'":        "unsettled suspect_value|Write /logs*/",
		"target.object.name = 'a*b'":            "unsettled|only at the ends",
		"target.object.name = /*a*/":            "",
		"target.object.name = /a/*/":            "unsettled|not escaped",
		`target.object.name = /a\/*/`:           "",
		`target.object.name = "a"`:              "oci_double_quotes|Write 'a'",

		"request.region != 'uk-london-1'":    "oci_region_key|Write 'lhr'",
		"request.region != 'LHR'":            "",
		"request.region != 'xx-newtown-1'":   "",
		"request.ipv4.ipaddress = '1.2.3.4'": "oci_deprecated_variable",
		"request.vcn.id = 'v'":               "oci_deprecated_variable",

		"request.permission != 'OBJECT_DELTE'":  "suspect_value|Did you mean 'OBJECT_DELETE'",
		"request.permission != 'OBJECT_REMOVE'": "suspect_value",
		"request.permission != 'DeleteObject'":  "suspect_value|which is an operation. Test request.operation",
		"request.permission != 'object_delete'": "",
		"request.permission != 'VNIC_READ'":     "",
		"request.permission != 'OBJECT_D*'":     "",
		"request.operation != 'OBJECT_DELETE'":  "suspect_value|which is a permission. Test request.permission",
		"request.operation != 'DeleteObjects'":  "suspect_value|Did you mean 'DeleteObject'",
		"request.operation != 'CreateObject'":   "suspect_value|Did you mean 'PutObject'",
		"request.operation != 'getobject'":      "",
		"request.operation != 'LaunchInstance'": "",

		"target.bucket.tag.Env = 'a'":       "invalid_value|names no key",
		"target.bucket.nam = 'a'":           `unknown_name|"target.bucket.name"`,
		"target.buckets.tag.N.K = 'a'":      `unknown_name|"target.bucket.tag.N.K"`,
		"target.resource.kind = 'a'":        "unfamiliar",
		"target.resource.domain.name = 'a'": "never_matches",
		"request.id = 'a'":                  "",

		"target.bucket.name before '2030-01-01Z'":       "invalid_value|compares times",
		"request.utc-timestamp = '2030-01-01Z'":         "invalid_value|takes before or after, not =",
		"request.utc-timestamp.day-of-month = '32'":     "invalid_value|is not a value",
		"request.utc-timestamp.month-of-year = '0'":     "invalid_value",
		"request.utc-timestamp.month-of-year = /1/":     "invalid_value",
		"request.utc-timestamp.day-of-week = 'someday'": "invalid_value",
		"request.user.name = request.utc-timestamp":     "unsupported",
		"sets-intersect(('a'), ('b'))":                  "unsupported|one side must be a single variable",

		"sets-equal(request.groups.id, (request.user.id, 'a'))": "unsupported|sets-equal is supported",
	})
	// Another service has operations and values of its own.
	lints(t, texts("Allow group Team to read all-resources in tenancy where request.operation != 'GetObjects'"), "")
	lints(t, texts("Allow group Team to read instances in tenancy where target.name = '<a>*b'"), "")
}

func TestLintOfBranches(t *testing.T) {
	const (
		dead     = "oci_dead_branch"
		joins    = "oci_any_bucket_or_action"
		reads    = "request.permission = 'OBJECT_READ'"
		onBucket = "target.bucket.name = 'b'"
	)
	lintsEach(t, "Allow group Team to read objects in tenancy where ", map[string]string{
		"any {" + reads + ", request.permission = 'OBJECT_CREATE'}": dead + "|read objects never gives OBJECT_CREATE",

		"any {" + reads + ", request.permission != 'OBJECT_CREATE'}": "",
		"any {" + reads + ", request.operation = 'PutObject'}":       dead + "|never gives PutObject",
		"any {" + reads + ", request.operation = 'GetNamespace'}":    "",
		"any {" + reads + ", request.user.name = 'PutObject'}":       "",
		"request.operation in ('GetObject', 'DeleteObject')":         dead,
		"request.operation in ('GetObject', 'CopyObject', 'Other')":  "",
		"request.operation in ('DeleteObject')":                      "never_matches",
		"any {request.operation = 'DeleteObject'}":                   "never_matches",

		"any {" + onBucket + ", " + reads + "}":                          joins,
		"any {" + reads + ", " + onBucket + "}":                          joins,
		"any {" + onBucket + ", request.operation != 'ListBuckets'}":     joins,
		"any {" + onBucket + ", request.operation = 'Get*'}":             joins,
		"any {" + onBucket + ", request.operation = 'ListWorkRequests'}": "",
		"any {target.bucket.name != 'b', " + reads + "}":                 "",
		"all {" + onBucket + ", " + reads + "}":                          "",

		"any {target.object.name != 'a*', target.object.name != 'b*'}":             "oci_any_not_equal",
		"any {target.object.name != 'a*', target.object.name != '*b'}":             "",
		"any {target.object.name != 'a', target.bucket.name != 'b'}":               "",
		"any {target.object.name != 'a', target.object.name != request.user.name}": "",
		"any {request.groups.name != 'a', request.groups.name != 'b'}":             "",

		"any {target.object.name = 'c', target.object.name != 'a', target.object.name != 'b'}": "oci_any_not_equal",
	})
	lintsEach(t, "Allow group Team to ", map[string]string{
		"inspect objects in tenancy where request.operation in ('HeadObject', 'ListObjects')": "",

		"read buckets in tenancy where any {" + onBucket + ", request.permission = 'BUCKET_INSPECT'}": "",

		"{OBJECT_READ, BUCKET_READ} in tenancy where target.object.name = 'k'": dead + "|No request for BUCKET_READ",

		"{OBJECT_READ, BUCKET_READ} in tenancy where " + onBucket:                  "",
		"{OBJECT_READ, KEY_READ, VNIC_READ} in tenancy where " + onBucket:          "",
		"{BUCKET_READ} in tenancy where target.object.name = 'k'":                  "never_matches",
		"{OBJECT_READ, BUCKET_DELETE} in tenancy where request.operation = /Get*/": "",
	})
}

func TestLintOfWritesThatAreOpenToAll(t *testing.T) {
	const open = "public_write"
	lintsEach(t, "Allow any-user to use objects in tenancy", map[string]string{
		"":                                open,
		" where target.bucket.name = 'b'": open,
		" where request.region = 'iad'":   open,
		" where request.user.name != 'a'": open,
		" where request.user.name = 'a'":  "",

		" where request.principal.type = 'user'":                       open,
		" where request.principal.type = 'cluster'":                    "",
		" where request.operation = 'PutObject'":                       open,
		" where request.permission = 'OBJECT_READ'":                    "",
		" where request.utc-timestamp after '2030-01-01Z'":             open,
		" where target.bucket.name = request.user.name":                "",
		" where target.object.name = 'request.user.name'":              open,
		" where all {request.user.name = 'a', request.region = 'iad'}": "",
		" where any {request.user.name = 'a', request.region = 'iad'}": open,
		" where any {request.user.name = 'a', request.user.id = 'b'}":  "",
	})
	const partner = "Define tenancy T as ocid1.tenancy.t\n"
	lintsEach(t, "", map[string]string{
		"Allow any-group to use buckets in tenancy":                       open,
		"Allow any-user to read object-family in tenancy":                 "",
		"Deny any-user to use objects in tenancy":                         "",
		"Admit any-user of any-tenancy to use objects in tenancy":         open,
		partner + "Admit any-user of tenancy T to use objects in tenancy": "",
	})
}

func TestLintOfVersionsThatCanStillBeErased(t *testing.T) {
	const erases = "oci_version_delete"
	lintsEach(t, "Allow group Team to manage objects in tenancy where ", map[string]string{
		"request.permission != 'OBJECT_DELETE'":                               erases,
		"all {request.operation != 'DeleteObject', target.bucket.name = 'b'}": erases,
		"request.permission != /*_DELETE/":                                    "",
		"request.permission in ('OBJECT_READ', 'OBJECT_VERSION_DELETE')":      "",
		"request.operation in (/DeleteObjectV*/, 'PutObject')":                "",
		"target.bucket.name = 'b'":                                            "",
	})
	const deny = "Deny group Team to "
	lintsEach(t, manageAll+"\n"+deny, map[string]string{
		"{OBJECT_DELETE} in tenancy":                                                 erases + "|Deny that too",
		"manage objects in tenancy where request.operation = 'DeleteObject'":         erases,
		"{OBJECT_DELETE, OBJECT_VERSION_DELETE} in tenancy":                          "",
		"{OBJECT_DELETE} in tenancy\n" + deny + "{OBJECT_VERSION_DELETE} in tenancy": "",
		"{OBJECT_CREATE} in tenancy":                                                 "",
	})
}

func TestLimits(t *testing.T) {
	// policies writes some policies in one compartment, each with a number of statements.
	policies := func(compartment string, count, size int) string {
		one := attached(compartment, slices.Repeat([]string{unrelated}, size)...)
		return strings.Join(slices.Repeat([]string{one}, count), ",")
	}
	for i, c := range []struct{ policies, want string }{
		{policies("", 1, 50), ""},
		{policies("", 1, 51), "cloud_limit|has 51 statements"},
		{policies("", 1, 0), "invalid_value|at least one statement"},
		{policies("", 100, 1), ""},
		{policies("", 101, 1), "possible_limit|policies[100]"},
		{policies("?", 101, 1), ""},
		{texts(slices.Repeat([]string{unrelated}, 501)...), ""},
		{policies("", 10, 50), ""},
		{policies("", 10, 50) + "," + policies("", 2, 1), "cloud_limit|policies[10]"},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) { lints(t, list(c.policies), c.want) })
	}
	below := func(compartment string) string {
		return attached(compartment, "Allow group Nobody to read instances in compartment X")
	}
	inA := strings.Join(slices.Repeat([]string{below("A")}, 50), ",")
	// The order of the policies does not matter, and those of a sibling do not count.
	lints(t, list(below("A:B"), inA, policies("", 9, 50)), "cloud_limit|policies[0]")
	lints(t, list(below("B"), inA, policies("", 9, 50)), "")
}

func TestLintOfAliases(t *testing.T) {
	const (
		define  = "Define tenancy T as ocid1.tenancy.t"
		endorse = "Endorse group Team to read objects in tenancy T"
	)
	lints(t, attached("", define, endorse), "")
	lints(t, attached("", endorse), "malformed_policy|Add: Define tenancy T as <OCID>")
	lints(t, attached("", define, define+"2", endorse), "malformed_policy|defined twice")
	lints(t, texts(endorse), "unsettled|Pass each policy whole")
	lints(t, texts("Endorse group Team to read instances in tenancy T"), "")
	lints(t, attached("", define, "Endorse group Team to associate a in tenancy with b in tenancy T"), "")
}
