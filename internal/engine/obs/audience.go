package obs

import (
	"math"
	"net/netip"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// audience says how widely a bucket policy grants, by the rules of Huawei's
// "Block Public Access". A wider audience is greater.
type audience uint8

const (
	// confined: to named callers, accounts or networks.
	confined audience = iota
	// perhapsPublic: the vendor's rules do not settle it.
	perhapsPublic
	pendingAudience
	public
)

// audience is that of the policy's widest statement.
func (p *policy) audience() audience {
	widest := confined
	for _, s := range p.statements {
		if !s.denies() {
			widest = max(widest, s.audience())
		}
	}
	if widest == public && slices.ContainsFunc(p.statements, (*statement).fences) {
		return perhapsPublic
	}
	return widest
}

// fences reports whether a statement is a Deny that keeps out all but some callers
// or networks. The vendor does not say whether that makes a public Allow private.
func (s *statement) fences() bool {
	keepsOut := func(t test) bool { return t.confines() && t.negated() }
	return s.denies() && (s.principals.negated || slices.ContainsFunc(s.tests, keepsOut))
}

// audience is that of an Allow: its narrowest test decides.
func (s *statement) audience() audience {
	narrowest := public
	switch {
	case s.pending || s.effect.Pending || s.principals.pending():
		narrowest = pendingAudience
	case !s.forEveryone():
		return confined
	}
	for _, t := range s.tests {
		narrowest = min(narrowest, t.audience())
	}
	return narrowest
}

// confiningKeys lists, in lower case, the keys whose fixed values confine a grant.
var confiningKeys = []string{
	"sourceip", "sourcevpc", "sourcevpce", "principalid", "principalaccount", "domainid", "principalurn",
	"principalorgid", "principalorgpath", "principalorgmanagementaccountid",
}

func (t test) confines() bool {
	unprefixed := t.key.S[strings.LastIndexByte(t.key.S, ':')+1:]
	return slices.Contains(confiningKeys, strings.ToLower(unprefixed))
}

func (t test) negated() bool {
	op, _ := splitOperator(t.operator.S)
	return bucketOperators[op.base].negated
}

func (t test) audience() audience {
	op, _ := splitOperator(t.operator.S)
	hasWildcard := func(value input.Text) bool { return strings.ContainsAny(value.S, "*?") }
	switch {
	case t.pending():
		return pendingAudience
	case !t.confines(), t.negated(), t.hasValue(null):
		return public
	case anyPending(t.values):
		return pendingAudience
	case op.base == "IpAddress":
		return networkAudience(t.values)
	case op.base == "StringLike" && slices.ContainsFunc(t.values, hasWildcard):
		return public
	}
	return confined
}

// networkAudience applies the vendor's limit: more addresses than a /8 of IPv4,
// or a /32 of IPv6, are the public. It does not say whether private ones count.
func networkAudience(networks []input.Text) audience {
	var all, routable float64
	for _, text := range networks {
		network, err := netip.ParsePrefix(strings.TrimSpace(text.S))
		if err != nil {
			// A single address is as good as none.
			continue
		}
		limitBits := 32
		if network.Addr().Is4() {
			limitBits = 8
		}
		share := math.Exp2(float64(limitBits - network.Bits()))
		all += share
		if !network.Addr().IsPrivate() || network.Bits() < 7 {
			routable += share
		}
	}
	switch {
	case routable > 1:
		return public
	case all > 1:
		return perhapsPublic
	}
	return confined
}
