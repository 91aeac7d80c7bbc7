package oci_test

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

// On a first plan, every ID that the cloud will issue is unknown.
func TestAFirstPlanSettlesWhatNoIDCanChange(t *testing.T) {
	const unheld = `"bucket":"other","compartment":"Apps"`
	fresh := strings.Join([]string{
		compartment("Apps", "?", root), group("Dev", "?"), user("ann", "?"), member("?", "?"), bucket("reports", "?"),
	}, ",")
	decides(t, stack(fresh, policy(root, devReads+"compartment Apps")), stackRequest,
		query{``, "pending"},
		query{unheld, "allow"},
		query{`"compartment":"Apps"`, "allow"},
		query{`"bucket":"other","compartment":"` + appsID + `"`, "pending"},
		query{`"compartment":"` + appsID + `"`, "pending"},
		query{`"action":"DeleteObject"`, "deny"},
		query{anonymous, "deny"},
		query{unheld + "," + asAnn, "pending"},
		query{unheld + `,"principal":{"name":"bob"}`, "pending"},
		query{unheld + `,"principal":{"name":"?"}`, "pending"},
		query{unheld + `,"principal":{"id":"?"}`, "pending"},
		query{unheld + `,"principal":{"groups":["` + devID + `"]}`, "pending"},
	)
	decides(t, stack(fresh, policy(root, "Allow group id "+devID+" to read objects in compartment id "+appsID)),
		stackRequest, query{unheld, "pending"}, query{`"bucket":"other","compartment":"Other"`, "pending"})
}

func TestAPendingStatementCannotMakeABucketPublic(t *testing.T) {
	private := bucket("reports", root)
	decides(t, stack(private, policy(root, "?")), stackRequest, query{anonymous, "deny"}, query{``, "pending"})
	proves(t, stack(private, policy(root, "?")), query{anonymous + `,"bucket":"reports"`, "holds"})
	decides(t, texts("?", manageAll), usualRequest, query{anonymous, "pending"})
}

func TestPendingNames(t *testing.T) {
	reads := policy(root, devReads+"compartment Apps")
	byID := policy(root, "Allow group id "+devID+" to read objects in tenancy")
	const inApps = `"compartment":"Apps",`
	for resources, q := range map[string]query{
		stack(byID, group("?", devID)):                                               {``, "pending"},
		stack(reads, group("?", devID), user("ann", annID), member(annID, devID)):    {inApps + asAnn, "pending"},
		stack(reads, group("Dev", devID), user("?", annID), member(annID, devID)):    {inApps + asAnn, "pending"},
		stack(reads, group("Dev", devID), user("ann", annID), member(annID, "?")):    {inApps + asAnn, "pending"},
		stack(reads, group("Dev", devID), user("ann", "?"), member(annID, devID)):    {inApps + asAnn, "pending"},
		stack(reads, compartment("?", appsID, root), bucket("reports", appsID)):      {``, "pending"},
		stack(reads, compartment("?", appsID, root)):                                 {`"compartment":"Db"`, "pending"},
		stack(reads, compartment("Db", dbID, "?")):                                   {`"compartment":"Db"`, "pending"},
		stack(reads, bucket("?", root, "access_type", "ObjectRead")):                 {anonymous, "pending"},
		stack(reads, bucket("reports", root, "kms_key_id", "?")):                     {`"action":"DeleteObject"`, "deny"},
		stack(byID, group("Dev", devID), bucket("reports", root, "kms_key_id", "?")): {``, "pending"},

		// The compartment that is not known may be the one above the bucket's.
		stack(reads, `"oci_identity_compartment.apps":"?"`, compartment("Db", dbID, appsID), bucket("reports", dbID)): {
			``, "pending",
		},
	} {
		decides(t, resources, stackRequest, q)
	}
}

func TestAMemberWhoIsNotKnownYetJoinsOnlyItsGroup(t *testing.T) {
	people := strings.Join([]string{
		group("Dev", devID), group("Ops", opsID), user("ann", annID), member(annID, devID), member("?", opsID),
	}, ",")
	for name, want := range map[string]string{"Dev": "allow", "Ops": "pending", "Guests": "deny"} {
		p := policy(root, "Allow group "+name+" to read objects in tenancy")
		decides(t, stack(people, p), stackRequest, query{asAnn, want})
	}
}

func TestTheKnownStartOfAStatementIsUsed(t *testing.T) {
	for start, queries := range map[string][]query{
		devReads + "compartment id ": {
			{``, "pending"}, {`"action":"DeleteObject"`, "deny"}, {`"principal":{"groups":["Ops"]}`, "deny"},
		},
		"Allow group Dev to ": {
			{`"action":"DeleteObject"`, "pending"},
			{`"principal":{"groups":["Ops"]}`, "deny"},
		},
		"Allow group id ":                    {{`"principal":{"groups":["Ops"]}`, "pending"}, {anonymous, "deny"}},
		devReads + "compartment Apps where ": {{`"compartment":"Apps"`, "pending"}, {`"compartment":"Other"`, "deny"}},

		"Allow any-group to read objects in tenancy where ": {{asService, "pending"}},
	} {
		statements := input.ListOf(input.Value{Kind: input.Pending, Prefix: start})
		p := testkit.JSON(t, `{"id":"?","compartment_id":"`+root+`"}`).With("statements", statements)
		decidesIn(t, engine.Read(input.Root("policies", p)), stackRequest, queries...)
	}
}

