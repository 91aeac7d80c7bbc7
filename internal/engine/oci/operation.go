package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Who needs a permission.
const (
	theCaller  = "caller"
	theService = "service"
)

// What a permission is for, as a check's For.
const (
	forSource   = "on the source"
	forKey      = "on the key"
	forOtherKey = "on the key, in its own compartment"
	forNew      = "for a new object"
	forExisting = "to replace an object"
	forEither   = "one of these"
)

// need is one permission that one party needs for an operation.
type need struct {
	operation  string
	target     rule.Target
	permission int
	who, label string
	either     bool
	// advised lists what a task page adds for the service.
	advised string
}

// verdict is whether a need is met, and whether a deny stands against it.
type verdict struct{ met, denied *rule.Expr }

func (v verdict) when(cond *rule.Expr) verdict {
	return verdict{rule.Implies(cond, v.met), rule.And(cond, v.denied)}
}

var (
	noStatement = rule.False.Noted(0, "No statement covers anonymous callers. They can read only a bucket whose access type is public, which is not modelled.")
	// Only the default domain's Administrators are exempt from denies.
	exempt      = rule.And(rule.Is(groupNames, "Administrators"), isUser)
	sameTenancy = rule.Intersects(callerTenancy, tenancy)
	encrypted   = cloud.On(managedKey)
	keyApart    = rule.Or(rule.Present(keyHome.path), rule.Present(keyHome.place))

	labelConditions = map[string]*rule.Expr{
		"key": encrypted, "tier": cloud.On(changesTier), "lock": cloud.On(locksRule), "new": rule.Not(cloud.On(objectExists)), "existing": cloud.On(objectExists),
	}
)

func (c *catalog) frame(n need) rule.Frame {
	kind, name := c.typeOf[n.permission], c.Permissions[n.permission]
	f := vars.Frame(n.target).With(permission, rule.Str(name))
	if n.operation != "" {
		f = f.With(operation, rule.Str(n.operation))
	}
	switch {
	case strings.HasPrefix(kind, "key"):
		f = f.Without(vars.Bucket, vars.Key).With(acted, rule.Str("key"))
	case n.target == rule.OnAccount:
	case n.label == "source" && n.operation == "CopyObject":
		f = vars.Source(f).With(tagged, rule.Str("source")).With(bucketItself, rule.SameAs(vars.Bucket))
	case n.label == "source":
		f = f.With(vars.Key, rule.SameAs(vars.SourceKey)).With(tagged, rule.Str("target"))
	case name == "BUCKET_CREATE":
	case kind == "buckets":
		f = f.Without(vars.Key).With(tagged, rule.Str("target")).With(acted, rule.Str("bucket"))
	default:
		f = f.With(tagged, rule.Str("target"))
	}
	if n.who == theService {
		f = f.Without(callerID, groupNames, groupIDs).With(asService, rule.Str("true")).With(callerName, rule.SameAs(region)).
			With(vars.Type, rule.Str("service")).With(principalType, rule.Str("service"))
	}
	return f
}

// decide writes one need. A key's permissions are checked in the key's compartment.
func (c *catalog) decide(n need) verdict {
	f := c.frame(n)
	if c.frames[n.operation] == nil {
		c.frames[n.operation] = &f
	}
	purpose := map[string]string{"source": forSource, "new": forNew, "existing": forExisting}[n.label]
	if n.either {
		purpose = forEither
	}
	if !strings.HasPrefix(c.typeOf[n.permission], "key") {
		return decideIn(n, &f, purpose)
	}
	here, there := decideIn(n, &f, forKey), decideIn(n, new(keyHome.frame(f)), forOtherKey)
	return verdict{rule.If(keyApart, there.met, here.met), rule.If(keyApart, there.denied, here.denied)}
}

func decideIn(n need, f *rule.Frame, purpose string) verdict {
	in := func(pool *rule.Pool) *rule.Expr {
		return rule.Matched(&rule.Check{Pool: pool, Permission: n.permission, Frame: f, Who: n.who, For: purpose, Aside: n.label == "advised"})
	}
	granted, denied := in(halves[allow].allow), in(halves[allow].deny)
	if n.who == theCaller {
		endorsed, admitted := in(halves[endorse].allow), in(halves[admit].allow)
		across := rule.Or(
			rule.And(endorsed, admitted),
			rule.And(rule.Lacks(givesAdmit), endorsed, rule.Unsettled("A request across tenancies also needs an admit statement in the bucket's tenancy, and none is given.")),
			rule.And(rule.Lacks(givesEndorse), admitted, rule.Unsettled("A request across tenancies also needs an endorse statement in the caller's tenancy, and none is given.")),
			rule.And(rule.Lacks(givesAdmit), rule.Lacks(givesEndorse), rule.Doubt(
				"The caller is of another tenancy, and the policies have no endorse or admit statement; they are taken to be complete.")),
		)
		deniedAcross := rule.Or(in(halves[endorse].deny), in(halves[admit].deny),
			rule.And(denied, rule.Unsettled("Oracle does not say whether a plain deny binds a caller from another tenancy.")))
		granted = rule.If(sameTenancy, granted, across)
		denied = rule.If(sameTenancy, rule.And(denied, rule.Not(exempt)), deniedAcross)
	}
	return verdict{rule.And(granted, rule.Not(denied)), denied}
}

