package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// This file declares the variables that a request is bound to. variables.go maps
// the variables that statements write onto them.

var vars = newSchema()

func newSchema() *cloud.Schema {
	s := cloud.NewSchema(cloudName, "user", "anonymous", "service", "dynamic_group", "resource")
	// Conditions ignore case, even in the names of buckets and objects.
	for _, v := range []*rule.Var{s.Bucket, s.Key, s.SourceBucket, s.SourceKey} {
		v.Fold = true
	}
	s.Version = cloud.ContextKey("versionId", rule.Var{Optional: true, AbsentByDefault: true})
	return s
}

// text is a variable that every request has, and whose case does not matter.
func text(examples ...string) rule.Var {
	return rule.Var{Fold: true, Domain: cloud.NotEmpty, Examples: examples}
}

func optionalText(examples ...string) rule.Var {
	v := text(examples...)
	v.Optional = true
	return v
}

// The bucket.
var (
	tenancy      = vars.Field(accountField, text("ocid1.tenancy.oc1..own", "ocid1.tenancy.oc1..other"))
	objectExists = vars.Field(objectExistsField, cloud.Flag(false))
	changesTier  = vars.Field(changesTierField, cloud.Switch())
	locksRule    = vars.Field(locksRuleField, cloud.Switch())
	// region holds the name of the region's storage service, which is the caller's name where that service acts.
	region = vars.Field(regionField, rule.Var{
		Fold:     true,
		Domain:   []glob.Constraint{glob.Must(glob.Wild(servicePrefix + "?*"))},
		Examples: storageServices,
		Decode:   func(service string) string { return strings.TrimPrefix(service, servicePrefix) },
	})
	regionKey = newRegionKey()
	operation = vars.Add(*cloud.ContextKey("request.operation", text("GetObject")))
	// keyInRequest is the key that a request assigns to the bucket.
	keyInRequest = required("request.kms-key.id")
)

func newRegionKey() *rule.Var {
	v := cloud.ContextKey("request.region", text("iad"))
	v.Field = "region"
	return v
}

// bucketVars holds what is said of one of the buckets that a request acts on.
type bucketVars struct {
	name *rule.Var
	home compartmentVars
	// tags is the family of the variables that tag returns.
	tags *rule.Var
	tag  func(name string) *rule.Var

	encrypted *rule.Var
	keyID     *rule.Var
	vaultID   *rule.Var
	keyHome   compartmentVars
}

var (
	targetTags = &rule.Var{Name: "tags"}
	sourceTags = &rule.Var{Name: "source.tags"}

	// target is the bucket that a request acts on, and source the one that a copy reads.
	target = bucketVars{
		name:      vars.Bucket,
		home:      home,
		tags:      targetTags,
		tag:       targetTag,
		encrypted: vars.Field(managedKeyField, cloud.Switch()),
		keyID:     vars.Add(*required("target.key.id")),
		vaultID:   vars.Add(*required("target.vault.id")),
		keyHome:   keyHome,
	}
	source = bucketVars{
		name:      vars.SourceBucket,
		home:      sourceHome,
		tags:      sourceTags,
		tag:       sourceTag,
		encrypted: vars.Fixed("the source has a key"),
		keyID:     required("source.key.id"),
		vaultID:   required("source.vault.id"),
		keyHome:   sourceKeyHome,
	}
)

func targetTag(name string) *rule.Var {
	v := stated(bucketTagPrefix + name)
	v.Field = tagsField.String()
	v.Family = targetTags
	v.Write = func(req *request.Request, values []string) { req.PutEntry(tagsField, name, values...) }
	return v
}

func sourceTag(name string) *rule.Var {
	v := stated(sourceTagPrefix + name)
	v.Family = sourceTags
	return v
}

