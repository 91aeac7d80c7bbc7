package provider

import q "terraform-provider-policy/internal/question"

// kind is what sets one policy resource apart.
type kind struct {
	name, help string
	// rendered names the attribute that holds the native form.
	rendered string
	body     func() q.Body
}

// kinds lists the policy resources. policy_obs_bucket has all the attributes of policy_obs_iam, so it must come
// after it for resourceTypeOf to tell them apart.
var kinds = []kind{ibmKind, obsIAMKind, obsBucketKind, ociKind}

// conditions describes a cloud's rule_conditions block. It has the shape of IBM's in every cloud.
type conditions struct {
	help, key, operator string
	// groupOperators lists the operators that join a group of tests.
	groupOperators string
}

func (c conditions) blocks() q.Blocks {
	value := q.Texts("The values to compare with.")
	test := q.Body{Attributes: q.Attributes{
		"key":      q.RequiredText(c.key),
		"operator": q.RequiredText(c.operator),
		"value":    value,
	}}
	testOrGroup := q.Body{
		Attributes: q.Attributes{
			"key":      q.Text(c.key),
			"operator": q.RequiredText(c.operator + " For a group of tests, it is " + c.groupOperators + "."),
			"value":    value,
		},
		Blocks: q.Blocks{
			"conditions": q.Repeated("One test of a group. The group then has no `key` or `value` of its own.", test),
		},
	}
	return q.Blocks{"rule_conditions": q.Repeated(c.help, testOrGroup)}
}
