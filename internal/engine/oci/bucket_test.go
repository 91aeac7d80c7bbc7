package oci_test

import (
	"strings"
	"testing"
)

func TestPublicBuckets(t *testing.T) {
	public := func(access string, more ...string) string {
		return stack(append(more, bucket("reports", root, "access_type", access))...)
	}
	const usual = `"action":"GetObject","bucket":"reports","key":"k",` + anonymous
	decides(t, public("ObjectRead"), usual,
		query{``, "allow|Allowed by oci_objectstorage_bucket.reports (access_type = ObjectRead)"},
		query{`"action":"HeadObject"`, "allow"},
		query{listing, "allow"},
		query{`"principal":{"groups":[]}`, "allow"},
		query{`"action":"ListObjectVersions","key":null`, "deny|No statement covers anonymous callers|!lacks"},
		query{`"action":"PutObject"`, "deny"},
		query{`"bucket":"REPORTS"`, "deny+|taken to be private"},
	)
	decides(t, public("ObjectReadWithoutList"), usual, query{``, "allow"}, query{listing, "deny"})
	decides(t, public("NoPublicAccess"), usual, query{``, "deny"})
	decides(t, public(""), usual, query{``, "deny"})
	decides(t, public("?"), usual, query{``, "pending"},
		query{`"action":"PutObject"`, "deny"}, query{`"bucket":"other"`, "deny"})
	decides(t, public("Public"), usual, query{``, "error|Unknown access type"})
	decides(t, public("ObjectRead", policy(root, "Deny group Dev to read objects in tenancy")), usual,
		query{``, "allow"}, query{`"principal":{"groups":["Dev"]}`, "explicit_deny+|without signing"})

	withKey := bucket("reports", root, "access_type", "ObjectRead", "kms_key_id", keyID)
	decides(t, stack(withKey), usual, query{``, "deny+|lacks KEY_DECRYPT|The bucket is public"},
		query{`"action":"PutObject"`, "deny"})
	proves(t, stack(withKey), query{anonymous + `,"bucket":"reports"`, "holds|The bucket is public"})
	decides(t, stack(withKey, policy(root, "Deny "+service+" to use keys in tenancy")), usual,
		query{`"region":"iad"`, "explicit_deny"})

	proves(t, public("ObjectRead"), query{anonymous, "fails"},
		query{anonymous + `,"actions":["@write"]`, "holds|!private"})
	proves(t, public("NoPublicAccess"), query{anonymous + `,"bucket":"reports"`, "holds|!private"},
		query{anonymous, "holds|private"})
	compares(t, public("NoPublicAccess"), public("ObjectReadWithoutList"), "wider")
	compares(t, public("ObjectRead"), public("ObjectReadWithoutList"), "narrower|ListObjects")
}

func TestAPreAuthenticatedRequestIsACaveat(t *testing.T) {
	const (
		hasURL  = "deny+|oci_objectstorage_preauthrequest.drop gives|taken not to have it"
		notThis = "deny+|and nothing else"
	)
	for access, queries := range map[string][]query{
		"ObjectRead": {
			{``, hasURL}, {listing, notThis}, {`"action":"PutObject"`, notThis},
			{`"bucket":"other","action":"PutObject"`, "deny"}, {`"principal":{"groups":[]}`, "deny"},
		},
		"AnyObjectWrite":     {{``, notThis}, {`"action":"PutObject"`, hasURL + "|!SECRET"}},
		"AnyObjectReadWrite": {{listing, hasURL}, {`"action":"DeleteObject"`, notThis}},
		"Everything":         {{``, "error|Unknown access type"}},
	} {
		link := resource("oci_objectstorage_preauthrequest.drop",
			"id", "n/ns/b/reports/p/1", "bucket", "reports", "access_type", access, "access_uri", "/p/SECRET")
		decides(t, stack(bucket("reports", root), link), `"action":"GetObject","bucket":"reports","key":"k",`+anonymous,
			queries...)
	}
	const create = `"action":"CreatePreauthenticatedRequest","key":null`
	decides(t, texts("Allow group Team to manage buckets in tenancy"), usualRequest,
		query{create, "allow+|what its creator may do"})
	decides(t, texts(manageAll), usualRequest, query{create, "allow"})
}

