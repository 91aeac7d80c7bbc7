package ibm

import (
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file compiles the resource of a policy or of a restriction.

var resourceKeys = []string{
	accountKey, serviceKey, instanceKey, resourceGroupKey, resourceTypeKey, resourceNameKey, regionKey,
	serviceTypeKey, serviceGroupKey, pathKey, prefixKey, delimiterKey,
}

var (
	onBucket = rule.Present(vars.Bucket)
	onVault  = rule.Present(isOnVault)

	unsettledCreation = rule.Implies(rule.Present(isCreation), rule.Unsettled(
		"IBM does not say whether a policy for one bucket lets its subject create that bucket."))
	unsettledVault = rule.And(onVault, rule.Unsettled(
		"The policy is for one backup vault, and a request cannot name a vault."))
	unsettledRegion = rule.Unsettled("IBM does not say what region means in a Cloud Object Storage policy.")
	unsettledType   = rule.Unsettled("The policy names a resource but no resourceType, and IBM does not say " +
		"whether it then covers only that bucket or the whole instance.")
	providersAccount = rule.Implies(rule.Present(accountIsStated), rule.Assume(
		"IBM's provider puts an authorization into the provider's own account, which is taken to be the request's."))
)

func (c *compiler) resourceTest(p *policy) *rule.Expr {
	if !p.resource.reachStorage() {
		const farOff = 2 * rule.Place
		return rule.False.Noted(farOff, "a request for "+p.scope()+", not for a bucket of "+storageService)
	}
	tests := []*rule.Expr{rule.Perhaps(p.pendingScope)}
	for _, a := range p.resource {
		tests = append(tests, c.resourceAttributeTest(p, a))
	}
	if p.authorization && p.ownAccount && !p.resource.has(accountKey) && p.at.Has("id") {
		tests = append(tests, providersAccount)
	}
	for _, a := range p.tags {
		v := tagVar(a.key.S)
		tests = append(tests, a.matches(v).Noted(rule.Place, "the tag "+a.String(), v))
	}
	return rule.And(tests...)
}

func (c *compiler) resourceAttributeTest(p *policy, a *condition) *rule.Expr {
	located := func(v, shown *rule.Var) *rule.Expr {
		return c.locationTest(p, a, v).Noted(rule.Place, a.described(), shown)
	}
	switch a.key.S {
	case accountKey:
		return located(accountVar, accountVar)
	case instanceKey:
		return located(instanceVar, c.shown.instance)
	case resourceGroupKey:
		return located(resourceGroupVar, c.shown.resourceGroup)
	case resourceTypeKey:
		return p.resourceTypeTest(a).Noted(rule.Place, "a request on a "+input.Quoted(a.values...))
	case resourceNameKey:
		return p.resourceNameTest(a).Noted(rule.Place, "the bucket "+input.Quoted(a.values...), vars.Bucket)
	case regionKey:
		return rule.OrPending(unsettledRegion, a.isPending())
	case pathKey, prefixKey, delimiterKey:
		return objectTest(a, a.attributeMatches)
	case serviceKey, serviceTypeKey, serviceGroupKey:
		return a.certainty() // reachStorage has found that it can hold
	}
	if service := p.resource.find(serviceKey); service != nil && service.isPending() {
		return rule.PendingPart() // it may be an attribute of another service
	}
	return c.unfamiliar(a.key, "resource attribute of "+storageService, resourceKeys)
}

var blankIsInstance = rule.Doubt("One IBM page says that a policy without a bucket's name covers the whole instance. " +
	"With the resource type \"bucket\" it is taken to cover only the buckets.")

func (p *policy) resourceTypeTest(a *condition) *rule.Expr {
	var kinds []*rule.Expr
	if a.literal() == bucketType && !p.resource.has(resourceNameKey) && p.origin != fromRestriction {
		kinds = append(kinds, blankIsInstance)
	}
	if a.admits(bucketType) {
		kinds = append(kinds, onBucket)
	}
	if a.admits(vaultType) {
		kinds = append(kinds, onVault)
	}
	if a.admits(noValue) {
		kinds = append(kinds, rule.Not(rule.Or(onBucket, onVault)))
	}
	return rule.And(rule.Or(kinds...), a.certainty())
}

func (p *policy) resourceNameTest(a *condition) *rule.Expr {
	kind := p.resource.find(resourceTypeKey)
	// IBM's provider drops a name that turns out empty, which widens the policy.
	mayBeDropped := a.isPending() && a.values[0].Prefix == "" && p.origin != fromJSON && p.origin != fromRestriction
	isNamed := a.attributeMatches(vars.Bucket)
	switch {
	case mayBeDropped:
		return rule.PendingPart()
	case p.origin == fromRestriction:
		return isNamed // IBM asks for nothing but the name there
	case kind == nil && p.pendingScope, kind != nil && kind.isPending():
		return rule.PendingPart()
	case kind == nil:
		return rule.Or(rule.And(isNamed, unsettledCreation), unsettledType)
	case kind.admits(vaultType):
		return rule.Or(rule.And(isNamed, unsettledCreation), unsettledVault)
	}
	return rule.And(isNamed, unsettledCreation)
}

// scope says in a few words what a policy applies to.
func (p *policy) scope() string {
	value := func(key string) string {
		switch a := p.resource.find(key); {
		case a == nil:
			return ""
		case len(a.values) == 1:
			return a.values[0].String()
		default:
			return input.Quoted(a.values...)
		}
	}
	switch {
	case p.pendingScope:
		return input.PendingText
	case value(resourceNameKey) != "" && p.origin == fromRestriction:
		return known(value(resourceTypeKey), nil).Or(bucketType).S + " " + value(resourceNameKey)
	case value(resourceNameKey) != "":
		return known(value(resourceTypeKey), nil).Or("resource").S + " " + value(resourceNameKey)
	case value(resourceTypeKey) == resourceGroupType:
		return "the resource group itself"
	case value(serviceKey) != "":
		return value(serviceKey)
	case value(serviceGroupKey) != "":
		return "the service group " + value(serviceGroupKey)
	case value(serviceTypeKey) == platformServices:
		return "account management"
	case value(resourceGroupKey) != "":
		return "the services of a resource group"
	}
	return "all services"
}
