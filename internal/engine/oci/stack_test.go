package oci_test

import (
	"strings"
	"testing"
)

const (
	devReads = "Allow group Dev to read objects in "
	asAnn    = `"principal":{"name":"ann"}`
)

func TestAChangeOfFactsIsAChangeOfAccess(t *testing.T) {
	p := policy(root, devReads+"compartment Apps")
	people := group("Dev", devID) + "," + user("ann", annID)
	compares(t, stack(p, people), stack(p, people, member(annID, devID)), "wider|user ann")
	compares(t, stack(p), stack(p, people, member(annID, devID)), "wider")
	compares(t, stack(p), stack(p, people), "equal")
	compares(t, stack(p, tree, bucket("reports", vaultsID)), stack(p, tree, bucket("reports", dbID)), "wider|reports")
	compares(t, stack(p, tree, bucket("reports", appsID)), stack(p, tree, bucket("reports", dbID)), "equal")
	compares(t, stack(p, tree), stack(p, tree, bucket("reports", dbID)), "equal")
	compares(t, stack(p, tree, bucket("reports", dbID)), stack(p, tree, bucket("reports", dbID, "kms_key_id", keyID)),
		"narrower")

	// A bucket that moves to where the stack cannot follow is not taken to stay where it was.
	inVaults := stack(p, tree, bucket("reports", vaultsID))
	compares(t, inVaults, stack(p, tree, bucket("reports", outsideID)), "wider|reports")
	compares(t, inVaults, stack(p, tree, bucket("reports", "?")), "")
	compares(t, stack(p, tree, bucket("reports", dbID)), stack(p, tree, bucket("reports", outsideID)), "narrower")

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
	attributes := func(member string) string {
		_, object, _ := strings.Cut(member, ":")
		return object
	}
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
		query{asAnn, "allow"},
		query{`"compartment":"Db"`, "allow"},
		query{`"bucket":"other","compartment":"Acme"`, "deny"},
		query{anonymous, "deny"},
		query{
			anonymous + `,"bucket":"summary","customer_managed_key":false`,
			"undetermined|does not say whether a bucket is public",
		},
		query{`"bucket":"summary"`, "undetermined customer_managed_key"},
		query{`"bucket":"summary","principal":{"groups":[]}`, "deny"},
	)
	// The resource is what the bucket will be.
	decides(t, stack(append(held, bucket("reports", dbID, "access_type", "ObjectRead"))...), stackRequest,
		query{anonymous, "allow"})

	links := resource("data.oci_objectstorage_preauthrequests.all", "id", "listing-2", "bucket", "reports",
		"preauthenticated_requests", `[{"name":"drop","access_type":"ObjectRead","bucket":""}]`)
	decides(t, stack(links, bucket("reports", root)), stackRequest, query{anonymous, "deny+|request drop gives"})
	decides(t, stack(listed("oci_identity_groups", "groups", `"Dev"`)), stackRequest,
		query{``, "error|Expected an object"})
}