func TestWhatIsPendingHoldsUpOnlyWhatItCanReach(t *testing.T) {
	public := testkit.JSON(t, `{"id":"?","namespace":"n","compartment_id":"`+root+`","access_type":"ObjectRead"}`).
		With("name", input.Value{Kind: input.Pending, Prefix: "site-"})
	decidesIn(t, engine.Read(input.Root("policies", public)), stackRequest+`,"customer_managed_key":false,`+anonymous,
		query{`"bucket":"site-1"`, "pending"}, query{`"bucket":"logs"`, "deny"})

	const instance = `"principal":{"type":"resource","groups":[]},"context":{"instance.id":"x"}`
	byName := policy(root, "Allow dynamic-group vms to read objects in tenancy")
	for rule, want := range map[string]string{"instance.id = 'x'": "pending", "instance.id = 'y'": "deny"} {
		unnamed := resource("oci_identity_dynamic_group.g", "id", "?", "name", "?", "matching_rule", rule)
		decides(t, stack(unnamed, group("?", devID), byName), stackRequest, query{instance, want})
	}
	// A compartment whose ID is not known may be the one that the bucket is in.
	decides(t, stack(compartment("Apps", "?", root), bucket("reports", appsID), policy(root, devReads+"compartment Apps")),
		stackRequest, query{``, "pending"})
	decides(t, texts(manageAll), usualRequest, query{`"principal":{"type":"?","groups":["Team"]}`, "pending"})
	decides(t, texts(manageAll, "?"), usualRequest,
		query{context("request.new", "x"), "pending"},
		query{context("instance.id", "x"), "pending"},
		query{context("colour", "x"), "error|Unknown context key"},
	)
}

// A mock provider gives each resource a random ID of eight letters and digits.
func TestMockedStacks(t *testing.T) {
	const mockedApps, mockedDev = "k3v9x2ab", "p7q2m4zz"
	held := compartment("Apps", mockedApps, "") + "," + group("Dev", mockedDev)
	mockedBucket := func(prefix string, attributes ...string) string {
		usual := []string{"id", "b8n1c5yy", "name", "reports"}
		return resource(prefix+"oci_objectstorage_bucket.b", append(usual, attributes...)...)
	}
	inApps := mockedBucket("", "compartment_id", mockedApps)
	byIDs := policy(root, "Allow group id "+mockedDev+" to read objects in compartment id "+mockedApps)
	tenancy := resource("data.oci_identity_tenancy.t", "id", "t5t5t5t5", "tenancy_id", "r6r6r6r6")
	const advice = `mock_provider "oci" { source = "./mocks/oci" }`
	for resources, want := range map[string]string{
		stack(held, inApps, byIDs):                    "allow",
		stack(inApps, group("Dev", mockedDev), byIDs): "error|" + advice,

		stack(held, byIDs, mockedBucket("", "compartment_id", "u4u4u4u4")): "error|identifies nothing in the set|" + advice,

		stack(held, byIDs, mockedBucket("", "compartment_id", "not an ID")): "error|is not an OCID.|!mock",

		stack(held, byIDs, mockedBucket("", "compartment_id", mockedApps, "kms_key_id", "u4u4u4u4")): "error|" + advice,

		stack(held, byIDs, mockedBucket("data.", "compartment_id", mockedApps, "access_type", "u4u4u4u4")): "error|" + advice,

		stack(held, byIDs, mockedBucket("data.", "compartment_id", mockedApps, "access_type", "ObjectRead")): "allow",

		stack(held, inApps, byIDs, compartment("Db", mockedApps, "")): "error|is the ID of several resources",

		stack(held, inApps, tenancy, policy("r6r6r6r6", devReads+"tenancy")): "allow",
		stack(held, inApps, byIDs, resource("data.oci_identity_policies.all", "id", "d2d2d2d2", "policies",
			"[]")): "allow+|" +
			"is mocked",
	} {
		decides(t, resources, stackRequest, query{``, want})
	}
	lints(t, stack(mockedBucket("", "compartment_id", root, "kms_key_id", "u4u4u4u4")), "mocked_value")
	versioned := func(id, date string) string {
		return stack(resource("oci_identity_policy.p", "id", id, "statements", texts(manageAll), "version_date", date))
	}
	lints(t, versioned("p1p1p1p1", "v3v3v3v3"), "")
	lints(t, versioned("p1p1p1p1", "2020-01-01"), "unsettled|version_date pins")
}
