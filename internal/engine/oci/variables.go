package oci

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

const (
	timestamp       = "request.utc-timestamp"
	compartmentName = "target.compartment.name"
	bucketTagPrefix = "target.bucket.tag."
)

// source is where a statement's variable takes its value from, in the requests
// and checks that meet when.
type source struct {
	when *rule.Expr
	v    *rule.Var
}

// operand is a statement's variable. It does not apply where none of its sources does.
type operand []source

func always(v *rule.Var) operand { return operand{{rule.True, v}} }

func (o operand) test(of func(*rule.Var) *rule.Expr) *rule.Expr {
	tests := make([]*rule.Expr, len(o))
	for i, s := range o {
		tests[i] = rule.And(of(s.v), s.when)
	}
	return rule.Or(tests...)
}

func (o operand) present() *rule.Expr { return o.test(rule.Present) }

// stated returns a variable that a request states in its context. Left out, it
// may have any value or none.
func stated(name string, multi bool) *rule.Var {
	return cloud.ContextKey(name, rule.Var{
		Name: strings.ToLower(name), Fold: true, Optional: true, Multi: multi, Domain: cloud.NotEmpty, Examples: []string{"other", "another"},
	})
}

// required returns such a variable that every request has where it applies.
func required(name string, choices ...string) *rule.Var {
	v := stated(name, false)
	v.Optional, v.Choices = false, choices
	return v
}

func bucketTag(name string) *rule.Var {
	v := stated(bucketTagPrefix+name, false)
	v.Field, v.Family = "tags", allTags
	v.Write = func(req *request.Request, values []string) {
		req.PutEntry(tagsField, name, values...)
	}
	return v
}

var (
	byCaller     = rule.Lacks(asService)
	onKey        = rule.Is(acted, "key")
	sameBucket   = rule.Intersects(vars.SourceBucket, bucketItself)
	keyInRequest = required("request.kms-key.id")
	ownName      = &rule.Var{Name: compartmentName, Field: "compartment", Fold: true, Domain: cloud.NotEmpty}

	// bucketItself is the target's bucket, even where a frame puts the source's in its place.
	bucketItself = vars.Fixed("target bucket")
)

// variables holds the variables with fixed names, under those in lower case.
var variables, variableNames = func() (map[string]operand, []string) {
	network := cloud.ContextKey("request.networkSource.name", rule.Var{
		Fold: true, Optional: true, Multi: true, AbsentByDefault: true, Domain: cloud.NotEmpty, Examples: []string{"other"},
	})
	table := map[string]operand{
		"request.permission": always(permission), "request.operation": always(operation), "request.region": always(regionKey),
		"request.principal.type": always(principalType), "request.principal.id": always(callerID),
		"request.user.id": {{isUser, callerID}}, "request.user.name": {{isUser, callerName}},
		"request.groups.id": {{isUser, groupIDs}}, "request.groups.name": {{isUser, groupNames}},
		"request.dynamicgroup.id": {{isResource, groupIDs}}, "request.dynamicgroup.name": {{isResource, groupNames}},
		"request.service.name":       {{isService, callerName}},
		"request.networkSource.name": {{byCaller, network}},
		"request.kms-key.id":         {{rule.And(encrypted, rule.Is(operation, "CreateBucket", "UpdateBucket")), keyInRequest}},
		"target.bucket.name":         always(vars.Bucket), "target.object.name": always(vars.Key),
		"target.compartment.id": always(home.id), compartmentName: {{rule.Lacks(keyElsewhere), ownName}}, "target.tenant.id": always(tenancy),
		"request.user.mfaTotpVerified": {{isUser, required("request.user.mfaTotpVerified", "false", "true")}},
		timestamp:                      always(vars.Time),
	}
	for when, names := range map[*rule.Expr][]string{
		isUser:     {"request.user.authn-type"},
		isResource: {"request.instance.id", "request.instance.compartment.id", "request.resource.compartment.id"},
		onKey:      {"target.key.id", "target.vault.id"},
		rule.True:  {"target.tenant.name"},
	} {
		for _, name := range names {
			if table[name] = (operand{{when, required(name)}}); when == isResource {
				table[name][0].v.Optional = true
			}
		}
	}
	for _, name := range []string{
		"request.ad", "request.domain.id", "request.domain.name", "request.principal.compartment.id", "request.principal.namespace",
		"request.principal.service_account", "request.principal.cluster_id", "request.ipv4.ipaddress", "request.vcn.id",
	} {
		table[name] = operand{{byCaller, stated(name, false)}}
	}
	for _, part := range []string{"month-of-year", "day-of-month", "day-of-week", "time-of-day"} {
		table[timestamp+"."+part] = always(vars.Time)
	}
	byName := map[string]operand{}
	for name, o := range table {
		byName[strings.ToLower(name)] = o
	}
	return byName, slices.Sorted(maps.Keys(table))
}()

var tagPrefixes = []string{
	bucketTagPrefix, "target.resource.tag.", "target.resource.compartment.tag.", "request.principal.group.tag.", "request.principal.compartment.tag.",
	// These are not OCI's: they give the tags of a key, of its compartment, and of a copy's source.
	"key.tag.", "key.compartment.tag.", "source.bucket.tag.",
}

// cutTag returns the prefix of a tag variable, and the tag.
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
		ofSource := rule.Is(tagged, "source")
		return operand{
			{rule.Or(rule.Is(tagged, "target"), rule.And(ofSource, sameBucket)), bucketTag(tag)},
			{rule.And(ofSource, rule.Not(sameBucket)), stated("source.bucket.tag."+tag, false)},
		}
	case "target.resource.tag.":
		return operand{{rule.Is(acted, "bucket"), bucketTag(tag)}, {onKey, stated("key.tag."+tag, false)}}
	case "target.resource.compartment.tag.":
		return operand{{rule.Lacks(keyElsewhere), stated(name, true)}, {rule.Present(keyElsewhere), stated("key.compartment.tag."+tag, true)}}
	default:
		return operand{{byCaller, stated(name, prefix != "key.tag." && prefix != "source.bucket.tag.")}}
	}
}
