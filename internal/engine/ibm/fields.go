package ibm

import "terraform-provider-policy/internal/engine/request"

// The request fields of IBM's own.
var (
	instanceField = request.Declare(cloudName, request.Spec{
		Name: "instance",
		Help: "the GUID of the bucket's service instance, or the name of one in `policies`.",
	})
	resourceGroupField = request.Declare(cloudName, request.Spec{
		Name: "resource_group",
		Help: "the ID of the instance's resource group, or the name of one in `policies`.",
	})
	tagsField = request.Declare(cloudName, request.Spec{
		Name: "tags", Shape: request.TextMap, Label: "tag",
		Help: "the instance's access tags. `{}` means none.",
	})
	customerKeyField = request.Declare(cloudName, request.Spec{
		Name: "customer_managed_key", Shape: request.Flag,
		Help: "whether the bucket names a key. Alone it gives a caveat; pass the bucket to have the key checked.",
	})
)
