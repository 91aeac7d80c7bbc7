package ibm

import (
	"terraform-provider-policy/internal/engine/rule"
)

// This file compiles the source of an authorization: the service that calls.

var sourceKeys = []string{
	accountKey, serviceKey, instanceKey, resourceGroupKey, regionKey, resourceTypeKey, resourceNameKey,
}

// inBucketsAccount holds for a caller in the bucket's account, which is the source's unless it names another.
var inBucketsAccount = rule.Or(
	rule.Lacks(callerAccount),
	rule.Intersects(callerAccount, accountVar),
	rule.And(rule.Lacks(accountVar), rule.Assume("The request gives principal.account but no account, so the bucket "+
		"is taken to be in the calling service's account. For a service of another, give both.")),
)

// sourceTest returns the test of one attribute, and the variables that explain its outcome.
func (c *compiler) sourceTest(p *policy, a *condition) (*rule.Expr, []*rule.Var) {
	switch a.key.S {
	case serviceKey:
		return a.attributeMatches(callerName), []*rule.Var{callerName}
	case instanceKey:
		return a.attributeMatches(callerID), []*rule.Var{c.shown.callerID}
	case accountKey:
		return c.sourceAccountTest(p, a), []*rule.Var{callerAccount}
	}
	if v := contextKeys.Find("subject." + a.key.S); v != nil {
		return a.attributeMatches(v), []*rule.Var{v}
	}
	if !p.resource.reachStorage() {
		return unknownMeaning(a.key, "subject attribute"), nil // other services are not checked
	}
	return c.unfamiliar(a.key, "subject attribute", sourceKeys), nil
}

// sourceAccountTest tests the caller's account. In a stack, one that is left out is the bucket's.
func (c *compiler) sourceAccountTest(p *policy, a *condition) *rule.Expr {
	if !c.stack.exists || a.literal() == "" || c.isUnrealAccount(p, a) {
		return c.locationTest(p, a, callerAccount)
	}
	// If the bucket's account is left out too, the bucket lies in the account that the policy's target names.
	whereThePolicySays := assumedLocation[callerAccount]
	switch target := p.resource.find(accountKey); {
	case target == nil, c.isUnrealAccount(p, target):
		whereThePolicySays = rule.Assume("The request leaves out principal.account and the bucket's account is not " +
			"known, so the calling service is taken to be in the account " + a.literal() + ".")
	case target.isPending():
		whereThePolicySays = rule.PendingPart()
	case !target.admits(a.literal()):
		whereThePolicySays = rule.False
	}
	ofBucket := rule.Or(a.attributeMatches(accountVar), rule.And(rule.Lacks(accountVar), whereThePolicySays))
	return rule.Or(a.attributeMatches(callerAccount), rule.And(rule.Lacks(callerAccount), ofBucket))
}

// sourceTies says what the stack knows of the instances that authorizations name as their source.
func (c *compiler) sourceTies() []rule.Lemma {
	var ties []rule.Lemma
	tied := map[*instance]bool{}
	for _, p := range c.policies {
		source := c.stack.instances.byID[p.subject.literal(instanceKey)]
		if source == nil || tied[source] {
			continue
		}
		tied[source] = true
		var facts []*rule.Expr
		if source.service.Known() {
			facts = append(facts, rule.Is(callerName, source.service.S))
		}
		if source.resourceGroup.Known() {
			facts = append(facts, rule.Is(sourceResourceGroup, source.resourceGroup.S))
		}
		isSource := rule.And(rule.Is(vars.Type, serviceType), rule.Is(callerID, source.id.S))
		ties = append(ties, rule.Lemma{On: callerID, Holds: rule.Implies(isSource, rule.And(facts...))})
	}
	return ties
}
