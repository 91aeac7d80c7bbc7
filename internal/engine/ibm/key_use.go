package ibm

import (
	"slices"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file holds an authorization against the one request that a bucket makes of its key.

const keyType = "key"

// keyUse is that request. It has the attributes of its source and of its target; one that is unset is not known.
type keyUse struct {
	*compiler
	bucket         *bucket
	source, target map[string]input.Text
	service        input.Text
	// held is the key, and home its instance, if the stack has them.
	held *rootKey
	home *instance
	// called is what messages call the key.
	called string
}

func (c *compiler) newKeyUse(b *bucket) *keyUse {
	use := &keyUse{compiler: c, bucket: b, held: c.stack.rootKeys.byID[b.keyCRN.S]}
	use.source = map[string]input.Text{
		serviceKey:       known(storageService, nil),
		accountKey:       b.place.account,
		instanceKey:      b.place.guid,
		resourceGroupKey: c.stack.resourceGroupOf(b.place),
		resourceTypeKey:  known(bucketType, nil),
		resourceNameKey:  b.name,
	}

	parts := parseCRN(b.keyCRN.S)
	fromCRN := func(part string) input.Text {
		if b.keyCRN.Pending {
			return pendingAt(nil)
		}
		return given(part, nil)
	}
	where := c.stack.placeOf(b.item, b.keyCRN)
	id := fromCRN(parts.resource)
	var ring input.Text
	use.called = "the key " + id.Or(b.keyCRN.S).String()
	switch {
	case use.held != nil:
		where = c.stack.placeOf(use.held.item, use.held.instanceID)
		id = firstSet(use.held.keyID, id)
		ring = use.held.ring
		use.called = use.held.String()
	case b.keyCRN.Pending, c.stack.rootKeys.pendingID:
		ring = pendingAt(nil)
		use.called = "the key " + input.PendingText
	}
	use.home = where.held
	use.service = use.serviceOf(where, fromCRN(parts.service))
	use.target = map[string]input.Text{
		serviceKey:       use.service,
		serviceTypeKey:   known(allServices, nil),
		accountKey:       c.stack.accountIn(b.keyCRN),
		instanceKey:      where.guid,
		resourceGroupKey: c.stack.resourceGroupOf(where),
		regionKey:        fromCRN(parts.location),
		resourceTypeKey:  known(keyType, nil),
		resourceNameKey:  id,
		"keyRing":        ring,
	}
	if c.stack.isMadeUp(parts.location) {
		use.target[regionKey] = input.Text{}
	}
	return use
}

// serviceOf returns the service that keeps the key. Its instance says so more surely than its CRN, which may
// have been made up.
func (use *keyUse) serviceOf(where place, inCRN input.Text) input.Text {
	switch {
	case where.held != nil:
		return firstSet(where.held.service, inCRN)
	case use.held != nil && (where.guid.Pending || use.stack.instances.pendingID):
		return pendingAt(nil)
	case use.stack.isMadeUp(parseCRN(use.bucket.keyCRN.S).location):
		return input.Text{}
	}
	return inCRN
}

// keyMiss says why an authorization is not the one that a bucket needs.
type keyMiss struct {
	policy *policy
	// wrong lists what would have to change.
	wrong []string
}

func (m *keyMiss) isNearerThan(other *keyMiss) bool {
	return m != nil && (other == nil || len(m.wrong) < len(other.wrong))
}

// keyServices lists the services that keep root keys.
var keyServices = []string{"kms", "hs-crypto"}

// isPlainlyOthers is a quick test for an authorization of another instance or on another key. A large stack has
// one for each bucket.
func (use *keyUse) isPlainlyOthers(p *policy) bool {
	excludes := func(a *condition, value input.Text) bool {
		return value.Known() && !a.admits(value.S) && !use.isMockedPart(a)
	}
	return excludes(p.subject.find(instanceKey), use.source[instanceKey]) ||
		excludes(p.resource.find(resourceNameKey), use.target[resourceNameKey])
}

// authorizedBy holds if an authorization lets the bucket use its key. If it cannot, the miss says why, unless
// the authorization is for no key service at all.
func (use *keyUse) authorizedBy(p *policy) (*rule.Expr, *keyMiss) {
	if !slices.ContainsFunc(keyServices, p.resource.reach) && !use.isMockedPart(p.resource.find(serviceKey)) {
		return rule.False, nil
	}
	source, wrongSource := use.meets(p, p.subject, use.source)
	target, wrongTarget := use.meets(p, p.resource, use.target)
	miss := &keyMiss{policy: p}
	for _, a := range wrongSource {
		miss.wrong = append(miss.wrong, "its source has "+a.described())
	}
	for _, a := range wrongTarget {
		miss.wrong = append(miss.wrong, "its target has "+a.described())
	}
	roles := use.rolesFit(p)
	if roles == rule.False {
		miss.wrong = append(miss.wrong, "none of its roles can wrap and unwrap")
	}
	return rule.And(source, target, roles, p.doubted()), miss
}

// meets holds if every attribute of a list does for some values. It also lists those that cannot.
func (use *keyUse) meets(p *policy, list attributes, values map[string]input.Text) (*rule.Expr, attributes) {
	tests := []*rule.Expr{rule.Perhaps(p.pendingScope)}
	var wrong attributes
	for _, a := range list {
		test := use.attributeFits(p, a, values)
		if test == rule.False {
			wrong = append(wrong, a)
		}
		tests = append(tests, test)
	}
	if len(p.tags) > 0 {
		tests = append(tests, rule.Unsettled("The access tags of the key's instance are not read."))
	}
	return rule.And(tests...), wrong
}

func (use *keyUse) attributeFits(p *policy, a *condition, values map[string]input.Text) *rule.Expr {
	value, isKnownKey := values[a.key.S]
	switch {
	case a.flaw != "", a.key.S == serviceGroupKey && !a.admits(noValue):
		return rule.False
	case use.isMockedPart(a):
		return rule.True
	case !isKnownKey:
		return rule.OrPending(unknownMeaning(a.key, "attribute"), a.isPending())
	case a.operator.S == stringExists:
		return a.exists(rule.True)
	case value.Pending, a.isPending() && !value.Set:
		return rule.PendingPart()
	case a.key.S == accountKey && (!value.Set || use.isUnrealAccount(p, a)):
		return rule.True // as for a request that leaves the account out
	case !value.Set && a.key.S == resourceGroupKey && use.missesDefaultGroup(p, a):
		return rule.False
	case !value.Set:
		return rule.Assume("The set does not say whether the bucket " + use.bucket.name.String() + " and its key have " +
			a.described() + ", which " + p.name + " asks for; they are taken to.")
	case !a.admits(value.S):
		return rule.False
	}
	return a.certainty()
}

// missesDefaultGroup reports whether an attribute asks for a resource group that the stack creates, of an
// instance that the stack holds without one.
func (use *keyUse) missesDefaultGroup(p *policy, a *condition) bool {
	held := use.home
	if slices.Contains(p.subject, a) {
		held = use.bucket.place.held
	}
	return held != nil && use.stack.isOtherThanDefault(a.literal())
}

// isMockedPart reports whether a value was cut out of the key's mocked CRN. That has no parts, so each is the whole.
func (use *keyUse) isMockedPart(a *condition) bool {
	crn := use.bucket.keyCRN
	return a.literal() == crn.S && isMocked(use.bucket.item, crn)
}

// wrappingRoles lists the built-in roles of the key services that can wrap and unwrap.
var wrappingRoles = []string{"Reader", "ReaderPlus", "Reader Plus", "Writer", "Manager"}

func (use *keyUse) rolesFit(p *policy) *rule.Expr {
	var ways []*rule.Expr
	for _, name := range p.roles {
		found := use.roles.find(p, name)
		switch {
		case name.Pending, found == nil && use.roles.mayGrow:
			ways = append(ways, rule.PendingPart())
		case found != nil && found.custom != nil:
			ways = append(ways, found.wraps())
		case slices.Contains(wrappingRoles, afterLast(name.S, ":")):
			ways = append(ways, rule.True)
		case found == nil && afterLast(name.S, ":") != "KeyPurge":
			ways = append(ways, unknownActions(name.S))
		}
	}
	return rule.Or(ways...)
}

// wraps holds if a custom role can wrap and unwrap. IBM does not list what else the storage service calls.
func (r *role) wraps() *rule.Expr {
	has := func(action string) bool { return slices.Contains(r.custom.actionNames, action) }
	enough := rule.False
	for _, service := range keyServices {
		if has(service+".secrets.wrap") && has(service+".secrets.unwrap") {
			enough = rule.Assume("IBM documents only the role Reader for a bucket's key; the custom role " + r.display +
				" can wrap and unwrap, which is taken to be enough.")
		}
	}
	return rule.OrPending(enough, r.custom.pending)
}