// requirement writes one item of the table of operations.
func (c *catalog) requirement(n need, item string) verdict {
	if label, rest, found := strings.Cut(item, ":"); found {
		n.label, item = label, rest
	}
	first, second, either := strings.Cut(item, "|")
	n.permission, n.either = c.index[first], either
	v := c.decide(n)
	switch {
	case either:
		n.permission = c.index[second]
		other := c.decide(n)
		met, denied := rule.Or(v.met, other.met), rule.Or(v.denied, other.denied)
		survives := rule.Implies(denied, rule.Assume("The operation needs either of two permissions, and one is denied; the other is taken to be enough."))
		return verdict{rule.And(met, survives), rule.And(denied, rule.Not(met))}
	case n.label == "disputed":
		v.met = rule.Or(v.met, rule.And(rule.Not(v.denied), rule.Doubt(
			"Oracle's pages disagree on whether CommitMultipartUpload needs BUCKET_READ and OBJECT_READ; the table of operations, which says so, is followed.")))
	case n.label == "advised" && n.who == theCaller:
		return verdict{rule.Or(rule.Not(encrypted), v.met, rule.Assume("The caller lacks KEY_ASSOCIATE, which it probably needs if this update assigns a key.")), rule.False}
	case n.label == "advised":
		return verdict{rule.Or(v.met, rule.Assume(
			"The storage service has what the call needs, but the job that follows may fail: Oracle's task page also grants it "+n.advised+".")), rule.False}
	case labelConditions[n.label] != nil:
		return v.when(labelConditions[n.label])
	}
	return v
}

func (c *catalog) operation(op *rule.Operation, as string, caller, service []string) *rule.Operation {
	met, denied := []*rule.Expr{rule.Not(isAnonymous)}, []*rule.Expr{}
	var advised []string
	for _, item := range service {
		if name, found := strings.CutPrefix(item, "advised:"); found {
			advised = append(advised, name)
		}
	}
	common := need{operation: as, target: op.Target, who: theCaller, advised: input.Join(advised, "and")}
	for i, item := range slices.Concat(caller, service) {
		n := common
		if i >= len(caller) {
			n.who = theService
		}
		v := c.requirement(n, item)
		met, denied = append(met, v.met), append(denied, v.denied)
	}
	if len(caller) == 0 {
		op.Secondary = true
		met = append(met, rule.Not(isAnonymous).Noted(0, "").Hinted("It needs no permission."))
	}
	op.Allow = rule.Or(rule.And(met...), rule.And(isAnonymous, noStatement))
	op.Deny = rule.And(rule.Or(denied...), rule.Not(isAnonymous))
	return op
}

func (c *catalog) operations() []*rule.Operation {
	targets := map[string]rule.Target{"account": rule.OnAccount, "bucket": rule.OnBucket, "listing": rule.OnListing, "object": rule.OnObject}
	sources := map[string][]request.Field{"CopyObject": cloud.CopySource, "RenameObject": {request.SourceKey}}
	var list []*rule.Operation
	for _, row := range cloud.Rows(operationsTable) {
		op := &rule.Operation{Name: row[0], Aliases: cloud.Items(row[1]), Target: targets[row[2]], Class: rule.Class(row[3]), Source: sources[row[0]]}
		list = append(list, c.operation(op, strings.TrimSuffix(op.Name, "InCompartment"), cloud.Items(row[4]), cloud.Items(row[5])))
	}
	list[slices.IndexFunc(list, func(op *rule.Operation) bool { return op.Name == "DeleteObject" })].Versioned =
		list[slices.IndexFunc(list, func(op *rule.Operation) bool { return op.Name == "DeleteObjectVersion" })]
	// A request may also name one permission, for an operation that it leaves open.
	for i, name := range c.Permissions {
		op := &rule.Operation{Name: name, Secondary: true, Target: map[string]rule.Target{"buckets": rule.OnBucket, "objects": rule.OnObject}[c.typeOf[i]]}
		list = append(list, c.operation(op, "", []string{name}, nil))
	}
	return list
}
