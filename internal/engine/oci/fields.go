package oci

import "terraform-provider-policy/internal/engine/request"

// The request fields of OCI's own, and what it adds to the description of common ones.
var (
	accountField = request.Declare(cloudName, request.Spec{
		Name: "account",
		Help: "the tenancy's OCID.",
	})
	callerAccountField = request.Declare(cloudName, request.Spec{
		Name: "account", OfPrincipal: true,
		Help: "the tenancy's OCID.",
	})
	compartmentField = request.Declare(cloudName, request.Spec{
		Name: "compartment", MayBeEmpty: true, EmptyMeans: "the root", Locates: true, Subtree: true,
		Help: "the bucket's compartment, as a path from the root (`A:B`), an OCID, or the name of a compartment " +
			"in the set. The root is `\"\"`.",
		ClaimHelp: "the bucket's compartment, as a path, an OCID or a name. `A:*` is `A` and all below it.",
	})
	regionField = request.Declare(cloudName, request.Spec{
		Name: "region",
		Help: "the bucket's region, such as `us-ashburn-1`.",
	})
	objectExistsField = request.Declare(cloudName, request.Spec{
		Name: "object_exists", Shape: request.Flag,
		Help: "whether an object of that name exists already.",
	})
	managedKeyField = request.Declare(cloudName, request.Spec{
		Name: "customer_managed_key", Shape: request.Flag,
		Help: "whether the bucket is encrypted with a key of the customer's.",
	})
	keyCompartmentField = request.Declare(cloudName, request.Spec{
		Name: "key_compartment", MayBeEmpty: true, EmptyMeans: "the root", Subtree: true,
		Help: "the compartment of the customer-managed key, if it is not the bucket's.",
	})
	changesTierField = request.Declare(cloudName, request.Spec{
		Name: "changes_tier", Shape: request.Flag,
		Help: "whether a lifecycle rule moves objects to another tier.",
	})
	locksRuleField = request.Declare(cloudName, request.Spec{
		Name: "locks_rule", Shape: request.Flag,
		Help: "whether a retention rule is locked.",
	})
	tagsField = request.Declare(cloudName, request.Spec{
		Name: "tags", Shape: request.TextMap, Label: "tag",
		Help: "the bucket's tags, as `Namespace.Key`. `{}` means none.",
	})
	compartmentIDsField = request.Declare(cloudName, request.Spec{
		Name: "compartment_ids", Shape: request.TextMap, Label: "ID of",
		Help: "OCIDs by compartment path, for policies that name compartments by ID.",
	})
)
