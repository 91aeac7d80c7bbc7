package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

const iamARN = "arn:aws:iam::"

// principal is one value of a Principal element.
type principal struct {
	// kind is everyone, service, root, user, agency, identity-provider or group;
	// it is "" for a value that is unknown until apply, or unreadable.
	kind          string
	account, name string
}

func (p principal) wholeAccount() bool { return p.kind == "root" || p.kind == "user" && p.name == "*" }

// kindOf returns the key under which a principal of a block is rendered.
func (p *policy) kindOf(value string) string {
	switch {
	case strings.Contains(value, ":identity-provider/"), strings.Contains(value, ":group/"):
		return "Federated"
	case value == "obs":
		return "Service"
	case strings.HasPrefix(value, iamARN), p.format == formatS3 && !strings.HasPrefix(value, "domain/"):
		return "AWS"
	}
	return "ID"
}

func (c *compiler) parsePrincipal(p *policy, under string, value input.Text) principal {
	if value.Pending {
		return principal{}
	}
	text := c.trimmed(value)
	rest, isARN := strings.CutPrefix(text, iamARN)
	rest, isDomain := strings.CutPrefix(rest, "domain/")
	owner, who, _ := strings.Cut(rest, ":")
	kind, name, _ := strings.Cut(input.Text{S: who}.Or("root").S, "/")
	inS3 := isARN || under == "AWS" || under == "CanonicalUser"
	switch {
	case under == "Service":
		return principal{kind: "service", name: c.OneOf(value, "service", "obs").S}
	case text == "*" && under != "Federated":
		if under != "" && p.format != "" && inS3 != (p.format == formatS3) {
			c.Report(codeMixedFormat, value.At, `%s is not a key of the %s format. Write "Principal": "*", which both formats accept.`, under, strings.ToUpper(p.format))
		}
		return principal{kind: "everyone"}
	case owner == "", isARN == isDomain && (isARN || !inS3 || who != ""), (kind == "root") != (name == ""),
		!slices.Contains([]string{"root", "user", "agency", "identity-provider", "group"}, kind):
		c.Report(finding.InvalidValue, value.At, `%q is not a principal. Write "*", "domain/ACCOUNT:user/NAME-OR-ID", "domain/ACCOUNT:user/*", or the like with agency, group or identity-provider; `+
			`in the S3 format, start with %q.`, value.S, iamARN+"ACCOUNT:")
		return principal{}
	case strings.Contains(owner, "*"), strings.Contains(name, "*") && (name != "*" || kind != "user" && kind != "agency"):
		c.Report(finding.Unsupported, value.At, "OBS documents a wildcard only for everyone, and for all users or agencies of one account. List the principals.")
		return principal{}
	case isDomain:
		c.expectFormat(p, formatOBS, value, iamARN+owner+":"+input.Text{S: who}.Or("root").S)
	default:
		c.expectFormat(p, formatS3, value, "domain/"+owner+strings.TrimSuffix(":"+who, ":"))
	}
	if want := p.kindOf(text); under != want && (under != "CanonicalUser" || want != "AWS") && (under != "AWS" || p.format != "" || want != "ID") {
		c.Report(finding.Malformed, value.At, `This principal belongs under the key %q, as in {%[1]q: [%q]}.`, want, text)
	}
	return principal{kind: kind, account: owner, name: name}
}

var (
	isUser  = rule.Is(vars.Type, "user")
	inPlace = rule.And(rule.Is(vars.Type, "agency", "federated"), rule.Doubt("The vendor does not say whether user/* covers agencies and federated users; it is taken not to."))

	rootDeniesUsers = rule.And(isMember, rule.Assume("The Deny names the account itself; it is taken to bind the account's users too."))
	rootCoversUsers = rule.And(isMember, rule.Doubt("The statement names the account itself, and the vendor's samples differ on whether that covers its users; it is taken not to. Write user/* to cover them."))
	exemptAlone     = rule.Doubt("NotPrincipal lists the caller but not its account, which the vendor requires, so the caller is taken to be denied still.")
)

