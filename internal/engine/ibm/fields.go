package ibm

import "terraform-provider-policy/internal/engine/request"

// The request fields of IBM's own.
var (
	instanceField = request.Declare(cloudName, request.Spec{
		Name: "instance",
		Help: "the GUID of the bucket's service instance.",
	})
	resourceGroupField = request.Declare(cloudName, request.Spec{
		Name: "resource_group",
		Help: "the ID of the instance's resource group.",
	})
	tagsField = request.Declare(cloudName, request.Spec{
		Name: "tags", Shape: request.TextMap, Label: "tag",
		Help: "the instance's access tags. `{}` means none.",
	})
)
