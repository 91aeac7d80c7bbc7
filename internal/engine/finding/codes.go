package finding

// Code names a kind of finding. Names are part of the public interface.
type Code struct {
	Name  string
	Level Level
	// Title heads the diagnostic; Help explains the code in the manual.
	Title, Help string
}

// Codes lists every code, in the manual's order.
var Codes []*Code

func code(name string, level Level, title, help string) *Code {
	c := &Code{Name: name, Level: level, Title: title, Help: help}
	Codes = append(Codes, c)
	return c
}

// Codes of every cloud.
var (
	Syntax = code("syntax_error", Unreadable, "Policy text cannot be read",
		"The text is not JSON or not an OCI statement. The message gives the line, the column and what was expected.")
	StrayCharacter = code("stray_character", Unreadable, "Stray character in policy text",
		"A curly quote, a non-breaking space, a trailing comma or a comment stands where the syntax has none. Retype it or remove it.")
	Uninterpolated = code("uninterpolated", Unreadable, "Template was not filled in",
		"The text still holds `${...}`. Read the file with `templatefile`, not `file`. OBS's `${null}` is the one exception.")
	InvalidValue = code("invalid_value", Unreadable, "Invalid value",
		"A value is missing, has the wrong type, or does not fit its operator, so that its meaning is not plain.")
	UnknownName = code("unknown_name", Unreadable, "Unknown name",
		"A field, action, role, operator, key or resource type is not known. The message gives the nearest name.")
	Unsupported = code("unsupported", Unreadable, "Not supported",
		"The vendor does not document what this construct does, or it is outside the model, so no answer would be safe.")
	TooLarge = code("too_large", Unreadable, "Input is over a limit of this provider",
		"The input is past one of the provider's own limits, which lie well above those of the clouds.")
	CloudLimit = code("cloud_limit", Refused, "Policy is over a limit of the cloud",
		"Too many statements, conditions or values, or one that is too long. Split the policy.")
	Malformed = code("malformed_policy", Refused, "The cloud would refuse this policy",
		"The meaning is plain, but the form is not one that the API accepts. The message gives the right form.")
	NearLimit = code("possible_limit", Warning, "Policy may be over a limit of the cloud",
		"The vendor's pages disagree on this limit, or it can be raised. The policy is over the lower figure.")
	Unsettled = code("unsettled", Warning, "The vendor's documents do not settle this",
		"The construct is read as the message says. An answer that depends on it has a caveat or is `undetermined`.")
	SuspectValue = code("suspect_value", Warning, "Value is probably not as meant",
		"A value holds curly quotes, a non-breaking space or padding, or is close to a known name without being it.")
	LiteralWildcard = code("literal_wildcard", Warning, "Wildcard under an exact operator",
		"`*` is an ordinary character under this operator. Use the cloud's matching operator.")
	PublicWrite = code("public_write", Warning, "Anyone can write",
		"Anyone, or anyone who is signed in, may write, delete or change settings. Name the principals.")
	PartialListing = code("partial_listing", Warning, "One page of a longer listing",
		"The JSON points to a next page. Pass every page: a policy that is left out may hold a grant or a Deny.")
	NeverMatches = code("never_matches", Warning, "Statement can never match",
		"No request meets the statement's actions, resources and conditions together.")
	Redundant = code("redundant_statement", Warning, "Statement is redundant",
		"The statements that the message names already cover every request that this one matches.")
	Overridden = code("overridden_statement", Warning, "Statement is wholly overridden",
		"The Deny statements that the message names refuse every request that this one allows.")
	Unfinished = code("check_unfinished", Warning, "A check did not finish",
		"The search for dead statements ran out of steps. The other findings are complete.")
)

