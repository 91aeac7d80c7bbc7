package oci_test

import (
	"slices"
	"strings"
	"testing"
)

// needed is what Oracle's table of operations queries for one: of the caller, of the storage service,
// and of that service too if the bucket has a customer-managed key.
type needed struct{ caller, service, withKey string }

const (
	bothWrites   = "OBJECT_CREATE OBJECT_OVERWRITE"
	bothWays     = "KEY_ENCRYPT KEY_DECRYPT"
	makeWritable = "OBJECT_READ " + bothWrites + " OBJECT_INSPECT OBJECT_DELETE BUCKET_READ BUCKET_UPDATE"
	replicate    = makeWritable + " OBJECT_RESTORE"
	retain       = "BUCKET_UPDATE RETENTION_RULE_MANAGE"
)

var onNoBucket = map[string]needed{
	"GetNamespaceInCompartment": {caller: "OBJECTSTORAGE_NAMESPACE_READ"},
	"GetNamespaceMetadata":      {caller: "OBJECTSTORAGE_NAMESPACE_READ"},
	"UpdateNamespaceMetadata":   {caller: "OBJECTSTORAGE_NAMESPACE_UPDATE"},
	"ListBuckets":               {caller: "BUCKET_INSPECT"},
	"GetWorkRequest":            {caller: "OBJECT_READ"},
	"ListWorkRequests":          {caller: "OBJECT_INSPECT"},
	"CancelWorkRequest":         {caller: "OBJECT_DELETE"},
}

var onBuckets = map[string]needed{
	"CreateBucket":    {caller: "BUCKET_CREATE", withKey: bothWays + " KEY_READ"},
	"UpdateBucket":    {caller: "BUCKET_UPDATE", withKey: bothWays},
	"GetBucket":       {caller: "BUCKET_READ", withKey: "KEY_DECRYPT"},
	"HeadBucket":      {caller: "BUCKET_INSPECT", withKey: "KEY_DECRYPT"},
	"DeleteBucket":    {caller: "BUCKET_DELETE"},
	"ReencryptBucket": {caller: "BUCKET_UPDATE", service: bothWays},

	"ListObjects":          {caller: "OBJECT_INSPECT"},
	"ListObjectVersions":   {caller: "OBJECT_INSPECT"},
	"ListMultipartUploads": {caller: "BUCKET_READ"},

	"CreatePreauthenticatedRequest": {caller: "PAR_MANAGE"},
	"GetPreauthenticatedRequest":    {caller: "PAR_MANAGE"},
	"ListPreauthenticatedRequests":  {caller: "BUCKET_READ"},
	"DeletePreauthenticatedRequest": {caller: "PAR_MANAGE"},

	"PutObjectLifecyclePolicy": {
		caller:  "BUCKET_UPDATE OBJECT_CREATE OBJECT_DELETE",
		service: "BUCKET_INSPECT BUCKET_READ OBJECT_INSPECT",
		withKey: bothWays,
	},
	"GetObjectLifecyclePolicy":    {caller: "BUCKET_READ", withKey: "KEY_DECRYPT"},
	"DeleteObjectLifecyclePolicy": {caller: "BUCKET_UPDATE", withKey: bothWays},

	"CreateRetentionRule": {caller: retain, withKey: bothWays},
	"UpdateRetentionRule": {caller: retain, withKey: bothWays},
	"DeleteRetentionRule": {caller: retain, withKey: bothWays},
	"GetRetentionRule":    {caller: "BUCKET_READ"},
	"ListRetentionRules":  {caller: "BUCKET_READ"},

	"CreateReplicationPolicy": {caller: replicate, service: replicate},
	"DeleteReplicationPolicy": {caller: replicate},
	"MakeBucketWritable":      {caller: makeWritable},
	"GetReplicationPolicy":    {caller: "BUCKET_READ"},
	"ListReplicationPolicies": {caller: "BUCKET_READ"},
	"ListReplicationSources":  {caller: "BUCKET_READ"},
}

var onObjects = map[string]needed{
	"GetObject":               {caller: "OBJECT_READ", withKey: "KEY_DECRYPT"},
	"HeadObject":              {caller: "OBJECT_INSPECT", withKey: "KEY_DECRYPT"},
	"PutObject":               {caller: "OBJECT_CREATE", withKey: "KEY_ENCRYPT"},
	"CopyObject":              {caller: "OBJECT_READ OBJECT_CREATE", service: "OBJECT_READ", withKey: bothWays},
	"RenameObject":            {caller: bothWrites},
	"DeleteObject":            {caller: "OBJECT_DELETE"},
	"BatchDeleteObjects":      {caller: "OBJECT_DELETE"},
	"DeleteObjectVersion":     {caller: "OBJECT_VERSION_DELETE"},
	"ReencryptObject":         {caller: "OBJECT_READ OBJECT_OVERWRITE", withKey: bothWays + " KEY_READ"},
	"RestoreObjects":          {caller: "OBJECT_RESTORE"},
	"UpdateObjectStorageTier": {caller: "OBJECT_UPDATE_TIER"},

	"CreateMultipartUpload":    {caller: bothWrites, withKey: "KEY_ENCRYPT"},
	"UploadPart":               {caller: bothWrites, withKey: "KEY_ENCRYPT"},
	"CommitMultipartUpload":    {caller: bothWrites + " BUCKET_READ OBJECT_READ"},
	"ListMultipartUploadParts": {caller: "OBJECT_INSPECT"},
	"AbortMultipartUpload":     {caller: "OBJECT_DELETE"},
}

