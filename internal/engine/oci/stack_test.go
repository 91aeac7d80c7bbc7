package oci_test

import (
	"strings"
	"testing"
)

const (
	devReads = "Allow group Dev to read objects in "
	asAnn    = `"principal":{"name":"ann"}`
)

func TestAStackSaysWhereABucketLies(t *testing.T) {
	buckets := bucket("reports", dbID) + "," + bucket("top", root) + "," + bucket("keys", vaultsID)
	for p, asks := range map[string][]ask{
		policy(root, devReads+"compartment Apps"): {
			{``, "allow"},
			{`"bucket":"top"`, `deny|but compartment is ""`},
			{`"bucket":"keys"`, "deny"},
			{`"bucket":"unheld"`, "undetermined compartment"},
			{`"bucket":"unheld","compartment":"db"`, "allow"},
			{`"bucket":"unheld","compartment":"Db:Sub"`, "allow"},
			{`"bucket":"unheld","compartment":"Db","compartment_ids":{}`, "deny"},
			{`"bucket":"unheld","compartment":"` + dbID + `"`, "allow"},
			{`"compartment":"apps:db"`, "allow"},
			{`"compartment":"` + dbID + `"`, "allow"},
			{`"compartment":"?"`, "allow"},
			{`"compartment":"Apps"`, "error|compartment is Apps, but the stack puts the bucket oci_objectstorage_bucket.reports in Apps:Db"},
			{`"compartment":""`, "error|compartment is the root"},
			{`"compartment":"` + outsideID + `"`, "error|compartment is " + outsideID},
			{`"compartment":"Apps:Db","compartment_ids":{"Apps":"` + outsideID + `"}`, "error|contradicts the stack"},
			{`"bucket":"unheld","compartment":"X","compartment_ids":{"X":"` + dbID + `"}`, "error|contradicts the stack"},
		},
		policy(root, devReads+"compartment id "+appsID):   {{``, "allow"}, {`"bucket":"keys"`, "deny"}},
		policy(appsID, devReads+"compartment Db"):         {{``, "allow"}, {`"bucket":"x","compartment":"Apps"`, "deny"}},
		policy(appsID, devReads+"compartment Apps"):       {{``, "allow"}, {`"bucket":"keys"`, "deny"}},
		policy(appsID, devReads+"compartment id "+dbID):   {{``, "allow"}},
		policy(appsID, devReads+"compartment id "+appsID): {{``, "allow"}},
		policy(root, devReads+"compartment id "+outsideID): {
			{``, "deny"},
			{`"bucket":"x","compartment":"Db"`, "deny"},
			{`"bucket":"x","compartment":"Db:Sub"`, "undetermined compartment_ids"},
		},
		policy(root, devReads+"tenancy where target.compartment.id = '"+appsID+"'"): {
			{``, "deny"}, {`"bucket":"x","compartment":"Apps"`, "allow"},
		},
		policy(root, devReads+"tenancy where target.compartment.id = '"+root+"'"): {{``, "deny"}, {`"bucket":"top"`, "allow"}},
		policy(root, devReads+"tenancy where target.compartment.name = request.user.name"): {
			{`"principal":{"name":"db","groups":["Dev"]}`, "allow"}, {`"principal":{"name":"apps","groups":["Dev"]}`, "deny"},
		},
	} {
		decides(t, stack(tree, buckets, p), stackRequest, asks...)
	}
	proves(t, stack(tree, buckets, policy(root, devReads+"compartment Apps")),
		ask{`"bucket":"keys"`, "holds"},
		ask{`"bucket":"reports"`, "fails"},
		ask{`"compartment":"Vaults"`, "holds"},
		ask{`"compartment":"Db"`, "fails"},
		ask{`"bucket":"reports","compartment":"Apps:*"`, "fails"},
		ask{`"except":[{"compartment":"` + appsID + `:*"}]`, "holds"},
	)
	proves(t, stack(tree, policy(root, devReads+"compartment Apps", "Deny group Dev to read objects in compartment id "+outsideID)),
		ask{`"expect":"allow","customer_managed_key":false,"compartment":"Apps:*","principal":{"groups":["Dev"]}`, "fails"})
}

