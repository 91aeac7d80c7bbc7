package oci_test

import (
	"strings"
	"testing"
)

const (
	asResource = `"principal":{"type":"resource","groups":["Team"]}`
	asService  = `"principal":{"type":"service","name":"logging"}`
	anonymous  = `"principal":{"type":"anonymous"}`
	asAdmin    = `"principal":{"groups":["administrators"]}`
	encrypted  = `"customer_managed_key":true,"region":"iad"`
	service    = "service objectstorage-us-ashburn-1"
	manageAll  = "Allow group Team to manage object-family in tenancy"
)

func TestSubjects(t *testing.T) {
	for subject, asks := range map[string][]ask{
		"group Other, Team": {
			{``, "allow"},
			{`"principal":{"groups":["Third"]}`, "deny|needs the subject group Default/Other, Default/Team"},
			{asResource, "deny+|is a group of users"},
			{`"principal":{"groups":["Default/team"]}`, "allow"},
			{`"principal":{"name":"ann"}`, "undetermined principal.groups"},
			{`"principal":{"groups":["Third"]},"context":{"request.principal.type":"USER"}`, "deny"},
			{`"context":{"request.principal.type":"user"}`, "allow"},
			{`"context":{"request.principal.type":"?"}`, "pending"},
			{`"context":{"request.principal.type":"cluster"}`, "deny"},
			{`"principal":{"type":"anonymous","groups":["Team"]}`, "error|An anonymous caller has no"},
			{`"principal":{"type":"agency"}`, "error|has no principal of type"},
		},
		"group 'Corp'/'Team'": {{``, "deny"}, {`"principal":{"groups":["'corp'/Team"]}`, "allow"}},
		"group id ocid1.group.oc1..g": {
			{`"principal":{"groups":["ocid1.group.oc1..g"]}`, "allow"},
			{`"principal":{"groups":["ocid1.group.oc1..h"]}`, "deny+|needs the subject group ocid1.group.oc1..g"},
			{``, "undetermined principal.groups"},
		},
		"dynamic-group Team": {
			{asResource, "allow"},
			{`"principal":{"type":"dynamic_group","groups":["Team"]}`, "allow"},
			{`"principal":{"type":"dynamic_group","name":"Team","groups":[]}`, "deny"},
			{`"principal":{"type":"resource","name":"Team"}`, "undetermined principal.groups"},
			{`"context":{"request.principal.type":"instance"}`, "allow"},
			{``, "deny+|is a dynamic group"},
		},
		"dynamicgroup Team": {{asResource, "allow+|the keyword dynamicgroup"}},
		"service logging": {
			{asService, "allow"},
			{`"principal":{"type":"service","name":"audit"}`, "deny"},
			{`"principal":{"name":"logging","groups":[]}`, "deny"},
			{`"principal":{"name":"logging","groups":[]},"context":{"request.principal.type":"Service"}`, "allow"},
		},
		"any-user":     {{``, "allow"}, {asResource, "allow"}, {asService, "allow"}, {anonymous, "deny+"}},
		"any-group":    {{``, "allow"}, {asResource, "allow"}, {asService, "deny+|not to cover"}, {anonymous, "deny+"}},
		"resource a b": {{asResource, "undetermined|resource subject"}, {``, "deny"}},
	} {
		decides(t, texts("Allow "+subject+" to read objects in tenancy"), usualRequest, asks...)
	}
}

func TestAnyGroupCoversServicesOnlyIfItSelectsThem(t *testing.T) {
	for where, want := range map[string]string{
		"request.principal.type in ('x', 'Service')":                             "allow+|taken to cover",
		"request.service.name = 'logging'":                                       "allow+|taken to cover",
		"request.principal.type != 'user'":                                       "deny+|not to cover",
		"any {request.principal.type != 'service', target.bucket.name = 'b'}":    "deny+|not to cover",
		"any {request.principal.type = 'user', target.bucket.name != 'service'}": "deny+|not to cover",
		"any {target.bucket.name = 'service', target.bucket.name = 'b'}":         "deny+|not to cover",
	} {
		decides(t, texts("Allow any-group to read objects in tenancy where "+where), usualRequest, ask{asService, want})
	}
}