// Codes of IBM Cloud.
var (
	IBMLoneGroup = code("ibm_lone_group", Unreadable, "A lone rule_conditions group loses its conditions",
		"IBM's provider drops the `conditions` of a single `rule_conditions` block. Give each condition its own block, and set `rule_operator`.")
	IBMMissingAccount = code("ibm_missing_account", Refused, "Policy names no account",
		"The API needs `accountId`. IBM's provider adds it, except to the attribute sets of an authorization.")
	IBMMissingScope = code("ibm_missing_scope", Refused, "Policy names no service",
		"A policy needs a service name, service type, resource group or service group; an instance ID is not enough.")
	IBMRepeatedAttribute = code("ibm_repeated_attribute", Refused, "Attribute is repeated",
		"Usually an `accountId` in the configuration beside the one that IBM's provider appends. Remove it.")
	IBMGroupName = code("ibm_group_name", Refused, "Group name in place of its ID",
		"`access_group_id` takes an ID, which starts with `AccessGroupId-`.")
	IBMDuplicate = code("ibm_duplicate_policy", Refused, "Policy is a duplicate",
		"Another policy has the same subject, resource, rule and roles; IBM answers 409.")
	IBMSameTarget = code("ibm_same_target", Warning, "Policies differ only in roles",
		"Another policy has the same subject, resource and rule, and IBM may answer 409. Merge their roles.")
	IBMOpenBranch = code("ibm_open_branch", Warning, "Rule opens the whole bucket",
		"The branch for actions without attributes does not test `path`, so it holds for every object. Add `path stringExists false`.")
	IBMBucketDelete = code("ibm_folder_deletes_bucket", Warning, "A folder grant can delete the bucket",
		"The branch for actions without attributes grants all of them, bucket deletion and bulk delete included. Drop the branch, or use a custom role.")
	IBMInstanceCRN = code("ibm_instance_crn", Warning, "CRN where a GUID belongs",
		"`serviceInstance` is compared with the instance's GUID. Use the instance's `guid`, not its `id` or `crn`.")
	IBMServiceName = code("ibm_service_name", Warning, "Policy does not name cloud-object-storage",
		"The service name is nearly `cloud-object-storage`, or a role that only that service has is used without naming it.")
	IBMResourceGroup = code("ibm_resource_group_itself", Warning, "Policy targets the resource group itself",
		"With `resourceType = resource-group` a policy never reaches the buckets inside the group.")
	IBMFolderPath = code("ibm_path_is_folder", Warning, "Path names a folder, not its objects",
		"A path that ends in `/` matches only the folder's marker object. End it in `/*`, under `stringMatch`.")
	IBMPublicAdmin = code("ibm_public_administrator", Warning, "Public Access has the Administrator role",
		"IBM's pages disagree on whether this lets anyone list and read. Use Content Reader or Object Reader.")
)

// Codes of OBS.
var (
	OBSNoResource = code("obs_action_resource_mismatch", Refused, "No action fits a resource",
		"Bucket actions need the bare bucket name, and object actions `bucket/key`. OBS answers MalformedPolicy.")
	OBSMixedFormat = code("obs_mixed_format", Refused, "Policy mixes the OBS and S3 formats",
		"Every element must be in the format that the client speaks. The message gives the element in that format.")
	OBSPartialFit = code("obs_action_without_resource", Warning, "An action fits no resource",
		"The statement names bucket actions but only objects, or the reverse, so it does nothing for those actions.")
	OBSListOnly = code("obs_public_read_lists", Warning, "Public ACL lists but does not download",
		"`public-read` on a bucket lets anyone list names and nobody download. Grant GetObject in the bucket policy.")
	OBSLockout = code("obs_owner_lockout", Warning, "Deny may lock out the owner",
		"The Deny covers changing the bucket policy, and no source exempts the owner. Exempt the deployer and its account.")
	OBSNotPrincipal = code("obs_notprincipal_without_account", Warning, "NotPrincipal lacks the user's account",
		"A user is exempt from a Deny only if `domain/ACCOUNT` is listed too.")
	OBSRepeatedKey = code("obs_repeated_key", Warning, "Only the last of a repeated key counts",
		"OBS drops the earlier occurrences. Put all values in one list.")
	OBSIfExsits = code("obs_ifexsits", Warning, "IfExsits is a misspelling",
		"The vendor's samples write `IfExsits`. It is read as `IfExists`; whether the API accepts it is not known.")
	OBSReplaced = code("obs_policy_replaced", Warning, "A bucket has one policy and one ACL",
		"Each write replaces the last, so only one of these applies. Merge them.")
)

// Codes of OCI.
var (
	OCIOutside = code("oci_outside_attachment", Unreadable, "Location is outside the policy's compartment",
		"A policy names only its own compartment and those below it, by a path that starts at a child.")
	OCIService = code("oci_unknown_service", Refused, "No such service",
		"The storage service is `objectstorage-<region identifier>`, such as `objectstorage-us-ashburn-1`.")
	OCIAlwaysTrue = code("oci_any_not_equal", Warning, "any of several != is always true",
		"Every value differs from one of two others. Use `all`.")
	OCIVersionDelete = code("oci_version_delete", Warning, "A no-delete grant can erase versions",
		"OBJECT_DELETE is withheld but OBJECT_VERSION_DELETE is not, and it erases data for good. Withhold both.")
	OCIDeprecated = code("oci_deprecated_variable", Warning, "Deprecated variable",
		"Replace `request.ipv4.ipaddress` and `request.vcn.id` with a network source.")
	OCIDoubleQuotes = code("oci_double_quotes", Warning, "Value in double quotes",
		"Oracle's syntax has single quotes, though one of its pages shows double. The value is read as if in single quotes.")
	OCIRegionKey = code("oci_region_key", Warning, "request.region takes the short key",
		"`request.region` is the three-letter key, such as `iad`, never `us-ashburn-1`.")
)
