package oci

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/rule"
)

const (
	bucketName        = "target.bucket.name"
	objectName        = "target.object.name"
	compartmentName   = "target.compartment.name"
	groupsName        = "request.groups.name"
	dynamicGroupsName = "request.dynamicgroup.name"
	domainName        = "request.domain.name"
	ipAddress         = "request.ipv4.ipaddress"

	bucketTagPrefix      = "target.bucket.tag."
	resourceTagPrefix    = "target.resource.tag."
	compartmentTagPrefix = "target.resource.compartment.tag."
	groupTagPrefix       = "request.principal.group.tag."
	callerHomeTagPrefix  = "request.principal.compartment.tag."
	// These are not OCI's. With them a request gives the tags of a key, of a copy's
	// source, and of their compartments.
	keyTagPrefix           = "key.tag."
	keyHomeTagPrefix       = "key.compartment.tag."
	sourceTagPrefix        = "source.bucket.tag."
	sourceHomeTagPrefix    = "source.compartment.tag."
	sourceKeyHomeTagPrefix = "source.key.compartment.tag."
)

var (
	oracleTagPrefixes = []string{
		bucketTagPrefix, resourceTagPrefix, compartmentTagPrefix, groupTagPrefix, callerHomeTagPrefix,
	}
	otherHomeTagPrefixes = []string{keyHomeTagPrefix, sourceHomeTagPrefix, sourceKeyHomeTagPrefix}
	tagPrefixes          = slices.Concat(oracleTagPrefixes, otherHomeTagPrefixes, []string{keyTagPrefix, sourceTagPrefix})
)

// origin is where a statement's variable takes its value from, in the requests and checks that meet when.
type origin struct {
	when *rule.Expr
	v    *rule.Var
}

// operand is a statement's variable. It does not apply where none of its origins does.
type operand []origin

func where(when *rule.Expr, v *rule.Var) operand { return operand{{when: when, v: v}} }

func always(v *rule.Var) operand { return where(rule.True, v) }

// test holds if the variable applies and meets a test.
func (o operand) test(of func(*rule.Var) *rule.Expr) *rule.Expr {
	tests := make([]*rule.Expr, len(o))
	for i, from := range o {
		tests[i] = rule.And(of(from.v), from.when)
	}
	return rule.Or(tests...)
}

// has holds if the variable applies and has a value.
func (o operand) has(value string) *rule.Expr {
	return o.test(func(v *rule.Var) *rule.Expr { return rule.Is(v, value) })
}

// stated returns a variable that a request states in its context. Left out, it may have any value or none.
func stated(name string) *rule.Var {
	v := optionalText("other", "another")
	v.Name = strings.ToLower(name)
	return cloud.ContextKey(name, v)
}

// statedList is stated for a variable that may have several values.
func statedList(name string) *rule.Var {
	v := stated(name)
	v.Multi = true
	return v
}

// required is stated for a variable that every request has where it applies.
func required(name string, choices ...string) *rule.Var {
	v := stated(name)
	v.Optional = false
	v.Choices = choices
	return v
}

var (
	byCaller = rule.Lacks(serviceActs)
	onKey    = rule.Is(actedOn, "key")
)

// variables holds the variables with fixed names, under those in lower case.
// variableNames lists the names as Oracle spells them.
var variables, variableNames = indexVariables()

func indexVariables() (map[string]operand, []string) {
	table := fixedVariables()
	byName := map[string]operand{}
	for name, o := range table {
		byName[strings.ToLower(name)] = o
	}
	return byName, slices.Sorted(maps.Keys(table))
}

func fixedVariables() map[string]operand {
	network := statedList("request.networkSource.name")
	network.AbsentByDefault = true
	assignsKey := rule.And(cloud.On(target.encrypted), rule.Is(operation, "CreateBucket", "UpdateBucket"))
	table := map[string]operand{
		"request.permission":           always(checkedPermission),
		"request.operation":            always(operation),
		"request.region":               always(regionKey),
		"request.principal.type":       always(principalType),
		"request.principal.id":         always(callerID),
		"request.user.id":              where(isUser, callerID),
		"request.user.name":            where(isUser, callerName),
		"request.user.authn-type":      where(isUser, required("request.user.authn-type")),
		"request.user.mfaTotpVerified": where(isUser, required("request.user.mfaTotpVerified", "false", "true")),
		"request.groups.id":            where(isUser, groupIDs),
		groupsName:                     where(isUser, groupNames),
		"request.dynamicgroup.id":      where(isResource, groupIDs),
		dynamicGroupsName:              where(isResource, groupNames),
		"request.service.name":         where(isService, callerName),
		"request.networkSource.name":   where(byCaller, network),
		"request.kms-key.id":           where(assignsKey, keyInRequest),
		bucketName:                     always(vars.Bucket),
		objectName:                     always(vars.Key),
		compartmentName:                always(home.name),
		"target.compartment.id":        always(home.id),
		"target.tenant.id":             always(tenancy),
		"target.tenant.name":           always(required("target.tenant.name")),
		"target.key.id":                where(onKey, target.keyID),
		"target.vault.id":              where(onKey, target.vaultID),
	}
	for _, name := range []string{
		"request.instance.id", "request.instance.compartment.id", "request.resource.compartment.id",
	} {
		table[name] = where(isResource, stated(name))
	}
	for _, name := range []string{
		"request.ad", "request.domain.id", domainName, ipAddress, "request.vcn.id",
		"request.principal.compartment.id", "request.principal.namespace", "request.principal.service_account",
		"request.principal.cluster_id",
	} {
		table[name] = where(byCaller, stated(name))
	}
	for name := range timeParts {
		table[name] = always(vars.Time)
	}
	return table
}

// cutTag returns the prefix of a tag variable and the tag, or two empty texts.
func cutTag(name string) (prefix, tag string) {
	for _, prefix := range tagPrefixes {
		if len(name) > len(prefix) && strings.EqualFold(name[:len(prefix)], prefix) {
			return prefix, name[len(prefix):]
		}
	}
	return "", ""
}

// lookup returns a variable of the catalogue, or nil.
func lookup(name string) operand {
	if o := variables[strings.ToLower(name)]; o != nil {
		return o
	}
	switch prefix, tag := cutTag(name); prefix {
	case "":
		return nil
	case bucketTagPrefix:
		ofSource := rule.Is(taggedBucket, "source")
		sameBucket := rule.Intersects(vars.SourceBucket, targetBucket)
		ofTarget := rule.Or(rule.Is(taggedBucket, "target"), rule.And(ofSource, sameBucket))
		ofOther := rule.And(ofSource, rule.Not(sameBucket))
		return slices.Concat(where(ofTarget, targetTag(tag)), where(ofOther, sourceTag(tag)))
	case resourceTagPrefix:
		ofBucket := where(rule.Is(actedOn, "bucket"), targetTag(tag))
		return slices.Concat(ofBucket, where(onKey, stated(keyTagPrefix+tag)))
	case compartmentTagPrefix:
		o := where(rule.Lacks(homeSeen), statedList(name))
		for _, other := range otherHomeTagPrefixes {
			o = append(o, where(rule.Is(homeSeen, other), statedList(other+tag))...)
		}
		return o
	case sourceTagPrefix:
		return always(sourceTag(tag))
	case keyTagPrefix:
		return always(stated(name))
	default:
		return where(byCaller, statedList(name))
	}
}
