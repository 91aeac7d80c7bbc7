package obs

import "terraform-provider-policy/internal/engine/request"

// The request fields of OBS's own.
var (
	regionField = request.Declare(cloudName, request.Spec{
		Name: "region",
		Help: "the bucket's region, such as `eu-de`.",
	})
	objectOwnerField = request.Declare(cloudName, request.Spec{
		Name: "object_owner",
		Help: "the account that uploaded the object.",
	})
	managedKeyField = request.Declare(cloudName, request.Spec{
		Name: "customer_managed_key", Shape: request.Flag,
		Help: "whether the data is encrypted with SSE-KMS.",
	})
	foreignIAMField = request.Declare(cloudName, request.Spec{
		Name: "foreign_iam_allows", Shape: request.Flag,
		Help: "whether another account's IAM policies, if they are not given, allow its user this.",
	})
	identityProviderField = request.Declare(cloudName, request.Spec{
		Name: "identity_provider", OfPrincipal: true, Label: "from",
		Help: "the identity provider of a federated user.",
	})
)
