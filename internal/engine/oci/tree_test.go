package oci_test

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit"
)

func TestAStackSaysWhereABucketLies(t *testing.T) {
	buckets := bucket("reports", dbID) + "," + bucket("top", root) + "," + bucket("keys", vaultsID)
	for p, queries := range map[string][]query{
		policy(root, devReads+"compartment Apps"): {
			{``, "allow"},
			{`"bucket":"top"`, `deny|but compartment is ""`},
			{`"bucket":"keys"`, "deny|The bucket keys is in the compartment Vaults, through oci_objectstorage_bucket.keys.|!bare"},
			{`"bucket":"unheld"`, "undetermined compartment"},
			{`"bucket":"unheld","compartment":"db"`, "allow"},
			{`"bucket":"unheld","compartment":"Db:Sub"`, "allow"},
			{`"bucket":"unheld","compartment":"Db","compartment_ids":{}`, "deny"},
			{`"bucket":"unheld","compartment":"` + dbID + `"`, "allow"},
			{`"compartment":"apps:db"`, "allow"},
			{`"compartment":"` + dbID + `"`, "allow"},
			{`"compartment":"?"`, "allow"},
			{
				`"compartment":"Apps"`,
				"error|compartment is Apps, but the stack puts the bucket oci_objectstorage_bucket.reports in Apps:Db",
			},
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
		policy(root, devReads+"tenancy where target.compartment.id = '"+root+"'"): {
			{``, "deny"},
			{`"bucket":"top"`, "allow"},
		},
		policy(root, devReads+"tenancy where target.compartment.name = request.user.name"): {
			{`"principal":{"name":"db","groups":["Dev"]}`, "allow"}, {`"principal":{"name":"apps","groups":["Dev"]}`, "deny"},
		},
	} {
		decides(t, stack(tree, buckets, p), stackRequest, queries...)
	}
	decides(t, stack(tree, buckets, policy(appsID, devReads+"compartment id "+dbID)), stackRequest,
		query{`"bucket":"keys"`, "deny|needs a bucket in compartment Apps:Db, but"})
	proves(t, stack(tree, buckets, policy(root, devReads+"compartment Apps")),
		query{`"bucket":"keys"`, "holds"},
		query{`"bucket":"reports"`, "fails"},
		query{`"compartment":"Vaults"`, "holds"},
		query{`"compartment":"Db"`, "fails"},
		query{`"bucket":"reports","compartment":"Apps:*"`, "fails"},
		query{`"except":[{"compartment":"` + appsID + `:*"}]`, "holds"},
	)
	const deniedElsewhere = "Deny group Dev to read objects in compartment id " + outsideID
	proves(t, stack(tree, policy(root, devReads+"compartment Apps", deniedElsewhere)),
		query{`"expect":"allow","customer_managed_key":false,"compartment":"Apps:*","principal":{"groups":["Dev"]}`, "fails"})
}

// Most modules are given a compartment by its OCID, and never learn where it lies.
func TestCompartmentsBelowOneThatTheStackLacks(t *testing.T) {
	held := strings.Join([]string{
		compartment("Apps", appsID, outsideID), compartment("Db", dbID, appsID), compartment("Vaults", vaultsID, outsideID),
		bucket("reports", dbID), bucket("top", outsideID), bucket("keys", vaultsID),
	}, ",")
	for p, queries := range map[string][]query{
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
		policy(root, devReads+"tenancy where target.compartment.id = '"+dbID+"'"): {
			{``, "allow"},
			{`"bucket":"keys"`, "deny"},
		},
		policy(root, devReads+"tenancy where target.compartment.name = 'Db'"): {
			{``, "allow"},
			{`"bucket":"keys"`, "deny"},
		},
	} {
		decides(t, stack(held, p), stackRequest, queries...)
	}
	proves(t, stack(held, policy(outsideID, devReads+"compartment Apps")),
		query{`"bucket":"keys"`, "holds"},
		query{`"bucket":"reports"`, "fails"},
		query{`"compartment":"Vaults"`, "holds"},
		query{`"compartment":"Other"`, "holds"},
		query{`"except":[{"compartment":"Apps:*"}]`, "holds"},
	)
}

func TestANameThatFitsTwoResourcesIsAnError(t *testing.T) {
	const otherDB = "ocid1.compartment.oc1..db2"
	p := policy(root, devReads+"compartment Apps")
	decides(t, stack(tree, compartment("db", otherDB, vaultsID), p), stackRequest,
		query{`"compartment":"Db"`, "error|fits two compartments, Apps:Db and Vaults:db"},
		query{`"compartment":"Apps:Db"`, "allow"},
	)
	// A path finds only the compartment at its own depth.
	floating := compartment("Apps", appsID, outsideID)
	decides(t, stack(floating, policy(root, devReads+"compartment id "+appsID)), stackRequest,
		query{`"compartment":"Other:Apps"`, "undetermined compartment_ids"})
	// A child of the root has a path that is its name.
	decides(t, stack(tree, compartment("Db", otherDB, root), p), stackRequest, query{`"compartment":"Db"`, "deny"})

	one := bucket("reports", appsID)
	decides(t, stack(tree, p, one, bucketAt("two", "reports", vaultsID)), stackRequest,
		query{``, "error|fits two buckets, oci_objectstorage_bucket.reports and oci_objectstorage_bucket.two"},
		query{`"action":"CopyObject","bucket":"x","source_bucket":"reports"`, "error|fits two buckets"},
	)
	decides(t, stack(tree, p, one, bucketAt("two", "reports", appsID, "access_type", "ObjectRead")), stackRequest,
		query{``, "error"})
	// Replicas in other regions often share a name.
	decides(t, stack(tree, p, one, bucketAt("two", "reports", appsID)), stackRequest, query{``, "allow"})
	decides(t, stack(tree, p, one, bucketAt("two", "reports", appsID, "kms_key_id", keyID)), stackRequest,
		query{``, "undetermined customer_managed_key"})
	byTag := policy(root, devReads+"tenancy where target.bucket.tag.N.K = 'a'")
	tagged := func(address, value string) string {
		return bucketAt(address, "reports", root, "defined_tags", `{"N.K":"`+value+`"}`)
	}
	decides(t, stack(byTag, tagged("one", "a"), tagged("two", "a")), stackRequest, query{``, "allow"})
	decides(t, stack(byTag, tagged("one", "a"), tagged("two", "b")), stackRequest, query{``, "undetermined tags"})
}

func TestAStackThatCannotExistIsAnError(t *testing.T) {
	for resources, want := range map[string]string{
		compartment("A", appsID, dbID) + "," + compartment("B", dbID, appsID): "invalid_value|lies inside itself",
		compartment("A:B", appsID, root):                                      "invalid_value|not a compartment's name",
		compartment("A=B", appsID, root):                                      "invalid_value|not a compartment's name",

		bucket("reports", "Apps"): `invalid_value|"Apps" is not an OCID.|!use compartment`,

		member("ann", devID): "invalid_value|user_id",

		tree + "," + policy(appsID, devReads+"compartment id "+vaultsID): "oci_outside_attachment|" +
			"Vaults does not lie in the policy's compartment, Apps",
		tree + "," + policy(dbID, devReads+"compartment id "+appsID):    "oci_outside_attachment",
		tree + "," + policy(outsideID, devReads+"compartment id "+dbID): "oci_outside_attachment",

		tree + "," + policy(appsID, devReads+"tenancy"): "oci_outside_attachment|in the compartment Apps cannot",

		tree + "," + policy(root, devReads+"compartment Db"):        "suspect_value|did you mean Apps:Db?",
		tree + "," + policy(vaultsID, devReads+"compartment Db"):    "",
		tree + "," + policy(root, devReads+"compartment Unheld"):    "",
		tree + "," + policy(appsID, devReads+"compartment Apps:Db"): "malformed_policy",

		compartment("Apps", appsID, outsideID) + "," + compartment("Db", dbID, outsideID) + "," +
			policy(appsID, devReads+"compartment id "+dbID): "oci_outside_attachment",
	} {
		lints(t, stack(resources), want)
	}
}

func TestATenancyIsNeverTakenFromAMadeUpValue(t *testing.T) {
	held := input.Root("policies", testkit.JSON(t, stack(bucket("reports", root),
		anyoneReadsWhere("target.compartment.id = 'ocid1.tenancy.oc1..real'"))))
	madeUp := []rule.MadeUp{{Value: root, Reference: "the tenancy", Existing: true}}
	decidesIn(t, engine.Read(held), stackRequest, query{``, "deny"})
	decidesIn(t, engine.ReadWith(held, engine.Options{MadeUp: madeUp}), stackRequest,
		query{``, "undetermined compartment"})
}
