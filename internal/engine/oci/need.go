package oci

import (
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// Who needs a permission, as a check's Who.
const (
	theCaller  = "caller"
	theService = "service"
)

// What a permission is for, as a check's For.
const (
	forSource         = "on the source"
	forKey            = "on the key"
	forKeyApart       = "on the key, in its own compartment"
	forSourceKey      = "on the source's key"
	forNewObject      = "for a new object"
	forExistingObject = "to replace an object"
	forEither         = "one of these"
)

// label limits a permission in operations.tsv.
type label string

// The labels. The head of operations.tsv says what each means.
const (
	withKey       label = "key"
	withSourceKey label = "source-key"
	ifNew         label = "new"
	ifExisting    label = "existing"
	ifTiering     label = "tier"
	ifLocking     label = "lock"
	onSource      label = "source"
	disputed      label = "disputed"
	inferred      label = "inferred"
	advised       label = "advised"
	assigning     label = "assigning"
	shared        label = "shared"
)

// need is one permission that one party needs for an operation.
type need struct {
	// operation is the value of request.operation, or "" to leave that open.
	operation string
	target    rule.Target
	who       string
	label     label
	*permission
	// alternative, if it is set, will do as well.
	alternative *permission
}

// isAside reports whether the need bears only on a caveat.
func (n need) isAside() bool { return n.label == advised || n.label == assigning || n.label == shared }

func (n need) onSourceOfCopy() bool { return n.label == onSource && n.operation == "CopyObject" }

// verdict is whether a need is met, and whether a deny stands against it.
type verdict struct{ met, denied *rule.Expr }

// when returns the verdict of a need that arises only under a condition.
func (v verdict) when(condition *rule.Expr) verdict {
	return verdict{met: rule.Implies(condition, v.met), denied: rule.And(condition, v.denied)}
}

func choose(condition *rule.Expr, then, otherwise verdict) verdict {
	return verdict{
		met:    rule.If(condition, then.met, otherwise.met),
		denied: rule.If(condition, then.denied, otherwise.denied),
	}
}

// frame binds the variables that statements see when the need is checked.
func (n need) frame() rule.Frame {
	f := vars.Frame(n.target).With(checkedPermission, rule.Str(n.name))
	if n.operation != "" {
		f = f.With(operation, rule.Str(n.operation))
	}
	if n.who == theService {
		f = f.Without(callerID, groupNames, groupIDs).
			With(serviceActs, yes).
			With(callerName, rule.SameAs(region)).
			With(vars.Type, rule.Str("service")).
			With(principalType, rule.Str("service"))
	}
	targetsTags := f.With(taggedBucket, rule.Str("target"))
	switch {
	case n.onKey():
		return f.Without(vars.Bucket, vars.Key).With(actedOn, rule.Str("key"))
	case n.target == rule.OnAccount, n.name == "BUCKET_CREATE":
		return f // there is no one bucket, or none yet, to have tags
	case n.onSourceOfCopy():
		return vars.Source(f).With(taggedBucket, rule.Str("source")).With(targetBucket, rule.SameAs(vars.Bucket))
	case n.label == onSource:
		// A rename stays in its bucket.
		return targetsTags.With(vars.Key, rule.SameAs(vars.SourceKey))
	case n.resourceType == "buckets":
		return targetsTags.Without(vars.Key).With(actedOn, rule.Str("bucket"))
	}
	return targetsTags
}

// decide writes whether a party holds the one permission.
func (n need) decide() verdict {
	switch {
	case n.label == withSourceKey:
		return n.decideOnKey(source, forSourceKey, forSourceKey)
	case n.onKey():
		return n.decideOnKey(target, forKey, forKeyApart)
	case n.onSourceOfCopy():
		// The source is in the target's compartment, unless the stack says where it lies.
		held := n.decideIn(source.home.inPlaceOfHome(n.frame()), forSource)
		beside := n.decideIn(target.home.inPlaceOfHome(n.frame()), forSource)
		return choose(rule.Present(sourceHeld), held, beside)
	case n.alternative != nil:
		return n.decideIn(n.frame(), forEither)
	}
	purposes := map[label]string{onSource: forSource, ifNew: forNewObject, ifExisting: forExistingObject}
	return n.decideIn(n.frame(), purposes[n.label])
}

// decideOnKey checks a permission in the key's compartment, which is the bucket's unless another is given.
func (n need) decideOnKey(b bucketVars, purposeBeside, purposeApart string) verdict {
	// The frame has no bucket, so it must carry over what the stack says of the bucket.
	f := n.frame().With(target.keyID, rule.SameAs(b.keyID)).With(target.vaultID, rule.SameAs(b.vaultID))
	beside := n.decideIn(b.home.inPlaceOfHome(f), purposeBeside)
	apart := n.decideIn(b.keyHome.inPlaceOfHome(f), purposeApart)
	return choose(b.keyHome.given(), apart, beside)
}

const noGuests = "The caller is of another tenancy, and the policies have no endorse or admit statement; " +
	"they are taken to be complete."

var (
	sameTenancy = rule.Intersects(callerTenancy, tenancy)

	takenToBeAtHome = rule.Or(rule.Lacks(tenancyGuessed), rule.Assume("The request gives principal.account but no "+
		"account, so the bucket is taken to be in the caller's tenancy. For a caller from another, give both."))

	admitLeftOut = rule.And(rule.Lacks(admitGiven), rule.Unsettled(
		"A request across tenancies also needs an admit statement in the bucket's tenancy, and none is given."))
	endorseLeftOut = rule.And(rule.Lacks(endorseGiven), rule.Unsettled(
		"A request across tenancies also needs an endorse statement in the caller's tenancy, and none is given."))
	bothLeftOut    = rule.And(rule.Lacks(admitGiven), rule.Lacks(endorseGiven), rule.Doubt(noGuests))
	plainDenyBinds = rule.Unsettled("Oracle does not say whether a plain deny binds a caller from another tenancy.")
)

func (n need) decideIn(f rule.Frame, purpose string) verdict {
	in := func(pool *rule.Pool) *rule.Expr {
		return rule.Matched(&rule.Check{
			Pool: pool, Permission: n.index, Frame: &f, Who: n.who, For: purpose, Aside: n.isAside(),
		})
	}
	granted := in(poolsOf[syntax.Allow].allow)
	denied := in(poolsOf[syntax.Allow].deny)
	if n.who == theCaller {
		// At home, the Administrators hold every permission, and no deny binds them.
		grantedAtHome := rule.Or(granted, rule.And(countsAsAdministrator, in(administratorsPool)))
		deniedAtHome := rule.And(denied, rule.Not(isAdministrator))

		// Across tenancies, the caller's must endorse and the bucket's must admit.
		endorsed := in(poolsOf[syntax.Endorse].allow)
		admitted := in(poolsOf[syntax.Admit].allow)
		grantedAcross := rule.Or(
			rule.And(endorsed, admitted),
			rule.And(admitLeftOut, endorsed),
			rule.And(endorseLeftOut, admitted),
			bothLeftOut,
		)
		deniedAcross := rule.Or(
			in(poolsOf[syntax.Endorse].deny),
			in(poolsOf[syntax.Admit].deny),
			rule.And(denied, plainDenyBinds),
		)
		granted = rule.If(sameTenancy, rule.And(grantedAtHome, takenToBeAtHome), grantedAcross)
		denied = rule.If(sameTenancy, deniedAtHome, deniedAcross)
	}
	return verdict{met: rule.And(granted, rule.Not(denied)), denied: denied}
}
