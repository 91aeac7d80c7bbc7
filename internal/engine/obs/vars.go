package obs

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// The types of caller.
const (
	typeUser      = "user"
	typeAnonymous = "anonymous"
	typeAccount   = "account"
	typeAgency    = "agency"
	typeFederated = "federated"
	typeService   = "service"
)

// idLength is the number of hexadecimal digits in the ID of an account, a user or a group.
const idLength = 32

// isID reports whether a text has the shape of an ID.
func isID(text string) bool {
	return len(text) == idLength && strings.Trim(text, "0123456789abcdefABCDEF") == ""
}

func sampleID(digit string) string { return strings.Repeat(digit, idLength) }

func anyName(examples ...string) rule.Var {
	return rule.Var{Domain: cloud.NotEmpty, Examples: examples}
}

func optional(v rule.Var) rule.Var {
	v.Optional = true
	return v
}

var anyAccount = anyName(sampleID("a"), sampleID("b"), sampleID("c"))

// The variables that a request gives.
var (
	vars = cloud.NewSchema(cloudName, typeUser, typeAnonymous, typeAccount, typeAgency, typeFederated, typeService)

	account          = vars.Field(request.Account, anyAccount)
	callerAccount    = vars.Field(request.PrincipalAccount, optional(anyAccount))
	objectOwner      = vars.Field(objectOwnerField, anyAccount)
	region           = vars.Field(regionField, anyName("eu-de", "eu-nl"))
	managedKey       = vars.Field(managedKeyField, cloud.Switch())
	foreignAllows    = vars.Field(foreignIAMField, mayBeAbsent(cloud.Flag(false)))
	callerID         = vars.Field(request.PrincipalID, optional(anyName(sampleID("1"))))
	callerName       = vars.Field(request.PrincipalName, optional(anyName("someone")))
	identityProvider = vars.Field(identityProviderField, anyName("other"))
	groupNames       = vars.Groups("group names", anyName("other"))
	groupIDs         = vars.Groups("group IDs", rule.Var{
		Domain: []glob.Constraint{glob.Must(glob.Wild(sampleID("?")))}, Examples: []string{sampleID("2")},
	})
)

// The variables that a frame or the binder sets. Those that only mark something are present or absent.
var (
	actionName = vars.Fixed("action")
	copying    = vars.Fixed("copy")
	// oneRequest marks a decision, as against a proof or a comparison.
	oneRequest = vars.Fixed("one request")
	// oddID is a caller's ID that does not look like one, and so is compared with names too.
	oddID = vars.Fixed("ID of another shape")
	// accountGuessed marks a request whose bucket is taken to be in the account that it gives for the caller.
	accountGuessed = vars.Fixed("account guessed")
	// accountsLeftOut marks a request for which neither account is known.
	accountsLeftOut = vars.Fixed("accounts left out")
	// accountsDiffer marks a request whose bucket is not in the account where the stack assigns its roles.
	accountsDiffer = vars.Fixed("accounts differ")
	// unlistedCaller marks a request with no groups, whose caller has an ID that the stack does not list.
	unlistedCaller = vars.Fixed("unlisted caller")
)

var (
	isUser      = rule.Is(vars.Type, typeUser)
	isAnonymous = rule.Is(vars.Type, typeAnonymous)
	isAccount   = rule.Is(vars.Type, typeAccount)
	isAgency    = rule.Is(vars.Type, typeAgency)
	isFederated = rule.Is(vars.Type, typeFederated)
	isService   = rule.Is(vars.Type, typeService)
	// isMember holds for the callers that have IAM policies.
	isMember = rule.Is(vars.Type, typeUser, typeAgency, typeFederated)
	// isSignedIn holds for the callers that belong to an account.
	isSignedIn = rule.Or(isMember, isAccount)

	noAccountGiven = rule.Present(accountsLeftOut)
)

func init() {
	vars.Version = versionIDKey.variable
	for _, v := range []*rule.Var{callerID, callerName} {
		vars.Lemma(v, rule.If(isAnonymous, rule.Lacks(v), rule.Present(v)))
	}
	vars.Lemma(callerAccount, rule.If(isSignedIn, rule.Present(callerAccount), rule.Lacks(callerAccount)))
	for _, v := range []*rule.Var{groupNames, groupIDs} {
		vars.Lemma(v, rule.Implies(isAnonymous, rule.Lacks(v)))
	}
	vars.BothOrNeither(groupNames, groupIDs)
}