func TestVerbsAndTypes(t *testing.T) {
	for action, permissions := range map[string]string{
		"inspect objects":                   "OBJECT_INSPECT !OBJECT_READ !BUCKET_INSPECT",
		"read objects":                      "OBJECT_INSPECT OBJECT_READ !OBJECT_OVERWRITE",
		"use OBJECTS":                       "OBJECT_OVERWRITE !OBJECT_CREATE",
		"manage objects":                    "OBJECT_CREATE OBJECT_UPDATE_TIER !BUCKET_INSPECT",
		"use buckets":                       "BUCKET_UPDATE !PAR_MANAGE !OBJECT_INSPECT",
		"read objectstorage-namespaces":     "OBJECTSTORAGE_NAMESPACE_READ !OBJECTSTORAGE_NAMESPACE_UPDATE",
		"manage object-family":              "PAR_MANAGE OBJECT_DELETE OBJECTSTORAGE_NAMESPACE_UPDATE !KEY_INSPECT",
		"manage keys":                       "KEY_DECRYPT KEY_DELETE !KEY_ASSOCIATE",
		"use key-delegates":                 "KEY_ASSOCIATE !KEY_DECRYPT",
		"read key-family":                   "KEY_READ !KEY_DECRYPT !KEY_ASSOCIATE",
		"use key-family":                    "KEY_DECRYPT KEY_ASSOCIATE !KEY_DELETE !OBJECT_INSPECT",
		"read all-resources":                "OBJECT_READ BUCKET_READ KEY_READ !OBJECT_OVERWRITE",
		"manage secret-family":              "!OBJECT_INSPECT !KEY_INSPECT",
		"{object_delete, INSTANCE_INSPECT}": "OBJECT_DELETE !OBJECT_INSPECT",
	} {
		for permission := range strings.FieldsSeq(permissions) {
			name, withheld := strings.CutPrefix(permission, "!")
			want := map[bool]string{false: "allow", true: "deny"}[withheld]
			decides(t, texts("Allow group Team to "+action+" in tenancy"), usualRequest,
				ask{`"bucket":null,"key":null,"action":"` + name + `"`, want})
		}
	}
}

func TestDenies(t *testing.T) {
	const allowAll = "Allow any-user to manage all-resources in tenancy"
	for deny, asks := range map[string][]ask{
		"group Team to use objects in tenancy": {
			{``, "allow"},
			{`"action":"PutObject","object_exists":true`, "explicit_deny"},
			{`"action":"DeleteObject"`, "explicit_deny"},
			{`"action":"DeleteObject","principal":{"groups":["Other"]}`, "allow"},
			{`"action":"DeleteObject","principal":{"groups":["Team","Administrators"]}`, "allow"},
			{`"action":"DeleteObject","principal":{"groups":["Team","Corp/Administrators"]}`, "explicit_deny"},
		},
		"any-user to read objects in compartment Apps": {
			{``, "explicit_deny"},
			{`"compartment":"Other"`, "allow"},
			{asService, "explicit_deny+|no exemption of services"},
			{`"principal":{"type":"resource","groups":["Administrators"]}`, "explicit_deny"},
			{anonymous, "deny+"},
			{`"action":"HeadObject"`, "allow+|the other is taken to be enough"},
		},
		"any-user to inspect objects in tenancy": {{`"action":"HeadObject"`, "explicit_deny"}},
		"group Team to {BUCKET_READ} in tenancy": {{`"action":"CommitMultipartUpload"`, "explicit_deny"}},
		service + " to use key-family in tenancy": {
			{encrypted, "explicit_deny"}, {``, "allow"}, {encrypted + "," + anonymous, "deny+"},
		},
		"group Team to read objects in tenancy where request.networkSource.name != 'corp'": {
			{``, "allow+|the deny does not apply"},
			{`"context":{"request.networkSource.name":"corp"}`, "allow"},
			{`"context":{"request.networkSource.name":"home"}`, "explicit_deny"},
		},
		"group Team to read objects in tenancy where request.ad = 'x'": {{`"context_lists":{"request.ad":[]}`, "allow"}},
	} {
		decides(t, texts(allowAll, "Deny "+deny), usualRequest, asks...)
	}
}