// eachOperation runs a subtest for each operation, with the members of a request for it on the bucket "reports".
func eachOperation(t *testing.T, run func(t *testing.T, request string, n needed)) {
	t.Helper()
	sources := map[string]string{
		"CopyObject":   `,"source_bucket":"source","source_key":"s"`,
		"RenameObject": `,"source_key":"s"`,
	}
	for target, operations := range map[string]map[string]needed{
		``:                    onNoBucket,
		`,"bucket":"reports"`: onBuckets,
		`,"bucket":"reports","key":"k","object_exists":false`: onObjects,
	} {
		for name, n := range operations {
			request := `"action":"` + name + `","region":"iad"` + target + sources[name]
			t.Run(name, func(t *testing.T) { run(t, request, n) })
		}
	}
}

// grants writes a statement for each permission.
func grants(subject, permissions string) []string {
	var statements []string
	for permission := range strings.FieldsSeq(permissions) {
		statements = append(statements, "Allow "+subject+" to {"+permission+"} in tenancy")
	}
	return statements
}

// needsEach checks that a request is allowed by some statements beside the given ones, and by no fewer.
func needsEach(t *testing.T, request string, given, statements []string) {
	t.Helper()
	if result := decision(t, texts(slices.Concat(given, statements)...), request); result != "allow" {
		t.Errorf("%s: got %s from %q", request, result, statements)
	}
	for i, statement := range statements {
		fewer := texts(slices.Concat(given, statements[:i], statements[i+1:])...)
		if result := decision(t, fewer, request); result != "implicit_deny" {
			t.Errorf("%s: got %s without %s", request, result, statement)
		}
	}
}

func TestEachOperationNeedsWhatOraclesTableSays(t *testing.T) {
	eachOperation(t, func(t *testing.T, request string, n needed) {
		t.Helper()
		request += `,"compartment":"Apps","principal":{"groups":["Team"]}`
		delegates := grants("group Team", "KEY_ASSOCIATE")
		plain := slices.Concat(grants("group Team", n.caller), grants(service, n.service))
		needsEach(t, request, delegates, plain)
		needsEach(t, request+`,"customer_managed_key":true`, slices.Concat(delegates, plain), grants(service, n.withKey))
	})
}

func TestNeedsThatAriseOnlySometimes(t *testing.T) {
	const usual = `"bucket":"b","compartment":"Apps","region":"iad","principal":{"groups":["Team"]},`
	usesKeys := "Allow " + service + " to use keys in tenancy"
	lifecycle := onBuckets["PutObjectLifecyclePolicy"]
	for request, c := range map[string]struct{ given, more []string }{
		`"action":"PutObject","key":"k","object_exists":true`: {
			given: grants("group Team", "OBJECT_CREATE"),
			more:  grants("group Team", "OBJECT_OVERWRITE"),
		},
		`"action":"CreateRetentionRule","locks_rule":true`: {
			given: grants("group Team", retain),
			more:  grants("group Team", "RETENTION_RULE_LOCK"),
		},
		`"action":"PutObjectLifecyclePolicy","changes_tier":true`: {
			given: slices.Concat(grants("group Team", lifecycle.caller), grants(service, lifecycle.service)),
			more:  slices.Concat(grants("group Team", "OBJECT_UPDATE_TIER"), grants(service, "OBJECT_UPDATE_TIER")),
		},
		`"action":"CreateBucket","customer_managed_key":true`: {
			given: []string{manageAll, usesKeys},
			more:  grants("group Team", "KEY_ASSOCIATE"),
		},
		`"action":"ReencryptObject","key":"k","customer_managed_key":true`: {
			given: []string{manageAll, usesKeys},
			more:  grants("group Team", "KEY_ASSOCIATE"),
		},
	} {
		needsEach(t, usual+request, c.given, c.more)
	}
}

func TestACallMayPassThoughItsJobFails(t *testing.T) {
	const lifecycle = `"action":"PutObjectLifecyclePolicy","key":null,"region":"iad"`
	const forCall = "Allow " + service + " to {BUCKET_INSPECT, BUCKET_READ, OBJECT_INSPECT} in tenancy"
	decides(t, texts(manageAll, forCall), usualRequest, query{lifecycle, "allow+|OBJECT_DELETE and OBJECT_VERSION_DELETE"})
	decides(t, texts(manageAll, forCall, "Allow "+service+" to manage objects in tenancy"), usualRequest,
		query{lifecycle, "allow"})
}

func TestADenyStopsOnlyANeedThatArises(t *testing.T) {
	decides(t, texts(manageAll, "Deny group Team to {OBJECT_CREATE, OBJECT_INSPECT} in tenancy"), usualRequest,
		query{`"action":"PutObject","object_exists":true`, "allow"},
		query{`"action":"PutObject","object_exists":false`, "explicit_deny"},
		query{`"action":"HeadObject"`, "allow+|the other is taken to be enough"},
	)
	decides(t, texts("Deny group Team to {OBJECT_INSPECT} in tenancy"), usualRequest,
		query{`"action":"HeadObject"`, "explicit_deny"})
}

func TestGetNamespaceNeedsOnlyACallerWhoIsSignedIn(t *testing.T) {
	decides(t, texts("Deny any-user to inspect all-resources in tenancy"), `"action":"GetNamespace"`,
		query{`"principal":{"groups":[]}`, "allow"},
		query{anonymous, "deny"},
		query{``, "error|principal is required"},
	)
}