// The caller.
var (
	callerTenancy = vars.Field(callerAccountField, text("ocid1.tenancy.oc1..own", "ocid1.tenancy.oc1..other"))
	callerID      = vars.Field(request.PrincipalID, optionalText("ocid1.user.oc1..someone"))
	callerName    = vars.Field(request.PrincipalName, optionalText("someone"))
	principalType = vars.Add(*cloud.ContextKey("request.principal.type", text("user", "instance", "service")))

	anyOCID = glob.Wild("ocid1.?*").Fold()
	// Group names are held without quotes or the default domain.
	groupNames = vars.Groups("group names", rule.Var{
		Fold:     true,
		Examples: []string{"Others"},
		Domain: []glob.Constraint{
			glob.Must(glob.NonEmpty),
			glob.MustNot(anyOCID, glob.Stars("default/*").Fold(), glob.Stars("*'*")),
		},
	})
	groupIDs = vars.Groups("group IDs", rule.Var{
		Fold:     true,
		Examples: []string{"ocid1.group.oc1..others"},
		Domain:   []glob.Constraint{glob.Must(anyOCID)},
	})

	isUser      = rule.Is(vars.Type, "user")
	isAnonymous = rule.Is(vars.Type, "anonymous")
	isService   = rule.Is(vars.Type, "service")
	isResource  = rule.Is(vars.Type, "dynamic_group", "resource")
)

// Facts about one check, which its frame binds.
var (
	checkedPermission = vars.Fixed("request.permission")
	actedOn           = vars.Fixed("resource acted on") // "bucket" or "key"
	taggedBucket      = vars.Fixed("bucket with tags")  // "target" or "source"
	serviceActs       = vars.Fixed("the storage service acts")
	// homeSeen is the tagPrefix of the compartment that the frame puts in the place of the bucket's.
	homeSeen = vars.Fixed("compartment seen")
	// targetBucket is the target's name, even where a frame puts the source's in its place.
	targetBucket = vars.Fixed("target bucket")
)

// Facts that binding derives.
var (
	endorseGiven = vars.Fixed("an endorse statement is given")
	admitGiven   = vars.Fixed("an admit statement is given")
	sourceHeld   = vars.Fixed("the stack holds the source")
	tagsFromTree = vars.Fixed("the stack gives the compartment's tags")
	// tenancyGuessed means that the bucket is taken to be in the tenancy that the question gives for the caller.
	tenancyGuessed = vars.Fixed("the bucket's tenancy is guessed")
	// groupsNamed means that the question says whether the caller is one of the Administrators.
	groupsNamed = vars.Fixed("the caller's groups are named")
	// inUnnamedGroup means that the stack puts the caller in a group that it knows only by its OCID.
	inUnnamedGroup = vars.Fixed("the caller is in a group without a name")
	// rulesIgnored means that only principal.groups puts the caller in a dynamic group.
	rulesIgnored = vars.Fixed("matching rules are ignored")
	// placedIDs holds the OCIDs in compartment_ids.
	placedIDs = &rule.Var{Name: "placed OCIDs", Multi: true, Optional: true, Fold: true, Derived: true}

	yes = rule.Str("true")
)

// init records what holds in every request.
func init() {
	for _, v := range []*rule.Var{callerID, callerName} {
		vars.Lemma(v, alike(isAnonymous, rule.Lacks(v)))
	}
	for _, v := range []*rule.Var{groupNames, groupIDs} {
		vars.Lemma(v, rule.Implies(isAnonymous, rule.Lacks(v)))
	}
	vars.BothOrNeither(groupNames, groupIDs)
	vars.Lemma(principalType,
		alike(isUser, rule.Is(principalType, "user")),
		alike(isService, rule.Is(principalType, "service")))

	var keysFit []*rule.Expr
	for _, service := range storageServices {
		key := regionOf(strings.TrimPrefix(service, servicePrefix)).key
		keysFit = append(keysFit, alike(rule.Is(region, service), rule.Is(regionKey, key)))
	}
	vars.Lemma(regionKey, keysFit...)
}
