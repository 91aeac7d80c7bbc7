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
	for subject, queries := range map[string][]query{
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
		"group 'Corp'/'Team'": {
			{``, "deny+|only in another identity domain"},
			{`"principal":{"groups":["Default/Team"]}`, "deny"},
			{`"principal":{"groups":["'corp'/Team"]}`, "allow"},
			{asResource, "deny"},
		},
		"group 'Default/Team'": {{``, "allow+|is read as a domain and a group"}},
		"group 'Corp/Team'":    {{``, "deny+|subject group Corp/Team"}, {`"principal":{"groups":["Corp/Team"]}`, "allow+"}},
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
			{`"principal":{"name":"logging","groups":[]}`, "deny+|has no type"},
			{`"principal":{"name":"logging","groups":[]},"context":{"request.principal.type":"Service"}`, "allow"},
		},
		"any-user":     {{``, "allow"}, {asResource, "allow"}, {asService, "allow"}, {anonymous, "deny+"}},
		"any-group":    {{``, "allow"}, {asResource, "allow"}, {asService, "deny+|not to cover"}, {anonymous, "deny+"}},
		"resource a b": {{asResource, "undetermined|resource subject"}, {``, "deny"}},
	} {
		decides(t, texts("Allow "+subject+" to read objects in tenancy"), usualRequest, queries...)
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
		decides(t, texts("Allow any-group to read objects in tenancy where "+where), usualRequest, query{asService, want})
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
				query{`"bucket":null,"key":null,"action":"` + name + `"`, want})
		}
	}
}

func TestDenies(t *testing.T) {
	const allowAll = "Allow any-user to manage all-resources in tenancy"
	for deny, queries := range map[string][]query{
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
		decides(t, texts(allowAll, "Deny "+deny), usualRequest, queries...)
	}
}

func TestAdministratorsHaveTheBuiltInPolicy(t *testing.T) {
	others := texts("Allow group Other to read buckets in tenancy")
	decides(t, others, usualRequest,
		query{asAdmin, "allow|Allowed by the built-in policy (Allow group Administrators to manage all-resources"},
		query{`"principal":{"groups":["Corp/Administrators"]}`, "deny|!built-in"},
		query{`"principal":{"type":"dynamic_group","groups":["Administrators"]}`, "deny"},
		query{`"principal":{"name":"ann"}`, "deny+|taken not to be one"},
		query{asAdmin + "," + encrypted, "deny|The " + service + " lacks KEY_DECRYPT|!The caller lacks"},
		query{`"principal":{"groups":["Administrators"],"account":"ocid1.tenancy.a"},"account":"ocid1.tenancy.b"`, "deny+"},
	)
	proves(t, others, query{`"actions":["@delete"]`, "holds|built-in policy"}, query{asAdmin, "fails"})
	compares(t, others, list(others, texts("Allow group Administrators to manage objects in tenancy")), "equal")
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
		decides(t, "{"+statements+","+state+"}", usualRequest, query{``, want})
	}
	decides(t, `{"data":[{`+statements+`}],"opc-next-page":"2"}`, usualRequest, query{``, "allow+|one page of a longer"})
	decides(t, `{"data":["`+manageAll+`"],"etag":"e"}`, usualRequest, query{``, "allow"})
}

func TestAnUnreadableStatementAboutAnotherServiceStopsNoAnswer(t *testing.T) {
	for statement, want := range map[string]string{
		"Allow group Team to use vnics in tenancy where target.id ~ 1": "allow",
		"Allow group Team to {VNIC_READ} in Apps":                      "allow",
		"Allow dynamic group Team to read metrics in tenancy":          "allow",
		"Allow group id 'ocid1.a' to read metrics in tenancy":          "allow",
		"Allow dynamic group Team to read objects in tenancy":          "error",
		"Allow user to read metrics in a to read objects in tenancy":   "error",
		"Alow group Team to read metrics in tenancy":                   "error",
		"Define group to read metrics in tenancy":                      "error",
		"Allow group Team to use objects in Apps":                      "error",
		"Allow group Team to use objets in Apps":                       "error",
		"Allow group Team to {VNIC_READ, KEY_READ} in Apps":            "error",
		"Allow group Team to {OBJECT_SHRED} in Apps":                   "error",
		"Allow group Team to use vnics in Apps Deny any-user to":       "error",
	} {
		decides(t, texts(statement+"\n"+manageAll), usualRequest, query{``, want})
	}
	whole := attached("", "Allow group Team to use vnics in Apps", manageAll)
	decides(t, whole, usualRequest, query{``, "allow+|OCI would refuse"})
	lints(t, whole, "syntax_error")
}
