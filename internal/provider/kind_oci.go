package provider

import q "terraform-provider-policy/internal/question"

var ociKind = kind{
	name:     "oci",
	help:     "Describes an OCI IAM policy for Object Storage and Archive Storage.",
	rendered: "rendered_statements",
	body:     ociBody,
}

func ociBody() q.Body {
	return q.Body{
		Attributes: q.Attributes{
			"compartment": q.Text("The compartment that the policy is attached to, as a path from the root such as " +
				"`A:B`. If it is left out, the policy is attached to the root."),
			"compartment_id": q.Text("The OCID of that compartment, in place of `compartment`."),
			"statements": q.Any("The statements as text. Give a list, or one string in which each statement starts " +
				"on a new line."),
			"rendered_statements": q.Computed(q.TextList, "The statements, one to an item, for "+
				"`oci_identity_policy.statements`. Those of `statements` come before the `statement` blocks.").Attribute(),
		},
		Blocks: q.Blocks{
			"statement": q.Repeated("A statement given in parts, so that no name or value can change its structure.",
				ociStatement()),
		},
	}
}

func ociStatement() q.Body {
	return q.Body{
		Attributes: q.Attributes{
			"effect": q.Text("The effect: `allow` (the default) or `deny`."),
			"subject": q.RequiredText("Who the statement is about, such as `group Team`, `group 'Domain'/'My Team'`, " +
				"`service objectstorage-us-ashburn-1` or `any-user`."),
			"verb":          q.Text("The verb: `inspect`, `read`, `use` or `manage`."),
			"resource_type": q.Text("The resource type, such as `objects`, `buckets` or `object-family`."),
			"permissions":   q.Texts("The permissions, such as `OBJECT_READ`, in place of `verb` and `resource_type`."),
			"location":      q.RequiredText("Where it applies: `tenancy`, `compartment A:B` or `compartment id OCID`."),
			"rule_operator": q.Text("How several `rule_conditions` are joined: `all` or `any`, which may also be " +
				"written `and` and `or`. They need one."),
		},
		Blocks: conditions{
			help: "A test, or a group of tests. A value is put in quotes, where `*` is a wildcard, unless it is a " +
				"pattern such as `/logs-*/`. To compare two variables, use `statements`.",
			key: "The variable, such as `target.bucket.name`.",
			operator: "The operator: `=`, `!=`, `in`, `not in`, `before`, `after`, `between`, `exists`, `not exists`, " +
				"`sets-intersect` or `sets-equal`.",
			groupOperators: "`all` or `any`",
		}.blocks(),
	}
}
