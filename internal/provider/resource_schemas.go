package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	q "terraform-provider-policy/internal/question"
)

func renderedJSON(help string) q.Field {
	return q.Field{Type: types.StringType, Help: help, Computed: true}
}

// ruleConditions has the shape of IBM's block, with each cloud's keys and operators.
func ruleConditions(help, key, operator, groups string) q.Blocks {
	test := q.Body{Attributes: q.Attributes{"key": q.RequiredText(key), "operator": q.RequiredText(operator), "value": q.Texts("The values to compare with.")}}
	return q.Blocks{"rule_conditions": q.Repeated(help, q.Body{
		Attributes: q.Attributes{"key": q.Text(key), "operator": q.RequiredText(operator + " For a group, " + groups + "."), "value": test.Attributes["value"]},
		Blocks:     q.Blocks{"conditions": q.Repeated("The tests of a group, which then has no `key` or `value` of its own.", test)},
	})}
}

var ibmKind = kind{
	name: "ibm", rendered: "json",
	help: "An IBM Cloud IAM access policy for Cloud Object Storage, with the arguments of `ibm_iam_user_policy`.",
	body: func() q.Body {
		attribute := q.Body{Attributes: q.Attributes{
			"name": q.RequiredText("The name."), "value": q.RequiredText("The value."), "operator": q.Text("`stringEquals` (default) or `stringMatch`."),
		}}
		blocks := ruleConditions("A test, or a group of tests. A lone block cannot be a group, because IBM's provider would drop its tests.",
			"`{{resource.attributes.X}}` with `path`, `prefix` or `delimiter`, or `{{environment.attributes.X}}` with `current_date_time`, `current_time` or `day_of_week`.",
			"Such as `stringMatch`, `stringEqualsAnyOf`, `stringExists` or `timeLessThanOrEquals`.", "`and` or `or`")
		blocks["resource_attributes"] = q.Repeated("An attribute of the resource under its API name, in place of `resources`.", attribute)
		blocks["resource_tags"] = q.Repeated("An access tag that the instance must have.", attribute)
		blocks["resources"] = q.Repeated("What the policy applies to; at most one block. Values are compared exactly, and an empty one is dropped.", q.Body{Attributes: q.Attributes{
			"service":              q.Text("`cloud-object-storage`."),
			"resource_instance_id": q.Text("The GUID of the service instance."),
			"region":               q.Text("The region. IBM does not say what it means for this service."),
			"resource_type":        q.Text("`bucket`."),
			"resource":             q.Text("The bucket's name."),
			"resource_group_id":    q.Text("The ID of the resource group."),
			"service_type":         q.Text("`service` for all IAM-enabled services, or `platform_service`."),
			"service_group_id":     q.Text("A group of services, such as `IAM`."),
			"attributes":           q.Field{Type: types.MapType{ElemType: types.StringType}, Help: "More attributes, under their API names."}.Attribute(),
		}})
		blocks["custom_role"] = q.Repeated("A custom role that `roles` may name.", q.Body{Attributes: q.Attributes{
			"name":         q.RequiredText("The name that ends the role's CRN."),
			"display_name": q.RequiredText("The name that `roles` uses."),
			"actions":      q.RequiredTexts("Actions, such as `cloud-object-storage.object.get`."),
		}})
		return q.Body{Blocks: blocks, Attributes: q.Attributes{
			"ibm_id":             q.Text("A user's e-mail address or IBMid. Set one of `ibm_id`, `iam_id` and `access_group_id`. `json` has it as `iam_id`, unresolved."),
			"iam_id":             q.Text("The IAM ID of a user, a service ID or a trusted profile."),
			"access_group_id":    q.Text("An access group's ID; `AccessGroupId-PublicAccess` is everybody."),
			"account_id":         q.Text("The account. IBM's provider adds its own, but the API needs it in `json`."),
			"roles":              q.RequiredTexts("Display names, such as `Writer` or `Content Reader`."),
			"account_management": q.Field{Type: types.BoolType, Help: "Whether the policy is for account management, which has no buckets."}.Attribute(),
			"rule_operator":      q.Text("`and` or `or`; required with several `rule_conditions`."),
			"pattern":            q.Text("Required with `rule_conditions`, such as `attribute-based-condition:resource:literal-and-wildcard`."),
			"description":        q.Text("The policy's description."),
			"transaction_id":     q.Text("Accepted as IBM's provider accepts it, and not rendered."),
			"tags":               q.Texts("Accepted as IBM's provider accepts them, and not rendered. For access tags, use `resource_tags`."),
			"json":               renderedJSON("The body of a request to the version 2 policy API.").Attribute(),
		}}
	},
}

const (
	obsEffect     = "`Allow` (default) or `Deny`."
	obsConditions = "A condition. All of a statement's must hold, and any of its values may."
)

