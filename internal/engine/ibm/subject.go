package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

func (p *policy) public() bool {
	return len(p.subject) == 1 && find(p.subject, "access_group_id").literal() == publicAccess
}

// defaultCaller holds for a request without a principal, whose caller is taken
// to be the subject of every policy.
func defaultCaller(all []*policy) *rule.Expr {
	subjects, count, pending := map[string]bool{}, 0, false
	for _, p := range all {
		if p.public() {
			continue
		}
		if subject := canonical(p.subject...); strings.Contains(subject, input.PendingText) {
			pending = true
		} else {
			subjects[subject] = true
		}
		count++
	}
	several := rule.Assume("The request has no principal and the policies have different subjects, so the caller is taken to be all of them at once.")
	switch {
	case len(subjects) > 1:
		return rule.And(rule.Lacks(vars.Type), several)
	case pending && count > 1:
		// The answer is known, but not yet whether it needs the caveat.
		return rule.And(rule.Lacks(vars.Type), rule.Or(several, rule.PendingPart()))
	}
	return rule.Lacks(vars.Type)
}

func (c *compiler) subject(p *policy) *rule.Expr {
	if p.public() {
		return rule.Or(c.anySubject, rule.And(rule.Present(vars.Type), c.publicDoubts(p)))
	}
	var tests []*rule.Expr
	var words []string
	show := []*rule.Var{vars.Type}
	for i := range p.subject {
		a := &p.subject[i]
		v, test := c.subjectAttribute(p, a)
		if tests, words = append(tests, test), append(words, a.key.S+" "+input.Quoted(a.values...)); v == groupIDs || v == groupNames {
			show = append(show, groupIDs, groupNames)
		} else if v != nil {
			show = append(show, v)
		}
	}
	if p.authorization {
		tests = append(tests, rule.Is(vars.Type, "service"))
	}
	if p.ownSource && find(p.subject, "accountId") == nil {
		tests = append(tests, rule.Or(rule.Lacks(callerAccount), rule.Lacks(account), rule.Intersects(callerAccount, account)))
		show = append(show, callerAccount)
	}
	if len(tests) == 0 {
		tests = append(tests, rule.PendingPart())
	}
	return rule.Or(c.anySubject, rule.And(tests...)).Noted(rule.Subject, "the subject "+strings.Join(words, ", "), show...)
}

// publicDoubts notes what IBM does not document for the Public Access group.
func (c *compiler) publicDoubts(p *policy) *rule.Expr {
	documented := p.rule == nil
	for _, name := range p.roles {
		found, _ := c.book.lookup(name.S, p.fromTerraform)
		documented = documented && found != nil && (found.kind == "platform" || found.display == "Content Reader" || found.display == "Object Reader")
	}
	if documented {
		return rule.True
	}
	return rule.Assume("For the Public Access group, IBM documents only Content Reader and Object Reader, without conditions; this policy is taken to apply as for any group.")
}

// subjectAttribute returns the test of one attribute, and the variable that it reads.
func (c *compiler) subjectAttribute(p *policy, a *condition) (*rule.Var, *rule.Expr) {
	if p.authorization {
		return c.sourceAttribute(a)
	}
	value := a.literal()
	switch a.key.S {
	case "access_group_id":
		if a.waits() {
			return groupIDs, rule.And(rule.Present(vars.Type), rule.PendingPart()) // it may be the Public Access group
		}
		if value == publicAccess {
			return nil, rule.True
		}
		if a.operator.S == stringExists || isGroupID(value) {
			return groupIDs, rule.And(c.test(groupIDs, a), identity)
		}
		return groupNames, rule.And(c.test(groupNames, a), identity, rule.Assume("IBM would refuse a policy that names its access group by name, not by ID."))
	case "ibm_id", "iam_id":
		switch kind := typeOf(value); {
		case kind != "":
			return callerID, rule.And(c.test(callerID, a), rule.Is(vars.Type, kind))
		case value != "" && (a.key.S == "ibm_id" || strings.Contains(value, "@")):
			return callerName, rule.And(rule.Match(callerName, glob.Literal(value).Fold()), rule.Is(vars.Type, "user"))
		}
		return callerID, rule.And(c.test(callerID, a), identity)
	}
	c.UnknownName(a.key, "subject attribute", []string{"iam_id", "access_group_id"})
	return nil, rule.False
}

func (c *compiler) sourceAttribute(a *condition) (*rule.Var, *rule.Expr) {
	switch a.key.S {
	case "serviceName":
		return callerName, c.test(callerName, a)
	case "serviceInstance":
		return callerID, c.test(callerID, a)
	case "accountId":
		return callerAccount, c.located(callerAccount, a)
	}
	if v := contextKeys["subject."+a.key.S]; v != nil {
		return v, c.test(v, a)
	}
	c.UnknownName(a.key, "subject attribute", []string{"accountId", "serviceName", "serviceInstance", "resourceGroupId", "region", "resourceType", "resource"})
	return nil, rule.False
}

// validateSubject reports a subject that lacks what the API requires.
func (c *compiler) validateSubject(p *policy) {
	switch has := func(key string) bool { return find(p.subject, key) != nil }; {
	case p.pendingScope:
	case len(p.subject) == 0:
		c.Report(finding.InvalidValue, p.at, "The policy has no subject attribute.")
	case !p.authorization:
	case !has("serviceName") && !has("resourceGroupId"):
		c.Report(codeMissingScope, p.subject[0].at, "The source of an authorization needs serviceName or resourceGroupId.")
	case !has("accountId") && !p.ownSource:
		c.Report(codeMissingAccount, p.subject[0].at, "The source of an authorization needs accountId; IBM's provider adds none to subject_attributes.")
	}
}

// introduce adds the caller and the targets that the policy names.
func (p *policy) introduce(named *cloud.Named) {
	literal := func(key string) string { return find(p.subject, key).literal() }
	switch id, group := literal("iam_id")+literal("ibm_id"), literal("access_group_id"); {
	case p.public():
		named.Caller("anonymous", "anonymous", nil, nil)
	case p.authorization:
		named.Caller(strings.TrimSpace("service "+literal("serviceName")+" "+literal("serviceInstance")), "service", nil, cloud.Fields{request.PrincipalName: literal("serviceName"), request.PrincipalID: literal("serviceInstance")})
	case group != "":
		named.Caller("group "+group, "user", []string{group}, cloud.Fields{request.PrincipalID: "IBMid-member", request.PrincipalName: "member"})
	case typeOf(id) != "":
		named.Caller(typeOf(id)+" "+id, typeOf(id), nil, cloud.Fields{request.PrincipalID: id, request.PrincipalName: id})
	case id != "":
		named.Caller("user "+id, "user", nil, cloud.Fields{request.PrincipalID: id})
	}
	bucket := "*"
	if a := p.find("resource"); a != nil && len(a.values) > 0 && !strings.Contains(a.values[0].S, "/") {
		bucket = a.values[0].Or(bucket).S
	}
	for _, test := range p.rule.tests() {
		if test.name() == "path" && slices.Contains([]string{stringEquals, stringMatch, stringEqualsAnyOf, stringMatchAnyOf}, test.operator.S) {
			for _, path := range test.values {
				named.Target(cloud.Fields{request.Bucket: bucket, request.Key: path.S})
			}
		}
	}
	named.Target(cloud.Fields{request.Bucket: bucket, request.Key: "*"})
}
