package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file compiles the guards: bucket firewalls and context-based restrictions. Each becomes a statement that
// matches the requests which it refuses.

func (c *compiler) compileGuards() {
	// In a set of policies alone, a pending value is taken for one more policy, which can only add.
	if c.stack.pendingItem != nil && c.stack.exists {
		c.statements = append(c.statements, cloud.Anything(c.stack.pendingItem, guardPool)...)
	}
	for _, b := range c.stack.buckets {
		if b.firewall != nil {
			c.compileFirewall(b)
		}
	}
	for _, r := range c.stack.restrictions {
		c.compileRestriction(r)
	}
}

func (c *compiler) addGuard(item cloud.Item, label string, caveats []string, refuses *rule.Expr) {
	c.statements = append(c.statements, &rule.Statement{
		Policy: item.Label(), Label: label, At: item.Node, Pool: guardPool,
		Permissions: rule.Every, When: refuses, Caveats: caveats, Partial: true,
	})
}

// isNamed holds for the requests on the bucket.
func (b *bucket) isNamed() *rule.Expr {
	name := equals(resourceNameKey, b.name)
	return rule.And(onBucket, name.matches(vars.Bucket)).Noted(rule.Place, "the bucket "+input.Quoted(b.name), vars.Bucket)
}

// compileFirewall compiles allowed_ip. A bucket has no firewall while it is being created, and IBM lets a
// Manager see and change the list from anywhere, so that nobody is locked out.
func (c *compiler) compileFirewall(b *bucket) {
	outside := rule.Not(b.firewall.addressTest()).Noted(rule.Condition,
		"the caller is outside "+input.Quoted(b.firewall.written...), sourceIP)
	applies := rule.And(b.isNamed(), rule.Lacks(isCreation), rule.Lacks(isOnFirewall))
	c.addGuard(b.item, "allowed_ip of bucket "+b.name.String(), nil, rule.And(applies, outside))
}

func (c *compiler) compileRestriction(r *restriction) {
	for _, scope := range r.scopes {
		c.validateAttributes(scope.resource, "the resource", stringOperators)
		c.validateAttributes(scope.tags, "a tag", stringOperators)
		c.Defer(func() {
			c.lintAttributes(scope)
			c.lintScope(scope)
		})
		if !r.mayBeEnforced() || !scope.resource.reachStorage() {
			continue
		}
		if at := slices.IndexFunc(scope.resource, (*condition).isFlawed); at >= 0 {
			c.stack.caveats = append(c.stack.caveats, restrictsNothing(scope.name, scope.resource[at]))
		}
		applies := rule.And(c.resourceTest(scope), r.apiTest(), rule.Perhaps(r.mode.Pending))
		caveats := slices.Concat(scope.caveats, c.tagCaveats(scope))
		c.addGuard(r.item, "restriction on "+scope.scope(), caveats, rule.And(applies, c.outsideContexts(r)))
	}
}

// restrictsNothing is the caveat of a rule with an attribute that no request has.
func restrictsNothing(name string, flawed *condition) string {
	caveat := name + " restricts nothing, since it is for " + flawed.described() + "."
	if flawed.key.S == instanceKey && flawed.holdsCRN() {
		caveat += " Lint reports this as " + codeInstanceCRN.Name + "."
	}
	return caveat
}

// The API types of a rule, after the start of their CRN.
const (
	apiTypeStart    = crnPrefix + "context-based-restrictions::::"
	allServiceAPIs  = "api-type:"
	dataPlaneAPI    = "api-type:data-plane"
	controlPlaneAPI = "api-type:control-plane"
	platformAPIs    = "platform-api-type:"
)

// apiTest holds for the actions that a rule's operations cover.
func (r *restriction) apiTest() *rule.Expr {
	if len(r.apiTypes) == 0 {
		return rule.True
	}
	var covered []*rule.Expr
	for _, apiType := range r.apiTypes {
		covered = append(covered, apiTypeTest(apiType))
	}
	return rule.Or(covered...)
}

// apiTypeTest holds for the actions of one API type. IBM says that the storage service has no narrower ones.
func apiTypeTest(apiType input.Text) *rule.Expr {
	const undocumented = "IBM documents no API types for Cloud Object Storage"
	onData := rule.Or(rule.Present(vars.Key), rule.Present(isListing))
	unsettled := rule.Unsettled(undocumented + ", and does not say whether " + apiType.S + " covers this action.")
	switch name := strings.TrimPrefix(apiType.S, apiTypeStart); {
	case apiType.Pending:
		return rule.PendingPart()
	case name == allServiceAPIs:
		return rule.True
	case strings.HasPrefix(name, platformAPIs):
		return rule.False // those manage instances, keys and tags
	case name == dataPlaneAPI:
		covers := rule.Assume(undocumented + "; the data plane is taken to cover objects and listings.")
		return rule.If(onData, covers, unsettled)
	case name == controlPlaneAPI:
		covers := rule.Doubt(undocumented + "; the control plane is taken not to cover objects or listings.")
		return rule.If(onData, covers, unsettled)
	}
	return unsettled
}
