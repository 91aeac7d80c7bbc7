package oci

import (
	_ "embed"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

//go:embed operations.tsv
var operationsTable string

var targets = map[string]rule.Target{
	"account": rule.OnAccount,
	"bucket":  rule.OnBucket,
	"listing": rule.OnListing,
	"object":  rule.OnObject,
	// These are the resource types of permissions that a request names in place of an operation.
	"buckets": rule.OnBucket,
	"objects": rule.OnObject,
}

func (c *catalog) operations() []*rule.Operation {
	var list []*rule.Operation
	byName := map[string]*rule.Operation{}
	for _, row := range cloud.Records(operationsTable) {
		op := c.operation(row)
		list = append(list, op)
		byName[op.Name] = op
	}
	byName["CopyObject"].Source = cloud.CopySource
	byName["RenameObject"].Source = []request.Field{request.SourceKey}
	byName["DeleteObject"].Versioned = byName["DeleteObjectVersion"]
	byName["BatchDeleteObjects"].Uses = []string{"DeleteObject"}

	// A request may also name one permission, for an operation that it leaves open.
	for _, name := range c.Permissions {
		p := c.byName[name]
		op := &rule.Operation{Name: name, Secondary: true, Target: targets[p.resourceType]}
		c.define(op, []need{{target: op.Target, who: theCaller, permission: p}})
		list = append(list, op)
	}
	return list
}

func (c *catalog) operation(row cloud.Record) *rule.Operation {
	op := &rule.Operation{
		Name:      row["operation"],
		Aliases:   cloud.Items(row["aliases"]),
		Target:    targets[row["target"]],
		Class:     rule.Class(row["class"]),
		Secondary: row["caller"] == "",
	}
	c.define(op, slices.Concat(c.readNeeds(op, theCaller, row["caller"]), c.readNeeds(op, theService, row["service"])))
	return op
}

// readNeeds reads a cell such as "OBJECT_READ|OBJECT_INSPECT,key:KEY_DECRYPT".
func (c *catalog) readNeeds(op *rule.Operation, who, cell string) []need {
	var needs []need
	for _, item := range cloud.Items(cell) {
		// GetNamespaceInCompartment is our name for GetNamespace with a compartment ID.
		n := need{operation: strings.TrimSuffix(op.Name, "InCompartment"), target: op.Target, who: who}
		if prefix, rest, found := strings.Cut(item, ":"); found {
			n.label = label(prefix)
			item = rest
		}
		first, second, _ := strings.Cut(item, "|")
		n.permission = c.byName[first]
		n.alternative = c.byName[second]
		needs = append(needs, n)
	}
	return needs
}

var (
	signedIn    = rule.Not(isAnonymous)
	needsNone   = rule.Not(isAnonymous).Noted(0, "").Hinted("It needs no permission.")
	noStatement = rule.False.Noted(0,
		"No statement covers anonymous callers. They can only read a bucket whose access_type is public.")
	denyYieldsToPublic = rule.Doubt(
		"The bucket is public, so a caller whom a deny binds can still make this request without signing it.")
	keyGrantedElsewhere = rule.Doubt("The bucket is public, and only the storage service's lack of a grant on its key " +
		"stops this request. No policy outside the set is taken to give that grant.")
)

// define writes the formulas of an operation. There are three ways in: statements,
// the bucket's access type, and a pre-authenticated request.
func (c *catalog) define(op *rule.Operation, needs []need) {
	c.needs[op.Name] = needs
	caller := requireAll(needs, theCaller)
	service := requireAll(needs, theService)
	if len(needs) == 0 {
		caller.met = needsNone
	}
	byStatements := rule.And(signedIn, caller.met, service.met)
	callerDenied := rule.And(caller.denied, signedIn)

	public := c.publicAccess(op, needs)
	keyWorks := rule.Or(service.met, rule.And(rule.Not(service.denied), keyGrantedElsewhere))
	byAccessType := rule.And(public, rule.Or(rule.Not(callerDenied), denyYieldsToPublic), keyWorks)

	op.Allow = rule.Or(byStatements, byAccessType, rule.And(isAnonymous, rule.Or(noStatement, linkAccess(op, needs))))
	op.Deny = rule.Or(callerDenied, rule.And(service.denied, rule.Or(signedIn, public)))
}

// requireAll writes whether a party has all that it needs.
func requireAll(needs []need, who string) verdict {
	var met, denied []*rule.Expr
	for _, n := range needs {
		if n.who == who {
			v := require(n, needs)
			met = append(met, v.met)
			denied = append(denied, v.denied)
		}
	}
	return verdict{met: rule.And(met...), denied: rule.Or(denied...)}
}

// circumstances says when the needs with a label arise.
var circumstances = map[label]*rule.Expr{
	withKey:       cloud.On(target.encrypted),
	withSourceKey: cloud.On(source.encrypted),
	ifTiering:     cloud.On(changesTier),
	ifLocking:     cloud.On(locksRule),
	ifNew:         rule.Not(cloud.On(objectExists)),
	ifExisting:    cloud.On(objectExists),
}

var (
	oneAlternativeIsEnough = rule.Assume(
		"The operation needs either of two permissions, and one is denied; the other is taken to be enough.")
	commitNeedsLess = rule.Doubt("Oracle's pages disagree on whether CommitMultipartUpload needs BUCKET_READ " +
		"and OBJECT_READ; the table of operations, which says so, is followed.")
	batchNeedsDelete = rule.Assume(
		"Oracle's table of operations lacks BatchDeleteObjects; it is taken to need what DeleteObject does.")
	keyNotAssigned  = rule.Assume("The caller lacks KEY_ASSOCIATE, which it probably needs if this update assigns a key.")
	sharesOwnAccess = rule.Assume("A pre-authenticated request works only for what its creator may do, " +
		"and the caller may not read, list and write every object of the bucket.")
)

// require writes one need, among all those of its operation.
func require(n need, all []need) verdict {
	v := n.decide()
	if n.alternative != nil {
		other := n
		other.permission = n.alternative
		return either(v, other.decide())
	}
	if circumstances[n.label] != nil {
		return v.when(circumstances[n.label])
	}
	switch n.label {
	case disputed:
		v.met = rule.Or(v.met, rule.And(rule.Not(v.denied), commitNeedsLess))
	case inferred:
		v.met = rule.And(v.met, batchNeedsDelete)
	case assigning:
		return desirable(v, keyNotAssigned).when(circumstances[withKey])
	case shared:
		return desirable(v, sharesOwnAccess)
	case advised:
		return desirable(v, rule.Assume("The storage service has what the call needs, but the job that follows "+
			"may fail: Oracle's task page also grants it "+input.Join(advisedPermissions(all), "and")+"."))
	default:
	}
	return v
}

func either(a, b verdict) verdict {
	met := rule.Or(a.met, b.met)
	denied := rule.Or(a.denied, b.denied)
	return verdict{
		met:    rule.And(met, rule.Implies(denied, oneAlternativeIsEnough)),
		denied: rule.And(denied, rule.Not(met)),
	}
}

// desirable is a need whose lack does not stop the call, but gives it a caveat.
func desirable(v verdict, assumption *rule.Expr) verdict {
	return verdict{met: rule.Or(v.met, assumption), denied: rule.False}
}

func advisedPermissions(needs []need) []string {
	var names []string
	for _, n := range needs {
		if n.label == advised {
			names = append(names, n.name)
		}
	}
	return names
}

// frameOf returns the frame of an operation's first need.
func (c *catalog) frameOf(name string) *rule.Frame { return new(c.needs[name][0].frame()) }