// matches holds for the callers that the principal names. usersOfRoot says
// whether the account itself stands for its users.
func (p principal) matches(usersOfRoot *rule.Expr) *rule.Expr {
	var who *rule.Expr
	switch {
	case p.kind == "":
		return rule.PendingPart()
	case p.kind == "everyone":
		return rule.True
	case p.kind == "service":
		return rule.And(isService, rule.Is(callerName, p.name))
	case p.kind == "root":
		who = rule.Or(isAccount, usersOfRoot)
	case p.wholeAccount():
		who = rule.Or(isUser, isAccount, inPlace)
	case p.kind == "user" && isID(p.name):
		who = rule.And(rule.Is(callerID, p.name), isUser)
	case p.kind == "user":
		who = rule.And(rule.Or(rule.Is(callerName, p.name), rule.Is(oddID, p.name)), isUser)
	case p.kind == "agency":
		if who = rule.Is(vars.Type, "agency"); p.name != "*" {
			who = rule.And(rule.Is(callerName, p.name), who)
		}
	case p.kind == "group" && isID(p.name):
		who = rule.And(rule.Is(groupIDs, p.name), rule.Is(vars.Type, "federated"))
	case p.kind == "group":
		who = rule.And(rule.Is(groupNames, p.name), rule.Is(vars.Type, "federated"))
	default:
		who = rule.And(rule.Is(provider, p.name), rule.Is(vars.Type, "federated"))
	}
	return rule.And(who, rule.Is(callerAccount, p.account))
}

func (c *compiler) principalsOf(p *policy, s *statement) *rule.Expr {
	if p.iam() {
		return rule.True
	}
	e, deny := s.principals, s.effect.S == "Deny"
	accounts, pending := map[string]bool{}, false
	for i, value := range e.values {
		who := c.parsePrincipal(p, e.kinds[i], value)
		s.parsed, pending = append(s.parsed, who), pending || who.kind == ""
		accounts[who.account] = accounts[who.account] || who.wholeAccount()
		c.introduce(who)
	}
	usersOfRoot := rootCoversUsers
	if deny && e.negated {
		usersOfRoot = rule.False
	} else if deny {
		usersOfRoot = rootDeniesUsers
	}
	var tests []*rule.Expr
	for i, who := range s.parsed {
		test := who.matches(usersOfRoot)
		if deny && e.negated && who.account != "" && !accounts[who.account] {
			if test = rule.And(test, rule.OrPending(exemptAlone, pending)); !pending {
				c.Report(codeNotPrincipal, e.values[i].At, "This does not exempt the principal unless its account is listed too. Add \"domain/%s\", or its root ARN in the S3 format.", who.account)
			}
		}
		tests = append(tests, test)
	}
	test := rule.Or(tests...)
	if e.negated {
		test = rule.Not(test)
	}
	return test.Noted(rule.Subject, "the principal "+e.String(), vars.Type, callerName, callerID, callerAccount)
}

// introduce adds a caller that the principal names.
func (c *compiler) introduce(p principal) {
	fields := cloud.Fields{
		request.PrincipalAccount: p.account, request.PrincipalName: "someone", request.PrincipalID: strings.Repeat("0", 32),
	}
	label := p.kind + " " + p.name + " of " + p.account
	switch p.kind {
	case "everyone":
		c.named.Caller(anonymous, anonymous, nil, nil)
	case "service":
		c.named.Caller("service "+p.name, "service", nil, cloud.Fields{request.PrincipalName: p.name})
	case "root":
		c.named.Caller("account "+p.account, "account", nil, cloud.Fields{request.PrincipalAccount: p.account})
	case "user", "agency":
		fields[pick(isID(p.name), request.PrincipalID, request.PrincipalName)] = p.name
		c.named.Caller(label, p.kind, nil, fields)
	case "group":
		fields[identityProviderField] = "other"
		c.named.Caller(label, "federated", []string{p.name}, fields)
	case "identity-provider":
		fields[identityProviderField] = p.name
		c.named.Caller(label, "federated", nil, fields)
	}
}
