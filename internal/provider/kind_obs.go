package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	q "terraform-provider-policy/internal/question"
)

const (
	obsEffect     = "The effect: `Allow` (the default) or `Deny`."
	obsPolicy     = "The policy as JSON text, in place of `statement` blocks."
	obsConditions = "A condition, which holds if any of its values does. All of a statement's conditions must hold."
)

var obsIAMKind = kind{
	name:     "obs_iam",
	help:     "Describes a custom IAM policy, of version 1.1, for Huawei Cloud or Open Telekom Cloud OBS.",
	rendered: "json",
	body:     obsIAMBody,
}

func obsIAMBody() q.Body {
	statement := q.Body{
		Attributes: q.Attributes{
			"effect":  q.Text(obsEffect),
			"actions": q.RequiredTexts("The actions, such as `obs:object:GetObject` or `obs:*:*`."),
			"resources": q.Texts("The resources, such as `obs:*:*:bucket:NAME` or `obs:*:*:object:BUCKET/KEY`. " +
				"If it is left out, the statement applies to everything."),
		},
		Blocks: conditions{
			help:           obsConditions,
			key:            "The condition key, such as `g:UserName` or `obs:prefix`.",
			operator:       "The operator, such as `StringEquals` or `StringMatch`. Here `StringLike` means \"contains\".",
			groupOperators: "`and`",
		}.blocks(),
	}
	return q.Body{
		Attributes: q.Attributes{
			"policy": q.Text(obsPolicy),
			"json":   q.Computed(types.StringType, "The policy, for `huaweicloud_identity_role.policy`.").Attribute(),
		},
		Blocks: q.Blocks{"statement": q.Repeated("A statement. A policy has from one to eight.", statement)},
	}
}

var obsBucketKind = kind{
	name:     "obs_bucket",
	help:     "Describes the policy and the canned ACL of a bucket in Huawei Cloud or Open Telekom Cloud OBS.",
	rendered: "json",
	body:     obsBucketBody,
}

func obsBucketBody() q.Body {
	statement := q.Body{
		Attributes: q.Attributes{
			"sid":    q.Text("What messages call the statement."),
			"effect": q.Text(obsEffect),
			"principals": q.Texts("The principals, such as `*`, `domain/ACCOUNT:user/NAME`, " +
				"`domain/ACCOUNT:group/NAME`, `obs` for the service, or `arn:aws:iam::ACCOUNT:root`."),
			"not_principals": q.Texts("The statement applies to everyone but these. " +
				"To exempt a user from a Deny, list its account too."),
			"actions":       q.Texts("The actions, such as `GetObject`, `List*` or `s3:GetObject`."),
			"not_actions":   q.Texts("The statement applies to every action but these."),
			"resources":     q.Texts("The resources, such as `BUCKET`, `BUCKET/*` or `arn:aws:s3:::BUCKET/*`."),
			"not_resources": q.Texts("The statement applies to every resource but these."),
		},
		Blocks: conditions{
			help:           obsConditions,
			key:            "The condition key, such as `SourceIp`, `prefix` or `aws:Referer`.",
			operator:       "The operator, such as `StringLike`, `IpAddress` or `Bool`.",
			groupOperators: "`and`",
		}.blocks(),
	}
	return q.Body{
		Attributes: q.Attributes{
			"bucket": q.RequiredText("The bucket's name."),
			"acl":    q.Text("A canned ACL, such as `private` or `public-read`."),
			"policy_format": q.Text("The format of the policy: `obs` or `s3`. If it is left out, blocks are in " +
				"`obs`, and `policy` is in whichever format its text shows."),
			"policy": q.Text(obsPolicy),
			"json": q.Computed(types.StringType, "The policy, for `huaweicloud_obs_bucket_policy.policy`. "+
				"It is null if the bucket has only an ACL.").Attribute(),
		},
		Blocks: q.Blocks{"statement": q.Repeated("A statement, written in the policy's format. Give it `principals` "+
			"or `not_principals`, `actions` or `not_actions`, and `resources` or `not_resources`.", statement)},
	}
}