// Most modules are given a compartment by its OCID, and never learn where it lies.
func TestCompartmentsBelowOneThatTheStackLacks(t *testing.T) {
	held := strings.Join([]string{
		compartment("Apps", appsID, outsideID), compartment("Db", dbID, appsID), compartment("Vaults", vaultsID, outsideID),
		bucket("reports", dbID), bucket("top", outsideID), bucket("keys", vaultsID),
	}, ",")
	for p, asks := range map[string][]ask{
		policy(outsideID, devReads+"compartment Apps"): {
			{``, "allow|!whatever"},
			{`"bucket":"top"`, "deny"},
			{`"bucket":"keys"`, "deny"},
			{`"bucket":"x","compartment":"Db"`, "allow"},
			{`"bucket":"x","compartment":"Apps:Other"`, "allow"},
			{`"bucket":"x","compartment":"Vaults"`, "deny"},
			{`"bucket":"x","compartment":"P:Apps","compartment_ids":{"P:Apps":"` + appsID + `"}`, "allow"},
			{`"bucket":"x","compartment":"` + dbID + `","compartment_ids":{"P":"` + outsideID + `"}`, "allow"},
			{`"compartment":"P:Q:Apps:Db"`, "allow"},
			{`"compartment":"Db"`, "allow"},
			{`"compartment":"P:Apps"`, "error|in Apps:Db below " + outsideID},
		},
		policy(outsideID, devReads+"compartment id "+dbID): {{``, "allow"}, {`"bucket":"keys"`, "deny"}},
		policy(root, devReads+"compartment id "+outsideID): {{``, "allow"}, {`"bucket":"top"`, "allow"}},
		policy(appsID, devReads+"compartment Apps"):        {{``, "allow"}, {`"bucket":"keys"`, "deny"}},
		policy(root, devReads+"compartment P"): {
			{``, "undetermined compartment_ids"},
			{`"compartment_ids":{"P":"` + outsideID + `"}`, "allow"},
			{`"compartment_ids":{"Q:Apps":"` + appsID + `"}`, "deny"},
			{`"compartment":"P:Apps:Db"`, "allow"},
			{`"bucket":"top","compartment":"Q"`, "deny"},
		},
		policy(root, devReads+"tenancy where target.compartment.id = '"+dbID+"'"): {{``, "allow"}, {`"bucket":"keys"`, "deny"}},
		policy(root, devReads+"tenancy where target.compartment.name = 'Db'"):     {{``, "allow"}, {`"bucket":"keys"`, "deny"}},
	} {
		decides(t, stack(held, p), stackRequest, asks...)
	}
	proves(t, stack(held, policy(outsideID, devReads+"compartment Apps")),
		ask{`"bucket":"keys"`, "holds"},
		ask{`"bucket":"reports"`, "fails"},
		ask{`"compartment":"Vaults"`, "holds"},
		ask{`"compartment":"Other"`, "holds"},
		ask{`"except":[{"compartment":"Apps:*"}]`, "holds"},
	)
}