func TestAdministratorsHaveTheBuiltInPolicy(t *testing.T) {
	others := texts("Allow group Other to read buckets in tenancy")
	decides(t, others, usualRequest,
		ask{asAdmin, "allow|Allowed by the built-in policy (Allow group Administrators to manage all-resources"},
		ask{`"principal":{"groups":["Corp/Administrators"]}`, "deny|!built-in"},
		ask{`"principal":{"type":"dynamic_group","groups":["Administrators"]}`, "deny"},
		ask{`"principal":{"name":"ann"}`, "deny+|taken not to be one"},
		ask{asAdmin + "," + encrypted, "deny|The " + service + " lacks KEY_DECRYPT|!The caller lacks"},
		ask{`"principal":{"groups":["Administrators"],"account":"ocid1.tenancy.a"},"account":"ocid1.tenancy.b"`, "deny+"},
	)
	proves(t, others, ask{`"actions":["@delete"]`, "holds|built-in policy"}, ask{asAdmin, "fails"})
	compares(t, others, list(others, texts("Allow group Administrators to manage objects in tenancy")), "equal")
}

func TestLocations(t *testing.T) {
	const read = "Allow group Team to read objects in "
	in := func(compartment, want string) ask { return ask{`"compartment":"` + compartment + `"`, want} }
	placed := func(path, want string) ask {
		return ask{`"compartment":"` + path + `","compartment_ids":{"Apps":"` + appsID + `","Apps:Db":"` + dbID +
			`","Other":"` + outsideID + `"}`, want}
	}
	for policies, asks := range map[string][]ask{
		texts(read + "compartment id " + root): {in("", "allow"), in(appsID, "allow")},
		texts(read + "compartment Apps:Db"): {
			in("apps:db", "allow"), in("Apps:Db:X", "allow"), in("Apps", "deny|!bare name"), in("", "deny"),
			in("X:Apps:Db", "deny"), in("Apps:Database", "deny"), in(root, "deny"), in("?", "pending"),
			in(dbID, "undetermined compartment_ids"), placed(dbID, "allow"), placed(outsideID, "deny"),
			in("A=b", "error|write names from the root"), in(":A", "error"), in(dbID+":X", "error"),
			{`"compartment":"` + dbID + `","compartment_ids":"?"`, "pending"},
			{`"compartment_ids":{"A:":"x"}`, "error|compartment_ids has the key"},
			{`"compartment_ids":{"A":"x:y"}`, "error|is not an OCID"},
		},
		texts(read + "compartment id " + appsID): {
			in(appsID, "allow|!whatever"), in(outsideID, "undetermined compartment_ids"), in("", "deny"),
			in("Apps", "undetermined compartment_ids"), placed("Apps:Db", "allow"), placed("Other", "deny"),
			placed(dbID, "allow"), placed(outsideID, "deny"),
			{`"compartment_ids":{"Apps":"?"}`, "pending"},
			{`"compartment_ids":"?"`, "pending"},
			{`"compartment":null,"compartment_ids":"?"`, "pending"},
			{`"compartment_ids":{"Other":"?"}`, "deny"},
			{`"compartment":null,"compartment_ids":{"":"` + root + `"}`, "deny"},
			{`"compartment":null,"compartment_ids":{"Apps":"` + appsID + `"}`, "undetermined compartment"},
		},
		attached("Apps", read+"compartment apps"): {in("Apps:X", "allow"), in("Other", "deny|, from Apps")},
		attached("Apps", read+"compartment Db"):   {in("Apps:Db", "allow"), in("Db", "deny+"), in("Apps", "deny")},
		// A policy does not reach outside its compartment.
		attached("Apps", read+"compartment id "+outsideID): {placed("Other", "deny")},
		attached("Apps", read+"compartment id "+dbID):      {placed("Apps:Db", "allow"), placed("Apps", "deny")},
		attached(appsID, read+"compartment id "+outsideID): {placed("Other", "deny"), in(outsideID, "allow")},
		attached(appsID, read+"compartment id "+dbID): {
			placed("Apps:Db", "allow"),
			{`"compartment":"X","compartment_ids":{"X":"` + dbID + `"}`, "allow"},
			{`"compartment":"X","compartment_ids":{"X":"` + dbID + `","Y":"?"}`, "pending"},
		},
		attached(appsID, read+"compartment Apps"): {
			placed("Apps", "allow"), placed("Other:Apps", "deny"), in(appsID, "undetermined compartment_ids"),
		},
		attached(appsID, read+"compartment Apps:X"): {placed("Apps", "deny"), placed("Apps:Apps:X", "allow")},
		attached(appsID, read+"compartment Db:X"):   {in(appsID, "deny"), in("Other", "deny"), placed("Apps:Db:X", "allow")},
		attached("?", read+"compartment Db"):        {in("A:Db:B", "pending"), in("Db", "pending"), in("A", "deny")},
		attached("?", read+"compartment id "+dbID):  {in(dbID, "pending"), placed("Other", "deny")},
		attached("?", read+"tenancy"):               {in("A", "allow")},
	} {
		decides(t, policies, usualRequest, asks...)
	}
}