func TestABucketsKey(t *testing.T) {
	vault := resource("oci_kms_vault.v", "id", vaultID, "management_endpoint", "https://v")
	held := strings.Join([]string{tree, vault, bucket("reports", appsID, "kms_key_id", keyID), bucket("plain", dbID)}, ",")
	keysIn := func(location string) string {
		return policy(root, "Allow group Dev to manage object-family in tenancy",
			"Allow "+service+" to manage objects in tenancy", "Allow "+service+" to use keys in "+location)
	}
	const (
		usual   = stackRequest + `,"region":"iad"`
		copying = `"action":"CopyObject","bucket":"plain","source_bucket":"reports","source_key":"s"`
	)
	for location, queries := range map[string][]query{
		"compartment Vaults": {
			{``, "allow"},
			{copying, "allow"},
			{`"region":"phx"`, "deny|{KEY_DECRYPT} in compartment Vaults where target.key.id = '" + keyID + "'"},
			{`"region":"phx","bucket":"plain"`, "allow"},
			{`"key_compartment":"Vaults"`, "allow"},
			{`"key_compartment":"Apps"`, "error|key_compartment is Apps, but the stack puts the key oci_kms_key.k in Vaults"},
			{`"customer_managed_key":false`, "error|customer_managed_key"},
		},
		"compartment Apps": {
			{``, "deny"},
			{copying, "deny|KEY_DECRYPT (on the source's key)|in compartment Vaults where target.key.id"},
		},

		"tenancy where target.key.id = '" + keyID + "'":     {{``, "allow"}, {copying, "allow"}},
		"tenancy where target.key.id = 'ocid1.key.other'":   {{``, "deny"}, {copying, "deny"}},
		"tenancy where target.vault.id = '" + vaultID + "'": {{``, "allow"}, {copying, "allow"}},
		"tenancy where target.vault.id = 'ocid1.vault.w'":   {{``, "deny"}},
	} {
		decides(t, stack(held, keyInVaults("vault_id", vaultID), keysIn(location)), usual, queries...)
	}
	inVault := keysIn("tenancy where target.vault.id = '" + vaultID + "'")
	for attributes, want := range map[[2]string]string{
		{"?", "https://v"}: "allow", {"?", "https://w"}: "pending", {"", "https://w"}: "undetermined target.vault.id",
	} {
		k := keyInVaults("vault_id", attributes[0], "management_endpoint", attributes[1])
		decides(t, stack(held, k, inVault), usual, query{``, want})
	}
	assigned := policy(root, "Allow group Dev to use buckets in tenancy where request.kms-key.id = '"+keyID+"'",
		"Allow any-user to use key-family in tenancy")
	decides(t, stack(held, assigned), usual, query{`"action":"UpdateBucket","key":null`, "allow"})
	// A key that the stack lacks is beside its bucket, unless the request says otherwise.
	decides(t, stack(held, keysIn("compartment Apps")), usual,
		query{``, "allow"},
		query{`"key_compartment":"Vaults"`, "deny|in compartment Vaults where target.key.id = '" + keyID + "'"},
	)
}

func TestACopyReadsItsSourceWhereThatLies(t *testing.T) {
	p := policy(root, "Allow any-user to manage objects in compartment Apps where target.bucket.tag.N.K = 'v'")
	held := stack(tree, p, bucket("reports", appsID, tagged("v")...), bucket("inside", dbID, tagged("v")...),
		bucket("untagged", dbID),
		bucket("elsewhere", vaultsID, tagged("v")...), bucket("floating", outsideID, tagged("v")...))
	decides(t, held, stackRequest+`,"region":"iad","source_key":"s"`,
		query{`"action":"CopyObject","source_bucket":"inside"`, "allow"},
		query{`"action":"CopyObject","source_bucket":"untagged"`, "deny"},
		query{
			`"action":"CopyObject","source_bucket":"elsewhere"`,
			"deny|{OBJECT_READ} in compartment Vaults where target.bucket.name = 'elsewhere'",
		},
		query{`"action":"CopyObject","source_bucket":"floating","compartment":"Apps"`, "undetermined compartment_ids"},
		query{`"action":"CopyObject","source_bucket":"floating","compartment_ids":{"Apps:X":"` + outsideID + `"}`, "allow"},
		query{`"action":"CopyObject","source_bucket":"elsewhere","compartment":"Apps"`, "deny"},
		query{`"action":"CopyObject","source_bucket":"unheld",` + context("source.bucket.tag.N.K", "v"), "allow"},
	)
}