func TestANameThatFitsTwoResourcesIsAnError(t *testing.T) {
	const otherDB = "ocid1.compartment.oc1..db2"
	p := policy(root, devReads+"compartment Apps")
	decides(t, stack(tree, compartment("db", otherDB, vaultsID), p), stackRequest,
		ask{`"compartment":"Db"`, "error|fits two compartments, Apps:Db and Vaults:db"},
		ask{`"compartment":"Apps:Db"`, "allow"},
	)
	// A child of the root has a path that is its name.
	decides(t, stack(tree, compartment("Db", otherDB, root), p), stackRequest, ask{`"compartment":"Db"`, "deny"})

	one := bucket("reports", appsID)
	decides(t, stack(tree, p, one, bucketAt("two", "reports", vaultsID)), stackRequest,
		ask{``, "error|fits two buckets, oci_objectstorage_bucket.reports and oci_objectstorage_bucket.two"},
		ask{`"action":"CopyObject","bucket":"x","source_bucket":"reports"`, "error|fits two buckets"},
	)
	decides(t, stack(tree, p, one, bucketAt("two", "reports", appsID, "access_type", "ObjectRead")), stackRequest, ask{``, "error"})
	// Replicas in other regions often share a name.
	decides(t, stack(tree, p, one, bucketAt("two", "reports", appsID)), stackRequest, ask{``, "allow"})
	decides(t, stack(tree, p, one, bucketAt("two", "reports", appsID, "kms_key_id", keyID)), stackRequest,
		ask{``, "undetermined customer_managed_key"})
	byTag := policy(root, devReads+"tenancy where target.bucket.tag.N.K = 'a'")
	tagged := func(address, value string) string {
		return bucketAt(address, "reports", root, "defined_tags", `{"N.K":"`+value+`"}`)
	}
	decides(t, stack(byTag, tagged("one", "a"), tagged("two", "a")), stackRequest, ask{``, "allow"})
	decides(t, stack(byTag, tagged("one", "a"), tagged("two", "b")), stackRequest, ask{``, "undetermined tags"})
}

func TestMembers(t *testing.T) {
	const (
		bobID   = "ocid1.user.oc1..bob"
		otherID = "ocid1.group.oc1..other"
	)
	people := strings.Join([]string{
		group("Dev", devID), group("Ops", opsID), user("ann", annID), user("cy", "ocid1.user.oc1..cy"),
		user("di", "ocid1.user.oc1..di"), member(annID, devID), member(bobID, opsID), member("ocid1.user.oc1..di", otherID),
	}, ",")
	in := func(groups, want string) ask { return ask{`"principal":{"groups":[` + groups + `]}`, want} }
	ofDev := []ask{
		{asAnn, "allow|The user ann is in the group Dev, by oci_identity_user_group_membership.ann_dev."},
		{`"principal":{"id":"` + annID + `"}`, "allow"},
		{`"principal":{"name":"ANN","groups":["` + devID + `"]}`, "allow"},
		{`"principal":{"name":"ann","groups":["Ops"]}`, "error"},
		{`"principal":{"name":"cy"}`, "deny+|in no group but"},
		{`"principal":{"name":"di"}`, "deny+"},
		{`"principal":{"id":"` + bobID + `"}`, "deny+"},
		{`"principal":{"name":"stranger"}`, "undetermined principal.groups"},
		in(`"Default/dev"`, "allow"), in(`"`+devID+`"`, "allow"), in(`"`+opsID+`"`, "deny"), in(`"Guests"`, "deny"), in(``, "deny"),
		in(`"`+otherID+`"`, "deny+"), in(`"`+otherID+`","`+devID+`"`, "allow"), in(`"`+otherID+`","Guests"`, "deny"),
		in(`"Dev","?"`, "allow"), in(`"Ops","?"`, "pending"),
	}
	for subject, asks := range map[string][]ask{
		"group Dev to read objects in tenancy":                                          ofDev,
		"group id " + devID + " to read objects in tenancy":                             ofDev,
		"any-user to read objects in tenancy where request.groups.id = '" + devID + "'": ofDev,
		"group id " + otherID + " to read objects in tenancy": {
			{`"principal":{"name":"di"}`, "allow|is in the group " + otherID}, {asAnn, "deny+"},
			in(`"Dev"`, "deny"), in(`"Guests"`, "undetermined principal.groups"), in(`"Guests","`+otherID+`"`, "allow"),
		},
		"group Guests to read objects in tenancy": {{`"principal":{"name":"di"}`, "undetermined principal.groups"}},
		"any-user to read objects in tenancy where request.user.id = '" + annID + "'": {
			{asAnn, "allow"}, {`"principal":{"name":"cy"}`, "deny+"},
		},
	} {
		decides(t, stack(people, policy(root, "Allow "+subject)), stackRequest, asks...)
	}
	byID := policy(root, "Allow group id "+devID+" to read objects in tenancy")
	decides(t, stack(people, byID), stackRequest, in(`"Ops"`, "deny|needs the subject group Dev"))
	proves(t, stack(people, byID),
		ask{asAnn, "fails"},
		ask{`"principal":{"name":"cy"}`, "holds"},
		ask{`"except":[{"principal":{"groups":["Dev"]}}]`, "holds"},
		ask{`"except":[{"principal":{"groups":["` + devID + `"]}}]`, "holds"},
		ask{`"except":[{"principal":{"groups":["` + devID + `","` + otherID + `"]}}]`, "fails"},
		ask{`"except":[{"principal":{"groups":["` + otherID + `"]}}]`, "fails"},
	)
	admins := group("Administrators", opsID) + "," + user("ann", annID) + "," + member(annID, opsID)
	decides(t, stack(admins), stackRequest, ask{asAnn, "allow|built-in"})
	decides(t, stack(admins, member(annID, otherID)), stackRequest, ask{asAnn, "allow|built-in"})
}

