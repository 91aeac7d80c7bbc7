package ibm

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// The types of principal.
const (
	userType      = "user"
	anonymousType = "anonymous"
	serviceIDType = "service_id"
	profileType   = "trusted_profile"
	serviceType   = "service"
)

// How identifiers start.
const (
	groupPrefix = "AccessGroupId-"
	iamPrefix   = "iam-"
)

// iamIDPrefixes tells the types of principal apart by their IAM IDs.
var iamIDPrefixes = map[string]string{
	userType:      "IBMid-",
	serviceIDType: "iam-ServiceId-",
	profileType:   "iam-Profile-",
}

// identityTypes lists the types of principal that can have policies and be in groups.
var identityTypes = []string{userType, serviceIDType, profileType}

// typeOf returns the type of principal that an IAM ID belongs to, or "" if it has no familiar shape.
func typeOf(id string) string {
	for _, kind := range identityTypes {
		if strings.HasPrefix(id, iamIDPrefixes[kind]) {
			return kind
		}
	}
	return ""
}

func isGroupID(group string) bool { return strings.HasPrefix(group, groupPrefix) }

var vars = newSchema()

func newSchema() *cloud.Schema {
	s := cloud.NewSchema(cloudName, userType, anonymousType, serviceIDType, profileType, serviceType)
	// A request without a principal has no type: its caller is the policies' subject.
	s.Type.AbsentByDefault = true
	s.Version = cloud.ContextKey("versionId", rule.Var{Optional: true, AbsentByDefault: true})
	return s
}

const exampleAccount = "0123456789abcdef0123456789abcdef"

// Where the bucket lives. A value is absent where it is to be taken from each policy.
var (
	accountVar       = location(request.Account, exampleAccount)
	instanceVar      = location(instanceField, "00000000-0000-4000-8000-000000000000")
	resourceGroupVar = location(resourceGroupField, "00000000000000000000000000000000")
	allTags          = vars.Fixed("tags")
	customerKey      = vars.Field(customerKeyField, cloud.Switch())
)

func location(f request.Field, examples ...string) *rule.Var {
	return vars.Field(f, rule.Var{AbsentByDefault: true, Domain: cloud.NotEmpty, Examples: examples})
}

// tagVar returns the variable of an access tag. IBM keeps tags in lower case.
func tagVar(name string) *rule.Var {
	name = strings.ToLower(name)
	return &rule.Var{
		Name: "tags." + name, Field: "tags", Family: allTags,
		Optional: true, Fold: true, Domain: cloud.NotEmpty, Examples: []string{"other"},
		Write: func(req *request.Request, values []string) { req.PutEntry(tagsField, name, values...) },
	}
}

// The caller.
var (
	callerAccount = location(request.PrincipalAccount, exampleAccount, "fedcba9876543210fedcba9876543210")
	callerID      = vars.Field(request.PrincipalID, rule.Var{
		Optional: true, Domain: cloud.NotEmpty,
		Examples: []string{"IBMid-someone", "iam-ServiceId-other", "iam-Profile-other", "other-instance"},
	})
	// A user's name is an e-mail address, in any case.
	callerName = vars.Field(request.PrincipalName, rule.Var{
		Optional: true, Fold: true, Domain: cloud.NotEmpty, Examples: []string{"someone"},
	})
	groupIDs = vars.Groups("group IDs", rule.Var{
		Domain:   []glob.Constraint{glob.Must(glob.Stars(groupPrefix + "*"))},
		Examples: []string{groupPrefix + "other"},
	})
	groupNames = vars.Groups("group names", rule.Var{
		Domain:   []glob.Constraint{glob.Must(glob.NonEmpty), glob.MustNot(glob.Stars(groupPrefix + "*"))},
		Examples: []string{"other"},
	})
	// isListedUser is present for a user whose groups come from the stack.
	isListedUser = vars.Fixed("listed user")

	isIdentity = rule.Is(vars.Type, identityTypes...)
)

// Facts about the action, which its frame binds.
var (
	isListing      = vars.Fixed("listing")
	isInferred     = vars.Fixed("inferred attributes")
	isOnVault      = vars.Fixed("backup vault")
	isOnFirewall   = vars.Fixed("firewall")
	anyAction      = vars.Fixed("action")
	isCreation     = vars.Fixed("bucket creation")
	disputedAction = vars.Fixed("disputed action")
)

// Facts about how the request was written.
var (
	accountIsStated = vars.Fixed("stated account")
	keyIsStated     = vars.Fixed("stated key")
	// networkIsAssumed is present where sourceVPC and sourceService are absent only by default.
	networkIsAssumed = vars.Fixed("assumed network")
)

// What an authorization may say of its source, beyond the service, the instance and the account.
var (
	sourceResourceGroup = sourceAttributeVar(resourceGroupKey)
	sourceRegion        = sourceAttributeVar(regionKey)
	sourceResourceType  = sourceAttributeVar(resourceTypeKey)
	sourceResource      = sourceAttributeVar(resourceNameKey)
)

func sourceAttributeVar(key string) *rule.Var {
	return cloud.ContextKey("subject."+key, rule.Var{Optional: true})
}

var endpointTypes = []string{"public", "private", "direct"}

// Where a request comes from, which guards test.
var (
	sourceIP = cloud.ContextKey("SourceIp", rule.Var{
		Kind: rule.Address, Examples: []string{"203.0.113.9", "198.51.100.9", "192.0.2.9"},
	})
	endpointType = cloud.ContextKey("endpointType", rule.Var{Choices: endpointTypes})
	// A zone may hold a VPC or a service's network, and no address tells whether it lies in one.
	sourceVPC     = cloud.ContextKey("sourceVpc", rule.Var{Optional: true})
	sourceService = cloud.ContextKey("sourceService", rule.Var{Optional: true})
)

var contextKeys = newKeys(vars.Version, sourceResourceGroup, sourceRegion, sourceResourceType, sourceResource,
	sourceIP, endpointType, sourceVPC, sourceService)

func newKeys(list ...*rule.Var) *cloud.Keys {
	var names []string
	byName := map[string]*rule.Var{}
	for _, v := range list {
		names = append(names, v.Name)
		byName[v.Name] = v
	}
	return &cloud.Keys{
		Find:  func(name string) *rule.Var { return byName[name] },
		Names: func() []string { return names },
	}
}

// init records what holds of every caller.
func init() {
	anonymous := rule.Is(vars.Type, anonymousType)
	for _, v := range []*rule.Var{callerID, callerName} {
		vars.Lemma(v, rule.If(anonymous, rule.Lacks(v), rule.Present(v)))
	}
	for _, kind := range identityTypes {
		hasItsShape := rule.Match(callerID, glob.Stars(iamIDPrefixes[kind]+"*"))
		vars.Lemma(callerID, rule.Implies(hasItsShape, rule.Is(vars.Type, kind)))
	}
	for _, v := range []*rule.Var{groupIDs, groupNames} {
		vars.Lemma(v, rule.Implies(anonymous, rule.Lacks(v)))
	}
	vars.BothOrNeither(groupNames, groupIDs)
}
