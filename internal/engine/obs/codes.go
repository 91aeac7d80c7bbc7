package obs

import "terraform-provider-policy/internal/engine/finding"

// Codes of OBS.
var (
	codeNoResource = finding.Declare("obs_action_resource_mismatch", finding.Refused, "No action fits a resource",
		"Bucket actions need the bare bucket name, and object actions `bucket/key`. OBS answers MalformedPolicy.")
	codeMixedFormat = finding.Declare("obs_mixed_format", finding.Refused, "Policy mixes the OBS and S3 formats",
		"Every element must be in the format that the client speaks. The message gives the element in that format.")
	codePartialFit = finding.Declare("obs_action_without_resource", finding.Warning, "An action fits no resource",
		"The statement names bucket actions but only objects, or the reverse, so it does nothing for those actions.")
	codeListOnly = finding.Declare("obs_public_read_lists", finding.Warning, "Public ACL lists but does not download",
		"`public-read` on a bucket lets anyone list names and nobody download. Grant GetObject in the bucket policy.")
	codeLockout = finding.Declare("obs_owner_lockout", finding.Warning, "Deny may lock out the owner",
		"The Deny covers changing the bucket policy, and no source exempts the owner. Exempt the deployer and its account.")
	codeNotPrincipal = finding.Declare("obs_notprincipal_without_account", finding.Warning,
		"NotPrincipal lacks the user's account",
		"A user is exempt from a Deny only if `domain/ACCOUNT` is listed too.")
	codeRepeatedKey = finding.Declare("obs_repeated_key", finding.Warning, "Only the last of a repeated key counts",
		"OBS drops the earlier occurrences. Put all values in one list.")
	codeIfExsits = finding.Declare("obs_ifexsits", finding.Warning, "IfExsits is a misspelling",
		"The vendor's samples write `IfExsits`. It is read as `IfExists`; whether the API accepts it is not known.")
	codeReplaced = finding.Declare("obs_policy_replaced", finding.Warning, "A bucket has one policy and one ACL",
		"Each write replaces the last, so only one of these applies. Merge them.")
	codeUnquoted = finding.Declare("obs_unquoted_value", finding.Warning, "A number or Boolean where a string belongs",
		"The vendor's samples quote the version and every condition value, and OBS may refuse others. Quote it.")
	codeKeyNotInAction = finding.Declare("obs_key_not_in_action", finding.Warning, "A condition switches an action off",
		"The statement tests a key, such as `prefix`, that requests for one of its actions never have. Give that "+
			"action a statement of its own.")
	codeBlocked = finding.Declare("obs_public_access_blocked", finding.Warning, "Block Public Access refuses this",
		"The bucket's Block Public Access refuses a new public policy or ACL, so the apply fails if it comes first.")
)