func TestDynamicGroups(t *testing.T) {
	p := policy(root, "Allow dynamic-group id ocid1.dynamicgroup.oc1..vms to read objects in tenancy")
	described := func(members, want string) ask {
		return ask{`"principal":{"type":"resource","groups":[]},"context":{` + members + `}`, want}
	}
	const inApps = "instance.compartment.id = '" + appsID + "'"
	for rule, asks := range map[string][]ask{
		inApps: {
			{`"principal":{"name":"vms"}`, "allow"},
			{`"principal":{"name":"vms"},"action":"DeleteObject"`, "deny|Allow dynamic-group vms to {OBJECT_DELETE}"},
			{`"principal":{"type":"resource","groups":["vms"]}`, "allow"},
			{`"principal":{"groups":["vms"]}`, "deny+|is a dynamic group"},
			described(``, "deny"),
			described(`"instance.compartment.id":"`+appsID+`"`, "allow"),
			described(`"instance.compartment.id":"`+dbID+`"`, "deny"),
		},
		"ALL {resource.type = 'fnfunc', resource.id != 'x'}": {
			described(`"resource.type":"fnfunc","resource.id":"y"`, "allow"),
			described(`"resource.type":"fnfunc","resource.id":"x"`, "deny"),
			described(`"resource.type":"fnfunc"`, "deny"),
		},
		"Any {tag.N.K.value, instance.id = 'x'}": {described(`"tag.N.K.value":"v"`, "allow"), described(`"instance.id":"y"`, "deny")},
		"All {instance.shape = 'x'}":             {described(``, "deny"), described(`"instance.id":"y"`, "undetermined")},
		"instance.id = /x*/":                     {described(`"instance.id":"y"`, "undetermined")},
		"instance.id in ('x')":                   {described(`"instance.id":"y"`, "undetermined")},
		"?":                                      {described(``, "deny"), described(`"instance.id":"y"`, "pending")},
	} {
		decides(t, stack(dynamicGroup("vms", rule), p), stackRequest, asks...)
	}
	byCondition := "Allow any-user to read objects in tenancy where request.dynamicgroup.id = 'ocid1.dynamicgroup.oc1..vms'"
	decides(t, stack(dynamicGroup("vms", inApps), policy(root, byCondition)), stackRequest,
		ask{`"principal":{"type":"resource","groups":["vms"]}`, "allow"},
		ask{`"principal":{"type":"resource","groups":["others"]}`, "deny"},
	)
	narrow := stack(dynamicGroup("vms", inApps), p)
	proves(t, narrow,
		ask{`"except":[{"principal":{"type":"dynamic_group","groups":["vms"]}},{"principal":{"type":"resource","groups":["vms"]}}]`, "holds"},
		ask{`"principal":{"type":"resource","groups":[]},` + context("instance.compartment.id", appsID), "fails"},
	)
	compares(t, narrow, stack(dynamicGroup("vms", "any {"+inApps+", instance.id = 'x'}"), p), "wider|instance.id = x")
	compares(t, narrow, stack(dynamicGroup("vms", "ALL {"+inApps+"}"), p), "equal")
	lints(t, stack(dynamicGroup("vms", "instance.id"+" ~ 1"), p), "unfamiliar|matching_rule")
}

