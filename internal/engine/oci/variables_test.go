package oci_test

import "testing"

func TestVariablesOfTheCaller(t *testing.T) {
	const (
		ann     = `"principal":{"name":"ann","id":"ocid1.a","groups":["G","ocid1.g"]}`
		machine = `"principal":{"type":"resource","name":"ann","id":"ocid1.a","groups":["G","ocid1.g"]}`
		bob     = `"principal":{"name":"bob","id":"ocid1.b","groups":["H","ocid1.h"]}`
	)
	ofUser := []query{{ann, "allow"}, {machine, "deny"}, {bob, "deny"}}
	ofResource := []query{{ann, "deny"}, {machine, "allow"}}
	decidesWhere(t, map[string][]query{
		"request.user.name = 'Ann'":               ofUser,
		"request.user.id = 'ocid1.a'":             ofUser,
		"request.groups.name = 'Default/G'":       ofUser,
		"request.groups.id = 'ocid1.g'":           ofUser,
		"request.dynamicgroup.name = 'default/g'": ofResource,
		"request.dynamicgroup.id = 'ocid1.g'":     ofResource,
		"request.principal.id = 'ocid1.a'":        {{ann, "allow"}, {machine, "allow"}, {bob, "deny"}},
		"request.principal.type = 'user'":         {{ann, "allow"}, {machine, "deny"}, {asService, "deny"}},
		"request.principal.type = 'cluster'":      {{ann, "deny"}, {machine, "undetermined request.principal.type"}},
		"request.service.name = 'logging'": {
			{asService, "allow"},
			{`"principal":{"name":"logging","groups":[]}`, "deny"},
		},
		"request.user.mfaTotpVerified = 'true'": {
			{context("request.user.mfaTotpVerified", "true"), "allow"},
			{context("request.user.mfaTotpVerified", "false"), "deny"},
			{machine, "deny"},
		},
		"request.user.authn-type": {{ann, "allow"}, {machine, "deny"}},
		"request.instance.id != 'x'": {
			{context("request.instance.id", "y"), "deny"},
			{machine, "undetermined request.instance.id"},
		},
		"request.domain.name = 'Corp'": {{context("request.domain.name", "corp"), "allow"}},
	})
}

func TestVariablesOfTheRequest(t *testing.T) {
	const (
		tagged  = `"tags":{"N.K":"v"}`
		getIt   = `"action":"GetBucket","key":null,`
		create  = `"action":"CreateBucket","key":null,`
		copying = `"action":"CopyObject","region":"iad","source_key":"s",`
	)
	decidesWhere(t, map[string][]query{
		"request.permission = 'OBJECT_READ'": {
			{``, "allow"},
			{listing, "deny"},
			{context("request.permission", "x"), "error|follows from the action"},
		},
		"request.operation = 'GetObject'": {
			{``, "allow"},
			{`"action":"HeadObject"`, "deny"},
			{`"action":"OBJECT_READ"`, "undetermined request.operation"},
			{`"action":"OBJECT_READ",` + context("request.operation", "GetObject"), "allow"},
			{context("request.operation", "GetObject"), "error|follows from the action"},
		},
		"request.operation = 'GetNamespace'": {{`"action":"GetNamespaceInCompartment","key":null,"bucket":null`, "allow"}},
		"request.operation != 'DeleteObject'": {
			{`"action":"DeleteObject"`, "deny"},
			{`"action":"DeleteObject",` + context("versionId", "1"), "allow"},
			{`"action":"BatchDeleteObjects"`, "allow+|lacks BatchDeleteObjects"},
		},
		"request.region = 'iad'": {
			{`"region":"US-Ashburn-1"`, "allow"},
			{`"region":"phx"`, "deny"},
			{`"region":"?"`, "pending"},
			{`"region":"uk-londn-1"`, `deny+|close to "uk-london-1"`},
			{context("request.region", "iad"), "allow"},
			{``, "undetermined region"},
		},
		"target.tenant.id = 'ocid1.tenancy.a'": {
			{`"account":"ocid1.tenancy.a"`, "allow"},
			{`"account":"ocid1.tenancy.b"`, "deny"},
		},
		"target.compartment.name = 'd*'": {
			{`"compartment":"Apps:Db"`, "allow"},
			{`"compartment":"Db:Apps"`, `deny|but compartment is "Db:Apps"`},
			{`"compartment":""`, "undetermined|that of the root"},
			{context("target.compartment.name", "d"), "error|follows from time or compartment"},
			{context("request.utc-timestamp.day-of-week", "monday"), "error|follows from time"},
		},
		"target.compartment.name = 'Apps:Db'": {{`"compartment":"Apps:Db"`, "deny"}},
		"target.compartment.name != 'Db'":     {{``, "allow"}, {`"compartment":"Db"`, "deny"}},
		"target.compartment.name = target.bucket.name": {
			{`"compartment":"A:B"`, "allow"},
			{``, "deny"},
			{`"compartment":"?"`, "pending"},
		},
		"target.compartment.id = '" + appsID + "'": {
			{`"compartment":"` + appsID + `"`, "allow"},
			{`"compartment":"` + dbID + `"`, "deny"},
			{``, "undetermined compartment_ids"},
			{`"compartment_ids":{"Apps":"?"}`, "pending"},
			{`"compartment_ids":{}`, "deny"},
		},
		"target.compartment.id = '" + root + "'": {
			{`"compartment":"","compartment_ids":{"":"` + root + `"}`, "allow"},
			{`"compartment":"","compartment_ids":{"":"?"}`, "pending"},
			{`"compartment":"` + root + `"`, "allow"},
		},
		"target.bucket.tag.N.K = 'v'": {
			{tagged, "allow"},
			{`"tags":{"N.K":"w"}`, "deny"},
			{getIt + tagged, "allow"},
			{create + tagged, "deny"},
			{`"action":"RenameObject","source_key":"s",` + tagged, "allow"},
			{copying + tagged + `,"source_bucket":"b"`, "allow"},
			{copying + tagged + `,"source_bucket":"s"`, "undetermined source.bucket.tag.N.K"},
			{copying + tagged + `,"source_bucket":"s",` + context("source.bucket.tag.N.K", "v"), "allow"},
		},
		"target.resource.tag.N.K = 'v'": {{tagged, "deny"}, {getIt + tagged, "allow"}, {create + tagged, "deny"}},
		"target.bucket.name = 'b'": {
			{create[:len(create)-1], "allow"},
			{`"action":"ListBuckets","key":null,"bucket":null`, "deny"},
			{copying + `"source_bucket":"b"`, "allow"},
			{copying + `"source_bucket":"source"`, "deny|OBJECT_READ (on the source)"},
		},
		"target.object.name = 'k'": {
			{`"action":"CommitMultipartUpload"`, "deny+|lacks BUCKET_READ."},
			{`"action":"RenameObject","source_key":"K"`, "allow"},
			{`"action":"RenameObject","source_key":"k","key":"x"`, "deny"},
		},
	})
}

