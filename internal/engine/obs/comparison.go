package obs

import (
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/rule"
)

// comparison compiles one key under one operator.
type comparison struct {
	*statementCompiler
	test test
	op   operator
	key  *key
	// applies holds for the requests that can have the key.
	applies *rule.Expr
}

// outcome says which of the request's values a comparison looks for.
type outcome uint8

const (
	matching outcome = iota
	mismatching
)

var (
	missingDiffers = rule.Assume("The request lacks a key that a negated operator tests; the vendor does not say " +
		"what follows, and the test is taken to hold.")
	emptyIsMissing = rule.Assume("IAM's guide words IfExists both as missing and as empty; an empty value is taken " +
		"to count as missing.")
	allOfNone  = rule.Unsettled("IAM does not say whether ForAllValues holds for a request that lacks the key.")
	starInLike = rule.Doubt(`In IAM, StringLike means "contains", so its * and ? are taken as ordinary characters. ` +
		"StringMatch has wildcards.")
	likeIsGlob = rule.Unsettled(`It is not known whether StringLike means "contains" in version 5.0, as it does in ` +
		"1.1, or has wildcards. StringMatch has them in both.")
	likeInAnyCase = rule.Doubt("One page says that StringLike ignores case in the S3 format; it is taken to heed " +
		"case, as everywhere else.")
	ignoresCase = rule.Assume("Only an older IAM guide says that this operator ignores case; it is followed.")
)

func (x comparison) compile() *rule.Expr {
	if x.op.compares == anyType {
		return x.presence()
	}
	present := x.present()
	// A value satisfies a negated operator by matching none of the policy's values.
	satisfying := matching
	failing := mismatching
	if x.op.negated {
		satisfying = mismatching
		failing = matching
	}
	var holds *rule.Expr
	switch {
	case x.op.forAny:
		holds = rule.And(present, x.someValue(satisfying))
	case x.op.forAll:
		holds = rule.If(present, rule.Not(x.someValue(failing)), allOfNone)
	case !x.op.negated:
		holds = x.matchesOrNull()
	case x.hasNull() || anyPending(x.test.values):
		holds = rule.Not(x.matchesOrNull())
	default:
		holds = rule.And(rule.Not(x.someValue(matching)), rule.Or(present, missingDiffers))
	}
	if x.op.ifExists {
		return rule.Or(rule.Not(present), holds, rule.And(x.blank(), emptyIsMissing))
	}
	return holds
}

func (x comparison) hasNull() bool { return !x.policy.iam() && x.test.hasValue(null) }

func (x comparison) matchesOrNull() *rule.Expr {
	if x.hasNull() {
		return rule.Or(x.someValue(matching), rule.Not(x.present()))
	}
	return x.someValue(matching)
}

// needsKey reports whether the test fails for every request that lacks its key.
func (x comparison) needsKey() bool {
	if x.op.compares == anyType || x.op.ifExists || x.op.forAll || anyPending(x.test.values) {
		return false
	}
	return x.op.forAny || !x.op.negated && !x.hasNull()
}

func (x comparison) present() *rule.Expr {
	if x.key == copySourceKey {
		return rule.And(x.applies, rule.Or(rule.Present(copying), rule.Present(x.key.variable)))
	}
	return rule.And(x.applies, rule.Present(x.key.variable))
}

func (x comparison) blank() *rule.Expr {
	if x.key.holds != stringType {
		return rule.False
	}
	return x.match(matching, glob.Literal(""))
}

// presence compiles Null and its kin, whose value says whether the test is to hold.
func (x comparison) presence() *rule.Expr {
	holds := rule.Not(x.present())
	switch x.op.base {
	case "IsNotNull":
		holds = x.present()
	case "IsNullOrEmpty":
		holds = rule.Or(holds, x.blank())
	}
	if len(x.test.values) == 0 {
		return holds
	}
	var ways []*rule.Expr
	for _, value := range x.test.values {
		switch x.OneOf(value, "Boolean", "true", "false").S {
		case "true":
			ways = append(ways, holds)
		case "false":
			ways = append(ways, rule.Not(holds))
		default:
			ways = append(ways, rule.PendingPart())
		}
	}
	return rule.Or(ways...)
}

// someValue holds if a value of the request matches one of the policy's, or matches none.
func (x comparison) someValue(wanted outcome) *rule.Expr {
	var known *rule.Expr
	if x.op.compares == stringType {
		known = x.someText(wanted)
	} else {
		known = x.someOther(wanted)
	}
	switch {
	case !anyPending(x.test.values):
		return x.withAccounts(known, wanted)
	case wanted == matching:
		return rule.Or(known, rule.PendingPart())
	}
	return rule.And(known, rule.PendingPart())
}

// withAccounts corrects the outcome for values that stand for an account without spelling it.
func (x comparison) withAccounts(asWritten *rule.Expr, wanted outcome) *rule.Expr {
	testsAccount := x.key.variable == callerAccount && strings.Contains(x.op.base, "Equals")
	var ways []*rule.Expr
	for _, value := range x.test.values {
		switch {
		case testsAccount:
			ways = append(ways, rule.And(x.present(), x.isAccount(callerAccount, value.S)))
		case x.stack.holdsMadeUpAccount(value.S):
			ways = append(ways, rule.And(x.present(), rule.PendingPart()))
		}
	}
	if wanted == matching {
		return rule.Or(asWritten, rule.Or(ways...))
	}
	return rule.And(asWritten, rule.Not(rule.Or(ways...)))
}
