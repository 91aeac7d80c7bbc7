package main

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"strings"

	sdk "github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
)

// The accounts that every resource is made in.
const (
	ibmAccount = "acc0123456789abcdef0123456789abc"
	obsAccount = "0a1b2c3d4e5f60718293a4b5c6d7e8f9"
	ociTenancy = "ocid1.tenancy.oc1..example"
)

// identity is what a resource's identifiers are made of. It follows from the type and the name, so that tests
// can predict it.
type identity struct {
	name, hash, uuid string
}

// nameArguments lists the arguments by which the types are named.
var nameArguments = []string{
	"name", "user_name", "display_name", "group_name", "key_alias", "key_name", "bucket_name", "bucket",
}

func (f fake) identify(d *sdk.ResourceData) identity {
	var name string
	for _, key := range nameArguments {
		name = cmp.Or(name, text(d, key))
	}
	sum := sha256.Sum256([]byte(f.kind + name))
	hash := hex.EncodeToString(sum[:16])
	uuid := strings.Join([]string{hash[:8], hash[8:12], hash[12:16], hash[16:20], hash[20:]}, "-")
	return identity{name: name, hash: hash, uuid: uuid}
}

// issue returns values for the attributes that a cloud fills in. A type need not have all of them.
func (f fake) issue(d *sdk.ResourceData) map[string]string {
	id := f.identify(d)
	issued := map[string]string{"id": id.hash, "region": "eu-de", "domain_id": obsAccount, "account_id": ibmAccount}
	provider, _, _ := strings.Cut(f.kind, "_")
	switch provider {
	case "random":
		maps.Copy(issued, map[string]string{"id": id.hash[:8], "hex": id.hash[:8], "result": id.hash[:8]})
	case "ibm":
		maps.Copy(issued, issueIBM(f.kind, id, d))
	case "oci":
		maps.Copy(issued, issueOCI(f.kind, id, d))
	default:
		maps.Copy(issued, issueOBS(f.kind, id, d))
	}
	return issued
}

func crn(service, location, rest string) string {
	return "crn:v1:bluemix:public:" + service + ":" + location + ":a/" + ibmAccount + ":" + rest
}

func issueIBM(kind string, id identity, d *sdk.ResourceData) map[string]string {
	switch kind {
	case "ibm_iam_access_group":
		return map[string]string{"id": "AccessGroupId-" + id.uuid}
	case "ibm_iam_service_id":
		serviceID := "ServiceId-" + id.uuid
		return map[string]string{
			"id":     serviceID,
			"iam_id": "iam-" + serviceID,
			"crn":    crn("iam-identity", "", ":serviceid:"+serviceID),
		}
	case "ibm_iam_trusted_profile":
		profile := "Profile-" + id.uuid
		return map[string]string{"id": profile, "profile_id": profile, "iam_id": "iam-" + profile}
	case "ibm_iam_service_policy", "ibm_iam_trusted_profile_policy":
		// Whichever way the subject is given, the other is filled in.
		subject := cmp.Or(strings.TrimPrefix(text(d, "iam_id"), "iam-"), text(d, "iam_service_id"), text(d, "profile_id"))
		return map[string]string{"iam_id": "iam-" + subject, "iam_service_id": subject, "profile_id": subject}
	case "ibm_resource_instance":
		instance := crn(text(d, "service"), text(d, "location"), id.uuid+"::")
		return map[string]string{"id": instance, "crn": instance, "guid": id.uuid}
	case "ibm_iam_custom_role":
		role := crn("iam-access-management", "", ":customRole:"+id.name)
		return map[string]string{"crn": role, "resource_crn": role, "resource_name": id.name}
	case "ibm_cos_bucket":
		bucket := strings.TrimSuffix(text(d, "resource_instance_id"), ":") + "bucket:" + id.name
		return map[string]string{"crn": bucket, "id": bucket + ":meta:rl:" + text(d, "region_location") + ":public"}
	case "ibm_kms_key":
		return map[string]string{"key_id": id.uuid, "crn": crn("kms", "us-south", text(d, "instance_id")+":key:"+id.uuid)}
	}
	return nil
}

func issueOBS(kind string, id identity, d *sdk.ResourceData) map[string]string {
	switch {
	case strings.HasSuffix(kind, "_object"), strings.HasSuffix(kind, "_object_acl"):
		return map[string]string{"id": text(d, "key")}
	case strings.Contains(kind, "obs_bucket"), strings.Contains(kind, "s3_bucket"):
		return map[string]string{
			"id":                 cmp.Or(id.name, id.hash),
			"arn":                "arn:aws:s3:::" + id.name,
			"bucket_domain_name": id.name + ".obs.example",
		}
	case kind == "opentelekomcloud_identity_role_v3":
		return map[string]string{"name": "custom_" + id.hash + "_1", "catalog": "CUSTOMED"}
	}
	return nil
}

func issueOCI(kind string, id identity, d *sdk.ResourceData) map[string]string {
	if kind == "oci_objectstorage_bucket" {
		return map[string]string{
			"id":        "n/" + text(d, "namespace") + "/b/" + id.name,
			"bucket_id": "ocid1.bucket.oc1.." + id.hash,
		}
	}
	if thing, inDomain := strings.CutPrefix(kind, "oci_identity_domains_"); inDomain {
		return map[string]string{"ocid": "ocid1." + strings.ReplaceAll(thing, "_", "") + ".oc1.." + id.hash}
	}
	// The OCID of an oci_identity_dynamic_group starts with ocid1.dynamicgroup.
	_, thing, _ := strings.Cut(strings.TrimPrefix(kind, "oci_"), "_")
	return map[string]string{
		"id":                  "ocid1." + strings.ReplaceAll(thing, "_", "") + ".oc1.." + id.hash,
		"state":               "ACTIVE",
		"compartment_id":      ociTenancy,
		"management_endpoint": "none",
		"url":                 "https://idcs-" + id.hash + ".identity.example",
	}
}
