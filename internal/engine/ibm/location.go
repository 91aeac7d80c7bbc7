package ibm

import (
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/rule"
)

// This file tests the account, the instance and the resource group, which a request may leave out.

// assumedLocation holds the reading by which a policy matches a request that leaves a variable out.
var assumedLocation = map[*rule.Var]*rule.Expr{
	accountVar:       assumeLocation(accountVar, "bucket"),
	instanceVar:      assumeLocation(instanceVar, "bucket"),
	resourceGroupVar: assumeLocation(resourceGroupVar, "bucket"),
	callerAccount:    assumeLocation(callerAccount, "calling service"),
}

func assumeLocation(v *rule.Var, what string) *rule.Expr {
	return rule.Assume("The request leaves out " + v.Name + ", so the " + what + " is taken to lie where the policy says.")
}

// quietCaveats lists the ordinary defaults, of which a passing check does not warn.
var quietCaveats = []string{
	keyAuthorizedElsewhere.Reading.Caveat, // missing_service_grant warns of it
	assumedLocation[accountVar].Reading.Caveat,
	assumedLocation[instanceVar].Reading.Caveat,
	assumedLocation[resourceGroupVar].Reading.Caveat,
	assumedLocation[callerAccount].Reading.Caveat,
	cloud.NoOtherGroup,
}

// locationTest tests a part of the location, which a request may leave to the policy.
func (c *compiler) locationTest(p *policy, a *condition, v *rule.Var) *rule.Expr {
	switch {
	case a.flaw != "":
		return rule.False
	case a.operator.S == stringExists:
		return a.exists(rule.True)
	}
	assumed := assumedLocation[v]
	if p.origin == fromRestriction && v != accountVar {
		// A denial that rests on this is no ordinary default.
		assumed = rule.Assume("The request leaves out " + v.Name + ", so the bucket is taken to lie where " +
			p.name + " applies.")
	}
	switch {
	case a.mayBePattern(), a.isPending() && c.stack.exists:
		// A pending value may turn out to be a CRN. A set of policies alone takes it for the ID that it should be.
		assumed = rule.And(assumed, a.certainty())
	case a.mayBeUnset:
		assumed = rule.Or(assumed, rule.PendingPart()) // the answer is known, but not yet whether it needs the caveat
	}
	test := a.attributeMatches(v)
	if a.isPending() || c.isUnrealAccount(p, a) {
		test = rule.And(rule.Present(v), rule.Or(test, c.mayBeAnyAccount(p, a)))
	}
	return rule.Or(rule.And(rule.Lacks(v), assumed), test)
}

// isUnrealAccount reports whether an attribute's value only stands for an account, and so may equal any.
func (c *compiler) isUnrealAccount(p *policy, a *condition) bool {
	return c.mayBeAnyAccount(p, a) != rule.False
}

var mockedAccount = rule.Unsettled("The account that a policy names is mocked, so it may or may not be this one.")

func (c *compiler) mayBeAnyAccount(p *policy, a *condition) *rule.Expr {
	switch {
	case a.key.S != accountKey:
		return rule.False
	case c.stack.isMadeUp(a.literal()):
		return rule.PendingPart()
	case p.mocked && cloud.LooksMocked(a.literal()):
		return mockedAccount
	}
	return rule.False
}