func TestClaimsAboutCompartments(t *testing.T) {
	const team = `"principal":{"groups":["Team"]},`
	proves(t, texts("Allow group Team to read objects in compartment Apps:Db"),
		ask{`"compartment":"Apps"`, "holds"},
		ask{`"compartment":"Apps:*"`, "fails"},
		ask{`"compartment":"Other:*"`, "holds"},
		ask{`"compartment":"*"`, "fails"},
		ask{team + `"compartment":"apps:db:*","expect":"allow","customer_managed_key":false`, "holds"},
		ask{`"except":[{"compartment":"Apps:Db"}]`, "fails"},
		ask{`"except":[{"compartment":"Apps:Db:*"}]`, "holds"},
		ask{`"compartment":"Apps:Db","except":[{"compartment":"Apps"}]`, "fails"},
	)
	ids := `"compartment_ids":{"Apps":"` + appsID + `"},`
	proves(t, texts("Allow group Team to read objects in compartment id "+appsID),
		ask{`"except":[{"compartment":"` + appsID + `:*"}]`, "holds"},
		ask{`"except":[{"compartment":"` + appsID + `"}]`, "fails"},
		ask{ids + `"except":[{"compartment":"Apps:*"}]`, "holds"},
		ask{`"except":[{"compartment":"Apps:*"}]`, "fails"},
		ask{ids + team + `"compartment":"Apps:*","expect":"allow","customer_managed_key":false`, "holds"},
	)
	compares(t, texts("Allow group Team to read objects in compartment id "+appsID),
		texts("Allow group Team to read objects in tenancy where target.compartment.id = '"+appsID+"'"), "narrower")
}