var obsIAMKind = kind{
	name: "obs_iam", rendered: "json",
	help: "A custom IAM policy (version 1.1) for Huawei Cloud or Open Telekom Cloud OBS.",
	body: func() q.Body {
		return q.Body{
			Attributes: q.Attributes{
				"policy": q.Text("The policy as JSON text, in place of `statement` blocks."),
				"json":   renderedJSON("The policy, for `huaweicloud_identity_role.policy`.").Attribute(),
			},
			Blocks: q.Blocks{"statement": q.Repeated("A statement; a policy has one to eight.", q.Body{
				Attributes: q.Attributes{
					"effect":    q.Text(obsEffect),
					"actions":   q.RequiredTexts("Such as `obs:object:GetObject` or `obs:*:*`."),
					"resources": q.Texts("Such as `obs:*:*:bucket:NAME` or `obs:*:*:object:BUCKET/KEY`. Everything by default."),
				},
				Blocks: ruleConditions(obsConditions, "Such as `g:UserName` or `obs:prefix`.", "Such as `StringEquals` or `StringMatch`; `StringLike` means \"contains\".", "`and`"),
			})},
		}
	},
}

var obsBucketKind = kind{
	name: "obs_bucket", rendered: "json",
	help: "The policy and the canned ACL of a bucket in Huawei Cloud or Open Telekom Cloud OBS.",
	body: func() q.Body {
		return q.Body{
			Attributes: q.Attributes{
				"bucket":        q.RequiredText("The bucket's name."),
				"acl":           q.Text("A canned ACL, such as `private` or `public-read`."),
				"policy_format": q.Text("`obs` or `s3`. Blocks are in `obs` by default, and `policy` in the format that it shows."),
				"policy":        q.Text("The policy as JSON text, in place of `statement` blocks."),
				"json":          renderedJSON("The policy, for `huaweicloud_obs_bucket_policy.policy`; null with only an ACL.").Attribute(),
			},
			Blocks: q.Blocks{"statement": q.Repeated("A statement, with one of each argument and its `not_` twin, written in the policy's format.", q.Body{
				Attributes: q.Attributes{
					"sid":            q.Text("What messages call the statement."),
					"effect":         q.Text(obsEffect),
					"principals":     q.Texts("Such as `*`, `domain/ACCOUNT:user/NAME`, `domain/ACCOUNT:group/NAME`, `obs` for the service, or `arn:aws:iam::ACCOUNT:root`."),
					"not_principals": q.Texts("Everyone but these. To exempt a user from a Deny, list its account too."),
					"actions":        q.Texts("Such as `GetObject`, `List*` or `s3:GetObject`."),
					"not_actions":    q.Texts("Every action but these."),
					"resources":      q.Texts("Such as `BUCKET`, `BUCKET/*` or `arn:aws:s3:::BUCKET/*`."),
					"not_resources":  q.Texts("Every resource but these."),
				},
				Blocks: ruleConditions(obsConditions, "Such as `SourceIp`, `prefix` or `aws:Referer`.", "Such as `StringLike`, `IpAddress` or `Bool`.", "`and`"),
			})},
		}
	},
}

var ociKind = kind{
	name: "oci", rendered: "rendered_statements",
	help: "An OCI IAM policy for Object Storage and Archive Storage.",
	body: func() q.Body {
		return q.Body{
			Attributes: q.Attributes{
				"compartment":    q.Text("The compartment that the policy is attached to, as a path from the root (`A:B`). The root by default."),
				"compartment_id": q.Text("That compartment's OCID, in place of `compartment`."),
				"statements":     q.Any("Statements as text: a list, or one string in which each statement starts on a new line."),
				"rendered_statements": q.Field{
					Type: types.ListType{ElemType: types.StringType}, Computed: true,
					Help: "`statements` and then the `statement` blocks, one to an item, for `oci_identity_policy.statements`.",
				}.Attribute(),
			},
			Blocks: q.Blocks{"statement": q.Repeated("A statement, built so that no name or value can change its structure.", q.Body{
				Attributes: q.Attributes{
					"effect":        q.Text("`allow` (default) or `deny`."),
					"subject":       q.RequiredText("Such as `group Team`, `group 'Domain'/'My Team'`, `service objectstorage-us-ashburn-1` or `any-user`."),
					"verb":          q.Text("`inspect`, `read`, `use` or `manage`."),
					"resource_type": q.Text("Such as `objects`, `buckets` or `object-family`."),
					"permissions":   q.Texts("Such as `OBJECT_READ`, in place of `verb` and `resource_type`."),
					"location":      q.RequiredText("`tenancy`, `compartment A:B` or `compartment id OCID`."),
					"rule_operator": q.Text("`all` or `any` (also `and`, `or`); required with several `rule_conditions`."),
				},
				Blocks: ruleConditions("A test, or a group of tests. Values are quoted, and `*` in them is a wildcard; one such as `/logs-*/` stays a pattern. To compare two variables, use `statements`.",
					"A variable, such as `target.bucket.name`.",
					"`=`, `!=`, `in`, `not in`, `before`, `after`, `between`, `exists`, `not exists`, `sets-intersect` or `sets-equal`.", "`all` or `any`"),
			})},
		}
	},
}
