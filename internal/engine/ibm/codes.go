package ibm

import "terraform-provider-policy/internal/engine/finding"

// Codes of IBM Cloud.
var (
	codeLoneGroup = finding.Declare("ibm_lone_group", finding.Unreadable,
		"A lone rule_conditions group loses its conditions",
		"IBM's provider drops the `conditions` of a single `rule_conditions` block. Give each condition its "+
			"own block, and set `rule_operator`.")
	codeMissingAccount = finding.Declare("ibm_missing_account", finding.Refused,
		"Policy names no account",
		"The API needs `accountId`. IBM's provider adds it, except to the attribute sets of an authorization.")
	codeMissingScope = finding.Declare("ibm_missing_scope", finding.Refused,
		"Policy names no service",
		"A policy needs a service name, service type, resource group or service group; an instance ID is not "+
			"enough.")
	codeRepeatedAttribute = finding.Declare("ibm_repeated_attribute", finding.Refused,
		"Attribute is repeated",
		"Usually an `accountId` in the configuration beside the one that IBM's provider appends. Remove it.")
	codeGroupName = finding.Declare("ibm_group_name", finding.Refused,
		"Group name in place of its ID",
		"`access_group_id` takes an ID, which starts with `AccessGroupId-`.")
	codeDuplicate = finding.Declare("ibm_duplicate_policy", finding.Refused,
		"Policy is a duplicate",
		"Another policy has the same subject, resource, rule and roles; IBM answers 409.")
	codeSameTarget = finding.Declare("ibm_same_target", finding.Warning,
		"Policies differ only in roles",
		"Another policy has the same subject, resource and rule, and IBM may answer 409. Merge their roles.")
	codeOpenBranch = finding.Declare("ibm_open_branch", finding.Warning,
		"Rule opens the whole bucket",
		"The branch for actions without attributes does not test `path`, so it holds for every object. Add "+
			"`path stringExists false`.")
	codeBucketDelete = finding.Declare("ibm_folder_deletes_bucket", finding.Warning,
		"A folder grant can delete the bucket",
		"The branch for actions without attributes grants all of them, bucket deletion and bulk delete "+
			"included. Drop the branch, or use a custom role.")
	codeInstanceCRN = finding.Declare("ibm_instance_crn", finding.Warning,
		"CRN where a GUID belongs",
		"`serviceInstance` is compared with the instance's GUID. Use the instance's `guid`, not its `id` or "+
			"`crn`.")
	codeServiceName = finding.Declare("ibm_service_name", finding.Warning,
		"Policy does not name cloud-object-storage",
		"The service name is nearly `cloud-object-storage`, or a role that only that service has is used "+
			"without naming it.")
	codeResourceGroup = finding.Declare("ibm_resource_group_itself", finding.Warning,
		"Policy targets the resource group itself",
		"With `resourceType = resource-group` a policy never reaches the buckets inside the group.")
	codeFolderPath = finding.Declare("ibm_path_is_folder", finding.Warning,
		"Path names a folder, not its objects",
		"A path that ends in `/` matches only the folder's marker object. End it in `/*`, under "+
			"`stringMatch`.")
	codePublicAdmin = finding.Declare("ibm_public_administrator", finding.Warning,
		"Public Access has the Administrator role",
		"IBM's pages disagree on whether this lets anyone list and read. Use Content Reader or Object Reader.")
	codeEmptyScope = finding.Declare("ibm_empty_scope", finding.Warning,
		"An empty value widens the policy",
		"IBM's provider drops an empty `resource`, `resource_instance_id` or `resource_group_id`, so the policy "+
			"covers every bucket, instance or resource group.")
	codeNoPath = finding.Declare("ibm_rule_without_path", finding.Warning,
		"Rule shuts out every object action",
		"The role writes objects, but the rule holds only for listings. Add a branch that tests `path`.")
	codeRoleCRN = finding.Declare("ibm_role_crn", finding.Warning,
		"A role's CRN in json may be wrong",
		"`policy_ibm` had to guess the CRN, or lacks the `account_id` that a custom role's CRN holds. It "+
			"matters only if you use `json`.")
	codeTemplate = finding.Declare("ibm_policy_template", finding.Warning,
		"A policy template is not read",
		"A template grants nothing in the account that holds it, only in the accounts that it is assigned to.")
)