func TestPublicBuckets(t *testing.T) {
	public := func(access string, more ...string) string {
		return stack(append(more, bucket("reports", root, "access_type", access))...)
	}
	const usual = `"action":"GetObject","bucket":"reports","key":"k",` + anonymous
	decides(t, public("ObjectRead"), usual,
		ask{``, "allow|Allowed by oci_objectstorage_bucket.reports (access_type = ObjectRead)"},
		ask{`"action":"HeadObject"`, "allow"},
		ask{listing, "allow"},
		ask{`"principal":{"groups":[]}`, "allow"},
		ask{`"action":"ListObjectVersions","key":null`, "deny|No statement covers anonymous callers|!lacks"},
		ask{`"action":"PutObject"`, "deny"},
		ask{`"bucket":"REPORTS"`, "deny+|taken to be private"},
	)
	decides(t, public("ObjectReadWithoutList"), usual, ask{``, "allow"}, ask{listing, "deny"})
	decides(t, public("NoPublicAccess"), usual, ask{``, "deny"})
	decides(t, public(""), usual, ask{``, "deny"})
	decides(t, public("?"), usual, ask{``, "pending"}, ask{`"action":"PutObject"`, "deny"}, ask{`"bucket":"other"`, "deny"})
	decides(t, public("Public"), usual, ask{``, "error|Unknown access type"})
	decides(t, public("ObjectRead", policy(root, "Deny group Dev to read objects in tenancy")), usual,
		ask{``, "allow"}, ask{`"principal":{"groups":["Dev"]}`, "explicit_deny+|without signing"})

	withKey := bucket("reports", root, "access_type", "ObjectRead", "kms_key_id", keyID)
	decides(t, stack(withKey), usual, ask{``, "deny|lacks KEY_DECRYPT"})
	decides(t, stack(withKey, policy(root, "Deny "+service+" to use keys in tenancy")), usual, ask{`"region":"iad"`, "explicit_deny"})

	proves(t, public("ObjectRead"), ask{anonymous, "fails"}, ask{anonymous + `,"actions":["@write"]`, "holds|!private"})
	proves(t, public("NoPublicAccess"), ask{anonymous + `,"bucket":"reports"`, "holds|!private"}, ask{anonymous, "holds|private"})
	compares(t, public("NoPublicAccess"), public("ObjectReadWithoutList"), "wider")
	compares(t, public("ObjectRead"), public("ObjectReadWithoutList"), "narrower|ListObjects")
}

func TestAPreAuthenticatedRequestIsACaveat(t *testing.T) {
	const hasURL, notThis = "deny+|oci_objectstorage_preauthrequest.drop gives|taken not to have it", "deny+|but not this"
	for access, asks := range map[string][]ask{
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
		decides(t, stack(bucket("reports", root), link), `"action":"GetObject","bucket":"reports","key":"k",`+anonymous, asks...)
	}
	const create = `"action":"CreatePreauthenticatedRequest","key":null`
	decides(t, texts("Allow group Team to manage buckets in tenancy"), usualRequest, ask{create, "allow+|what its creator may do"})
	decides(t, texts(manageAll), usualRequest, ask{create, "allow"})
}

