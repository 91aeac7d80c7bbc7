package ibm

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

var resourceKeys = []string{
	"accountId", "serviceName", "serviceInstance", "resourceGroupId", "resourceType", "resource", "region",
	"serviceType", "service_group_id", "path", "prefix", "delimiter",
}

// patterns returns the known values of a string test as patterns.
func patterns(a *condition) []glob.Pattern {
	var list []glob.Pattern
	for _, v := range a.values {
		if v.Known() && (a.operator.S == stringMatch || a.operator.S == stringMatchAnyOf) {
			list = append(list, glob.Escaped(v.S))
		} else if v.Known() {
			list = append(list, glob.Literal(v.S))
		}
	}
	return list
}

// test compares a variable under a string operator.
func (c *compiler) test(v *rule.Var, a *condition) *rule.Expr {
	if a.operator.S == stringExists {
		return exists(a, rule.Present(v))
	}
	list := patterns(a)
	for i := 0; v.Fold && i < len(list); i++ {
		list[i] = list[i].Fold()
	}
	return rule.OrPending(rule.Match(v, list...), a.waits())
}

func exists(a *condition, present *rule.Expr) *rule.Expr {
	switch {
	case a.waits() || len(a.values) != 1:
		return rule.PendingPart()
	case a.values[0].S == "true":
		return present
	}
	return rule.Not(present)
}

// admits reports whether a test can hold for a value. "" stands for no value.
func admits(a *condition, value string) bool {
	switch {
	case a == nil || a.waits():
		return true
	case a.operator.S == stringExists:
		return len(a.values) == 1 && a.values[0].S == "true" == (value != "")
	}
	return value != "" && glob.MatchAny(patterns(a), value)
}

// reaches reports whether a policy can apply to Cloud Object Storage.
func (c *compiler) reaches(p *policy) bool {
	kind := p.find("resourceType")
	return admits(p.find("serviceName"), service) && admits(p.find("serviceType"), "service") && admits(p.find("service_group_id"), "") &&
		(admits(kind, "bucket") || admits(kind, vault) || admits(kind, ""))
}

// scope says in a few words what a policy applies to.
func (p *policy) scope() string {
	value := func(key string) string {
		if a := p.find(key); a != nil && len(a.values) == 1 {
			return a.values[0].String()
		} else if a != nil {
			return input.Quoted(a.values...)
		}
		return ""
	}
	switch {
	case p.pendingScope:
		return input.PendingText
	case value("resource") != "":
		return input.Text{S: value("resourceType")}.Or("resource").S + " " + value("resource")
	case value("serviceName") != "":
		return value("serviceName")
	case value("serviceType") == "platform_service":
		return "account management"
	}
	return "all services"
}

var assumedLocation = map[*rule.Var]*rule.Expr{}

func init() {
	for v, what := range map[*rule.Var]string{account: "bucket", instance: "bucket", resourceGroup: "bucket", callerAccount: "calling service"} {
		assumedLocation[v] = rule.And(rule.Lacks(v), rule.Assume("The request leaves out "+v.Name+", so the "+what+" is taken to lie where the policy says."))
	}
}

// located tests a part of the location, which a request may leave to the policy.
func (c *compiler) located(v *rule.Var, a *condition) *rule.Expr {
	if a.operator.S == stringExists {
		return exists(a, rule.True)
	}
	test := c.test(v, a)
	if a.waits() {
		test = rule.And(rule.Present(v), test)
	}
	return rule.Or(assumedLocation[v], test)
}

var (
	onBucket     = rule.Present(vars.Bucket)
	onVault      = rule.Is(special, vault)
	bucketCreate = rule.Implies(rule.Is(special, createBucket), rule.Unsettled(
		"IBM does not say whether a policy for one bucket lets its subject create that bucket."))
)

