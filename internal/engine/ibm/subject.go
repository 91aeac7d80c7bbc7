package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file compiles the subject of an access policy. source.go does so for an authorization.

var allSubjectsAtOnce = rule.Assume("The request has no principal and the policies have different subjects, " +
	"so the caller is taken to be all of them at once.")

// defaultCaller holds for a request without a principal, whose caller is the subject of every policy.
func defaultCaller(policies []*policy) *rule.Expr {
	subjects := map[string]bool{}
	pending := 0
	for _, p := range policies {
		switch subject := canonical(p.subject...); {
		case p.isPublic():
		case strings.Contains(subject, input.PendingText):
			pending++
		default:
			subjects[subject] = true
		}
	}
	noPrincipal := rule.Lacks(vars.Type)
	switch {
	case len(subjects) > 1:
		return rule.And(noPrincipal, allSubjectsAtOnce)
	case len(subjects)+pending > 1:
		// The answer is known, but not yet whether it needs the caveat.
		return rule.And(noPrincipal, rule.Or(allSubjectsAtOnce, rule.PendingPart()))
	}
	return noPrincipal
}

func (c *compiler) subjectTest(p *policy) *rule.Expr {
	switch {
	case p.isPublic():
		return rule.Or(c.anySubject, rule.And(rule.Present(vars.Type), c.publicDoubts(p)))
	case len(p.subject) == 0:
		return rule.Or(c.anySubject, rule.PendingPart()).Noted(rule.Subject, "the subject "+input.PendingText, vars.Type)
	}
	var tests []*rule.Expr
	var words []string
	show := []*rule.Var{vars.Type}
	for _, a := range p.subject {
		test, shown := c.subjectAttributeTest(p, a)
		tests = append(tests, test)
		if a.operator.S == stringExists {
			words = append(words, a.described())
		} else {
			words = append(words, a.key.S+" "+a.spelt())
		}
		show = append(show, shown...)
	}
	if p.authorization {
		tests = append(tests, rule.Is(vars.Type, serviceType))
	}
	if p.ownSource && !p.subject.has(accountKey) {
		tests = append(tests, inBucketsAccount)
		show = append(show, callerAccount)
	}

	anySubject := c.anySubject
	switch {
	case slices.ContainsFunc(p.subject, (*condition).isFlawed):
		anySubject = rule.False // nobody is such a subject
	case c.stack.exists && p.subject.find(instanceKey).isPending():
		anySubject = rule.And(anySubject, rule.PendingPart()) // it may turn out to be a CRN
	}
	described := "the subject " + strings.Join(words, ", ")
	if held := p.subject[0].refersTo; held != nil && len(p.subject) == 1 {
		described = held.String()
	}
	test := rule.Or(anySubject, rule.And(tests...)).Noted(rule.Subject, described, show...)
	if p.key != nil {
		test.Hinted("The resource key " + p.key.name.String() + " gives its role on the whole instance.")
	}
	return test
}

var undocumentedForPublic = rule.Assume("For the Public Access group, IBM documents only Content Reader and " +
	"Object Reader, without conditions; this policy is taken to apply as for any group.")

// publicDoubts notes what IBM does not document for the Public Access group.
func (c *compiler) publicDoubts(p *policy) *rule.Expr {
	isUndocumented := func(name input.Text) bool {
		r := c.roles.find(p, name)
		return r == nil || r.kind != platformRole && r.display != "Content Reader" && r.display != "Object Reader"
	}
	if p.rule != nil || slices.ContainsFunc(p.roles, isUndocumented) {
		return undocumentedForPublic
	}
	return rule.True
}

// subjectAttributeTest returns the test of one attribute, and the variables that explain its outcome.
func (c *compiler) subjectAttributeTest(p *policy, a *condition) (*rule.Expr, []*rule.Var) {
	switch {
	case p.authorization:
		return c.sourceTest(p, a)
	case a.key.S == groupKey:
		return c.groupTest(p, a), []*rule.Var{c.shown.groupIDs, groupNames}
	case a.key.S == iamIDKey, a.key.S == emailKey:
		return c.identityTest(a)
	}
	return rule.And(isIdentity, c.unfamiliar(a.key, "subject attribute", []string{iamIDKey, groupKey})), nil
}

var (
	groupByName = rule.Assume("IBM would refuse a policy that names its access group by name, not by ID.")
	mockedGroup = rule.Doubt("A policy has the mocked ID of an access group that is not in the set, and the caller " +
		"is taken not to be in it. Pass the group too.")
)

func (c *compiler) groupTest(p *policy, a *condition) *rule.Expr {
	id := a.literal()
	switch {
	case a.isPending() && a.admits(publicAccess):
		return rule.And(rule.Present(vars.Type), rule.PendingPart())
	case id == publicAccess:
		return rule.True
	case id == "", isGroupID(id):
		return rule.And(rule.Or(a.matches(c.shown.groupIDs), c.dynamicTest(id)), isIdentity)
	case p.mocked && cloud.LooksMocked(id):
		return rule.And(rule.Or(a.matches(groupNames), rule.And(rule.Present(groupNames), mockedGroup)), isIdentity)
	}
	return rule.And(a.matches(groupNames), isIdentity, groupByName)
}

// dynamicTest holds where a dynamic rule may put a user, whose groups come from the stack, into one more.
func (c *compiler) dynamicTest(id string) *rule.Expr {
	var perhaps *rule.Expr
	switch {
	case c.dynamicGroups[""]:
		perhaps = rule.PendingPart()
	case c.dynamicGroups[id]:
		perhaps = rule.Unsettled("A dynamic rule may put the user into the access group " + c.stack.groups.call(id) +
			", depending on what the identity provider says of the user.")
	default:
		return rule.False
	}
	return rule.And(rule.Present(isListedUser), perhaps)
}

var keysOwnID = rule.And(rule.Match(callerID, glob.Stars(keyOwnerPrefix+"*")), rule.Doubt(
	"The ID of a resource key's own service ID is among its credentials, which are not read. It is taken not to be "+
		"one that a policy names."))

// identityTest tests for one user, service ID or trusted profile.
func (c *compiler) identityTest(a *condition) (*rule.Expr, []*rule.Var) {
	value := a.literal()
	kind := typeOf(value)
	isAddress := value != "" && (a.key.S == emailKey || strings.Contains(value, "@"))
	byID := []*rule.Var{c.shown.callerID}
	switch {
	case kind == serviceIDType && a.refersTo == nil && len(c.stack.resourceKeys) > 0:
		return rule.And(rule.Or(a.matches(callerID), keysOwnID), rule.Is(vars.Type, kind)), byID
	case kind != "":
		return rule.And(a.matches(callerID), rule.Is(vars.Type, kind)), byID
	case isAddress:
		return rule.And(rule.Is(callerName, value), rule.Is(vars.Type, userType)), []*rule.Var{callerName}
	case a.isPending():
		return rule.And(isIdentity, rule.PendingPart()), byID // it may be an e-mail address too
	}
	return rule.And(a.matches(callerID), isIdentity), byID
}