func TestABucketsKey(t *testing.T) {
	vault := resource("oci_kms_vault.v", "id", vaultID, "management_endpoint", "https://v")
	held := strings.Join([]string{tree, vault, bucket("reports", appsID, "kms_key_id", keyID), bucket("plain", dbID)}, ",")
	grants := func(location string) string {
		return policy(root, "Allow group Dev to manage object-family in tenancy",
			"Allow "+service+" to manage objects in tenancy", "Allow "+service+" to use keys in "+location)
	}
	const (
		usual   = stackRequest + `,"region":"iad"`
		copying = `"action":"CopyObject","bucket":"plain","source_bucket":"reports","source_key":"s"`
	)
	for location, asks := range map[string][]ask{
		"compartment Vaults": {
			{``, "allow"},
			{copying, "allow"},
			{`"region":"phx"`, "deny|{KEY_DECRYPT} in compartment Vaults where target.key.id = '" + keyID + "'"},
			{`"region":"phx","bucket":"plain"`, "allow"},
			{`"key_compartment":"Vaults"`, "allow"},
			{`"key_compartment":"Apps"`, "error|key_compartment is Apps, but the stack puts the key oci_kms_key.k in Vaults"},
			{`"customer_managed_key":false`, "error|customer_managed_key"},
		},
		"compartment Apps": {{``, "deny"}, {copying, "deny|KEY_DECRYPT (on the source's key)|in compartment Vaults where target.key.id"}},

		"tenancy where target.key.id = '" + keyID + "'":     {{``, "allow"}, {copying, "allow"}},
		"tenancy where target.key.id = 'ocid1.key.other'":   {{``, "deny"}, {copying, "deny"}},
		"tenancy where target.vault.id = '" + vaultID + "'": {{``, "allow"}, {copying, "allow"}},
		"tenancy where target.vault.id = 'ocid1.vault.w'":   {{``, "deny"}},
	} {
		decides(t, stack(held, key(keyID, vaultsID, "vault_id", vaultID), grants(location)), usual, asks...)
	}
	inVault := grants("tenancy where target.vault.id = '" + vaultID + "'")
	for attributes, want := range map[[2]string]string{
		{"?", "https://v"}: "allow", {"?", "https://w"}: "pending", {"", "https://w"}: "undetermined target.vault.id",
	} {
		k := key(keyID, vaultsID, "vault_id", attributes[0], "management_endpoint", attributes[1])
		decides(t, stack(held, k, inVault), usual, ask{``, want})
	}
	// A key that the stack lacks is beside its bucket, unless the request says otherwise.
	decides(t, stack(held, grants("compartment Apps")), usual,
		ask{``, "allow"},
		ask{`"key_compartment":"Vaults"`, "deny|in compartment Vaults where target.key.id = '" + keyID + "'"},
	)
}

func TestACopyReadsItsSourceWhereThatLies(t *testing.T) {
	p := policy(root, "Allow any-user to manage objects in compartment Apps where target.bucket.tag.N.K = 'v'")
	tagged := []string{"defined_tags", `{"N.K":"v"}`}
	held := stack(tree, p, bucket("reports", appsID, tagged...), bucket("inside", dbID, tagged...), bucket("untagged", dbID),
		bucket("elsewhere", vaultsID, tagged...), bucket("floating", outsideID, tagged...))
	decides(t, held, stackRequest+`,"region":"iad","source_key":"s"`,
		ask{`"action":"CopyObject","source_bucket":"inside"`, "allow"},
		ask{`"action":"CopyObject","source_bucket":"untagged"`, "deny"},
		ask{`"action":"CopyObject","source_bucket":"elsewhere"`, "deny|{OBJECT_READ} in compartment Vaults where target.bucket.name = 'elsewhere'"},
		ask{`"action":"CopyObject","source_bucket":"floating","compartment":"Apps"`, "undetermined compartment_ids"},
		ask{`"action":"CopyObject","source_bucket":"floating","compartment_ids":{"Apps:X":"` + outsideID + `"}`, "allow"},
		ask{`"action":"CopyObject","source_bucket":"elsewhere","compartment":"Apps"`, "deny"},
		ask{`"action":"CopyObject","source_bucket":"unheld",` + context("source.bucket.tag.N.K", "v"), "allow"},
	)
}