func (c *compiler) resource(p *policy, reaches bool) *rule.Expr {
	if !reaches {
		return rule.False.Noted(rule.Place+rule.Place, "a request for "+p.scope()+", not for a bucket of "+service)
	}
	var tests []*rule.Expr
	if p.pendingScope {
		tests = append(tests, rule.PendingPart())
	}
	for i := range p.resource {
		a := &p.resource[i]
		switch a.key.S {
		case "accountId", "serviceInstance", "resourceGroupId":
			v := map[string]*rule.Var{"accountId": account, "serviceInstance": instance, "resourceGroupId": resourceGroup}[a.key.S]
			tests = append(tests, c.located(v, a).Noted(rule.Place, a.String(), v))
		case "resourceType":
			tests = append(tests, resourceType(a).Noted(rule.Place, "a request on a "+input.Quoted(a.values...)))
		case "resource":
			tests = append(tests, c.resourceName(p, a))
		case "region":
			tests = append(tests, rule.OrPending(rule.Unsettled("IBM does not say what region means in a Cloud Object Storage policy."), a.waits()))
		case "path", "prefix", "delimiter":
			tests = append(tests, c.objectTest(a))
		case "serviceName", "serviceType", "service_group_id":
			if a.waits() {
				tests = append(tests, rule.PendingPart())
			}
		default:
			c.UnknownName(a.key, "resource attribute of "+service, resourceKeys)
		}
	}
	for i := range p.tags {
		a := &p.tags[i]
		v := tag(a.key.S)
		tests = append(tests, c.test(v, a).Noted(rule.Place, "the tag "+a.String(), v))
	}
	return rule.And(tests...)
}

func resourceType(a *condition) *rule.Expr {
	if a.waits() {
		return rule.PendingPart()
	}
	var kinds []*rule.Expr
	if admits(a, "bucket") {
		kinds = append(kinds, onBucket)
	}
	if admits(a, vault) {
		kinds = append(kinds, onVault)
	}
	if admits(a, "") {
		kinds = append(kinds, rule.Not(rule.Or(onBucket, onVault)))
	}
	return rule.Or(kinds...)
}

func (c *compiler) resourceName(p *policy, a *condition) *rule.Expr {
	kind := p.find("resourceType")
	switch {
	case p.pendingScope, kind != nil && kind.waits(), a.waits() && (kind == nil || p.fromTerraform):
		return rule.PendingPart() // an empty string would be dropped, which widens the policy
	case kind == nil:
		return rule.Unsettled("The policy names a resource but no resourceType, and IBM does not say whether it then covers that bucket, the whole instance or nothing.")
	}
	named := rule.And(c.test(vars.Bucket, a), bucketCreate)
	if admits(kind, vault) {
		named = rule.Or(named, rule.And(onVault, rule.Unsettled("The policy is for one backup vault, and a request cannot name a vault.")))
	}
	return named.Noted(rule.Place, "the bucket "+input.Quoted(a.values...), vars.Bucket)
}

// onObjects reports whether a test reads the path, the prefix or the delimiter.
func (c *condition) onObjects() bool {
	return slices.Contains([]string{"path", "prefix", "delimiter"}, c.name())
}

var omittedIsEmpty = rule.Assume("IBM does not say whether a listing without a prefix or a delimiter has an empty one or none; it is taken to have an empty one.")

// objectTest tests the path, the prefix or the delimiter.
func (c *compiler) objectTest(a *condition) *rule.Expr {
	v := map[string]*rule.Var{"path": vars.Key, "prefix": vars.Prefix, "delimiter": vars.Delimiter}[a.name()]
	present, omitted := rule.Present(v), rule.False
	if v != vars.Key {
		omitted = rule.And(rule.Present(listed), rule.Lacks(v))
		present = rule.Or(present, rule.And(omitted, omittedIsEmpty))
	}
	if a.operator.S == stringExists {
		return exists(a, present).Noted(2*rule.Condition, a.String(), v)
	}
	list := patterns(a)
	test := rule.Match(v, list...)
	if slices.ContainsFunc(a.values, func(t input.Text) bool { return t.Known() && t.S == "" }) {
		test = rule.Or(test, omitted)
	} else if glob.MatchAny(list, "") {
		test = rule.Or(test, rule.And(omitted, omittedIsEmpty))
	}
	if a.waits() {
		test = rule.Or(test, rule.And(rule.Or(rule.Present(v), omitted), rule.PendingPart()))
	}
	return test.Noted(rule.Condition, a.String(), v)
}
