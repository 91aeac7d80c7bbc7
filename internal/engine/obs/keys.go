package obs

import (
	"math"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// valueType is the type of a condition key, and of the operators that fit it.
type valueType string

const (
	// anyType is that of an operator which only tests whether a key is there.
	anyType     valueType = ""
	stringType  valueType = "string"
	numberType  valueType = "number"
	dateType    valueType = "date"
	boolType    valueType = "Boolean"
	addressType valueType = "IP address"
)

// key is a condition key.
type key struct {
	name     string
	holds    valueType
	variable *rule.Var
	// s3 is its spelling in the S3 format, global that as a global key, and short
	// that on Open Telekom Cloud.
	s3     string
	global string
	short  string
	// globalOnly means that it has only the global spelling, and iamOnly that no
	// bucket policy is documented to test it.
	globalOnly bool
	iamOnly    bool
	// perAction means that only some actions have it.
	perAction bool
}

// Templates for the variables of keys.
var (
	header = rule.Var{
		Optional: true, AbsentByDefault: true, Examples: []string{"other"},
		Nice: []glob.Constraint{glob.MustNot(glob.Stars(".*"), glob.Stars("*/.*"))},
	}
	word    = rule.Var{Domain: cloud.NotEmpty, Examples: []string{"other"}}
	count   = rule.Var{Kind: rule.Number, Bounds: []rule.Span{rule.Between(0, math.MaxInt32)}, Examples: []string{"1"}}
	address = rule.Var{Kind: rule.Address, Examples: []string{"203.0.113.1"}}
	// tlsVersion counts in tenths.
	tlsVersion = rule.Var{
		Kind: rule.Number, Decimals: 1, Optional: true, Bounds: []rule.Span{rule.Between(10, 13)},
		Examples: []string{"1.2"},
	}
	// serviceName is always this service's, though the vendor does not say in which case.
	serviceName = rule.Var{
		Domain: []glob.Constraint{glob.Must(glob.Literals("obs", "OBS")...)}, Examples: []string{"obs"},
	}
)

func mayBeAbsent(v rule.Var) rule.Var {
	v.Optional = true
	v.AbsentByDefault = true
	return v
}

// generalKey is one that every kind of policy can test, for every action.
func generalKey(name string, holds valueType, v *rule.Var) *key {
	return &key{name: name, holds: holds, variable: v, s3: "aws:" + name, global: "g:" + name}
}

// networkKey is one that only Huawei Cloud has, and not in the S3 format.
func networkKey(name string) *key {
	return &key{name: name, holds: stringType, variable: cloud.ContextKey(name, header), global: "g:" + name}
}

func listingKey(name string, holds valueType, v *rule.Var) *key {
	return &key{name: name, holds: holds, variable: v, s3: "s3:" + name, perAction: true}
}

func uploadKey(short, s3 string) *key {
	name := "x-obs-" + short
	v := cloud.ContextKey(name, header)
	return &key{name: name, holds: stringType, variable: v, short: short, s3: s3, perAction: true}
}

func identityKey(name string, holds valueType, v *rule.Var) *key {
	return &key{name: name, holds: holds, variable: v, global: "g:" + name, globalOnly: true, iamOnly: true}
}

// callerAccountKey is a name of the caller's account, which bucket policies can test too.
func callerAccountKey(name string) *key {
	return &key{name: name, holds: stringType, variable: callerAccount, global: "g:" + name, globalOnly: true}
}

// The keys that the code treats apart.
var (
	epochTimeKey  = &key{name: "EpochTime", holds: numberType, variable: vars.Time, s3: "aws:EpochTime"}
	secureKey     = generalKey("SecureTransport", boolType, cloud.ContextKey("SecureTransport", cloud.Flag(true)))
	sourceIPKey   = generalKey("SourceIp", addressType, cloud.ContextKey("SourceIp", address))
	refererKey    = generalKey("Referer", stringType, cloud.ContextKey("Referer", header))
	vpcKey        = networkKey("SourceVpc")
	endpointKey   = networkKey("SourceVpce")
	tlsVersionKey = &key{name: "TlsVersion", holds: numberType, variable: cloud.ContextKey("TlsVersion", tlsVersion)}
	versionIDKey  = &key{
		name: "versionId", holds: stringType, variable: cloud.ContextKey("versionId", word), s3: "s3:VersionId",
		perAction: true,
	}
	aclKey        = uploadKey("acl", "s3:x-amz-acl")
	copySourceKey = uploadKey("copy-source", "s3:x-amz-copy-source")
	kmsKeyIDKey   = uploadKey("server-side-encryption-kms-key-id", "")
	mfaPresentKey = identityKey("MFAPresent", boolType, cloud.ContextKey("g:MFAPresent", cloud.Flag(false)))
	mfaAgeKey     = identityKey("MFAAge", numberType, cloud.ContextKey("g:MFAAge", count))
)

var keyTable = []*key{
	generalKey("CurrentTime", dateType, vars.Time),
	epochTimeKey,
	secureKey,
	sourceIPKey,
	refererKey,
	generalKey("UserAgent", stringType, cloud.ContextKey("UserAgent", header)),
	vpcKey,
	endpointKey,
	{name: "CustomDomain", holds: stringType, variable: cloud.ContextKey("CustomDomain", header)},
	tlsVersionKey,
	listingKey("prefix", stringType, vars.Prefix),
	listingKey("delimiter", stringType, vars.Delimiter),
	listingKey("max-keys", numberType, cloud.ContextKey("max-keys", mayBeAbsent(count))),
	versionIDKey,
	aclKey,
	copySourceKey,
	uploadKey("metadata-directive", "s3:x-amz-metadata-directive"),
	uploadKey("server-side-encryption", "s3:x-amz-server-side-encryption"),
	kmsKeyIDKey,
	identityKey("UserName", stringType, callerName),
	identityKey("UserId", stringType, callerID),
	mfaPresentKey,
	mfaAgeKey,
	identityKey("DomainName", stringType, cloud.ContextKey("g:DomainName", word)),
	identityKey("ProjectName", stringType, cloud.ContextKey("g:ProjectName", word)),
	identityKey("ServiceName", stringType, cloud.ContextKey("g:ServiceName", serviceName)),
	callerAccountKey("PrincipalAccount"),
	callerAccountKey("DomainId"),
}

// spellings lists the ways to write the key in a kind of policy, the usual one first.
func (k *key) spellings(f format) []string {
	var list []string
	switch {
	case f == formatS3:
		list = []string{k.s3}
	case k.iamOnly && f != formatIAM:
		return nil
	case k.globalOnly:
		list = []string{k.global}
	case f == formatIAM:
		list = []string{"obs:" + k.name, "obs:" + k.short, k.global}
	default:
		list = []string{k.name, k.short, k.global}
	}
	return slices.DeleteFunc(list, func(spelling string) bool { return spelling == "" || spelling == "obs:" })
}

// keyNames lists every spelling of every key in those kinds of policy.
func keyNames(formats ...format) []string {
	var names []string
	for _, f := range formats {
		for _, k := range keyTable {
			names = append(names, k.spellings(f)...)
		}
	}
	return names
}

var keysBySpelling = indexKeys()

func indexKeys() map[string]*key {
	index := map[string]*key{}
	for _, k := range keyTable {
		spellings := slices.Concat([]string{k.name}, k.spellings(formatOBS), k.spellings(formatIAM), k.spellings(formatS3))
		for _, spelling := range spellings {
			index[strings.ToLower(spelling)] = k
		}
	}
	return index
}

// findKey returns a key by any of its spellings, in any case, or nil.
func findKey(name string) *key { return keysBySpelling[strings.ToLower(name)] }

// unlistedKey returns a key that the catalogue lacks, with the type that a policy
// gives it. A request that leaves it out may have any value, or none.
func unlistedKey(name string, holds valueType) *key {
	var v rule.Var
	switch holds {
	case numberType:
		v = count
	case dateType:
		v = cloud.Instant()
	case boolType:
		v = cloud.Flag(false)
	case addressType:
		v = address
	case stringType, anyType:
		holds = stringType
		v = rule.Var{Multi: true}
	}
	v.Name = strings.ToLower(name) + " as " + string(holds)
	v.Optional = true
	return &key{name: name, holds: holds, variable: cloud.ContextKey(name, v)}
}