func TestTags(t *testing.T) {
	tags := func(value string) []string { return []string{"defined_tags", `{"N.K":"` + value + `","N.Other":"x"}`} }
	onBucket := policy(root, devReads+"tenancy where target.bucket.tag.n.k = 'v'")
	for attributes, want := range map[string]string{
		`{"N.K":"V"}`: "allow", `{"N.K":"w"}`: "deny", `{"N.K":null}`: "deny", `{"N.K":"?"}`: "pending", "?": "pending", "v": "error",
	} {
		decides(t, stack(onBucket, bucket("reports", root, "defined_tags", attributes)), stackRequest, ask{``, want})
	}
	onCompartment := policy(root, devReads+"tenancy where target.resource.compartment.tag.N.K = 'v'")
	for _, c := range []struct{ parent, value, want string }{
		{root, "v", "allow"},
		{root, "w", "deny+|The root compartment is taken to have no tag"},
		{root, "?", "pending"},
		{outsideID, "v", "allow"},
		{outsideID, "w", "undetermined target.resource.compartment.tag.n.k"},
	} {
		held := stack(onCompartment, compartment("Apps", appsID, c.parent, tags(c.value)...),
			compartment("Db", dbID, appsID), bucket("reports", dbID))
		decides(t, held, stackRequest, ask{``, c.want})
	}
	onGroup := func(value string) string {
		return stack(policy(root, "Allow any-user to read objects in tenancy where request.principal.group.tag.N.K = 'v'"),
			group("Dev", devID, tags(value)...), user("ann", annID), member(annID, devID))
	}
	decides(t, onGroup("v"), stackRequest, ask{asAnn, "allow"})
	decides(t, onGroup("w"), stackRequest, ask{asAnn, "deny+"})
	compares(t, onGroup("w"), onGroup("v"), "wider")
}

func TestAChangeOfFactsIsAChangeOfAccess(t *testing.T) {
	p := policy(root, devReads+"compartment Apps")
	people := group("Dev", devID) + "," + user("ann", annID)
	compares(t, stack(p, people), stack(p, people, member(annID, devID)), "wider|user ann")
	compares(t, stack(p), stack(p, people, member(annID, devID)), "wider")
	compares(t, stack(p), stack(p, people), "equal")
	compares(t, stack(p, tree, bucket("reports", vaultsID)), stack(p, tree, bucket("reports", dbID)), "wider|reports")
	compares(t, stack(p, tree, bucket("reports", appsID)), stack(p, tree, bucket("reports", dbID)), "equal")
	compares(t, stack(p, tree), stack(p, tree, bucket("reports", dbID)), "equal")
	compares(t, stack(p, tree, bucket("reports", dbID)), stack(p, tree, bucket("reports", dbID, "kms_key_id", keyID)), "narrower")

	byID := policy(root, "Allow group id "+devID+" to read objects in compartment id "+appsID)
	compares(t, stack(p, people, tree), stack(byID, people, tree), "equal")
	below := policy(outsideID, devReads+"compartment id "+outsideID)
	compares(t, stack(below, bucket("reports", appsID)), stack(below, bucket("reports", outsideID)), "wider")
}

