package obs

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

var (
	notQuiteUsers = rule.And(rule.Or(isAgency, isFederated), rule.Doubt("The vendor does not say whether user/* "+
		"covers agencies and federated users; it is taken not to."))
	rootDeniesUsers = rule.And(isMember, rule.Assume("The Deny names the account itself; it is taken to bind the "+
		"account's users too."))
	rootCoversUsers = rule.And(isMember, rule.Doubt("The statement names the account itself, and the vendor's samples "+
		"differ on whether that covers its users; it is taken not to. Write user/* to cover them."))
	exemptAlone = rule.Doubt("NotPrincipal lists the caller but not its account, which the vendor requires, so the " +
		"caller is taken to be denied still.")
)

// principals compiles a statement's Principal or NotPrincipal.
func (c *statementCompiler) principals() *rule.Expr {
	if c.policy.iam() {
		return rule.True
	}
	s := c.statement
	for i, value := range s.principals.values {
		s.parsed = append(s.parsed, c.parsePrincipal(s.principals.keys[i], value))
	}
	var tests []*rule.Expr
	for _, who := range s.parsed {
		c.introduce(who)
		tests = append(tests, c.matches(who))
	}
	if s.denies() && s.principals.negated {
		c.requireAccounts(tests)
	}
	holds := rule.Or(tests...)
	if s.principals.negated {
		holds = rule.Not(holds)
	}
	note := "the principal " + s.principals.String() + c.stack.namesBehind(s.parsed)
	return holds.Noted(rule.Subject, note, vars.Type, callerName, callerID, callerAccount)
}

// requireAccounts narrows the tests of a Deny's NotPrincipal, which exempts a
// user only if it lists the user's account too.
func (c *statementCompiler) requireAccounts(tests []*rule.Expr) {
	s := c.statement
	listed := map[string]bool{}
	pending := false
	for _, who := range s.parsed {
		listed[who.account] = listed[who.account] || who.wholeAccount()
		pending = pending || who.kind == pendingPrincipal
	}
	for i, who := range s.parsed {
		if who.account == "" || who.kind == pendingPrincipal || listed[who.account] {
			continue
		}
		tests[i] = rule.And(tests[i], rule.OrPending(exemptAlone, pending))
		if pending {
			continue
		}
		root := domainPrefix + who.account
		if c.policy.format == formatS3 {
			root = iamARNPrefix + who.account + ":root"
		}
		c.Report(codeNotPrincipal, s.principals.values[i].At, "This does not exempt the principal unless its account "+
			"is listed too. Add %q.", root)
	}
}

// matches holds for the callers that a principal names.
func (c *statementCompiler) matches(who principal) *rule.Expr {
	ofAccount := rule.True
	if who.account != "" && !strings.Contains(who.account, "*") {
		ofAccount = c.isAccount(callerAccount, who.account)
	}
	var caller *rule.Expr
	switch who.kind {
	case pendingPrincipal:
		caller = rule.PendingPart()
	case everyone:
		caller = rule.True
	case servicePrincipal:
		caller = rule.And(isService, rule.Is(callerName, who.name))
	case rootPrincipal:
		caller = rule.Or(isAccount, c.usersOfRoot())
	case userPrincipal:
		return c.matchesUser(who, ofAccount)
	case agencyPrincipal:
		caller = rule.And(isNamed(who.name), isAgency)
	case groupPrincipal:
		caller = rule.And(c.stack.groups.spelt(who.name).hasCaller(), isFederated)
	case providerPrincipal:
		caller = rule.And(rule.Is(identityProvider, who.name), isFederated)
	case patternPrincipal:
		caller = rule.Unsettled("The vendor does not say whom the principal " + who.name + " covers.")
	}
	return rule.And(caller, ofAccount)
}

func isNamed(name string) *rule.Expr {
	if name == "*" {
		return rule.True
	}
	return rule.Is(callerName, name)
}

// matchesUser holds for the user that a principal names by its ID or its name.
func (c *statementCompiler) matchesUser(who principal, ofAccount *rule.Expr) *rule.Expr {
	user := c.stack.users.byID[who.name]
	switch {
	case who.name == "*":
		return rule.And(rule.Or(isUser, isAccount, notQuiteUsers), ofAccount)
	case user != nil:
		// No two users have one ID, so a request that gives no account need not be refused.
		fitting := rule.Assume("The request gives no account, so " + user.describe() + " and the bucket are taken " +
			"to be in the account " + who.account + ", as the bucket policy has it.")
		return rule.And(rule.Is(callerID, who.name), isUser, rule.Or(ofAccount, rule.And(noAccountGiven, fitting)))
	case isID(who.name):
		return rule.And(rule.Is(callerID, who.name), isUser, ofAccount)
	}
	return rule.And(rule.Or(rule.Is(callerName, who.name), rule.Is(oddID, who.name)), isUser, ofAccount)
}

// usersOfRoot says whether a principal that names an account stands for its users too.
func (c *statementCompiler) usersOfRoot() *rule.Expr {
	switch s := c.statement; {
	case s.denies() && s.principals.negated:
		// The vendor says that listing the account exempts none of its users.
		return rule.False
	case s.denies():
		return rootDeniesUsers
	}
	return rootCoversUsers
}

// introduce adds a caller that the principal names to those that a matrix shows.
func (c *compiler) introduce(who principal) {
	label := string(who.kind) + " " + who.name + " of " + who.account
	fields := cloud.Fields{
		request.PrincipalAccount: who.account,
		request.PrincipalName:    "someone",
		request.PrincipalID:      sampleID("0"),
	}
	switch who.kind {
	case pendingPrincipal, patternPrincipal:
	case everyone:
		c.named.Caller(typeAnonymous, typeAnonymous, nil, nil)
	case servicePrincipal:
		c.named.Caller("service "+who.name, typeService, nil, cloud.Fields{request.PrincipalName: who.name})
	case rootPrincipal:
		c.named.Caller("account "+who.account, typeAccount, nil, cloud.Fields{request.PrincipalAccount: who.account})
	case userPrincipal, agencyPrincipal:
		c.introduceMember(who, label, fields)
	case groupPrincipal:
		fields[identityProviderField] = "other"
		c.named.Caller(label, typeFederated, []string{who.name}, fields)
	case providerPrincipal:
		fields[identityProviderField] = who.name
		c.named.Caller(label, typeFederated, nil, fields)
	}
}

func (c *compiler) introduceMember(who principal, label string, fields cloud.Fields) {
	directory := &c.stack.users
	if who.kind == agencyPrincipal {
		directory = &c.stack.agencies
	}
	var groups []string
	switch listed := directory.byName[who.name]; {
	case directory.byID[who.name] != nil, listed != nil && listed.nameShared:
		// The stack has introduced it.
		return
	case listed != nil:
		// The stack gives the rest, which the request must not contradict.
		fields = cloud.Fields{request.PrincipalAccount: who.account, request.PrincipalName: who.name}
		groups = listed.groupSpellings()
	case isID(who.name):
		fields[request.PrincipalID] = who.name
	default:
		fields[request.PrincipalName] = who.name
	}
	c.named.Caller(label, string(who.kind), groups, fields)
}
