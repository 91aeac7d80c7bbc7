package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	q "terraform-provider-policy/internal/question"
)

var ibmKind = kind{
	name: "ibm",
	help: "Describes an IBM Cloud IAM access policy for Cloud Object Storage, " +
		"with the arguments of `ibm_iam_user_policy`.",
	rendered: "json",
	body:     func() q.Body { return q.Body{Attributes: ibmAttributes(), Blocks: ibmBlocks()} },
}

func ibmAttributes() q.Attributes {
	return q.Attributes{
		"ibm_id": q.Text("A user's e-mail address or IBMid, which `json` gives as `iam_id` without looking it up. " +
			"Set exactly one of `ibm_id`, `iam_id` and `access_group_id`."),
		"iam_id":          q.Text("The IAM ID of a user, a service ID or a trusted profile."),
		"access_group_id": q.Text("The ID of an access group. The group `AccessGroupId-PublicAccess` is everybody."),
		"account_id": q.Text("The ID of the account. IBM's provider adds its own, so it is needed only if you send " +
			"`json` to the API yourself."),
		"roles": q.RequiredTexts("The roles, by display name, such as `Writer` or `Content Reader`."),
		"account_management": q.Field{
			Type: types.BoolType,
			Help: "Whether the policy is for the account management services. Those have no buckets.",
		}.Attribute(),
		"rule_operator": q.Text("How several `rule_conditions` are joined: `and` or `or`. They need one."),
		"pattern": q.Text("The pattern of the rule, such as `attribute-based-condition:resource:literal-and-wildcard`. " +
			"It is required with `rule_conditions`."),
		"description":    q.Text("The policy's description."),
		"transaction_id": q.Text("This is accepted because IBM's provider accepts it. It is not rendered."),
		"tags": q.Texts("These are accepted because IBM's provider accepts them. They are not rendered. " +
			"For access tags, use `resource_tags`."),
		"json": q.Computed(types.StringType, "The body of a request to version 2 of IBM's policy API.").Attribute(),
	}
}

func ibmBlocks() q.Blocks {
	blocks := conditions{
		help: "A test, or a group of tests. If there is only one block it cannot be a group, because IBM's provider " +
			"would drop its tests.",
		key: "What is tested: `{{resource.attributes.X}}`, where X is `path`, `prefix` or `delimiter`, or " +
			"`{{environment.attributes.X}}`, where X is `current_date_time`, `current_time` or `day_of_week`.",
		operator: "The operator, such as `stringMatch`, `stringEqualsAnyOf`, `stringExists` or " +
			"`timeLessThanOrEquals`.",
		groupOperators: "`and` or `or`",
	}.blocks()
	attribute := q.Body{Attributes: q.Attributes{
		"name":     q.RequiredText("The name of the attribute or tag."),
		"value":    q.RequiredText("The value to compare with."),
		"operator": q.Text("How it is compared: `stringEquals` (the default) or `stringMatch`."),
	}}
	blocks["resource_attributes"] = q.Repeated(
		"An attribute of what the policy applies to, under its name in the API. Use these or `resources`.", attribute)
	blocks["resource_tags"] = q.Repeated("An access tag that the instance must have.", attribute)
	blocks["resources"] = q.Repeated("What the policy applies to. There may be one such block. "+
		"Its values are compared exactly, and an empty one is dropped.", ibmResources())
	blocks["custom_role"] = q.Repeated("A custom role that `roles` may name.", q.Body{Attributes: q.Attributes{
		"name":         q.RequiredText("The name that ends the role's CRN."),
		"display_name": q.RequiredText("The name that `roles` uses."),
		"actions":      q.RequiredTexts("The role's actions, such as `cloud-object-storage.object.get`."),
	}})
	return blocks
}

func ibmResources() q.Body {
	return q.Body{Attributes: q.Attributes{
		"service":              q.Text("The service, which for buckets is `cloud-object-storage`."),
		"resource_instance_id": q.Text("The GUID of the service instance."),
		"region":               q.Text("The region. IBM does not say what it means for this service."),
		"resource_type":        q.Text("The type of resource, which for one bucket is `bucket`."),
		"resource":             q.Text("The bucket's name."),
		"resource_group_id":    q.Text("The ID of the resource group."),
		"service_type": q.Text("A kind of service: `service` for all that are enabled for IAM, " +
			"or `platform_service`."),
		"service_group_id": q.Text("A group of services, such as `IAM`."),
		"attributes":       q.Field{Type: q.TextMap, Help: "More attributes, under their names in the API."}.Attribute(),
	}}
}
