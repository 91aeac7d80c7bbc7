package oci_test

import (
	"strconv"
	"strings"

	"terraform-provider-policy/internal/testkit"
)

// This file writes stacks, as maps from addresses to the attributes that are read.

const (
	root      = "ocid1.tenancy.oc1..t"
	appsID    = "ocid1.compartment.oc1..apps"
	dbID      = "ocid1.compartment.oc1..db"
	vaultsID  = "ocid1.compartment.oc1..vaults"
	outsideID = "ocid1.compartment.oc1..outside"
	devID     = "ocid1.group.oc1..dev"
	opsID     = "ocid1.group.oc1..ops"
	annID     = "ocid1.user.oc1..ann"
	keyID     = "ocid1.key.oc1..k"
	vaultID   = "ocid1.vault.oc1..v"
)

func stack(resources ...string) string { return testkit.Object(resources...) }

// resource writes a member of a stack. attributes alternate between names and texts, or JSON in brackets.
func resource(address string, attributes ...string) string {
	var members []string
	for i := 0; i < len(attributes); i += 2 {
		value := attributes[i+1]
		if !strings.HasPrefix(value, "{") && !strings.HasPrefix(value, "[") {
			value = strconv.Quote(value)
		}
		members = append(members, strconv.Quote(attributes[i])+":"+value)
	}
	return strconv.Quote(address) + ":" + testkit.Object(members...)
}

func compartment(name, id, parent string, more ...string) string {
	address := "oci_identity_compartment." + label(name+id)
	return resource(address, append([]string{"id", id, "name", name, "compartment_id", parent}, more...)...)
}

func group(name, id string, more ...string) string {
	return resource("oci_identity_group."+label(name), append([]string{"id", id, "name", name}, more...)...)
}

// vms writes a dynamic group.
func vms(matchingRule string) string {
	return resource("oci_identity_dynamic_group.vms",
		"id", "ocid1.dynamicgroup.oc1..vms", "name", "vms", "matching_rule", matchingRule)
}

func user(name, id string) string {
	return resource("oci_identity_user."+label(name), "id", id, "name", name)
}

func member(userID, groupID string) string {
	address := "oci_identity_user_group_membership." + label(userID) + "_" + label(groupID)
	return resource(address, "id", "ocid1.groupmembership.oc1..m", "user_id", userID, "group_id", groupID)
}

func bucket(name, compartmentID string, more ...string) string {
	return bucketAt(label(name), name, compartmentID, more...)
}

func bucketAt(address, name, compartmentID string, more ...string) string {
	return resource("oci_objectstorage_bucket."+address,
		append([]string{"id", "n/ns/b/" + name, "name", name, "compartment_id", compartmentID}, more...)...)
}

// keyInVaults writes a key in the compartment Vaults.
func keyInVaults(more ...string) string {
	return resource("oci_kms_key.k", append([]string{"id", keyID, "compartment_id", vaultsID}, more...)...)
}

func policy(compartmentID string, statements ...string) string {
	return resource("oci_identity_policy."+label(compartmentID),
		"id", "ocid1.policy.oc1..p", "compartment_id", compartmentID, "statements", texts(statements...))
}

// label makes a resource's name in its address out of a name or an OCID.
func label(text string) string {
	_, end, isOCID := strings.Cut(text, "..")
	if isOCID {
		text = end
	}
	return strings.ReplaceAll(strings.ToLower(text), "?", "new")
}

// tree is Apps with Db inside it, and Vaults.
var tree = strings.Join([]string{
	compartment("Db", dbID, appsID), compartment("Apps", appsID, root), compartment("Vaults", vaultsID, ""),
}, ",")