func TestAcrossTenancies(t *testing.T) {
	const (
		defines = "Define tenancy Src as ocid1.tenancy.src\nDefine tenancy Dst as ocid1.tenancy.dst\n" +
			"Define group G as ocid1.group.g\nDefine compartment C as " + appsID
		endorse = "Endorse group Team to read objects in tenancy Dst"
		admit   = "Admit group G of tenancy Src to read objects in tenancy"
		across  = usualRequest + `,"account":"ocid1.tenancy.dst"`
	)
	from := func(tenancy, group string) string {
		return `"principal":{"groups":["Team","ocid1.group.` + group + `"],"account":"ocid1.tenancy.` + tenancy + `"}`
	}
	usual := from("src", "g")
	for statements, asks := range map[string][]ask{
		endorse + "\n" + admit: {
			{usual, "allow"},
			{from("other", "g"), "deny|No admit statement|!No endorse|needs the subject group G of tenancy Src"},
			{from("src", "h"), "deny"},
			{from("dst", "g"), "deny|The caller lacks"},
			{usual + `,"account":"ocid1.tenancy.other"`, "deny|No endorse statement|a bucket in tenancy Dst"},
			{usual + `,"account":null`, "undetermined account"},
		},
		endorse:                    {{usual, "undetermined|also needs an admit"}, {usual + `,"account":null`, "undetermined account"}},
		admit:                      {{usual, "undetermined|also needs an endorse"}, {usual + `,"account":null`, "undetermined account"}},
		manageAll:                  {{usual, "deny+|taken to be complete"}, {usual + `,"account":null`, "allow"}},
		manageAll + "\n" + endorse: {{usual + `,"action":"DeleteObject"`, "deny"}},
		admit + "\nEndorse any-user to read objects in any-tenancy":            {{usual, "allow"}},
		endorse + "\nAdmit any-user of any-tenancy to read objects in tenancy": {{from("other", "h"), "allow"}},
		endorse + "\n" + admit + "\nDeny " + endorse:                           {{usual, "explicit_deny"}},
		endorse + "\n" + admit + "\nDeny " + admit:                             {{usual, "explicit_deny"}},
		endorse + "\n" + admit + "\nDeny any-user to read objects in tenancy":  {{usual, "undetermined|plain deny"}},
		admit + "\nEndorse group Team to read objects in compartment C of tenancy Dst": {
			{usual + `,"compartment":"` + appsID + `"`, "allow"},
			{usual + `,"compartment":""`, "deny|a bucket in C of tenancy Dst"},
		},
		admit + "\nEndorse group Team to read objects in tenancy Unknown":    {{usual, "undetermined|one definition"}},
		admit + "\n" + endorse + "\nDefine tenancy DST as ocid1.tenancy.x":   {{usual, "undetermined|one definition"}},
		admit + "\n" + endorse + "\nDefine tenancy DST as OCID1.tenancy.dst": {{usual, "allow"}},
	} {
		decides(t, texts(defines, statements), across, asks...)
	}
	decides(t, texts(admit, endorse, "?"), across, ask{usual, "pending"})
	// Each policy has aliases of its own.
	decides(t, list(attached("", defines, admit), attached("", endorse)), across, ask{usual, "undetermined"})
}

func TestPoliciesThatAreNotActive(t *testing.T) {
	const statements = `"statements":["` + manageAll + `"]`
	for state, want := range map[string]string{
		`"lifecycle-state":"INACTIVE"`: "allow+|is INACTIVE, but is taken to be in force",
		`"lifecycleState":"DELETING"`:  "allow+",
		`"state":"CREATING"`:           "allow+",
		`"state":"ACTIVE"`:             "allow",
		`"state":"DELETED"`:            "deny",
	} {
		decides(t, "{"+statements+","+state+"}", usualRequest, ask{``, want})
	}
	decides(t, `{"data":[{`+statements+`}],"opc-next-page":"2"}`, usualRequest, ask{``, "allow+|one page of a longer"})
	decides(t, `{"data":["`+manageAll+`"],"etag":"e"}`, usualRequest, ask{``, "allow"})
}

func TestAnUnreadableStatementAboutAnotherServiceStopsNoAnswer(t *testing.T) {
	for statement, want := range map[string]string{
		"Allow group Team to use vnics in tenancy where target.id ~ 1": "allow",
		"Allow group Team to {VNIC_READ} in Apps":                      "allow",
		"Allow group Team to use objects in Apps":                      "error",
		"Allow group Team to use objets in Apps":                       "error",
		"Allow group Team to {VNIC_READ, KEY_READ} in Apps":            "error",
		"Allow group Team to {OBJECT_SHRED} in Apps":                   "error",
		"Allow group Team to use vnics in Apps Deny any-user to":       "error",
	} {
		decides(t, texts(statement+"\n"+manageAll), usualRequest, ask{``, want})
	}
	whole := attached("", "Allow group Team to use vnics in Apps", manageAll)
	decides(t, whole, usualRequest, ask{``, "allow+|OCI would refuse"})
	lints(t, whole, "syntax_error")
}
