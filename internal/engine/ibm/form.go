package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// The ways of writing a policy or a role, other than as a vendor's whole resource.
const (
	version1Form      cloud.Form = "version 1 policy"
	version2Form      cloud.Form = "version 2 policy"
	listingForm       cloud.Form = "listing of the API"
	ownForm           cloud.Form = "policy_ibm"
	accessForm        cloud.Form = "arguments of an access policy"
	authorizationForm cloud.Form = "arguments of an authorization"
	listedAccessForm  cloud.Form = "item of a policy data source"
	customRoleForm    cloud.Form = "custom role"
)

func formOf(n *input.Node) cloud.Form {
	switch {
	case n.Kind != input.Object:
		return ""
	case n.Get("control").Has("grant"), n.Get("subject").Has("attributes"), n.Get("resource").Has("attributes"):
		return version2Form
	case n.Has("subjects") && n.Has("roles", "resources"):
		return version1Form
	case n.Has("roles") && hasAuthorizationArguments(n):
		return authorizationForm
	case n.Has("roles") && hasAccessArguments(n):
		return accessFormOf(n)
	case n.Has("actions") && hasScalar(n, "display_name", "name", "crn"):
		return customRoleForm
	case isRoleListing(n), isPolicyListing(n):
		return listingForm
	}
	return ""
}

func accessFormOf(n *input.Node) cloud.Form {
	switch {
	case cloud.Own(n):
		return ownForm
	case !n.Has(subjectArguments...) && strings.Contains(n.Member("id").Text, "/"):
		// Such an item has its subject only in its ID, as in "AccessGroupId-1/policy".
		return listedAccessForm
	}
	return accessForm
}

func hasScalar(n *input.Node, keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return n.Get(key).Scalar() })
}

func hasAuthorizationArguments(n *input.Node) bool {
	return n.Has("source_service_name", "source_resource_group_id", "subject_attributes",
		"target_service_name", "target_resource_type")
}

func hasAccessArguments(n *input.Node) bool {
	return hasScalar(n, subjectArguments...) ||
		n.Has("resources", "resource_attributes", "rule_conditions", "account_management")
}

func isRoleListing(n *input.Node) bool {
	return n.Member("custom_roles").Kind == input.List && n.Has("service_roles", "system_roles")
}

func isPolicyListing(n *input.Node) bool {
	paged := n.Member("limit").Kind == input.Number || n.Get("first").Has("href") || n.Get("next").Has("href")
	return n.Member("policies").Kind == input.List && paged
}