func TestDataSources(t *testing.T) {
	listed := func(name, list string, items ...string) string {
		return resource("data."+name+".all", "id", "listing-1", list, "["+strings.Join(items, ",")+"]")
	}
	// attributes returns a resource without its address.
	attributes := func(r string) string { return r[strings.Index(r, "{"):] }
	p := policy(root, "Allow group id "+devID+" to read objects in compartment Apps:Db")
	held := []string{
		listed("oci_identity_policies", "policies", attributes(p)),
		listed("oci_identity_compartments", "compartments", attributes(compartment("Apps", appsID, root)),
			attributes(compartment("Db", vaultsID, appsID, "state", "DELETED"))),
		resource("data.oci_identity_compartment.db", "id", dbID, "name", "Db", "compartment_id", appsID),
		resource("data.oci_identity_compartment.root", "id", root, "name", "Acme"),
		compartment("Db", dbID, appsID),
		resource("data.oci_identity_group.dev", "id", "lookup-1", "group_id", devID, "name", "Dev"),
		listed("oci_identity_users", "users", attributes(user("ann", annID))),
		resource("data.oci_identity_user.ann", "id", annID, "user_id", annID, "name", "ann"),
		listed("oci_identity_user_group_memberships", "memberships", attributes(member(annID, devID))),
		listed("oci_objectstorage_bucket_summaries", "bucket_summaries",
			attributes(bucket("reports", dbID)), attributes(bucket("summary", dbID, "access_type", ""))),
		resource("data.oci_objectstorage_bucket.b", "id", "lookup-2", "name", "reports", "compartment_id", dbID),
		resource("data.oci_objectstorage_namespace.ns", "id", "lookup-3", "namespace", "ns"),
	}
	decides(t, stack(held...), stackRequest,
		ask{asAnn, "allow"},
		ask{`"compartment":"Db"`, "allow"},
		ask{`"bucket":"other","compartment":"Acme"`, "deny"},
		ask{anonymous, "deny"},
		ask{anonymous + `,"bucket":"summary","customer_managed_key":false`, "undetermined|does not say whether a bucket is public"},
		ask{`"bucket":"summary"`, "undetermined customer_managed_key"},
		ask{`"bucket":"summary","principal":{"groups":[]}`, "deny"},
	)
	// The resource is what the bucket will be.
	decides(t, stack(append(held, bucket("reports", dbID, "access_type", "ObjectRead"))...), stackRequest, ask{anonymous, "allow"})

	links := resource("data.oci_objectstorage_preauthrequests.all", "id", "listing-2", "bucket", "reports",
		"preauthenticated_requests", `[{"name":"drop","access_type":"ObjectRead","bucket":""}]`)
	decides(t, stack(links, bucket("reports", root)), stackRequest, ask{anonymous, "deny+|request drop gives"})
	decides(t, stack(listed("oci_identity_groups", "groups", `"Dev"`)), stackRequest, ask{``, "error|Expected an object"})
}

func TestAStackThatCannotExistIsAnError(t *testing.T) {
	for resources, want := range map[string]string{
		compartment("A", appsID, dbID) + "," + compartment("B", dbID, appsID): "invalid_value|lies inside itself",
		compartment("A:B", appsID, root):                                      "invalid_value|not a compartment's name",
		compartment("A=B", appsID, root):                                      "invalid_value|not a compartment's name",
		bucket("reports", "Apps"):                                             `invalid_value|"Apps" is not an OCID.|!use compartment`,
		member("ann", devID):                                                  "invalid_value|user_id",

		tree + "," + policy(appsID, devReads+"compartment id "+vaultsID): "oci_outside_attachment|Vaults does not lie in the policy's compartment, Apps",
		tree + "," + policy(dbID, devReads+"compartment id "+appsID):     "oci_outside_attachment",
		tree + "," + policy(outsideID, devReads+"compartment id "+dbID):  "oci_outside_attachment",
		tree + "," + policy(appsID, devReads+"tenancy"):                  "oci_outside_attachment|in the compartment Apps cannot",
		tree + "," + policy(root, devReads+"compartment Db"):             "suspect_value|did you mean Apps:Db?",
		tree + "," + policy(vaultsID, devReads+"compartment Db"):         "",
		tree + "," + policy(root, devReads+"compartment Unheld"):         "",
		tree + "," + policy(appsID, devReads+"compartment Apps:Db"):      "malformed_policy",

		compartment("Apps", appsID, outsideID) + "," + compartment("Db", dbID, outsideID) + "," +
			policy(appsID, devReads+"compartment id "+dbID): "oci_outside_attachment",
	} {
		lints(t, stack(resources), want)
	}
}
