package obs

import (
	"cmp"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

const (
	domainPrefix = "domain/"
	iamARNPrefix = "arn:aws:iam::"
)

// The keys under which a Principal lists its values.
const (
	keyID            = "ID"
	keyFederated     = "Federated"
	keyService       = "Service"
	keyAWS           = "AWS"
	keyCanonicalUser = "CanonicalUser"
)

// principalKind is whom a principal names. Most are spelt as policies spell them.
type principalKind string

const (
	// pendingPrincipal is unknown until apply, or unreadable.
	pendingPrincipal  principalKind = ""
	everyone          principalKind = "everyone"
	servicePrincipal  principalKind = "service"
	rootPrincipal     principalKind = "root"
	userPrincipal     principalKind = "user"
	agencyPrincipal   principalKind = "agency"
	providerPrincipal principalKind = "identity-provider"
	groupPrincipal    principalKind = "group"
	// patternPrincipal has a wildcard where the vendor documents none.
	patternPrincipal principalKind = "pattern"
)

// principal is one value of a Principal element.
type principal struct {
	kind    principalKind
	account string
	name    string
}

// wholeAccount reports whether the principal is an account itself, or that with all its users.
func (p principal) wholeAccount() bool {
	return p.kind == rootPrincipal || p.kind == userPrincipal && p.name == "*"
}

// principalKey returns the key under which a principal belongs.
func principalKey(value string, f format) string {
	switch {
	case strings.Contains(value, ":identity-provider/"), strings.Contains(value, ":group/"):
		return keyFederated
	case value == "obs":
		return keyService
	case strings.HasPrefix(value, iamARNPrefix), f == formatS3 && !strings.HasPrefix(value, domainPrefix):
		return keyAWS
	}
	return keyID
}

func isS3Key(key string) bool { return key == keyAWS || key == keyCanonicalUser }

// parsePrincipal reads a value that stands under a key, which is "" for a plain string.
func (c *statementCompiler) parsePrincipal(key string, value input.Text) principal {
	if value.Pending {
		return principal{kind: pendingPrincipal, account: accountIn(value.Prefix)}
	}
	text := c.trimmed(value)
	switch {
	case key == keyService:
		return c.parseService(value)
	case text == "*" && key != keyFederated:
		f := c.policy.format
		if key != "" && f != formatOpen && isS3Key(key) != (f == formatS3) {
			c.Report(codeMixedFormat, value.At, `%s is not a key of the %s format. Write "Principal": "*", which `+
				"both formats accept.", key, f)
		}
		return principal{kind: everyone}
	}
	who, valid := splitPrincipal(text, key)
	if !valid {
		c.Report(finding.InvalidValue, value.At, `%q is not a principal. Write "*", "domain/ACCOUNT:user/NAME-OR-ID", `+
			`"domain/ACCOUNT:user/*", or the like with agency, group or identity-provider; in the S3 format, start `+
			"with %q.", value.S, iamARNPrefix+"ACCOUNT:")
		return principal{}
	}
	c.checkPrincipalForm(key, value, text)
	if who.hasUndocumentedWildcard() {
		c.Report(finding.Unfamiliar, value.At, "OBS documents a wildcard only for everyone, and for all users or "+
			"agencies of one account, so answers that depend on this principal are undetermined. List the principals.")
		return principal{kind: patternPrincipal, account: who.account, name: text}
	}
	return who
}

// accountIn returns the account in the known start of a principal, if that holds all of it.
func accountIn(start string) string {
	for _, prefix := range []string{domainPrefix, iamARNPrefix} {
		rest, hasPrefix := strings.CutPrefix(start, prefix)
		owner, _, whole := strings.Cut(rest, ":")
		if hasPrefix && whole {
			return owner
		}
	}
	return ""
}

func (c *statementCompiler) parseService(value input.Text) principal {
	name := strings.ToLower(strings.TrimSpace(value.S))
	_, near := input.Misspelt(name, "obs")
	if near || name == "" || strings.Contains(name, "*") {
		return principal{kind: servicePrincipal, name: c.OneOf(value, "service", "obs").S}
	}
	c.Report(finding.Unfamiliar, value.At, `The vendor documents only the service "obs" here. This is taken to be `+
		"the service whose principal.name is %q.", name)
	return principal{kind: servicePrincipal, name: name}
}

// splitPrincipal reads domain/ACCOUNT:KIND/NAME, the same after the S3 format's
// prefix, and the bare account that the S3 format's keys take.
func splitPrincipal(text, key string) (who principal, valid bool) {
	rest, hasPrefix := strings.CutPrefix(text, iamARNPrefix)
	if !hasPrefix {
		rest, hasPrefix = strings.CutPrefix(text, domainPrefix)
	}
	owner, member, _ := strings.Cut(rest, ":")
	bareAccount := isS3Key(key) && member == ""
	if owner == "" || strings.Contains(owner, "/") || !hasPrefix && !bareAccount {
		return principal{}, false
	}
	kind, name, _ := strings.Cut(cmp.Or(member, string(rootPrincipal)), "/")
	who = principal{kind: principalKind(kind), account: owner, name: name}
	switch who.kind {
	case rootPrincipal:
		return who, name == ""
	case userPrincipal, agencyPrincipal, providerPrincipal, groupPrincipal:
		return who, name != ""
	default:
		return principal{}, false
	}
}

func (p principal) hasUndocumentedWildcard() bool {
	allOfKind := p.name == "*" && (p.kind == userPrincipal || p.kind == agencyPrincipal)
	return strings.Contains(p.account, "*") || strings.Contains(p.name, "*") && !allOfKind
}

// checkPrincipalForm reports a principal in the other format, under the wrong key, or not filled in.
func (c *statementCompiler) checkPrincipalForm(key string, value input.Text, text string) {
	if rest, inOBSFormat := strings.CutPrefix(text, domainPrefix); !inOBSFormat {
		c.expectFormat(formatS3, value, domainPrefix+strings.TrimPrefix(text, iamARNPrefix))
	} else if strings.Contains(rest, ":") {
		c.expectFormat(formatOBS, value, iamARNPrefix+rest)
	} else {
		c.expectFormat(formatOBS, value, iamARNPrefix+rest+":root")
	}
	want := principalKey(text, c.policy.format)
	switch {
	case key == want:
	case key == keyCanonicalUser && want == keyAWS:
	case key == keyAWS && want == keyID && c.policy.format == formatOpen:
		// Nothing else shows the format, so a bare account may be in the S3 format.
	default:
		c.Report(finding.Malformed, value.At, `This principal belongs under the key %q, as in {%[1]q: [%q]}.`, want, text)
	}
	if strings.ContainsAny(text, "<>{}") {
		c.Report(finding.SuspectValue, value.At, "%q still holds a placeholder. Put the ID or name in its place.", text)
	}
}
