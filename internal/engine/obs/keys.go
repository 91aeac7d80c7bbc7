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
	stringType  valueType = "string"
	numberType  valueType = "number"
	dateType    valueType = "date"
	boolType    valueType = "Boolean"
	addressType valueType = "IP address"
)

// Keys that the code treats apart.
const (
	epochTime  = "EpochTime"
	copySource = "x-obs-copy-source"
	kmsKeyID   = "x-obs-server-side-encryption-kms-key-id"
)

// key is a condition key.
type key struct {
	name string
	kind valueType
	v    *rule.Var
	// Its spellings: in an S3 bucket policy, as a global key, and on Open Telekom Cloud.
	s3, global, short string
	// globalOnly means that it has no spelling in a bucket policy.
	globalOnly bool
	// perAction means that only some actions have it.
	perAction bool
}

// Templates for the variables of keys.
var (
	header  = rule.Var{Optional: true, AbsentByDefault: true, Examples: []string{"other"}, Nice: []glob.Constraint{glob.MustNot(glob.Stars(".*"), glob.Stars("*/.*"))}}
	text    = rule.Var{Domain: cloud.NotEmpty, Examples: []string{"other"}}
	count   = rule.Var{Kind: rule.Number, Bounds: []rule.Span{rule.Between(0, math.MaxInt32)}, Examples: []string{"1"}}
	address = rule.Var{Kind: rule.Address, Examples: []string{"203.0.113.1"}}
)

func optional(v rule.Var) rule.Var {
	v.Optional, v.AbsentByDefault = true, true
	return v
}

func general(name string, kind valueType, v rule.Var, global bool) key {
	k := key{name: name, kind: kind, v: cloud.ContextKey(name, v), s3: "aws:" + name}
	if global {
		k.global = "g:" + name
	}
	return k
}

func global(name string, kind valueType, v *rule.Var) key {
	return key{name: name, kind: kind, v: v, global: "g:" + name, globalOnly: true}
}

func upload(short string, inS3 bool) key {
	k := key{name: "x-obs-" + short, kind: stringType, v: cloud.ContextKey("x-obs-"+short, header), short: short, perAction: true}
	if inS3 {
		k.s3 = "s3:x-amz-" + short
	}
	return k
}

var keyTable = []key{
	{name: "CurrentTime", kind: dateType, v: vars.Time, s3: "aws:CurrentTime", global: "g:CurrentTime"},
	{name: epochTime, kind: numberType, v: vars.Time, s3: "aws:EpochTime"},
	general("SecureTransport", boolType, cloud.Flag(true), true),
	general("SourceIp", addressType, address, false),
	general("Referer", stringType, header, true),
	general("UserAgent", stringType, header, true),
	{name: "SourceVpc", kind: stringType, v: cloud.ContextKey("SourceVpc", header)},
	{name: "SourceVpce", kind: stringType, v: cloud.ContextKey("SourceVpce", header)},
	{name: "CustomDomain", kind: stringType, v: cloud.ContextKey("CustomDomain", header)},
	{name: "TlsVersion", kind: numberType, v: cloud.ContextKey("TlsVersion", rule.Var{
		Kind: rule.Number, Decimals: 1, Optional: true, Bounds: []rule.Span{rule.Between(10, 13)}, Examples: []string{"1.2"},
	})},
	{name: "prefix", kind: stringType, v: vars.Prefix, s3: "s3:prefix", perAction: true},
	{name: "delimiter", kind: stringType, v: vars.Delimiter, s3: "s3:delimiter", perAction: true},
	{name: "max-keys", kind: numberType, v: cloud.ContextKey("max-keys", optional(count)), s3: "s3:max-keys", perAction: true},
	{name: "versionId", kind: stringType, v: cloud.ContextKey("versionId", text), s3: "s3:VersionId", perAction: true},
	upload("acl", true), upload("copy-source", true), upload("metadata-directive", true),
	upload("server-side-encryption", false), upload("server-side-encryption-kms-key-id", false),
	global("UserName", stringType, callerName), global("UserId", stringType, callerID),
	global("MFAPresent", boolType, cloud.ContextKey("g:MFAPresent", cloud.Flag(false))),
	global("MFAAge", numberType, cloud.ContextKey("g:MFAAge", count)),
	global("DomainName", stringType, cloud.ContextKey("g:DomainName", text)),
	global("ProjectName", stringType, cloud.ContextKey("g:ProjectName", text)),
	global("ServiceName", stringType, cloud.ContextKey("g:ServiceName", text)),
}

// spellings lists the ways to write the key in a kind of policy, the usual one first.
func (k *key) spellings(format string) []string {
	list := []string{k.name, k.short, k.global}
	switch {
	case format == formatS3:
		list = []string{k.s3}
	case format == formatIAM && k.globalOnly:
		list = []string{k.global}
	case format == formatIAM:
		list = []string{k.global, "obs:" + k.name, "obs:" + k.short}
	case k.globalOnly:
		return nil
	}
	return slices.DeleteFunc(list, func(s string) bool { return s == "" || s == "obs:" })
}

var keysBySpelling, keyNames = func() (map[string]*key, map[string][]string) {
	byName, names := map[string]*key{}, map[string][]string{}
	for i := range keyTable {
		k := &keyTable[i]
		byName[strings.ToLower(k.name)] = k
		for _, format := range []string{formatOBS, formatIAM, formatS3} {
			for _, spelling := range k.spellings(format) {
				byName[strings.ToLower(spelling)], names[format] = k, append(names[format], spelling)
			}
		}
	}
	return byName, names
}()

// findKey returns a key by any of its spellings, in any case, or nil.
func findKey(name string) *key { return keysBySpelling[strings.ToLower(name)] }

func contextVar(name string) *rule.Var { return findKey(name).v }

// unlisted returns a global key that the catalogue lacks, with the type that a
// policy gives it. A request that leaves it out may have any value, or none.
func unlisted(name string, kind valueType) *key {
	v := map[valueType]rule.Var{stringType: {Multi: true}, numberType: count, dateType: cloud.Instant(), boolType: cloud.Flag(false), addressType: address}[kind]
	v.Name, v.Optional = strings.ToLower(name)+" as "+string(kind), true
	return &key{name: name, kind: kind, v: cloud.ContextKey(name, v), global: name, globalOnly: true}
}