func TestConditionsOnKeys(t *testing.T) {
	const apart = `"key_compartment":"Vaults",`
	for where, queries := range map[string][]query{
		"target.key.id = ocid1.key.k": {
			{context("target.key.id", "ocid1.key.k"), "allow+|an OCID without quotes"},
			{``, "undetermined target.key.id"},
		},
		"target.vault.id = 'v'": {
			{context("target.vault.id", "v"), "allow"},
			{context("target.vault.id", "w"), "deny"},
		},
		"target.key.name = 'v'":    {{context("target.key.name", "v"), "allow"}},
		"target.bucket.name = 'b'": {{``, "deny"}},
		"request.user.name":        {{``, "deny"}},
		"request.ad = 'x'":         {{context("request.ad", "x"), "deny"}},
		"target.resource.tag.N.K = 'v'": {
			{context("key.tag.N.K", "v"), "allow"},
			{`"tags":{"N.K":"v"}`, "undetermined key.tag.N.K"},
		},
		"target.compartment.name = 'Vaults'": {{``, "deny"}, {apart[:len(apart)-1], "allow"}},
		"target.compartment.id = '" + vaultsID + "'": {
			{apart + `"compartment_ids":{"Vaults":"` + vaultsID + `"}`, "allow"},
			{apart + `"compartment_ids":{}`, "deny"},
			{apart + context("key.compartment.id", vaultsID), "allow"},
		},
		"target.resource.compartment.tag.N.K = 'v'": {
			{context("target.resource.compartment.tag.N.K", "v"), "allow"},
			{apart + context("key.compartment.tag.N.K", "v"), "allow"},
			{apart + context("target.resource.compartment.tag.N.K", "v"), "undetermined key.compartment.tag.N.K"},
		},
	} {
		policies := texts(manageAll, "Allow "+service+" to use keys in tenancy where "+where)
		decides(t, policies, usualRequest+","+encrypted, queries...)
	}
	requiresKey := texts("Allow group Team to manage object-family in tenancy where request.kms-key.id = 'k'",
		"Allow any-user to use key-family in tenancy")
	decides(t, requiresKey, usualRequest+`,"region":"iad"`,
		query{`"action":"CreateBucket","key":null`, "deny"},
		query{`"action":"CreateBucket","key":null,` + context("request.kms-key.id", "k"), "allow"},
		query{context("request.kms-key.id", "k"), "deny"},
	)
	decides(t, texts(manageAll, "Allow "+service+" to use keys in tenancy"), usualRequest+`,"customer_managed_key":true`,
		query{context("request.region", "IAD"), "allow"},
		query{`"region":"us-ashbrun-1"`, `deny+|close to "us-ashburn-1"`},
		query{`"region":"mars-1"`, "deny"},
		query{`"region":"iad","key_compartment":"A:"`, "error|key_compartment is"},
		query{`"region":"iad","action":"UpdateBucket","key":null`, "allow+|KEY_ASSOCIATE"},
	)
}
