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

// Declare adds a code. It is called only to initialise a package's variable.
func Declare(name string, level Level, title, help string) *Code {
	c := &Code{Name: name, Level: level, Title: title, Help: help}
	Codes = append(Codes, c)
	return c
}

// Codes of every cloud.
var (
	Syntax = Declare("syntax_error", Unreadable, "Policy text cannot be read",
		"The text is not JSON or not an OCI statement. The message gives the line, the column and what was expected.")
	StrayCharacter = Declare("stray_character", Unreadable, "Stray character in policy text",
		"A curly quote, a non-breaking space, a trailing comma or a comment stands where the syntax has none. "+
			"Retype it or remove it.")
	Uninterpolated = Declare("uninterpolated", Unreadable, "Template was not filled in",
		"The text still holds `${...}`. Read the file with `templatefile`, not `file`. OBS's `${null}` is the one "+
			"exception.")
	InvalidValue = Declare("invalid_value", Unreadable, "Invalid value",
		"A value is missing, has the wrong type, or does not fit its operator, so that its meaning is not plain.")
	UnknownName = Declare("unknown_name", Unreadable, "Unknown name",
		"A field, action, role, operator, key or resource type is not known. The message gives the nearest name.")
	Unsupported = Declare("unsupported", Unreadable, "Not supported",
		"The vendor does not document what this construct does, or it is outside the model, so no answer would be safe.")
	TooLarge = Declare("too_large", Unreadable, "Input is over a limit of this provider",
		"The input is past one of the provider's own limits, which lie well above those of the clouds.")
	CloudLimit = Declare("cloud_limit", Refused, "Policy is over a limit of the cloud",
		"Too many statements, conditions or values, or one that is too long. Split the policy.")
	Malformed = Declare("malformed_policy", Refused, "The cloud would refuse this policy",
		"The meaning is plain, but the form is not one that the API accepts. The message gives the right form.")
	NearLimit = Declare("possible_limit", Warning, "Policy may be over a limit of the cloud",
		"The vendor's pages disagree on this limit, or it can be raised. The policy is over the lower figure.")
	Unsettled = Declare("unsettled", Warning, "The vendor's documents do not settle this",
		"The construct is read as the message says. An answer that depends on it has a caveat or is `undetermined`.")
	SuspectValue = Declare("suspect_value", Warning, "Value is probably not as meant",
		"A value holds curly quotes, a non-breaking space or padding, or is close to a known name without being it.")
	LiteralWildcard = Declare("literal_wildcard", Warning, "Wildcard under an exact operator",
		"`*` is an ordinary character under this operator. Use the cloud's matching operator.")
	PublicWrite = Declare("public_write", Warning, "Anyone can write",
		"Anyone, or anyone who is signed in, may write, delete or change settings. Name the principals.")
	PartialListing = Declare("partial_listing", Warning, "One page of a longer listing",
		"The JSON points to a next page. Pass every page: a policy that is left out may hold a grant or a Deny.")
	NeverMatches = Declare("never_matches", Warning, "Statement can never match",
		"No request meets the statement's actions, resources and conditions together.")
	Redundant = Declare("redundant_statement", Warning, "Statement is redundant",
		"The statements that the message names already cover every request that this one matches.")
	Overridden = Declare("overridden_statement", Warning, "Statement is wholly overridden",
		"The Deny statements that the message names refuse every request that this one allows.")
	UnknownAttribute = Declare("unknown_attribute", Warning, "Attribute is not in the catalogue",
		"The vendor's resource sets an attribute that is newer than this release. It is not read.")
	Unfamiliar = Declare("unfamiliar", Warning, "Not in the catalogue",
		"An action, key, role or statement is well formed, but this release does not know it. Only the answers "+
			"that could depend on it are `undetermined`.")
	MissingServiceGrant = Declare("missing_service_grant", Warning, "The storage service lacks a grant",
		"A key, lifecycle rule or replication policy will fail at apply or at work, because the storage service "+
			"may not do its part. The message gives the narrowest grant that makes it work.")
	PossibleTypo = Declare("possible_typo", Warning, "A check may pass because of a typo",
		"A denial or a proof passes, but its question names a bucket, group or other value that is nearly one in "+
			"the policies, or gives a field that has no effect.")
	Assumption = Declare("assumption", Warning, "A check passes on an assumption",
		"A check passes, but its answer has a caveat: it would be different under another reading, or with a fact "+
			"that was not given.")
	Mocked = Declare("mocked_value", Unreadable, "A mocked value stands where the answer needs a real one",
		"Under `mock_provider`, Terraform fills attributes that are not set with random characters. Give the mock "+
			"provider this project's mock files as its `source`.")
	Unfinished = Declare("check_unfinished", Warning, "A check did not finish",
		"The search for dead statements ran out of steps. The other findings are complete.")
)
